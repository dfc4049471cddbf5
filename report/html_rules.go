package report

import (
	"cmp"
	"fmt"
	"slices"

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
		limits = append(limits, pageLimit{q.Limit + 1, q.Describe(in), r.measure(q), in.Units.Amount(in.Limits[q.Limit].Of, total), r.bounds(q),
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

func (r Report) pageStocks(origin int64) []pageStock {
	in, quotas, stocks, at := r.Instance, r.Instance.Quotas(r.shown()), []pageStock{}, map[int]int{}
	step := func(quota int, time, level int64) {
		q := quotas.List[quota]
		stocks[at[quota]].Steps = append(stocks[at[quota]].Steps, [3]any{time, float64(level) / float64(max(*q.Max, 1)), in.Units.Amount(in.Limits[q.Limit].Of, level)})
	}
	for k, q := range quotas.List {
		if l := in.Limits[q.Limit]; l.Stock {
			name := l.Of
			if q.Group != "" {
				name = fmt.Sprint(name, " of ", q.Group)
			}
			if q.Machine >= 0 {
				name = fmt.Sprint(name, " on ", in.Machines[q.Machine])
			}
			at[k], stocks = len(stocks), append(stocks, pageStock{Name: name, Max: in.Units.Amount(l.Of, *q.Max)})
			step(k, 0, l.Initial)
		}
	}
	quotas.Follow(r.shown(), func(p problem.Placement, quota int, level int64) {
		if _, isStock := at[quota]; isStock {
			step(quota, p.Start-origin, level)
		}
	})
	return stocks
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
			changes.Earlier = append(changes.Earlier, [4]int64{int64(run.Task), int64(run.Machine), run.Start - origin, run.End - origin})
		}
	}
	return changes
}
