package solver

import (
	"context"
	"fmt"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/portfolio"
	"prizecut/problem"
)

// A Cause says why a task is not in a schedule.
type Cause string

// The causes.
const (
	NoWindow    Cause = "no window"   // it fits none of its windows
	NoPrize     Cause = "no prize"    // its prize is not above zero
	Blocked     Cause = "blocked"     // some scheduled tasks leave it no room
	Fits        Cause = "fits"        // it could be added: the schedule is not optimal
	Unexplained Cause = "unexplained" // a limit came first
)

// An Omission explains the task at index Task.
type Omission struct {
	Task  int
	Cause Cause
	// Blockers are scheduled tasks with which it cannot run, however they are moved within their
	// windows. With all but any one of them it can.
	Blockers []int
}

// Explain says of each task that a schedule leaves out why it does. Of the options it heeds the
// limits on time and memory.
func Explain(ctx context.Context, instance *problem.Instance, schedule problem.Schedule, options Options) ([]Omission, error) {
	options, err := prepare(instance, options)
	if err == nil {
		err = problem.Verify(instance, schedule)
	}
	if err != nil {
		return nil, err
	}
	ctx, cancel := withLimit(ctx, options.TimeLimit)
	defer cancel()

	all := *instance // with every task required, none is dropped and the indices stay
	all.Tasks = slices.Clone(instance.Tasks)
	for i := range all.Tasks {
		all.Tasks[i].Required = true
	}
	options.Start = schedule
	oracle := together{in: core.Compile(&all), settings: options.settings(instance)}
	var scheduled []int
	runs := make([]bool, len(instance.Tasks))
	for _, p := range schedule {
		scheduled, runs[p.Task] = append(scheduled, p.Task), true
	}
	var omissions []Omission
	for i, task := range instance.Tasks {
		omission := Omission{Task: i, Cause: Unexplained}
		switch {
		case runs[i]:
			continue
		case len(oracle.in.SlotsOf(i)) == 0:
			omission.Cause = NoWindow
		case !hasPrize(&task):
			omission.Cause = NoPrize
		case ctx.Err() == nil:
			oracle.always = []int{i}
			if omission.Cause, omission.Blockers, err = oracle.blame(ctx, scheduled); err != nil {
				return nil, err
			}
		}
		omissions = append(omissions, omission)
	}
	return omissions, nil
}

func (t together) blame(ctx context.Context, scheduled []int) (Cause, []int, error) {
	fits, err := t.Feasible(ctx, scheduled)
	switch {
	case fits:
		return Fits, nil, nil
	case portfolio.Reason(err) != "":
		return Unexplained, nil, nil
	case err != nil:
		return "", nil, err
	}
	blockers, stopped, err := t.minimal(ctx, scheduled)
	if stopped != "" {
		return Unexplained, nil, nil
	}
	return Blocked, blockers, err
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
func hasPrize(task *problem.Task) bool {
	for k, w := range task.Windows {
		if task.PrizeIn(k) > 0 && w.Release <= w.Deadline-task.DurationIn(k) {
			return true
		}
	}
	return false
}
