package solver

import (
	"cmp"
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"prizecut/internal/core"
	"prizecut/internal/portfolio"
	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// An explainer finds what keeps tasks out of one schedule.
type explainer struct {
	source   *problem.Instance
	schedule problem.Schedule
	runs     []bool // for each task
	settings portfolio.Settings

	in    *core.Instance // with every task required, so that none is dropped and the indices stay
	prize int64
}

func newExplainer(source *problem.Instance, schedule problem.Schedule, settings portfolio.Settings) *explainer {
	e := &explainer{source: source, schedule: schedule, runs: make([]bool, len(source.Tasks)), settings: aside(settings), prize: source.Prize(schedule)}
	all := *source
	all.Tasks = slices.Clone(source.Tasks)
	for i := range all.Tasks {
		all.Tasks[i].Required = true
	}
	e.in = core.Compile(&all)
	for _, p := range schedule {
		e.runs[p.Task] = true
	}
	return e
}

// glance explains a task without any search.
func (e *explainer) glance(task int) Omission {
	switch {
	case len(e.in.SlotsOf(task)) == 0:
		return Omission{Task: task, Cause: NoWindow}
	case !hasPrize(&e.source.Tasks[task]):
		return Omission{Task: task, Cause: NoPrize}
	}
	blockers, room := e.inTheWay(task)
	if room {
		return Omission{Task: task, Cause: Fits}
	}
	return Omission{Task: task, Cause: Blocked, Blockers: blockers}
}

// inTheWay returns the scheduled tasks that take some start from a task, and whether they leave it one with a prize.
func (e *explainer) inTheWay(index int) (blockers []int, room bool) {
	in, task := e.source, &e.source.Tasks[index]
	for k, w := range task.Windows {
		duration := task.DurationIn(k)
		for machine := range max(len(in.Machines), 1) {
			if own := task.Mode(k).Machine; own != "" && own != in.Machines[machine] || w.Deadline-duration < w.Release {
				continue
			}
			var taken []problem.Window // starts, without their ends
			for _, p := range e.schedule {
				if ahead, behind, tied := margins(in, index, machine, p); tied {
					if span := (problem.Window{Release: p.Start - ahead - duration, Deadline: in.End(p) + behind}); span.Release < w.Deadline-duration && span.Deadline > w.Release {
						taken, blockers = append(taken, span), append(blockers, p.Task)
					}
				}
			}
			slices.SortFunc(taken, func(a, b problem.Window) int { return cmp.Compare(a.Release, b.Release) })
			start := w.Release
			for _, span := range taken {
				if span.Release < start {
					start = max(start, span.Deadline)
				}
			}
			room = room || start <= w.Deadline-duration && task.PrizeIn(k) > 0
		}
		slices.Sort(blockers)
		blockers = slices.Compact(blockers)
	}
	return blockers, room
}

// margins returns the time that a task on a machine must leave ahead of a placement and behind it, and whether any binds.
func margins(in *problem.Instance, task, machine int, p problem.Placement) (ahead, behind int64, tied bool) {
	if p.Machine == machine {
		return min(in.Setup(task, p.Task), 2*limit.Span), min(in.Setup(p.Task, task), 2*limit.Span), true
	}
	if a, b := in.Tasks[task].Resource, in.Tasks[p.Task].Resource; a != nil && b != nil && a.Name == b.Name {
		return a.After + b.Before, b.After + a.Before, true
	}
	return 0, 0, false
}

// refine works on all omissions in rounds, each with more patience for a question than the last. So a few hard
// questions do not keep the other tasks waiting.
func (e *explainer) refine(ctx context.Context, omissions []Omission) error {
	doubted := func(o *Omission) bool { return (o.Cause == Blocked || o.Cause == Costly) && !o.Proved }
	loose := func(o *Omission) bool { return o.Cause == Blocked && o.Proved && !o.Minimal }
	for work, open := int64(firstWork), true; open; work *= 4 {
		proving, err := e.each(ctx, omissions, doubted, func(o *Omission) error { return e.prove(ctx, o, work) })
		shrinking := false
		if err == nil {
			shrinking, err = e.each(ctx, omissions, loose, func(o *Omission) error { return e.shrink(ctx, o, work) })
		}
		if portfolio.Reason(err) != "" {
			return nil
		} else if err != nil {
			return err
		}
		open = proving || shrinking
	}
	return nil
}

// each takes a step for each omission that wants one, on all threads, and reports whether any did.
func (e *explainer) each(ctx context.Context, omissions []Omission, wanted func(*Omission) bool, step func(*Omission) error) (bool, error) {
	var group errgroup.Group
	group.SetLimit(e.settings.Threads)
	some := false
	for i := 0; i < len(omissions) && ctx.Err() == nil; i++ {
		if o := &omissions[i]; wanted(o) {
			some = true
			group.Go(func() error { return step(o) })
		}
	}
	return some, cmp.Or(group.Wait(), ctx.Err())
}

func (e *explainer) oracle(task int, work int64) together {
	settings := e.settings
	settings.MaxWork, settings.MemoryLimit = work, settings.MemoryLimit/int64(settings.Threads)
	return together{in: e.in, settings: settings, always: []int{task}, doubted: new(false)}
}

// prove widens the blockers by the tasks in their own way, until they leave no room however they move. If even all
// scheduled tasks leave room, it finds what that costs.
func (e *explainer) prove(ctx context.Context, o *Omission, work int64) error {
	oracle, blockers := e.oracle(o.Task, work), o.Blockers
	for o.Cause == Blocked {
		fits, err := oracle.Feasible(ctx, blockers)
		switch {
		case err != nil || *oracle.doubted:
			return err
		case !fits:
			o.Blockers, o.Proved = blockers, true
			return nil
		case len(blockers) == len(e.schedule):
			return e.price(ctx, o, oracle.settings)
		}
		blockers = e.widen(blockers)
	}
	return e.price(ctx, o, oracle.settings)
}

// widen adds to some scheduled tasks those in their way or, if there are none, all others.
func (e *explainer) widen(tasks []int) []int {
	wider := slices.Clone(tasks)
	for _, task := range tasks {
		others, _ := e.inTheWay(task)
		wider = append(wider, others...)
	}
	slices.Sort(wider)
	if wider = slices.Compact(wider); len(wider) > len(tasks) {
		return wider
	}
	return e.in.TasksWhere(func(t *core.Task) bool { return e.runs[t.Source] })
}

// price finds the richest schedule of a task and all scheduled ones.
func (e *explainer) price(ctx context.Context, o *Omission, settings portfolio.Settings) error {
	only := *e.source
	only.Tasks = slices.Clone(only.Tasks)
	for i := range only.Tasks {
		if only.Tasks[i].Required = e.runs[i] || i == o.Task; !only.Tasks[i].Required {
			only.Tasks[i].Windows, only.Tasks[i].Modes = nil, nil
		}
	}
	in := core.Compile(&only)
	settings.Threads = 1
	outcome, err := portfolio.Solve(ctx, in, settings, time.Now())
	if err != nil || !outcome.HasSchedule {
		return err
	} else if outcome.Stopped != "" && ctx.Err() == nil {
		return portfolio.ErrMemory
	}
	moved := in.SourceSchedule(&only, outcome.Schedule)
	if only.Prize(moved) > e.prize {
		*o = Omission{Task: o.Task, Cause: Fits}
		return nil
	}
	*o = Omission{Task: o.Task, Cause: Costly, Cost: e.prize - only.Prize(moved), Proved: outcome.ProvedBy != ""}
	earns := map[int]int64{}
	for _, p := range moved {
		earns[p.Task] = only.Tasks[p.Task].PrizeIn(p.Window)
	}
	for _, p := range e.schedule {
		if earns[p.Task] < only.Tasks[p.Task].PrizeIn(p.Window) {
			o.Blockers = append(o.Blockers, p.Task)
		}
	}
	return nil
}

func (e *explainer) shrink(ctx context.Context, o *Omission, work int64) (err error) {
	oracle := e.oracle(o.Task, work)
	o.Blockers, err = oracle.shrink(ctx, o.Blockers)
	o.Minimal = err == nil && !*oracle.doubted
	return err
}
