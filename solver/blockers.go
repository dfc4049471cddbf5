package solver

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"prizecut/problem"
	"prizecut/solver/internal/portfolio"
)

// An explainer finds what keeps tasks out of one schedule.
type explainer struct {
	*inquiry
	*obstacles
	prize   int64
	rooms   []problem.Schedule // for each task, a run that no other is in the way of, until that has been tried
	demands [][]int            // for each task that is proved to be blocked, those that do so
}

func newExplainer(in *problem.Instance, schedule problem.Schedule, options Options) *explainer {
	e := &explainer{inquiry: newInquiry(in, options), obstacles: newObstacles(in, schedule),
		prize: in.Objective(schedule),
		rooms: make([]problem.Schedule, len(in.Tasks)), demands: make([][]int, len(in.Tasks))}
	e.hints = e.runs
	return e
}

// glance explains a task without any search.
func (e *explainer) glance(task int) Omission {
	v := e.look(task)
	o := Omission{Task: task, Cause: v.cause}
	if o.Cause == Blocked && !hasPrize(e.source, task) {
		o.Cause = NoPrize
	}
	if o.Cause != Blocked {
		return o
	}
	o.Blockers, o.Resources, o.Rules, e.rooms[task] = v.blockers, v.resources, e.rulesAgainst(task), v.room
	for _, other := range slices.Concat(e.sets[e.source.Tasks[task].Together], e.needsOf(task)) {
		if other != task && len(e.runs[other]) == 0 && !slices.Contains(o.Needs, other) {
			o.Needs = append(o.Needs, other)
		}
	}
	slices.Sort(o.Needs)
	return o
}

func (e *explainer) needsOf(task int) (needed []int) {
	for _, id := range e.source.Tasks[task].Needs {
		needed = append(needed, e.index[id])
	}
	return needed
}

// nameStages lets each task without a prize refer to one with a prize that cannot run without it.
func (e *explainer) nameStages(omissions []Omission) {
	places := map[int]int{}
	for k, o := range omissions {
		places[o.Task] = k
	}
	for _, o := range omissions {
		if len(o.Needs) == 0 && o.Cause == Blocked || !hasPrize(e.source, o.Task) {
			continue
		}
		for _, stage := range e.companions([]int{o.Task}) {
			if k, out := places[stage]; out && omissions[k].Cause == NoPrize {
				omissions[k] = Omission{Task: stage, Cause: Stage, StageOf: o.Task}
			}
		}
	}
}

// refine works on all omissions in rounds, each with more patience for a question than the last.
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
func (e *explainer) each(ctx context.Context, omissions []Omission, wanted func(*Omission) bool,
	step func(*Omission) error) (bool, error) {
	var group errgroup.Group
	group.SetLimit(e.options.Threads)
	some := false
	for i := 0; i < len(omissions) && ctx.Err() == nil; i++ {
		if o := &omissions[i]; wanted(o) {
			some = true
			group.Go(func() error { return step(o) })
		}
	}
	return some, cmp.Or(group.Wait(), ctx.Err())
}

// prove widens the blockers by the tasks in their own way, until they leave no room however they move. If even all
// scheduled tasks leave room, it finds what that costs.
func (e *explainer) prove(ctx context.Context, o *Omission, work int64) error {
	if e.fitsAsItIs(o) {
		*o = Omission{Task: o.Task, Cause: Fits}
		return nil
	}
	for blockers := o.Blockers; o.Cause == Blocked; blockers = e.widen(o.Task, blockers) {
		demands := slices.Concat(e.rules(), e.shortFirst(slices.Clone(blockers)))
		answer, err := e.ask(ctx, append(demands, o.Task), work)
		if answer == no {
			o.Proved = true
			e.blame(o, demands)
		}
		if answer != yes {
			return err
		}
		if len(blockers) == len(e.scheduled) {
			break
		}
	}
	return e.price(ctx, o, work)
}

func (e *explainer) fitsAsItIs(o *Omission) bool {
	room := e.rooms[o.Task]
	e.rooms[o.Task] = nil
	if room == nil || len(o.Needs)+len(o.Rules.Quotas) > 0 {
		return false
	}
	fuller := slices.Concat(e.schedule, room)
	slices.SortStableFunc(fuller, e.source.ByTimes)
	return problem.Verify(e.source, fuller) == nil && e.source.Objective(fuller) > e.prize
}

// widen adds to the blockers of a task those in the way of it, of its companions or of them. If there are none, it adds
// all other scheduled tasks.
func (e *explainer) widen(task int, blockers []int) []int {
	wider := map[int]bool{}
	for _, own := range e.companions(append(slices.Clone(blockers), task)) {
		for _, other := range append(e.look(own).blockers, own) {
			wider[other] = true
		}
	}
	next := slices.DeleteFunc(slices.Clone(e.scheduled), func(other int) bool { return !wider[other] })
	if len(next) > len(blockers) {
		return next
	}
	return e.scheduled
}

// blame makes an omission name the demands that block it. The tasks in its own windows come first.
func (e *explainer) blame(o *Omission, demands []int) {
	e.demands[o.Task] = demands
	tasks, rules := e.split(slices.Sorted(slices.Values(demands)))
	near := e.look(o.Task).blockers
	isNear := func(task int) bool {
		_, found := slices.BinarySearch(near, task)
		return found
	}
	o.Blockers = slices.DeleteFunc(slices.Clone(tasks), func(task int) bool { return !isNear(task) })
	o.Further = len(tasks) - len(o.Blockers)
	o.Blockers, o.Rules = append(o.Blockers, slices.DeleteFunc(tasks, isNear)...), rules
	o.Resources = e.sharedResources(e.companions([]int{o.Task}), o.Blockers)
}

// price finds the richest schedule of a task and all scheduled ones.
func (e *explainer) price(ctx context.Context, o *Omission, work int64) error {
	only := *e.source
	only.Tasks = slices.Clone(only.Tasks)
	wanted := e.companions(append(slices.Clone(e.scheduled), o.Task))
	for i := range only.Tasks {
		_, only.Tasks[i].Required = slices.BinarySearch(wanted, i)
		if _, helps := slices.BinarySearch(e.helpers, i); !only.Tasks[i].Required && !helps {
			unwindow(&only.Tasks[i])
		}
	}
	r, err := e.aside(ctx, &only, e.schedule, work)
	if err != nil || !r.HasSchedule() {
		return err
	}
	if r.Objective > e.prize {
		*o = Omission{Task: o.Task, Cause: Fits}
		return nil
	}
	*o = Omission{Task: o.Task, Cause: Costly, Cost: e.prize - r.Objective, Proved: r.Status == Optimal, Needs: o.Needs}
	after := byTask(r.Schedule, len(only.Tasks))
	for _, task := range e.scheduled {
		if worth(&only, after[task]) < worth(&only, e.runs[task]) {
			o.Blockers = append(o.Blockers, task)
		}
	}
	return nil
}

// unwindow takes a task's windows away, and keeps the amounts that shares are taken of.
func unwindow(task *problem.Task) {
	task.Duration = task.AmountIn(-1, problem.Time)
	task.WholeWindow, task.Windows, task.Modes = false, nil, nil
}

func (e *explainer) shrink(ctx context.Context, o *Omission, work int64) error {
	oracle := &questioner{inquiry: e.inquiry, always: []int{o.Task}, work: work}
	demands, err := oracle.shrink(ctx, e.demands[o.Task])
	e.blame(o, demands)
	o.Minimal = err == nil && !oracle.doubted
	return err
}

// worth returns what some runs of one task earn, less their lateness.
func worth(in *problem.Instance, runs problem.Schedule) (total float64) {
	for k, e := range in.Earnings(runs) {
		total += float64(e.Prize) - float64(in.Tasks[runs[k].Task].Penalty)*float64(e.Late)/float64(max(in.RateUnit, 1))
	}
	return total
}
