// Package core holds an instance in the form that the solvers work on: useless tasks and
// windows are gone, time starts at 0, and times and prizes have no common divisor.
package core

// NoResource is the resource of a task that holds none.
const NoResource = -1

// A Task is a task that could be part of an optimal schedule.
type Task struct {
	Source        int // index in the user's instance
	Duration      int64
	Prize         int64 // never negative
	Required      bool
	Resource      int
	Before, After int64
	Reach         int64 // no setup after this task is longer
	First, End    int   // its slots are Slots[First:End], by release
}

// A Slot is a task in one window that holds it: the paper's TTWP.
type Slot struct {
	Task              int
	Release, Deadline int64
}

// Holds reports whether another slot of the same task lies inside this one.
func (s Slot) Holds(other Slot) bool {
	return s.Release <= other.Release && other.Deadline <= s.Deadline
}

// A Placement starts a task.
type Placement struct {
	Task  int
	Start int64
}

// A Schedule lists placements in running order.
type Schedule []Placement

// An Instance never changes once built, so solvers may share it.
type Instance struct {
	Tasks     []Task
	Slots     []Slot
	Resources int
	Span      int64 // the last deadline

	matrix []int64 // nil, or the setups of all pairs, those of resources included

	origin, timeUnit       int64
	prizeOffset, prizeUnit int64
}

// HasMatrix reports whether there are setups beyond those of resources.
func (in *Instance) HasMatrix() bool { return in.matrix != nil }

// Setup returns the least time from the end of task i to the start of a later task j.
func (in *Instance) Setup(i, j int) int64 {
	if in.matrix != nil {
		return in.matrix[i*len(in.Tasks)+j]
	}
	if a, b := &in.Tasks[i], &in.Tasks[j]; a.Resource == b.Resource {
		return a.After + b.Before // zero for tasks without a resource
	}
	return 0
}

// SlotsOf returns the slots of a task, by release.
func (in *Instance) SlotsOf(task int) []Slot {
	return in.Slots[in.Tasks[task].First:in.Tasks[task].End]
}

// TaskOf returns the task of a slot.
func (in *Instance) TaskOf(slot int) *Task { return &in.Tasks[in.Slots[slot].Task] }

// Latest returns the latest start of a slot.
func (in *Instance) Latest(slot int) int64 {
	return in.Slots[slot].Deadline - in.TaskOf(slot).Duration
}

// CanPrecede reports whether slot a can run before slot b.
func (in *Instance) CanPrecede(a, b int) bool {
	return in.Slots[a].Release+in.TaskOf(a).Duration+in.Setup(in.Slots[a].Task, in.Slots[b].Task) <= in.Latest(b)
}

// Conflict reports whether no schedule holds both of two different slots.
func (in *Instance) Conflict(a, b int) bool {
	return in.Slots[a].Task == in.Slots[b].Task || !in.CanPrecede(a, b) && !in.CanPrecede(b, a)
}

// Prize returns the total prize of a schedule.
func (in *Instance) Prize(schedule Schedule) int64 {
	var total int64
	for _, p := range schedule {
		total += in.Tasks[p.Task].Prize
	}
	return total
}

// Complete reports whether a schedule holds every required task.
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
	return missing == 0
}

// PrizeRange returns the least and the most that any schedule could earn.
func (in *Instance) PrizeRange() (least, most int64) {
	for _, task := range in.Tasks {
		if task.Required {
			least += task.Prize
		}
		if task.First < task.End {
			most += task.Prize
		}
	}
	return least, most
}
