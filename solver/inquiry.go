package solver

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/problem"
	"prizecut/solver/cut"
	"prizecut/solver/internal/portfolio"
)

// Rules names limits and links of an instance.
type Rules struct {
	Quotas []problem.Quota // where a limit has periods, the first stands for all
	Links  []int           // indices
}

// An inquiry asks of an instance whether some of its demands can all be met. Those are numbered: that each
// task runs, then that each hard quota holds, then that each link does. The other rules always hold.
type inquiry struct {
	source  *problem.Instance
	bare    *problem.Instance // without prizes and demands
	options Options
	quotas  []problem.Quota
	index   map[string]int
	sets    map[string][]int   // the tasks that run together
	hints   []problem.Schedule // for each task; may be nil

	finding sync.Once
	helpers []int // the tasks that have begun or are kept, and those whose running could make room for others
}

func newInquiry(source *problem.Instance, options Options) *inquiry {
	options.Method, options.Search, options.Gap, options.WorkLimit = "auto", "tree", 0, 0
	options.Progress, options.OnSchedule, options.Without = nil, nil, []string{"benders", "lns"}
	q := &inquiry{source: source, bare: withoutPrizes(source), options: options, index: source.Index(),
		sets: map[string][]int{}}
	q.bare.Limits, q.bare.Links = nil, nil
	for _, quota := range source.Quotas(nil).List {
		last := len(q.quotas) - 1
		again := last >= 0 && q.quotas[last].Limit == quota.Limit && q.quotas[last].Group == quota.Group &&
			q.quotas[last].Machine == quota.Machine
		if source.Limits[quota.Limit].Penalty == nil && !again {
			q.quotas = append(q.quotas, quota)
		}
	}
	for i := range source.Tasks {
		if name := source.Tasks[i].Together; name != "" {
			q.sets[name] = append(q.sets[name], i)
		}
	}
	return q
}

// withoutPrizes returns a copy of an instance in which nothing earns or costs anything, and no task is required.
func withoutPrizes(in *problem.Instance) *problem.Instance {
	twin := *in
	twin.Tasks, twin.SetupCost, twin.MakespanCost, twin.SetupCosts, twin.FamilyCosts =
		slices.Clone(in.Tasks), 0, 0, nil, nil
	twin.MachineTerms = map[string]problem.MachineTerms{}
	for id, terms := range in.MachineTerms {
		terms.Cost, terms.SetupCosts = 0, nil
		twin.MachineTerms[id] = terms
	}
	if in.Replan != nil {
		twin.Replan = new(*in.Replan)
		twin.Replan.Stay = 0
	}
	for i := range twin.Tasks {
		task := &twin.Tasks[i]
		task.Prize, task.Rate, task.Penalty, task.Curve, task.Required, task.Modes =
			0, 0, 0, nil, false, slices.Clone(task.Modes)
		for k := range task.Modes {
			mode := &task.Modes[k]
			mode.Prize = nil
			if mode.Terms != nil {
				mode.Terms = new(*mode.Terms)
				mode.Terms.Curve = nil
			}
		}
	}
	return &twin
}

// withoutFloors returns a copy of an instance that has only the maxima of its hard limits, and none below 0.
func withoutFloors(in *problem.Instance) *problem.Instance {
	twin := *in
	twin.Limits = nil
	for _, l := range in.Limits {
		l.Min = nil
		if l.Max != nil && l.Max.Value >= 0 && l.Penalty == nil {
			twin.Limits = append(twin.Limits, l)
		}
	}
	return &twin
}

// rules lists the demands that are not tasks.
func (q *inquiry) rules() (demands []int) {
	for k := range len(q.quotas) + len(q.source.Links) {
		demands = append(demands, len(q.source.Tasks)+k)
	}
	return demands
}

// required lists all demands that the instance makes. Of its tasks the short ones come first: without those, few are
// enough to overload a machine.
func (q *inquiry) required() []int {
	var tasks []int
	for i := range q.source.Tasks {
		if q.source.Tasks[i].Required {
			tasks = append(tasks, i)
		}
	}
	return append(q.rules(), q.shortFirst(tasks)...)
}

func (q *inquiry) shortFirst(tasks []int) []int {
	slices.SortStableFunc(tasks, func(a, b int) int {
		return cmp.Compare(q.source.Tasks[a].Duration, q.source.Tasks[b].Duration)
	})
	return tasks
}

// isFloor reports whether a demand is a quota that an empty schedule misses.
func (q *inquiry) isFloor(demand int) bool {
	k := demand - len(q.source.Tasks)
	return k >= 0 && k < len(q.quotas) && q.quotas[k].Miss(0) > 0
}

// split names some demands.
func (q *inquiry) split(demands []int) (tasks []int, rules Rules) {
	for _, d := range demands {
		switch k := d - len(q.source.Tasks); {
		case k < 0:
			tasks = append(tasks, d)
		case k < len(q.quotas):
			rules.Quotas = append(rules.Quotas, q.quotas[k])
		default:
			rules.Links = append(rules.Links, k-len(q.quotas))
		}
	}
	return tasks, rules
}

// companions returns some tasks and all that must run if they do, in rising order.
func (q *inquiry) companions(tasks []int) (all []int) {
	seen, sets := map[int]bool{}, map[string]bool{}
	for open := slices.Clone(tasks); len(open) > 0; open = open[1:] {
		if seen[open[0]] {
			continue
		}
		task := &q.source.Tasks[open[0]]
		seen[open[0]], all = true, append(all, open[0])
		if !sets[task.Together] {
			sets[task.Together], open = true, append(open, q.sets[task.Together]...)
		}
		for _, id := range task.Needs {
			open = append(open, q.index[id])
		}
	}
	slices.Sort(all)
	return all
}

// findHelpers asks presolve, which drops each task without a prize unless it is of use to others.
func (q *inquiry) findHelpers(ctx context.Context) {
	in := *withoutPrizes(q.source)
	in.Limits = slices.DeleteFunc(slices.Clone(in.Limits), func(l problem.Limit) bool { return l.Penalty != nil })
	for i := range in.Tasks {
		in.Tasks[i].Needs, in.Tasks[i].Together = nil, ""
	}
	in.Links = nil
	m, err := model.Compile(ctx, &in, model.Options{MaxBytes: q.options.MemoryLimit})
	for i := 0; i < len(in.Tasks) && err != nil; i++ {
		q.helpers = append(q.helpers, i)
	}
	for j := 0; err == nil && j < len(m.Jobs); j++ {
		if task := m.Jobs[j].Task; task != model.None && (m.CanRun(j) || in.IsKept(task)) {
			q.helpers = append(q.helpers, task)
		}
	}
}

// instance returns the one that has just some demands, and only the tasks that bear on them.
func (q *inquiry) instance(ctx context.Context, demands []int) (in *problem.Instance, hints problem.Schedule) {
	q.finding.Do(func() { q.findHelpers(ctx) })
	required, rules := q.split(demands)
	whole, tasks := *q.bare, q.companions(slices.Concat(required, q.helpers))
	for _, k := range rules.Links {
		whole.Links = append(whole.Links, q.source.Links[k])
	}
	for _, quota := range rules.Quotas {
		l := q.source.Limits[quota.Limit]
		l.Group, l.Min, l.Max, l.PerGroup, l.PerMachine =
			quota.Group, amountOf(quota.Min), amountOf(quota.Max), false, quota.Machine >= 0
		if quota.Machine >= 0 && len(whole.Machines) > 0 {
			l.Machine = whole.Machines[quota.Machine]
		}
		whole.Limits = append(whole.Limits, l)
	}
	in = whole.Only(tasks)
	for _, task := range required {
		own, _ := slices.BinarySearch(tasks, task)
		in.Tasks[own].Required = true
		for k := 0; q.hints != nil && k < len(q.hints[task]); k++ {
			hints = append(hints, q.hints[task][k])
			hints[len(hints)-1].Task = own
		}
	}
	slices.SortStableFunc(hints, in.ByTimes)
	return in, hints
}

func amountOf(value *int64) *problem.Amount {
	if value == nil {
		return nil
	}
	return &problem.Amount{Value: *value}
}

// aside solves an instance on one thread, with at most so much work if that is not zero.
func (q *inquiry) aside(ctx context.Context, in *problem.Instance, hints problem.Schedule,
	work int64) (*Result, error) {
	a := &attempt{in: in, options: q.options, settings: q.options.settings(nil), hints: hints, began: time.Now()}
	a.settings.Threads, a.settings.MaxWork, a.settings.MaxBytes = 1, work, a.settings.MaxBytes/int64(q.options.Threads)
	return a.solve(ctx)
}

// A verdict answers a question.
type verdict int

const (
	unsure verdict = iota
	yes
	no
)

// ask finds out whether some demands can all be met.
func (q *inquiry) ask(ctx context.Context, demands []int, work int64) (verdict, error) {
	in, hints := q.instance(ctx, demands)
	switch r, err := q.aside(ctx, in, hints, work); {
	case err != nil:
		return unsure, err
	case r.HasSchedule():
		return yes, nil
	case r.Status == Infeasible:
		return no, nil
	}
	return unsure, nil
}

// firstWork is the patience for a question in the first round. Each further round has four times as much, so that a few
// hard questions do not keep the easy ones waiting.
const firstWork = 4 * shared.Millisecond

// A questioner is the oracle that asks about demands beside some that are always there. It takes "unsure" for "yes".
type questioner struct {
	*inquiry
	always  []int
	work    int64
	doubted bool
}

func (o *questioner) Feasible(ctx context.Context, demands []int) (bool, error) {
	answer, err := o.ask(ctx, slices.Concat(o.always, demands), o.work)
	o.doubted = o.doubted || answer == unsure
	return answer != no, cmp.Or(err, ctx.Err())
}

// shrink deletes what it can from demands that cannot all be met. With an error it returns what is left.
func (o *questioner) shrink(ctx context.Context, demands []int) ([]int, error) {
	cuts, err := cut.Chunks{}.Strengthen(ctx, o, demands)
	return slices.DeleteFunc(slices.Clone(demands), func(d int) bool { return !slices.Contains(cuts[0], d) }), err
}

// conflict shrinks the demands of an infeasible instance. If it is stopped, it returns what is left and why.
func (q *inquiry) conflict(ctx context.Context) (tasks []int, rules Rules, stopped string, err error) {
	demands := q.required()
	for o := (&questioner{inquiry: q, work: firstWork, doubted: true}); o.doubted && err == nil; o.work *= 4 {
		o.doubted = false
		demands, err = o.shrink(ctx, demands)
	}
	stopped = portfolio.Reason(err)
	if stopped != "" {
		err = nil
	}
	slices.Sort(demands)
	tasks, rules = q.split(demands)
	return tasks, rules, stopped, err
}
