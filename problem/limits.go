package problem

import (
	"iter"
	"math/big"
	"slices"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/internal/util/whole"
)

// What a limit can be of, beside the quantities of Uses.
const (
	Count = "count" // runs
	Time  = "time"  // their ends less their starts
	Span  = "span"  // the time from a machine's leaving to its return
)

// A Limit bounds a sum over runs. It stands for one quota, or for one on each machine, in each group
// and in each period.
type Limit struct {
	Of             string
	Group, Machine string // if not empty, only the runs of that group, or that hold that machine, count

	PerMachine, PerGroup bool  // tasks without a group are in none
	Every, From          int64 // the length of a period unless zero, and when one begins; a run counts where it starts

	Min, Max *Amount // nil is none

	// Penalty, if not nil, makes the limit soft: each Unit that a sum is short or over costs this much prize.
	Penalty *int64
	Unit    int64 // zero is 1

	// Stock bounds a level on each machine in place of a sum. It begins at Initial, changes by each run's amount at its
	// start, and stops at 0.
	Stock   bool
	Initial int64
	Drains  []Drain
}

// A Drain lowers a stock by its rate in each unit of time from one time until another.
type Drain struct{ From, To, Rate int64 }

// Drained returns by how much the drains could lower a stock until some time.
func (l *Limit) Drained(until int64) (total int64) {
	for _, d := range l.Drains {
		total += d.Rate * max(min(until, d.To)-d.From, 0)
	}
	return total
}

// PeriodStart returns when the period of a limit with some number begins. In a time zone, whole days are calendar days.
func (in *Instance) PeriodStart(l *Limit, period int64) int64 {
	if u := in.Units; u.Kind == Date && u.Zone != nil && l.Every%u.Day() == 0 {
		hour, minute, second := u.date(l.From).Clock()
		return u.OnClock(l.From, int64(3600*hour+60*minute+second)*u.perSecond()+l.From%u.perSecond()+period*l.Every)
	}
	return l.From + period*l.Every
}

// PeriodOf returns the number of the period of a limit that holds a time.
func (in *Instance) PeriodOf(l *Limit, time int64) int64 {
	switch period := whole.FloorDiv(time-l.From, l.Every); {
	case time < in.PeriodStart(l, period):
		return period - 1
	case time >= in.PeriodStart(l, period+1):
		return period + 1
	default:
		return period
	}
}

// An Amount is a number, or a share of what the tasks of a quota's group ask in all.
type Amount struct {
	Value int64
	Share bool // Value is in millionths
}

// A Quota is one sum of a limit.
type Quota struct {
	Limit    int // its index
	Group    string
	Machine  int    // an index, or -1 for all
	Period   Window // without meaning unless the limit has periods
	Min, Max *int64
}

// AmountIn returns what a whole run of the task in the window at an index counts for in a limit. At
// -1 it is the task's own.
func (t *Task) AmountIn(window int, of string) int64 {
	length := t.DurationIn(window)
	for k := 0; window < 0 && t.WholeWindow && k < len(t.Windows); k++ {
		length = max(length, t.DurationIn(k))
	}
	if of == Count {
		return 1
	}
	return inWindow(t.TermsIn(window).Uses, t.Uses, of) + t.FlowIn(window, of)*length
}

// FlowIn returns what each unit of the length of a run in the window at an index counts for in a limit.
func (t *Task) FlowIn(window int, of string) int64 {
	if of == Time {
		return 1
	}
	return inWindow(t.TermsIn(window).Flows, t.Flows, of)
}

func inWindow(own, ofTask map[string]int64, name string) int64 {
	if amount, given := own[name]; given {
		return amount
	}
	return ofTask[name]
}

// Quotas lists those of all limits: by limit, group, machine and period. The periods cover the instance's horizon.
type Quotas struct {
	List []Quota

	in      *Instance
	layouts []quotaLayout
	byGroup map[string][]int // the limits that can count a task of each group; "" has those for any task
}

// A quotaLayout finds the quota of one limit that a run counts in.
type quotaLayout struct {
	first             int
	groups            map[string]int // nil unless it has a quota for each
	machine           int            // -1 for any
	machines, periods int
	firstPeriod       int64
}

// Quotas spells out the limits of a valid instance. The periods also cover a schedule, which may be nil.
func (in *Instance) Quotas(schedule Schedule) *Quotas {
	q, _ := in.quotas(schedule)
	return q
}

// quotas reports whether they are within their limit.
func (in *Instance) quotas(schedule Schedule) (*Quotas, bool) {
	q := &Quotas{in: in, byGroup: map[string][]int{}}
	if len(in.Limits) == 0 {
		return q, true
	}
	var groups []string
	members, numbers := map[string][]*Task{}, map[string]int{}
	for i := range in.Tasks {
		task := &in.Tasks[i]
		members[""] = append(members[""], task)
		if task.Group == "" {
			continue
		}
		if members[task.Group] == nil {
			numbers[task.Group], groups = len(groups), append(groups, task.Group)
		}
		members[task.Group] = append(members[task.Group], task)
	}
	var first, last int64
	if slices.ContainsFunc(in.Limits, func(l Limit) bool { return l.Every > 0 }) {
		first, last = in.Horizon()
	}
	for _, p := range schedule {
		first, last = min(first, p.Start), max(last, p.Start)
	}
	for index, l := range in.Limits {
		layout, own := quotaLayout{first: len(q.List), machine: slices.Index(in.Machines, l.Machine), machines: 1,
			periods: 1}, []string{l.Group}
		if l.PerGroup && l.Group == "" {
			layout.groups, own = numbers, groups
		}
		if l.PerMachine && l.Machine == "" {
			layout.machines = max(len(in.Machines), 1)
		}
		if l.Every > 0 {
			layout.firstPeriod = in.PeriodOf(&l, first)
			layout.periods = int(min(in.PeriodOf(&l, max(last, first))-layout.firstPeriod+1, limit.Quotas+1))
		}
		if len(q.List)+len(own)*layout.machines*layout.periods > limit.Quotas {
			return &Quotas{in: in}, false
		}
		for _, group := range own {
			q.add(index, layout, Quota{Limit: index, Group: group, Min: l.Min.of(members[group], l.Of, true),
				Max: l.Max.of(members[group], l.Of, false)})
		}
		q.layouts, q.byGroup[l.Group] = append(q.layouts, layout), append(q.byGroup[l.Group], index)
	}
	return q, true
}

func (q *Quotas) add(index int, layout quotaLayout, quota Quota) {
	l := &q.in.Limits[index]
	for machine := range layout.machines {
		quota.Machine = layout.machine
		if layout.machine < 0 && l.PerMachine && len(q.in.Machines) > 0 {
			quota.Machine = machine
		}
		for period := range int64(layout.periods) {
			if number := layout.firstPeriod + period; l.Every > 0 {
				quota.Period = Window{q.in.PeriodStart(l, number), q.in.PeriodStart(l, number+1)}
			}
			q.List = append(q.List, quota)
		}
	}
}

// of returns the number that an amount stands for among some tasks. A share is rounded up or down.
func (a *Amount) of(tasks []*Task, of string, up bool) *int64 {
	if a == nil {
		return nil
	} else if !a.Share {
		return &a.Value
	}
	asked := new(big.Int)
	for _, task := range tasks {
		_, most := task.Runs()
		asked.Add(asked, big.NewInt(task.AmountIn(-1, of)*int64(most)))
	}
	asked.Mul(asked, big.NewInt(a.Value))
	if up {
		asked.Add(asked, big.NewInt(999_999))
	}
	return new(asked.Div(asked, big.NewInt(1_000_000)).Int64())
}

// LimitsOn yields the index of each limit that can count a task.
func (q *Quotas) LimitsOn(task *Task) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, index := range q.byGroup[""] {
			if (task.Group != "" || q.layouts[index].groups == nil) && !yield(index) {
				return
			}
		}
		for k := 0; task.Group != "" && k < len(q.byGroup[task.Group]) && yield(q.byGroup[task.Group][k]); k++ {
		}
	}
}

// Counting yields the index of each quota that a run counts in, and its amount there. A further piece of a task counts
// only with its time.
func (q *Quotas) Counting(p Placement, further bool) iter.Seq2[int, int64] {
	return func(yield func(int, int64) bool) {
		task, machines := &q.in.Tasks[p.Task], q.in.MachinesOf(p)
		for index := range q.LimitsOn(task) {
			l, layout := &q.in.Limits[index], &q.layouts[index]
			period, amount := int64(0), task.AmountIn(p.Window, l.Of)
			if l.Every > 0 {
				period = q.in.PeriodOf(l, p.Start) - layout.firstPeriod
			}
			amount -= task.FlowIn(p.Window, l.Of) * p.Short
			if further && l.Of != Time || l.Of == Span {
				continue
			}
			if layout.machine >= 0 && !slices.Contains(machines, layout.machine) || period < 0 ||
				period >= int64(layout.periods) {
				continue
			}
			for _, machine := range machines[:min(len(machines), layout.machines)] {
				if !yield(layout.first+(layout.groups[task.Group]*layout.machines+machine%layout.machines)*layout.periods+int(period), amount) {
					return
				}
			}
		}
	}
}

// Totals returns the sum of each quota in a schedule, or of a stock its highest level.
func (q *Quotas) Totals(schedule Schedule) []int64 {
	if len(q.List) == 0 {
		return nil
	}
	totals := make([]int64, len(q.List))
	for k, quota := range q.List {
		totals[k] = q.in.Limits[quota.Limit].Initial
	}
	q.Follow(schedule, func(_ Placement, quota int, level int64) {
		if q.in.Limits[q.List[quota].Limit].Stock {
			level = max(level, totals[quota])
		}
		totals[quota] = level
	})
	var lines []Schedule
	for k, quota := range q.List {
		if q.in.Limits[quota.Limit].Of != Span {
			continue
		}
		if lines == nil {
			lines = q.in.Lines(schedule)
		}
		if machine := max(quota.Machine, 0); len(lines[machine]) > 0 {
			leaves, returns := q.in.Span(machine, lines[machine])
			totals[k] = returns - leaves
		}
	}
	return totals
}

// Follow visits each run in each quota that it counts in, with the sum or the level that this leaves.
func (q *Quotas) Follow(schedule Schedule, visit func(p Placement, quota int, level int64)) {
	levels, drained, begun := make([]int64, len(q.List)), make([]int64, len(q.List)), map[int]bool{}
	for k, quota := range q.List {
		levels[k] = q.in.Limits[quota.Limit].Initial
	}
	for _, p := range schedule {
		for quota, amount := range q.Counting(p, begun[p.Task]) {
			l := &q.in.Limits[q.List[quota].Limit]
			if l.Stock {
				levels[quota] = max(max(levels[quota]-l.Drained(p.Start)+drained[quota], 0)+amount, 0)
				drained[quota] = l.Drained(p.Start)
			} else {
				levels[quota] += amount
			}
			if l.Stock && q.in.IsPast(p) { // what did not fit then is gone
				levels[quota] = min(levels[quota], *q.List[quota].Max)
			}
			visit(p, quota, levels[quota])
		}
		if q.in.Tasks[p.Task].Split > 0 {
			begun[p.Task] = true
		}
	}
}

// Miss returns by how much a total is short of the quota, or over it.
func (q Quota) Miss(total int64) (miss int64) {
	if q.Min != nil {
		miss += max(*q.Min-total, 0)
	}
	if q.Max != nil {
		miss += max(total-*q.Max, 0)
	}
	return miss
}

// Describe words whose quota it is, such as: group "A" on machine "north" from 08:00.
func (q Quota) Describe(in *Instance) string {
	whose := []string{"the plan"}
	if q.Group != "" {
		whose[0] = "group " + text.Quote(q.Group)
	}
	if q.Machine >= 0 && q.Group == "" {
		whose[0] = "machine " + text.Quote(in.Machines[q.Machine])
	} else if q.Machine >= 0 {
		whose = append(whose, "on machine "+text.Quote(in.Machines[q.Machine]))
	}
	if in.Limits[q.Limit].Every > 0 {
		whose = append(whose, "in the period from "+in.Units.Time(q.Period.Release))
	}
	return strings.Join(whose, " ")
}
