// Package problem defines an instance, a schedule and the rules that tie them together.
//
// A machine runs one task at a time. If task i runs before task j on one machine, next to it or not,
// then j starts no earlier than the end of i plus the setup from i to j. A resource is held by one
// task at a time, across all machines.
package problem

import "math"

// NoDeadline is the deadline of a window that never closes.
const NoDeadline int64 = math.MaxInt64

// An Instance is a set of tasks to choose from. Times and prizes are integers; Units says
// how they read to the user.
type Instance struct {
	Name  string
	Tasks []Task
	// Setups is nil, or has a row and a column for each task. The diagonal is ignored. A setup above
	// 10^15 says that the one task never follows the other on a machine.
	Setups [][]int64
	Units  Units
	// Machines holds their ids. Without any there is one machine, which has none.
	Machines []string
}

// A Task runs at most once, without interruption, wholly inside one of its windows.
type Task struct {
	ID       string
	Duration int64
	Prize    int64
	Windows  []Window // a task without windows never runs
	Required bool
	Resource *Resource

	// Modes is nil, or has an entry for each window.
	Modes []Mode
	// WholeWindow makes the task fill each window whose mode has no duration, in place of Duration.
	WholeWindow bool
	// The machine is busy for Warmup ahead of the task and for Cooldown after it, also outside the window.
	Warmup, Cooldown int64
	Label            string // shown beside the id, such as a satellite's name
	Numbered         bool   // its file gave it no id, so ID only says where it stood there
}

// A Mode is what one window has of its own. The zero value has nothing.
type Mode struct {
	Machine         string // one of Instance.Machines; if empty, the window is open on all
	Duration, Prize *int64 // replace the task's, unless nil
}

// Mode returns the mode of the window at an index.
func (t *Task) Mode(window int) Mode {
	if window < 0 || window >= len(t.Modes) {
		return Mode{}
	}
	return t.Modes[window]
}

// DurationIn returns how long the task takes in the window at an index.
func (t *Task) DurationIn(window int) int64 {
	if own := t.Mode(window).Duration; own != nil {
		return *own
	}
	if t.WholeWindow && 0 <= window && window < len(t.Windows) {
		return t.Windows[window].Deadline - t.Windows[window].Release
	}
	return t.Duration
}

// PrizeIn returns what the task earns in the window at an index.
func (t *Task) PrizeIn(window int) int64 {
	if own := t.Mode(window).Prize; own != nil {
		return *own
	}
	return t.Prize
}

// A Window is a stretch of time in which a task may run.
type Window struct {
	Release, Deadline int64
}

// A Resource is held from Before ahead of a task's start until After past its end.
type Resource struct {
	Name          string
	Before, After int64
}

// A Placement runs the task at index Task, in its window at index Window.
type Placement struct {
	Task, Window int
	Start        int64
	Machine      int // an index of Instance.Machines, or 0 if that is empty
}

// A Schedule lists placements in running order, which is by start. Of tasks that start together, the
// one listed first counts as the earlier.
type Schedule []Placement

// Setup returns the least time from the end of task i to the start of a later task j on the same machine.
func (in *Instance) Setup(i, j int) int64 {
	setup := in.Tasks[i].Cooldown + in.Tasks[j].Warmup
	if a, b := in.Tasks[i].Resource, in.Tasks[j].Resource; a != nil && b != nil && a.Name == b.Name {
		setup = max(setup, a.After+b.Before)
	}
	if in.Setups != nil {
		setup = max(setup, in.Setups[i][j])
	}
	return setup
}

// End returns when a placement ends.
func (in *Instance) End(p Placement) int64 { return p.Start + in.Tasks[p.Task].DurationIn(p.Window) }

// Prize returns the total prize of a schedule.
func (in *Instance) Prize(schedule Schedule) int64 {
	var total int64
	for _, p := range schedule {
		total += in.Tasks[p.Task].PrizeIn(p.Window)
	}
	return total
}
