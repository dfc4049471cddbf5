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
		Prizes    json.Number `json:"prizes"`
		Rates     json.Number `json:"rates"`
		Penalties json.Number `json:"penalties"`
		Costs     json.Number `json:"costs"`
		Stay      json.Number `json:"stay"`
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
		Added   []string `json:"added"`
		Dropped []string `json:"dropped"`
		Moved   []string `json:"moved"`
	}
)

// amount writes one as the instance would: a length beside dates names its unit.
func (r Report) amount(of string, amount *int64) any {
	units := r.Instance.Units
	switch {
	case amount == nil:
		return nil
	case of == problem.Time && units.Kind != problem.Number:
		return problem.Units{TimeDecimals: units.TimeDecimals}.Length(*amount) + "s"
	}
	return json.Number(units.Amount(of, *amount))
}

func (r Report) jsonQuota(q problem.Quota) jsonQuota {
	of := r.Instance.Limits[q.Limit].Of
	out := jsonQuota{Limit: q.Limit, Of: of, Group: q.Group, Stock: r.Instance.Limits[q.Limit].Stock, Min: r.amount(of, q.Min), Max: r.amount(of, q.Max)}
	if q.Machine >= 0 {
		out.Machine = r.machine(problem.Placement{Machine: q.Machine})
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
	out := &jsonChanges{r.ids(c.Added), r.ids(c.Dropped), r.ids(c.Moved)}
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
		case used != nil && q.Min == nil:
			state = fmt.Sprintf("%s has used %s of its %s of %s", whose, in.Units.Amount(l.Of, used(q)), in.Units.Amount(l.Of, *q.Max), l.Of)
		}
		words = append(words, fmt.Sprintf("limit %d (%s)", q.Limit+1, state))
	}
	for _, k := range rules.Links {
		words = append(words, in.Links[k].Describe(in.Units))
	}
	return words
}

// used returns the total of a quota without periods in the schedule.
func (r Report) used(q problem.Quota) int64 {
	quotas := r.Instance.Quotas(r.Result.Schedule)
	k := slices.IndexFunc(quotas.List, func(own problem.Quota) bool {
		return own.Limit == q.Limit && own.Group == q.Group && own.Machine == q.Machine
	})
	return quotas.Totals(r.Result.Schedule)[k]
}

// maxTotals is how many quotas a table lists.
const maxTotals = 30

// termWords words the parts of the objective, if it has more than prizes.
func (r Report) termWords() []string {
	in, terms := r.Instance, r.Result.Terms
	parts := []string{"prizes " + in.Units.Prize(terms.Prizes)}
	for k, term := range []int64{terms.Rates, terms.Penalties, terms.Costs, terms.Stay} {
		if term != 0 {
			parts = append(parts, []string{"rates ", "penalties ", "costs of setups ", "for staying "}[k]+in.Units.Prize(term))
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
		lines = append(lines, fmt.Sprintf("limit %d: %s has a %s of %s (%s)", q.Limit+1, q.Describe(in), r.measure(q), total, r.bounds(q)))
	}
	if more := len(quotas.List) - maxTotals; more > 0 {
		lines = append(lines, fmt.Sprintf("%d more totals are in the JSON", more))
	}
	if c := r.changes(); c != nil {
		lines = append(lines, fmt.Sprintf("changes: %d added, %d dropped, %d moved", len(c.Added), len(c.Dropped), len(c.Moved)))
	}
	return lines
}
