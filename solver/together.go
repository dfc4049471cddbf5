package solver

import (
	"cmp"
	"context"
	"slices"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/portfolio"
	"prizecut/solver/cut"
)

// together is the oracle that asks whether tasks can all run, each in any of its windows, beside
// some others that are always there. Under ties it asks about the demands of an inquiry.
type together struct {
	in       *core.Instance
	ties     *inquiry // or nil
	settings portfolio.Settings
	always   []int
	doubted  *bool // set by a question that passed settings.MaxWork, which counts as a yes
}

// aside returns the settings of a question on the side, whatever method the user chose.
func aside(s portfolio.Settings) portfolio.Settings {
	if s.Method != "auto" {
		s.Method = "sweep"
	}
	s.Search, s.Strengthen, s.Subproblem, s.Gap, s.Progress, s.Without = "tree", "hooker", "bnb", 0, nil, nil
	return s
}

func (t together) Feasible(ctx context.Context, tasks []int) (bool, error) {
	settings := aside(t.settings)
	settings.Threads = 1
	var in *core.Instance
	if tasks = slices.Concat(t.always, tasks); t.ties != nil {
		in = t.ties.instance(tasks)
	} else {
		in = t.in.Counted(tasks, true)
	}
	outcome, err := portfolio.Solve(ctx, in, settings, time.Now())
	switch {
	case err != nil || outcome.ProvedBy != "":
		return outcome.HasSchedule, err
	case outcome.Stopped == "":
		*t.doubted = true
		return true, nil
	}
	return false, cmp.Or(ctx.Err(), portfolio.ErrMemory)
}

// minimal shrinks the demands of an infeasible instance. If it is stopped, it returns what is left and why. It puts
// hard questions off to later rounds, by which time the easy ones have left fewer tasks.
func (t together) minimal(ctx context.Context) (sources []int, rules Rules, stopped string, err error) {
	tasks := t.ties.rules()
	if t.ties == nil {
		tasks = t.in.TasksWhere(func(task *core.Task) bool { return task.Required })
	}
	for i := 0; t.ties != nil && i < len(t.ties.source.Tasks); i++ {
		if t.ties.source.Tasks[i].Required {
			tasks = append(tasks, i)
		}
	}
	for t.doubted, t.settings.MaxWork = new(true), firstWork; *t.doubted && err == nil; t.settings.MaxWork *= 4 {
		*t.doubted = false
		tasks, err = t.shrink(ctx, tasks)
	}
	if stopped = portfolio.Reason(err); stopped != "" {
		err = nil
	}
	if t.ties != nil {
		sources, rules = t.ties.split(tasks)
		return sources, rules, stopped, err
	}
	for _, task := range tasks {
		sources = append(sources, t.in.Tasks[task].Source)
	}
	return sources, rules, stopped, err
}

// firstWork is the patience for a question in the first round: some milliseconds.
const firstWork = 4_000_000

// shrink deletes what it can from tasks that cannot all run. With an error it returns what is left.
func (t together) shrink(ctx context.Context, tasks []int) ([]int, error) {
	if tasks = slices.Clone(tasks); t.ties == nil { // without the short tasks, few are enough to overload
		slices.SortStableFunc(tasks, func(a, b int) int { return cmp.Compare(t.in.Tasks[a].Duration, t.in.Tasks[b].Duration) })
	}
	cuts, err := cut.Chunks{}.Strengthen(ctx, t, tasks)
	slices.Sort(cuts[0])
	return cuts[0], err
}
