package local

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
)

// Gaps is a schedule with a few runs of tasks taken out and the others pinned. Filling the gaps
// again is an instance of its own, small enough to solve exactly.
type Gaps struct {
	Instance *core.Instance
	Removed  int64 // the prize of the tasks taken out

	whole  *core.Instance
	tasks  []int // those of Instance, in the whole
	pinned core.Schedule
}

// Open takes about size tasks out of a schedule, in up to three runs. The instance must be plain. It
// ends the run in hand.
func (s *Search) Open(schedule core.Schedule, size int) Gaps {
	p, count, runs := s.plan, len(schedule), 1+s.random.IntN(3)
	p.load(schedule)
	freed := make([]bool, count)
	for range runs {
		length := size / runs
		first := s.random.IntN(count+length) - length + 1
		for k := max(first, 0); k < min(first+length, count); k++ {
			freed[k] = true
		}
	}
	// Tasks before some point are pinned early and the others late, which leaves the most room.
	g, turn := Gaps{whole: s.in, pinned: make(core.Schedule, 0, count)}, s.random.IntN(count+1)
	for turn < count && !freed[turn] {
		turn++
	}
	var gaps []int // positions among the pinned
	for k, at := range schedule {
		if at.Start = p.visits[at.Task].earliest; k > turn {
			at.Start = p.visits[at.Task].latest
		}
		if freed[k] {
			g.Removed, g.tasks, gaps = g.Removed+at.Prize, append(g.tasks, at.Task), append(gaps, len(g.pinned))
		} else {
			g.pinned = append(g.pinned, at)
		}
	}
	gaps = slices.Compact(gaps)
	reach := slices.MaxFunc(s.in.Tasks, func(a, b core.Task) int { return cmp.Compare(a.Reach, b.Reach) }).Reach
	slotsOf := func(task int) (slots []core.Slot) {
		p.work += 40 * int64(len(gaps))
		for _, gap := range gaps {
			slots = g.appendSlots(slots, task, gap, reach)
		}
		return slots
	}
	for k, room := 0, len(g.tasks)+tuning.maxCandidates*len(gaps); k < len(s.order) && len(g.tasks) < room; k++ {
		if task := s.order[k]; !p.holds(task) && s.random.IntN(4) > 0 && slotsOf(task) != nil {
			g.tasks = append(g.tasks, task)
		}
	}
	g.Instance = s.in.Restrict(g.tasks, slotsOf)
	return g
}

// appendSlots appends what the pinned tasks leave of a task's slots in one gap.
func (g Gaps) appendSlots(slots []core.Slot, task, gap int, reach int64) []core.Slot {
	from, to := int64(0), g.whole.Span
	for k := gap - 1; k >= 0 && g.pinned[k].End()+reach > from; k-- {
		from = max(from, g.pinned[k].End()+g.whole.Setup(g.pinned[k].Task, task))
	}
	for k := gap; k < len(g.pinned) && g.pinned[k].Start-reach < to; k++ {
		to = min(to, g.pinned[k].Start-g.whole.Setup(task, g.pinned[k].Task))
	}
	for _, slot := range g.whole.SlotsOf(task) {
		if slot.Release, slot.Deadline = max(slot.Release, from), min(slot.Deadline, to); slot.Release <= slot.Latest() {
			slots = append(slots, slot)
		}
	}
	return slots
}

// Close returns the whole schedule, with a schedule of Instance in its gaps, if their order is
// clear. It is not where a task that takes no time shares its start with a pinned one.
func (g Gaps) Close(filling core.Schedule) (core.Schedule, bool) {
	schedule := slices.Clone(g.pinned)
	for _, p := range filling {
		p = g.whole.Lift(g.Instance, g.tasks, p)
		if _, tied := slices.BinarySearchFunc(g.pinned, p, byStart); tied {
			return nil, false
		}
		schedule = append(schedule, p)
	}
	slices.SortStableFunc(schedule, byStart)
	return schedule, true
}

func byStart(a, b core.Placement) int { return cmp.Compare(a.Start, b.Start) }
