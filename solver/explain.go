package solver

import (
	"context"
	"fmt"
	"slices"
	"time"

	"prizecut/problem"
)

// A Cause says why a task is not in a schedule.
type Cause string

// The causes.
const (
	NoWindow Cause = "no window" // it fits none of its windows
	Past     Cause = "past"      // each window that it fits is over by Options.Now
	Closed   Cause = "closed"    // its machines are closed wherever it could still run
	Stage    Cause = "stage"     // it has no prize, and is only a part of the work of a task that is left out too
	NoPrize  Cause = "no prize"  // its prize is not above zero
	Blocked  Cause = "blocked"   // some scheduled tasks leave it no room
	// it fits only if others move or shorten, or at a penalty or a cost, which gains nothing
	Costly Cause = "costly"
	Fits   Cause = "fits" // it could be added: the schedule is not optimal
)

// An Omission explains the task at index Task.
type Omission struct {
	Task  int
	Cause Cause
	// Blockers are the scheduled tasks that leave it no room where they are. If it is Costly, they are those that
	// would earn less.
	Blockers []int
	Further  int // how many of them, at the end, lie outside its own windows
	// Proved says that it cannot run with the blockers, however they are moved within their windows. If it is Costly,
	// Proved says that no move costs less.
	Proved bool
	// Minimal says that it is Proved, and that with all but any one of the blockers it can run.
	Minimal bool
	Cost    int64 // if Costly: the prize that is lost by running it beside all scheduled tasks

	Rules     Rules    // that block it together with the blockers
	Needs     []int    // the tasks that do not run, and that it needs or is together with
	Resources []string // that are full where it could run
	StageOf   int      // if it is a Stage: the task that has the prize
}

// Explain says of each task that a schedule leaves out why it does. It first gives each the tasks that stand in its
// way, and then proves and shrinks those sets while time lasts. Of the options it heeds the threads, the limits,
// and those of planning again.
func Explain(ctx context.Context, instance *problem.Instance, schedule problem.Schedule,
	options Options) ([]Omission, error) {
	options, in, err := prepare(instance, options)
	if err == nil && in.Replan != nil {
		in = leavingUnfinished(in, slices.DeleteFunc(begunSets(in), isFinished(in, schedule)))
	}
	if err == nil {
		err = problem.Verify(in, schedule)
	}
	if err != nil {
		return nil, err
	}
	ctx, cancel := withLimit(ctx, options.TimeLimit)
	defer cancel()

	e := newExplainer(in, schedule, options)
	var omissions []Omission
	for i := range in.Tasks {
		if len(e.runs[i]) == 0 {
			omissions = append(omissions, Omission{Task: i, Cause: Blocked})
		}
	}
	all := func(*Omission) bool { return true }
	glancing, stop := withGrace(ctx)
	defer stop()
	_, _ = e.each(glancing, omissions, all, func(o *Omission) error { // its only error is that the time is over
		*o = e.glance(o.Task)
		return nil
	})
	e.nameStages(omissions)
	return omissions, e.refine(ctx, omissions)
}

// withGrace returns a context that ends a moment after another, which is enough for a glance at thousands of tasks.
func withGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	const grace = 200 * time.Millisecond
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return later, func() {
		forget()
		cancel()
	}
}

// isFinished returns whether a schedule completes a set of tasks.
func isFinished(in *problem.Instance, schedule problem.Schedule) func(set []int) bool {
	runs := byTask(schedule, len(in.Tasks))
	return func(set []int) bool {
		return !slices.ContainsFunc(set, func(i int) bool { return !isComplete(in, i, runs[i]) })
	}
}

// Force solves the instance with the task at an index made required. What that costs is the
// objective of Solve less that of Force. It does best with the schedule of Solve as Options.Hint.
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
