package report

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"prizecut/problem"
	"prizecut/solver"
)

// Limits, links and changes in a report.

type (
	jsonTerms struct {
		Prizes     json.Number `json:"prizes"`
		Rates      json.Number `json:"rates"`
		Penalties  json.Number `json:"penalties"`
		Costs      json.Number `json:"costs"`
		SetupCosts json.Number `json:"setup_costs"`
		Machines   json.Number `json:"machines"`
		Makespan   json.Number `json:"makespan"`
		Stay       json.Number `json:"stay"`
	}
	jsonQuota struct {
		Limit   int    `json:"limit"`
		Of      string `json:"of"`
		Group   string `json:"group,omitempty"`
		Machine string `json:"machine,omitempty"`
		From    any    `json:"from,omitempty"`
		To      any    `json:"to,omitempty"`
		Stock   bool   `json:"stock,omitempty"`
		Total   any    `json:"total,omitempty"`
		Min     any    `json:"min,omitempty"`
		Max     any    `json:"max,omitempty"`
	}
	jsonLink struct {
		Link int    `json:"link"`
		From string `json:"from"`
		To   string `json:"to"`
	}
	jsonChanges struct {
		Added      []string `json:"added"`
		Dropped    []string `json:"dropped"`
		Moved      []string `json:"moved"`
		Unfinished []string `json:"unfinished,omitempty"`
	}
)

func (r Report) jsonTerms() *jsonTerms {
	t := r.Result.Terms
	return &jsonTerms{
		Prizes: r.prize(t.Prizes), Rates: r.prize(t.Rates), Penalties: r.prize(t.Penalties), Costs: r.prize(t.Costs),
		SetupCosts: r.prize(t.Changes), Machines: r.prize(t.Machines), Makespan: r.prize(t.Makespan),
		Stay: r.prize(t.Stay),
	}
}

// amount writes one as the instance would: a length beside dates names its unit.
func (r Report) amount(of string, amount *int64) any {
	units := r.Instance.Units
	switch {
	case amount == nil:
		return nil
	case (of == problem.Time || of == problem.Span) && units.Kind != problem.Number:
		return problem.Units{TimeDecimals: units.TimeDecimals}.Length(*amount) + "s"
	}
	return json.Number(units.Amount(of, *amount))
}

func (r Report) jsonQuota(q problem.Quota) jsonQuota {
	of := r.Instance.Limits[q.Limit].Of
	out := jsonQuota{Limit: q.Limit, Of: of, Group: q.Group, Stock: r.Instance.Limits[q.Limit].Stock,
		Min: r.amount(of, q.Min), Max: r.amount(of, q.Max)}
	if q.Machine >= 0 {
		out.Machine = r.machine(q.Machine)
	}
	return out
}

func (r Report) jsonTotals() (totals []jsonQuota) {
	quotas := r.Instance.Quotas(r.Result.Schedule)
	for k, total := range quotas.Totals(r.Result.Schedule) {
		q := quotas.List[k]
		out := r.jsonQuota(q)
		if out.Total = r.amount(out.Of, &total); r.Instance.Limits[q.Limit].Every > 0 {
			out.From, out.To = r.time(q.Period.Release), r.time(q.Period.Deadline)
		}
		totals = append(totals, out)
	}
	return totals
}

func (r Report) jsonRules(rules solver.Rules) (quotas []jsonQuota, links []jsonLink) {
	for _, q := range rules.Quotas {
		quotas = append(quotas, r.jsonQuota(q))
	}
	for _, k := range rules.Links {
		links = append(links, jsonLink{k, r.Instance.Links[k].From, r.Instance.Links[k].To})
	}
	return quotas, links
}

// changes returns the ids that differ from the start plan, or nil. Those that the instance no longer has are dropped.
func (r Report) changes() *jsonChanges {
	c := r.Result.Changes
	if c == nil {
		return nil
	}
	out := &jsonChanges{r.ids(c.Added), r.ids(c.Dropped), r.ids(c.Moved), r.ids(c.Unfinished)}
	for k := 0; r.Earlier != nil && k < len(r.Earlier.Runs); k++ {
		if run := r.Earlier.Runs[k]; run.Task < 0 && !slices.Contains(out.Dropped, run.ID) {
			out.Dropped = append(out.Dropped, run.ID)
		}
	}
	return out
}

// parts returns for each run its number among those of its task, from 1, or 0 if the task has only one.
func (r Report) parts(schedule problem.Schedule) []int {
	parts, counts := make([]int, len(schedule)), map[int]int{}
	for k, p := range schedule {
		if r.Instance.Tasks[p.Task].MostRuns() > 1 {
			counts[p.Task]++
			parts[k] = counts[p.Task]
		}
	}
	return parts
}

// countTasks counts those that run in a schedule.
func countTasks(schedule problem.Schedule) int {
	runs := map[int]bool{}
	for _, p := range schedule {
		runs[p.Task] = true
	}
	return len(runs)
}

// bounds words those of a quota, such as: at most 15h0m0s.
func (r Report) bounds(q problem.Quota) string {
	amount := func(n int64) string { return r.Instance.Units.Amount(r.Instance.Limits[q.Limit].Of, n) }
	switch {
	case q.Min == nil:
		return "at most " + amount(*q.Max)
	case q.Max == nil:
		return "at least " + amount(*q.Min)
	}
	return amount(*q.Min) + " to " + amount(*q.Max)
}

// ruleWords words each of some rules. Given the totals of a schedule, it says what that has used of a quota.
func (r Report) ruleWords(rules solver.Rules, used func(problem.Quota) int64) (words []string) {
	in := r.Instance
	for _, q := range rules.Quotas {
		l := in.Limits[q.Limit]
		whose := strings.Split(q.Describe(in), " in the period from ")[0]
		state := fmt.Sprintf("%s has a %s of %s", whose, l.Of, r.bounds(q))
		switch {
		case l.Every > 0:
			state += " in each period of " + in.Units.Length(l.Every)
		case l.Stock:
			state = fmt.Sprintf("%s holds a stock of %s of %s", whose, l.Of, r.bounds(q))
		case used != nil && q.Min == nil && l.Of != problem.Span:
			state = fmt.Sprintf("%s has used %s of its %s of %s", whose, in.Units.Amount(l.Of, used(q)),
				in.Units.Amount(l.Of, *q.Max), l.Of)
		}
		words = append(words, fmt.Sprintf("limit %d (%s)", q.Limit+1, state))
	}
	for _, k := range rules.Links {
		words = append(words, in.Links[k].Describe(in.Units))
	}
	return words
}

// usage returns what gives the total of a quota without periods in the schedule.
func (r Report) usage() func(problem.Quota) int64 {
	type key struct {
		limit, machine int
		group          string
	}
	quotas, totals := r.Instance.Quotas(r.Result.Schedule), map[key]int64{}
	for k, total := range quotas.Totals(r.Result.Schedule) {
		q := quotas.List[k]
		totals[key{q.Limit, q.Machine, q.Group}] = total
	}
	return func(q problem.Quota) int64 { return totals[key{q.Limit, q.Machine, q.Group}] }
}

// maxTotals is how many quotas a table lists.
const maxTotals = 30

// termWords words the parts of the objective, if it has more than prizes.
func (r Report) termWords() []string {
	in, terms := r.Instance, r.Result.Terms
	parts := []string{"prizes " + in.Units.Prize(terms.Prizes)}
	for _, term := range []struct {
		name  string
		value int64
	}{
		{"rates", terms.Rates}, {"penalties", terms.Penalties}, {"costs of setups", terms.Costs},
		{"costs of changes", terms.Changes},
		{"costs of machines", terms.Machines}, {"cost of the makespan", terms.Makespan}, {"for staying", terms.Stay},
	} {
		if term.value != 0 {
			parts = append(parts, term.name+" "+in.Units.Prize(term.value))
		}
	}
	if len(parts) == 1 || !r.Result.HasSchedule() {
		return nil
	}
	return []string{strings.Join(parts, ", ")}
}

// measure words what the total of a quota is.
func (r Report) measure(q problem.Quota) string {
	l := r.Instance.Limits[q.Limit]
	if l.Stock {
		return "highest level of " + l.Of
	}
	return l.Of
}

// remarks words the penalties, the limits' totals and the changes of a result with a schedule.
func (r Report) remarks() []string {
	if !r.Result.HasSchedule() {
		return nil
	}
	in, lines := r.Instance, r.termWords()
	quotas := in.Quotas(r.Result.Schedule)
	totals := quotas.Totals(r.Result.Schedule)
	for k, q := range quotas.List[:min(len(totals), maxTotals)] {
		total := in.Units.Amount(in.Limits[q.Limit].Of, totals[k])
		lines = append(lines, fmt.Sprintf("limit %d: %s has a %s of %s (%s)", q.Limit+1, q.Describe(in), r.measure(q),
			total, r.bounds(q)))
	}
	if more := len(quotas.List) - maxTotals; more > 0 {
		lines = append(lines, fmt.Sprintf("%d more totals are in the JSON", more))
	}
	if c := r.changes(); c != nil {
		lines = append(lines, fmt.Sprintf("changes: %d added, %d dropped, %d moved", len(c.Added), len(c.Dropped),
			len(c.Moved)))
	}
	return append(lines, r.unfinished()...)
}

// unfinished words the tasks that have begun and cannot be finished, if there are any.
func (r Report) unfinished() []string {
	if c := r.Result.Changes; c != nil && len(c.Unfinished) > 0 {
		return []string{"the work of " + r.list(c.Unfinished) + " has begun, and cannot be finished"}
	}
	return nil
}
