package format

import (
	"cmp"
	"slices"

	"prizecut/internal/util/text"
	"prizecut/problem"
)

// buildRules gives an instance its keys beside the tasks.
func (r *reader) buildRules(in *problem.Instance) {
	in.Setups, in.Families = r.Setups.scale(r.units.TimeDecimals)
	in.SetupRule, in.SetupCost = r.setupRule(), r.rate(r.SetupCost)
	if in.SetupCost < 0 {
		r.SetupCost.stop("setup_cost is negative")
	}
	in.Capacities = mapValues(r.Capacities, func(v *value) int64 { return scale(v, 0) })
	for k := range r.Machines {
		r.buildMachine(in, &r.Machines[k])
	}
	for _, l := range r.Links {
		if l.From == "" || l.To == "" {
			l.stop("a link needs from and to")
		}
		in.Links = append(in.Links, problem.Link{From: string(l.From), To: string(l.To), Min: r.time(l.Min), Max: r.optional(l.Max)})
	}
	for _, l := range r.Limits {
		in.Limits = append(in.Limits, r.buildLimit(in, l))
	}
}

var setupRules = []string{problem.Pairs.String(), problem.Next.String(), problem.NextAfterRelease.String()}

// setupRule returns the one that is given. Otherwise setups by family bind neighbours, and a matrix binds all pairs.
func (r *reader) setupRule() problem.SetupRule {
	switch {
	case r.SetupRule != nil && slices.Contains(setupRules, r.SetupRule.cell):
		return problem.SetupRule(slices.Index(setupRules, r.SetupRule.cell))
	case r.SetupRule != nil:
		r.SetupRule.stop("setup_rule must be pairs, next or next-after-release, not %q", text.Short(r.SetupRule.cell))
	case slices.ContainsFunc(r.allSetups(), func(s *setups) bool { return s.families != nil }):
		return problem.Next
	}
	return problem.Pairs
}

func (m *machine) hasTerms() bool {
	return m.Setups != nil || m.From != nil || m.To != nil || m.Release != nil || m.Deadline != nil
}

func (r *reader) buildMachine(in *problem.Instance, m *machine) {
	id := string(m.ID)
	in.Machines = append(in.Machines, id)
	closed := r.stretches(m, m.Closed, false)
	if open := r.stretches(m, m.Open, false); m.Open != nil && !slices.ContainsFunc(m.Open, r.isDaily) {
		closed = append(closed, problem.Complement(open)...)
	} else if len(open) > 0 {
		m.fault("open has both dates and clock times: give the exceptions under closed (machine %q)", text.Short(id))
	}
	if len(closed) > 0 {
		put(&in.Closed, id, closed)
	}
	if !m.hasTerms() {
		return
	}
	from, to := cmp.Or(m.From, new(terminus)), cmp.Or(m.To, new(terminus))
	terms := problem.MachineTerms{From: string(from.family), To: string(to.family), Release: r.optional(m.Release), Deadline: r.optional(m.Deadline)}
	_, terms.Setups = m.Setups.scale(r.units.TimeDecimals)
	if m.Setups != nil && terms.Setups == nil {
		m.fault("the setups of a machine go by family, as an object (machine %q)", text.Short(id))
	}
	if terms.Release == nil && m.From != nil && r.kind != problem.Number && r.begins >= 0 {
		terms.Release = new(number{whole: r.begins}.scaled(r.units.TimeDecimals))
	}
	put(&in.MachineTerms, id, terms)
}

// stretches returns those of a list that repeat daily, or else the others.
func (r *reader) stretches(m *machine, list []stretch, daily bool) (windows []problem.Window) {
	for _, s := range list {
		if r.isDaily(s) != daily {
			continue
		}
		w := problem.Window{Release: r.time(s.Release), Deadline: *cmp.Or(r.optional(s.Deadline), new(problem.NoDeadline))}
		if w.Deadline < w.Release && (daily || r.kind == problem.Clock) {
			// It runs through the beginning of the day, and so closes both ends of that.
			if !daily {
				windows = append(windows, problem.Window{Release: w.Release - r.units.Day(), Deadline: w.Deadline})
			}
			w.Deadline += r.units.Day()
		}
		if w.Deadline < w.Release {
			s.stop("the stretch ends at %s, before it begins at %s (machine %q)",
				r.units.Time(w.Deadline), r.units.Time(w.Release), text.Short(string(m.ID)))
		}
		windows = append(windows, w)
	}
	return windows
}

func (r *reader) closeDaily(in *problem.Instance) {
	var shifts []problem.Shift
	for _, m := range r.Machines {
		for k, list := range [][]stretch{m.Closed, m.Open} {
			if daily := r.stretches(&m, list, true); daily != nil {
				shifts = append(shifts, problem.Shift{Machine: string(m.ID), Open: k == 1, Stretches: daily})
			}
		}
	}
	if shifts != nil && in.Validate() == nil {
		r.locate(in.CloseDaily(shifts))
	}
}

// decimalsOf returns those of what a limit is of.
func decimalsOf(of word, units problem.Units) int {
	switch of {
	case problem.Count:
		return 0
	case problem.Time:
		return units.TimeDecimals
	}
	return units.AmountDecimals
}

// penaltyUnit returns the amount that a limit's penalty is for: one, or a bare length of one.
func (r *reader) penaltyUnit(of word) int64 {
	if of == problem.Time {
		return r.one(r.bare).scaled(r.units.TimeDecimals)
	}
	return powers[decimalsOf(of, r.units)]
}

func (r *reader) buildLimit(in *problem.Instance, from limitRule) problem.Limit {
	places := decimalsOf(from.Of, r.units)
	amount := func(v *value) *problem.Amount {
		switch {
		case v == nil:
			return nil
		case v.share:
			return &problem.Amount{Value: v.scaled(4), Share: true}
		}
		return &problem.Amount{Value: v.scaled(places)}
	}
	l := problem.Limit{Of: string(from.Of), Group: string(from.Group), Machine: string(from.Machine),
		PerMachine: slices.Contains(from.Per, "machine"), PerGroup: slices.Contains(from.Per, "group"),
		Every: r.time(from.Every), From: r.time(from.From), Min: amount(from.Min), Max: amount(from.Max),
		Stock: from.Stock, Initial: scale(from.Initial, places)}
	if from.Penalty != nil {
		l.Penalty, l.Unit = new(r.prize(from.Penalty)), r.penaltyUnit(from.Of)
	}
	if from.Every != nil && from.From == nil && r.kind == problem.Date {
		first, _ := in.Horizon()
		l.From = r.units.OnClock(first, 0)
	}
	strange := slices.IndexFunc(from.Per, func(word string) bool { return word != "machine" && word != "group" })
	switch {
	case strange >= 0:
		from.stop("per must be machine, group or both, not %q; a period is given by every", text.Short(from.Per[strange]))
	case from.Initial != nil && from.Initial.share:
		from.stop("initial is a number, and no share")
	case from.Of == "":
		from.stop("a limit needs of: count, time, or a quantity that tasks use")
	case from.Every != nil && l.Every <= 0:
		from.stop("every must be above 0")
	case from.From != nil && from.Every == nil:
		from.stop("from says when a period begins, and needs every")
	}
	return l
}
