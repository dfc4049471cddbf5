package solver

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/portfolio"
	"prizecut/problem"
	"prizecut/solver/cut"
)

// together is the oracle that asks whether tasks can all run, each in any of its windows, beside
// some others that are always there.
type together struct {
	in      *core.Instance
	options Options
	always  []int
}

func (t together) Feasible(ctx context.Context, tasks []int) (bool, error) {
	in := t.in.Restrict(slices.Concat(t.always, tasks), t.in.SlotsOf)
	for i := range in.Tasks {
		in.Tasks[i].Required, in.Tasks[i].Prize = true, 1
	}
	settings := t.options.settings(0)
	settings.Method, settings.Threads, settings.Gap, settings.Progress = "sweep", 1, 0, nil
	outcome, err := portfolio.NewKit(settings).Solve(ctx, in, time.Now())
	if err == nil && outcome.ProvedBy == "" {
		err = cmp.Or(ctx.Err(), portfolio.ErrMemory)
	}
	return outcome.HasSchedule, err
}

// minimal shrinks tasks that cannot all run. If it is stopped, it returns what is left and why.
func (t together) minimal(ctx context.Context, tasks []int) (sources []int, stopped string, err error) {
	cuts, err := cut.Chunks{}.Strengthen(ctx, t, tasks)
	if stopped = portfolio.Reason(err); stopped != "" {
		err = nil
	}
	for _, task := range cuts[0] {
		sources = append(sources, t.in.Tasks[task].Source)
	}
	return sources, stopped, err
}

func findConflict(ctx context.Context, in *core.Instance, options Options, result *Result) (err error) {
	required := in.TasksWhere(func(task *core.Task) bool { return task.Required })
	result.Conflict, result.Stopped, err = together{in: in, options: options}.minimal(ctx, required)
	return err
}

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
	oracle := together{in: core.Compile(&all), options: options}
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
		case task.Prize <= 0:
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
