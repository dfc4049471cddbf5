package solver

import (
	"context"
	"fmt"
	"slices"

	"prizecut/problem"
)

// A Cause says why a task is not in a schedule.
type Cause string

// The causes.
const (
	NoWindow    Cause = "no window"   // it fits none of its windows
	NoPrize     Cause = "no prize"    // its prize is not above zero
	Blocked     Cause = "blocked"     // some scheduled tasks leave it no room
	Costly      Cause = "costly"      // it fits only if others move or shorten, or at a penalty or a cost, which gains nothing
	Fits        Cause = "fits"        // it could be added: the schedule is not optimal
	Unexplained Cause = "unexplained" // no longer given: a limit now leaves a task blocked, and not Proved
)

// An Omission explains the task at index Task.
type Omission struct {
	Task  int
	Cause Cause
	// Blockers are the scheduled tasks that leave it no room where they are. If it is Costly, they are those that
	// would earn less.
	Blockers []int
	// Proved says that it cannot run with the blockers, however they are moved within their windows. If it is Costly,
	// Proved says that no move costs less.
	Proved bool
	// Minimal says that it is Proved, and that with all but any one of the blockers it can run.
	Minimal bool
	Cost    int64 // if Costly: the prize that is lost by running it beside all scheduled tasks

	Rules Rules // that block it together with the blockers
	Needs []int // the tasks that do not run, and that it needs or is together with
}

// Explain says of each task that a schedule leaves out why it does. It first gives each the tasks that stand in its
// way, and then proves and shrinks those sets while time lasts. Of the options it heeds the threads, the limits,
// and those of planning again.
func Explain(ctx context.Context, instance *problem.Instance, schedule problem.Schedule, options Options) ([]Omission, error) {
	options, plan, err := prepare(instance, options)
	if err == nil {
		err = problem.Verify(instance, schedule)
	}
	if err == nil && plan.origins != nil {
		instance, schedule = plan.Instance, plan.forth(schedule)
		err = problem.Verify(instance, schedule)
	}
	if err != nil {
		return nil, err
	}
	ctx, cancel := withLimit(ctx, options.TimeLimit)
	defer cancel()

	options.Start = schedule
	e := newExplainer(instance, schedule, options.settings(instance))
	var omissions []Omission
	for i := range instance.Tasks {
		if !e.runs[i] {
			omissions = append(omissions, e.glance(i))
		}
	}
	if err := e.refine(ctx, omissions); err != nil {
		return nil, err
	}
	for k := range omissions {
		omissions[k].Rules = plan.own(omissions[k].Rules)
	}
	return omissions, nil
}

// Force solves the instance with the task at an index made required. What that costs is the
// objective of Solve less that of Force.
func Force(ctx context.Context, instance *problem.Instance, task int, options Options) (*Result, error) {
	if instance == nil || task < 0 || task >= len(instance.Tasks) {
		return nil, fmt.Errorf("there is no task at index %d", task)
	}
	forced := *instance
	forced.Tasks = slices.Clone(instance.Tasks)
	forced.Tasks[task].Required = true
	return Solve(ctx, &forced, options)
}

// hasPrize reports whether a task earns anything in a window that holds it.
func hasPrize(in *problem.Instance, index int) bool {
	for k := range in.Tasks[index].Windows {
		if in.MostIn(index, k) > 0 && in.Tasks[index].FitsIn(k) {
			return true
		}
	}
	return false
}
