package core

import (
	"cmp"
	"slices"
)

// A Builder makes a schedule from its first task to its last.
type Builder struct {
	Schedule Schedule

	in     *Instance
	last   []int    // for each machine and then each resource, 1 + the index of its last placement
	before [][2]int // for each placement, what last held for its machine and its resource
}

// NewBuilder returns a builder that holds the empty schedule.
func NewBuilder(in *Instance) *Builder {
	return &Builder{in: in, last: make([]int, len(in.Machines)+in.Resources)}
}

// Grow makes room for so many more placements.
func (b *Builder) Grow(count int) {
	b.Schedule, b.before = slices.Grow(b.Schedule, count), slices.Grow(b.before, count)
}

// Free returns when a machine's last task ends, and whether it has one.
func (b *Builder) Free(machine int) (end int64, used bool) {
	if k := b.last[machine]; k > 0 {
		return b.Schedule[k-1].End(), true
	}
	return 0, false
}

// Ready returns when the placements so far let a task start on a machine.
func (b *Builder) Ready(machine, task int) int64 {
	var ready int64
	for k := b.last[machine]; k > 0 && b.Schedule[k-1].End()+b.in.longestSetup > ready; k = b.before[k-1][0] {
		ready = max(ready, b.Schedule[k-1].End()+b.in.Setup(b.Schedule[k-1].Task, task))
	}
	if t := &b.in.Tasks[task]; t.Resource != NoResource {
		if k := b.last[len(b.in.Machines)+t.Resource]; k > 0 {
			ready = max(ready, b.Schedule[k-1].End()+b.in.Tasks[b.Schedule[k-1].Task].After+t.Before)
		}
	}
	return ready
}

// Push adds a placement that starts when it is ready, or later.
func (b *Builder) Push(p Placement) {
	b.Schedule = append(b.Schedule, p)
	before := [2]int{b.last[p.Machine]}
	b.last[p.Machine] = len(b.Schedule)
	if r := b.in.Tasks[p.Task].Resource; r != NoResource {
		last := &b.last[len(b.in.Machines)+r]
		before[1], *last = *last, len(b.Schedule)
	}
	b.before = append(b.before, before)
}

// Truncate takes back all but the first placements.
func (b *Builder) Truncate(count int) {
	for k := len(b.Schedule) - 1; k >= count; k-- {
		b.last[b.Schedule[k].Machine] = b.before[k][0]
		if r := b.in.Tasks[b.Schedule[k].Task].Resource; r != NoResource {
			b.last[len(b.in.Machines)+r] = b.before[k][1]
		}
	}
	b.Schedule, b.before = b.Schedule[:count], b.before[:count]
}

// Append adds a task where it earns most and then ends soonest, and reports whether it fits.
func (b *Builder) Append(task int) bool { return b.AppendOn(-1, task, func(Slot) bool { return true }) }

// AppendOn is Append on one machine, unless that is -1, and in the slots for which wanted holds.
func (b *Builder) AppendOn(machine, task int, wanted func(Slot) bool) bool {
	best := Placement{Machine: -1}
	for _, slot := range b.in.SlotsOf(task) {
		lane := b.in.Lanes[slot.Lane]
		for m := lane.First; m < lane.First+lane.Count; m++ {
			if machine >= 0 && m != machine || !wanted(slot) {
				continue
			}
			if p := slot.At(m, max(slot.Release, b.Ready(m, task))); p.End() <= slot.Deadline && (best.Machine < 0 || cmp.Or(cmp.Compare(best.Prize, p.Prize), cmp.Compare(p.End(), best.End())) < 0) {
				best = p
			}
		}
	}
	if best.Machine >= 0 {
		b.Push(best)
	}
	return best.Machine >= 0
}

// Earliest returns a schedule with the same order and prize, and each task as early as it can be.
func (in *Instance) Earliest(schedule Schedule) Schedule {
	b := NewBuilder(in)
	b.Grow(len(schedule))
	for _, p := range schedule {
		b.AppendOn(p.Machine, p.Task, func(slot Slot) bool { return slot.Duration == p.Duration && slot.Prize == p.Prize })
	}
	return b.Schedule
}
