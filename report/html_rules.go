package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"prizecut/problem"
)

// The rules on the page.
type (
	pageLimit struct {
		Number                   int
		Whose, Of, Total, Bounds string
		Fill                     float64 // of its maximum, or else of its minimum
		Missed                   bool
	}
	pageLink struct {
		From int    `json:"from"`
		To   int    `json:"to"`
		Text string `json:"text"`
	}
	pageStock struct {
		Name  string   `json:"name"`
		Max   string   `json:"max"`
		Steps [][3]any `json:"steps"` // from which time on it holds which part of its maximum, and that in words
	}
	pageChanges struct {
		Added   []int      `json:"added"`
		Moved   []int      `json:"moved"`
		Dropped []string   `json:"dropped"` // ids, since the instance may no longer have them
		Earlier [][4]int64 `json:"earlier"` // the task, the machine, the start and the end of each earlier run of those
	}
)

// pageLimits returns the quotas' totals and how many more there are. Of too many, it keeps the missed and the fullest.
func (r Report) pageLimits() (limits []pageLimit, more int) {
	const most = 500
	if !r.Result.HasSchedule() {
		return nil, 0
	}
	in, quotas := r.Instance, r.Instance.Quotas(r.Result.Schedule)
	for k, total := range quotas.Totals(r.Result.Schedule) {
		q := quotas.List[k]
		limits = append(limits, pageLimit{q.Limit + 1, q.Describe(in), r.measure(q),
			in.Units.Amount(in.Limits[q.Limit].Of, total), r.bounds(q),
			float64(total) / float64(max(*cmp.Or(q.Max, q.Min), 1)), q.Miss(total) > 0})
	}
	if len(limits) <= most {
		return limits, 0
	}
	urgency := func(l pageLimit) float64 {
		if l.Missed {
			return 2
		}
		return min(l.Fill, 1)
	}
	slices.SortStableFunc(limits, func(a, b pageLimit) int { return cmp.Compare(urgency(b), urgency(a)) })
	return limits[:most], len(limits) - most
}

func (r Report) pageLinks() []pageLink {
	links, index := []pageLink{}, r.Instance.Index()
	for _, l := range r.Instance.Links {
		links = append(links, pageLink{index[l.From], index[l.To], l.Describe(r.Instance.Units)})
	}
	return links
}

func (r Report) pageCapacities(origin int64) map[string][][2]int64 {
	capacities := map[string][][2]int64{}
	for name, capacity := range r.Instance.Capacities {
		capacities[name] = [][2]int64{{0, capacity}}
	}
	for name, levels := range r.Instance.Levels {
		capacities[name] = [][2]int64{{0, 0}}
		for _, level := range levels {
			capacities[name] = append(capacities[name], [2]int64{max(level.Time-origin, 0), level.Capacity})
		}
	}
	return capacities
}

// A reading is a stock's level at one time.
type reading struct{ time, level int64 }

func (r Report) pageStocks(a axis) []pageStock {
	in, quotas, readings := r.Instance, r.Instance.Quotas(r.shown()), map[int][]reading{}
	for k, q := range quotas.List {
		if l := &in.Limits[q.Limit]; l.Stock {
			readings[k] = []reading{{a.Origin, max(l.Initial-l.Drained(a.Origin), 0)}}
		}
	}
	quotas.Follow(r.shown(), func(p problem.Placement, quota int, level int64) {
		if readings[quota] != nil {
			readings[quota] = append(readings[quota], reading{p.Start, level})
		}
	})
	// A drain is drawn in steps of a few pixels, or in larger ones where there are many stocks.
	step := a.Fit/int64(min(max(20_000/max(len(readings), 1), 20), 400)) + 1
	stocks := []pageStock{}
	for _, k := range slices.Sorted(maps.Keys(readings)) {
		q := quotas.List[k]
		l := &in.Limits[q.Limit]
		stock := pageStock{Name: l.Of, Max: in.Units.Amount(l.Of, *q.Max)}
		if q.Group != "" {
			stock.Name += " of " + q.Group
		}
		if q.Machine >= 0 {
			stock.Name += " on " + in.Machines[q.Machine]
		}
		for _, at := range drained(l, readings[k], a.Origin+a.Fit, step) {
			stock.Steps = append(stock.Steps, [3]any{at.time - a.Origin, float64(at.level) / float64(max(*q.Max, 1)),
				in.Units.Amount(l.Of, at.level)})
		}
		stocks = append(stocks, stock)
	}
	return stocks
}

// drained adds to the readings of a stock those that its drains bring about, a step apart, until some end.
func drained(l *problem.Limit, readings []reading, end, step int64) (all []reading) {
	for k, from := range readings {
		all = append(all, from)
		until := end
		if k+1 < len(readings) {
			until = readings[k+1].time
		}
		for time := from.time + step; l.Drains != nil && time < until; time += step {
			if level := max(from.level-l.Drained(time)+l.Drained(from.time), 0); level != all[len(all)-1].level {
				all = append(all, reading{time, level})
			}
		}
	}
	return all
}

// rateUnit words the time that rates and fines are for.
func (r Report) rateUnit() string {
	if r.Instance.Units.Kind == problem.Number {
		return "unit of time"
	}
	return r.Instance.Units.Length(max(r.Instance.RateUnit, 1))
}

// holdWords words some resources, such as: 2 of crew, crane.
func (Report) holdWords(resources []problem.Resource) string {
	var words []string
	for _, held := range resources {
		if held.Held() > 1 {
			held.Name = fmt.Sprint(held.Held(), " of ", held.Name)
		}
		words = append(words, held.Name)
	}
	return strings.Join(words, ", ")
}

// useWords words what a run counts for in limits.
func (r Report) useWords(uses, flows map[string]int64) string {
	units := r.Instance.Units
	var words []string
	for _, name := range slices.Sorted(maps.Keys(uses)) {
		words = append(words, units.Amount(name, uses[name])+" of "+name)
	}
	for _, name := range slices.Sorted(maps.Keys(flows)) {
		words = append(words, units.Amount(name,
			flows[name]*max(r.Instance.RateUnit, 1))+" of "+name+" for each "+r.rateUnit())
	}
	return strings.Join(words, ", ")
}

func (r Report) pageChanges(origin int64) *pageChanges {
	c := r.Result.Changes
	if c == nil {
		return nil
	}
	changes, changed := &pageChanges{Added: c.Added, Moved: c.Moved, Dropped: r.changes().Dropped}, map[int]bool{}
	for _, task := range slices.Concat(c.Moved, c.Dropped) {
		changed[task] = true
	}
	for k := 0; r.Earlier != nil && k < len(r.Earlier.Runs); k++ {
		if run := r.Earlier.Runs[k]; changed[run.Task] {
			changes.Earlier = append(changes.Earlier,
				[4]int64{int64(run.Task), int64(run.Machine), run.Start - origin, run.End - origin})
		}
	}
	return changes
}
