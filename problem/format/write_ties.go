package format

import (
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// The ties of an instance as JSON.

func list[T any](items []T, write func(T) string) string { return "[" + join(items, ", ", write) + "]" }

func mapping(values map[string]int64, write func(int64) string) string {
	return "{" + join(slices.Sorted(maps.Keys(values)), ", ", func(name string) string { return quote(name) + ": " + write(values[name]) }) + "}"
}

func (n notation) count(count int64) string { return n.Amount(problem.Count, count) }

func (n notation) resource(r problem.Resource) string {
	o := object{`"name": ` + quote(r.Name), `"before": ` + n.Length(r.Before), `"after": ` + n.Length(r.After)}
	o.add("amount", r.Amount > 1, n.count(r.Amount))
	return o.String()
}

func (o *object) addTerms(terms problem.Terms, units notation) {
	o.add("resources", terms.Resources != nil, list(terms.Resources, units.resource))
	o.add("uses", len(terms.Uses) > 0, mapping(terms.Uses, func(amount int64) string { return units.Amount("", amount) }))
}

func (o *object) addLength(key string, length *int64, units notation) {
	if length != nil {
		o.add(key, true, units.Length(*length))
	}
}

func (o *object) addTies(task *problem.Task, units notation) {
	o.addTerms(problem.Terms{Resources: task.Resources, Uses: task.Uses}, units)
	o.add("needs", len(task.Needs) > 0, list(task.Needs, quote))
	if v := task.Visits; v != nil {
		visits := object{`"count": ` + strconv.Itoa(v.Count)}
		visits.add("least", v.Least > 1, strconv.Itoa(v.Least))
		visits.add("min_gap", v.MinGap != 0, units.Length(v.MinGap))
		visits.addLength("max_gap", v.MaxGap, units)
		o.add("visits", true, visits.String())
	}
}

func writeMachines(in *problem.Instance, units notation) string {
	var entries []string
	for m := range max(len(in.Machines), 1) {
		id, own := "1", ""
		if m < len(in.Machines) {
			id, own = in.Machines[m], in.Machines[m]
		}
		o, key, stretches := object{`"id": ` + quote(id)}, "closed", in.ClosedOn(m)
		if len(stretches) > 0 && stretches[0].Release < -limit.Time {
			key, stretches = "open", complement(stretches)
		}
		o.add(key, len(stretches) > 0 || key == "open", list(stretches, func(w problem.Window) string {
			if w.Deadline > limit.Time {
				w.Deadline = problem.NoDeadline
			}
			return writeWindow(w, problem.Mode{}, units)
		}))
		if o.addMachineTerms(in.MachineTerms[own], units); len(o) == 1 {
			entries = append(entries, quote(id))
		} else {
			entries = append(entries, o.String())
		}
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

// writeRules returns the instance's own keys that go ahead of its tasks, each on a line.
func writeRules(in *problem.Instance, units notation) (lines string) {
	add := func(key string, wanted bool, value string) {
		if wanted {
			lines += "\n " + quote(key) + ": " + value + ","
		}
	}
	add("machines", len(in.Machines)+len(in.Closed)+len(in.MachineTerms) > 0, writeMachines(in, units))
	add("capacities", len(in.Capacities) > 0, mapping(in.Capacities, units.count))
	add("limits", len(in.Limits) > 0, "[\n  "+join(in.Limits, ",\n  ", units.limit)+"]")
	add("links", len(in.Links) > 0, "[\n  "+join(in.Links, ",\n  ", units.link)+"]")
	add("setup_rule", in.SetupRule != problem.Pairs, quote(in.SetupRule.String()))
	add("setup_cost", in.SetupCost != 0, units.rate(in.SetupCost))
	return lines
}

func (n notation) link(l problem.Link) string {
	o := object{`"from": ` + quote(l.From), `"to": ` + quote(l.To), `"min": ` + n.Length(l.Min)}
	o.addLength("max", l.Max, n)
	return o.String()
}

func (n notation) limit(l problem.Limit) string {
	o := object{`"of": ` + quote(l.Of)}
	o.add("group", l.Group != "", quote(l.Group))
	o.add("machine", l.Machine != "", quote(l.Machine))
	var per []string
	if l.PerMachine {
		per = append(per, "machine")
	}
	if l.PerGroup {
		per = append(per, "group")
	}
	o.add("per", per != nil, list(per, quote))
	o.add("every", l.Every > 0, n.Length(l.Every))
	o.add("from", l.Every > 0, n.Time(l.From))
	for k, a := range []*problem.Amount{l.Min, l.Max} {
		if a != nil {
			o.add([]string{"min", "max"}[k], true, n.amount(l.Of, *a))
		}
	}
	if l.Penalty != nil {
		o.add("penalty", true, n.perUnit(*l.Penalty, l.Of, l.Unit))
	}
	o.add("stock", l.Stock, "true")
	o.add("initial", l.Initial != 0, n.amount(l.Of, problem.Amount{Value: l.Initial}))
	return o.String()
}

func (n notation) amount(of string, a problem.Amount) string {
	switch {
	case a.Share:
		return quote(problem.Units{PrizeDecimals: 4}.Prize(a.Value) + "%")
	case of == problem.Time:
		return n.Length(a.Value)
	}
	return n.Amount(of, a.Value)
}

// perUnit writes a prize for so many units of something as that for the unit which a reader takes it for: one or, beside
// dates and clock times, a minute.
func (n notation) perUnit(prize int64, of string, units int64) string {
	unit := powers[*placesOf(of, &n.Units)]
	if of == problem.Time && n.Kind != problem.Number {
		unit *= 60
	}
	exact := new(big.Rat).Mul(big.NewRat(prize, powers[n.PrizeDecimals]), big.NewRat(unit, max(units, 1)))
	return strings.TrimSuffix(strings.TrimRight(exact.FloatString(6), "0"), ".")
}

func (n notation) rate(rate int64) string { return n.perUnit(rate, problem.Time, n.rateUnit) }

func (n notation) curve(curve problem.Curve) string {
	return list(curve, func(p problem.Point) string { return "[" + n.Time(p.Start) + ", " + n.Prize(p.Prize) + "]" })
}

// changeovers writes the setups from each family after some space.
func (n notation) changeovers(setups problem.Changeovers, space string) string {
	return "{" + join(slices.Sorted(maps.Keys(setups)), ",", func(from string) string { return space + quote(from) + ": " + mapping(setups[from], n.Length) }) + "}"
}

func (o *object) addTime(key string, time *int64, units notation) {
	if time != nil {
		o.add(key, true, units.Time(*time))
	}
}

func (o *object) addMachineTerms(terms problem.MachineTerms, units notation) {
	o.add("from", terms.From != "", quote(terms.From))
	o.addTime("release", terms.Release, units)
	o.add("to", terms.To != "", quote(terms.To))
	o.addTime("deadline", terms.Deadline, units)
	o.add("setups", terms.Setups != nil, units.changeovers(terms.Setups, " "))
}
