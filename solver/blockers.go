package solver

import (
	"cmp"
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"prizecut/internal/core"
	"prizecut/internal/portfolio"
	"prizecut/problem"
)

// An explainer finds what keeps tasks out of one schedule.
type explainer struct {
	source   *problem.Instance
	schedule problem.Schedule
	runs     []bool // for each task
	settings portfolio.Settings

	in    *core.Instance // with every task required, so that none is dropped and, without ties, the indices stay
	fits  []bool         // for each task, whether it has a slot
	prize int64

	ties    *inquiry // nil without any
	index   map[string]int
	quotas  *problem.Quotas
	totals  []int64 // of those
	demands [][]int // for each task that is proved to be blocked, those of the inquiry that do so
}

func newExplainer(source *problem.Instance, schedule problem.Schedule, settings portfolio.Settings) *explainer {
	e := &explainer{source: source, schedule: schedule, runs: make([]bool, len(source.Tasks)), settings: aside(settings), prize: source.Objective(schedule),
		fits: make([]bool, len(source.Tasks)), ties: newInquiry(source), index: source.Index(), quotas: source.Quotas(schedule), demands: make([][]int, len(source.Tasks))}
	e.totals = e.quotas.Totals(schedule)
	all := *source
	all.Tasks = slices.Clone(source.Tasks)
	for i := range all.Tasks {
		all.Tasks[i].Required = true
	}
	e.in = core.Compile(&all)
	for _, slot := range e.in.Slots {
		e.fits[e.in.Tasks[slot.Task].Source] = true
	}
	for _, p := range schedule {
		e.runs[p.Task] = true
	}
	return e
}

// glance explains a task without any search.
func (e *explainer) glance(task int) Omission {
	switch {
	case !e.fits[task]:
		return Omission{Task: task, Cause: NoWindow}
	case !hasPrize(e.source, task):
		return Omission{Task: task, Cause: NoPrize}
	}
	blockers, room := e.inTheWay(task)
	if e.ties != nil {
		return e.glanceAtTies(Omission{Task: task, Cause: Blocked, Blockers: blockers})
	} else if room {
		return Omission{Task: task, Cause: Fits}
	}
	return Omission{Task: task, Cause: Blocked, Blockers: blockers}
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
	return together{in: e.in, ties: e.ties, settings: settings, always: []int{task}, doubted: new(false)}
}

// prove widens the blockers by the tasks in their own way, until they leave no room however they move. If even all
// scheduled tasks leave room, it finds what that costs.
func (e *explainer) prove(ctx context.Context, o *Omission, work int64) error {
	oracle, blockers := e.oracle(o.Task, work), o.Blockers
	for o.Cause == Blocked {
		demands := slices.Concat(blockers, e.ties.rules())
		fits, err := oracle.Feasible(ctx, demands)
		switch {
		case err != nil || *oracle.doubted:
			return err
		case !fits:
			o.Proved = true
			e.blame(o, demands)
			return nil
		case len(blockers) == len(e.scheduled()):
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
	return e.scheduled()
}

func (e *explainer) scheduled() (tasks []int) {
	for i, runs := range e.runs {
		if runs {
			tasks = append(tasks, i)
		}
	}
	return tasks
}

// blame makes an omission name the demands that block it.
func (e *explainer) blame(o *Omission, demands []int) {
	if o.Blockers, e.demands[o.Task] = demands, demands; e.ties != nil {
		o.Blockers, o.Rules = e.ties.split(demands)
	}
}

// price finds the richest schedule of a task and all scheduled ones.
func (e *explainer) price(ctx context.Context, o *Omission, settings portfolio.Settings) error {
	only := *e.source
	only.Tasks = slices.Clone(only.Tasks)
	wanted := companions(e.source, []int{o.Task})
	for i := range only.Tasks {
		if only.Tasks[i].Required = e.runs[i] || wanted[i]; !only.Tasks[i].Required && e.ties == nil {
			unwindow(&only.Tasks[i])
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
	if only.Objective(moved) > e.prize {
		*o = Omission{Task: o.Task, Cause: Fits}
		return nil
	}
	*o = Omission{Task: o.Task, Cause: Costly, Cost: e.prize - only.Objective(moved), Proved: outcome.ProvedBy != "", Needs: o.Needs}
	before, after := byTask(e.schedule, len(only.Tasks)), byTask(moved, len(only.Tasks))
	for _, p := range e.schedule {
		if worth(&only, after[p.Task]) < worth(&only, before[p.Task]) && !slices.Contains(o.Blockers, p.Task) {
			o.Blockers = append(o.Blockers, p.Task)
		}
	}
	return nil
}

func (e *explainer) shrink(ctx context.Context, o *Omission, work int64) error {
	oracle := e.oracle(o.Task, work)
	demands, err := oracle.shrink(ctx, e.demands[o.Task])
	e.blame(o, demands)
	o.Minimal = err == nil && !*oracle.doubted
	return err
}

// worth returns what some runs of one task earn, less their lateness.
func worth(in *problem.Instance, runs problem.Schedule) (total float64) {
	for k, e := range in.Earnings(runs) {
		total += float64(e.Prize) - float64(in.Tasks[runs[k].Task].Penalty)*float64(e.Late)/float64(max(in.RateUnit, 1))
	}
	return total
}
