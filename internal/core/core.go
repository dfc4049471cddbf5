// Package core holds an instance in the form that the solvers work on: useless tasks and
// windows are gone, time starts at 0, and times and prizes have no common divisor.
//
// Here a task's time on its machine includes its warm-up and cool-down. Its windows are wider by as
// much, and its setups and its hold of a resource shorter, so Before and After may be negative.
package core

import (
	"cmp"
	"slices"
)

// NoResource is the resource of a task that holds none.
const NoResource = -1

// A Task is a task that could be part of an optimal schedule.
type Task struct {
	Source           int   // index in the user's instance
	Duration         int64 // the shortest of its slots'
	Prize            int64 // the highest of its slots'
	Required         bool
	Resource         int
	Before, After    int64
	Warmup, Cooldown int64 // the parts of a duration that are not the task's own
	Reach            int64 // no setup after this task is longer
	First, End       int   // its slots are Slots[First:End], by lane and release
}

// A Lane is a run of machines that are alike: each has the same slots.
type Lane struct{ First, Count int }

// A Slot is a task in one window that holds it, on one lane: the paper's TTWP.
type Slot struct {
	Task, Lane        int
	Release, Deadline int64
	Duration          int64
	Prize             int64 // never negative, but under ties
}

// Latest returns the slot's latest start.
func (s Slot) Latest() int64 { return s.Deadline - s.Duration }

// Holds reports whether this slot can run wherever another of the same task can.
func (s Slot) Holds(other Slot) bool {
	return s.Lane == other.Lane && s.Release <= other.Release && other.Deadline <= s.Deadline && s.Duration <= other.Duration
}

// At starts the slot on a machine of its lane.
func (s Slot) At(machine int, start int64) Placement {
	return Placement{Task: s.Task, Machine: machine, Start: start, Duration: s.Duration, Prize: s.Prize}
}

// A Placement starts a task. Without ties it names no slot, so it holds in every narrowed form of an instance.
type Placement struct {
	Task, Machine, Slot    int
	Start, Duration, Prize int64
}

// End returns when the placement leaves its machine.
func (p Placement) End() int64 { return p.Start + p.Duration }

// A Schedule lists placements so that those of each machine, and of each resource, are in running order.
type Schedule []Placement

// Prize returns the total prize.
func (s Schedule) Prize() int64 {
	var total int64
	for _, p := range s {
		total += p.Prize
	}
	return total
}

// An Instance never changes once built, so solvers may share it.
type Instance struct {
	Tasks     []Task
	Slots     []Slot
	Lanes     []Lane
	Machines  []Machine
	Resources int
	Span      int64 // the last deadline
	Ties      *Ties // nil without any

	matrix       []int64 // nil, or the setups of all pairs, those of resources included
	longestSetup int64   // in the matrix
	rules, rare  Rules
	skips        []skip // by time

	origin, timeUnit       int64
	prizeOffset, prizeUnit int64
	parts                  int64 // into which a unit of the user's prizes is divided, so that penalties are whole
}

// A Machine is one of the user's.
type Machine struct{ Source, Lane int }

// Plain reports whether all slots are on one machine, and have their task's duration and prize. An
// order of tasks then says all about a schedule, and a task's deadlines rise with its releases.
func (in *Instance) Plain() bool { return in.rules&(Machines|Modes|Tied) == 0 }

// HasMatrix reports whether there are setups beyond those of resources.
func (in *Instance) HasMatrix() bool { return in.matrix != nil }

// Setup returns the least time from the end of task i to the start of a later task j on its machine.
func (in *Instance) Setup(i, j int) int64 {
	if in.matrix != nil {
		return in.matrix[i*len(in.Tasks)+j]
	}
	return in.holdSetup(i, j)
}

// holdSetup is the part of a setup that comes from a resource.
func (in *Instance) holdSetup(i, j int) int64 {
	if a, b := &in.Tasks[i], &in.Tasks[j]; a.Resource == b.Resource {
		return max(a.After+b.Before, 0) // zero for tasks without a resource
	}
	return 0
}

// SetupsFrom returns a task's row of the matrix, which there must be.
func (in *Instance) SetupsFrom(task int) []int64 {
	return in.matrix[task*len(in.Tasks):][:len(in.Tasks)]
}

// SlotsOf returns the slots of a task, by lane and release.
func (in *Instance) SlotsOf(task int) []Slot {
	return in.Slots[in.Tasks[task].First:in.Tasks[task].End]
}

// TaskOf returns the task of a slot.
func (in *Instance) TaskOf(slot int) *Task { return &in.Tasks[in.Slots[slot].Task] }

// Latest returns the latest start of a slot.
func (in *Instance) Latest(slot int) int64 { return in.Slots[slot].Deadline - in.Slots[slot].Duration }

// Gap returns the least time from the start of slot a to that of a later slot b. If they need share
// neither a machine nor a resource, it reports that they are not tied.
func (in *Instance) Gap(a, b int) (gap int64, tied bool) {
	if in.Ties != nil {
		return in.tiedGap(a, b)
	}
	first, second := &in.Slots[a], &in.Slots[b]
	if first.Lane == second.Lane && in.Lanes[first.Lane].Count == 1 {
		return first.Duration + in.Setup(first.Task, second.Task), true
	}
	i, j := &in.Tasks[first.Task], &in.Tasks[second.Task]
	return first.Duration + i.After + j.Before, i.Resource == j.Resource && i.Resource != NoResource
}

// CanPrecede reports whether slot a can run before slot b, or beside it.
func (in *Instance) CanPrecede(a, b int) bool {
	gap, tied := in.Gap(a, b)
	return !tied || in.Slots[a].Release+gap <= in.Latest(b)
}

// Conflict reports whether no schedule holds both of two different slots.
func (in *Instance) Conflict(a, b int) bool {
	return in.Slots[a].Task == in.Slots[b].Task || !in.CanPrecede(a, b) && !in.CanPrecede(b, a) ||
		in.Ties != nil && in.unlinkable(&in.Slots[a], &in.Slots[b])
}

// Complete reports whether a schedule holds every required task, and keeps the hard rows.
func (in *Instance) Complete(schedule Schedule) bool {
	missing := 0
	for i := range in.Tasks {
		if in.Tasks[i].Required {
			missing++
		}
	}
	for _, p := range schedule {
		if in.Tasks[p.Task].Required {
			missing--
		}
	}
	if missing > 0 || in.Ties == nil {
		return missing == 0
	}
	if in.Ties.Flex != nil {
		_, kept := in.flexValue(schedule)
		return kept
	}
	_, kept := in.Worth(schedule.Slots())
	return kept
}

// PrizeRange returns the least and the most that any schedule could earn.
func (in *Instance) PrizeRange() (least, most int64) {
	if in.Ties != nil {
		for i := range in.Tasks {
			most += max(in.Tasks[i].Prize, 0)
		}
		return 0, most + in.Ties.Base
	}
	for i, task := range in.Tasks {
		if task.First == task.End {
			continue
		}
		if most += task.Prize; task.Required {
			least += slices.MinFunc(in.SlotsOf(i), func(a, b Slot) int { return cmp.Compare(a.Prize, b.Prize) }).Prize
		}
	}
	return least, most
}

// Impossible reports whether a required task has no slot, or a row no way to hold.
func (in *Instance) Impossible() bool {
	return slices.ContainsFunc(in.Tasks, func(t Task) bool { return t.Required && t.First == t.End }) ||
		in.Ties != nil && slices.ContainsFunc(in.Ties.Rows, func(r Row) bool { return len(r.Columns) == 0 })
}

// TasksWhere lists the tasks for which wanted holds.
func (in *Instance) TasksWhere(wanted func(*Task) bool) []int {
	tasks := make([]int, 0, len(in.Tasks))
	for i := range in.Tasks {
		if wanted(&in.Tasks[i]) {
			tasks = append(tasks, i)
		}
	}
	return tasks
}
