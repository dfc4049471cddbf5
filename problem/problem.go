// Package problem defines an instance, a schedule and the rules that tie them together.
//
// One machine runs one task at a time. If task i runs before task j, next to it or not,
// then j starts no earlier than the end of i plus the setup from i to j.
package problem

import "math"

// NoDeadline is the deadline of a window that never closes.
const NoDeadline int64 = math.MaxInt64

// An Instance is a set of tasks to choose from. Times and prizes are integers; Units says
// how they read to the user.
type Instance struct {
	Name  string
	Tasks []Task
	// Setups is nil, or has a row and a column for each task. The diagonal is ignored.
	Setups [][]int64
	Units  Units
}

// A Task runs at most once, without interruption, wholly inside one of its windows.
type Task struct {
	ID       string
	Duration int64
	Prize    int64
	Windows  []Window // a task without windows never runs
	Required bool
	Resource *Resource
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
}

// A Schedule lists placements in running order.
type Schedule []Placement

// Setup returns the least time from the end of task i to the start of a later task j.
func (in *Instance) Setup(i, j int) int64 {
	var setup int64
	if a, b := in.Tasks[i].Resource, in.Tasks[j].Resource; a != nil && b != nil && a.Name == b.Name {
		setup = a.After + b.Before
	}
	if in.Setups != nil {
		setup = max(setup, in.Setups[i][j])
	}
	return setup
}

// Prize returns the total prize of a schedule.
func (in *Instance) Prize(schedule Schedule) int64 {
	var total int64
	for _, p := range schedule {
		total += in.Tasks[p.Task].Prize
	}
	return total
}
