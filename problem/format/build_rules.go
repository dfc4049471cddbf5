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
	for _, cost := range present(r.SetupCost, r.MakespanCost) {
		if cost.less(number{}) {
			cost.stop("%s is negative", cost.key)
		}
	}
	in.SetupCosts, in.FamilyCosts = r.SetupCosts.scale(r.units.PrizeDecimals)
	in.MakespanCost, in.Slew = r.rate(r.MakespanCost), r.buildSlew(r.Slew)
	for name, c := range r.Capacities {
		if c != nil && c.points != nil {
			put(&in.Levels, name, mapped(c.points, func(p []*value) problem.Level {
				return problem.Level{Time: r.time(p[0]), Capacity: p[1].whole}
			}))
		} else if c != nil {
			put(&in.Capacities, name, c.level.whole)
		}
	}
	for k := range r.Machines {
		r.buildMachine(in, &r.Machines[k])
	}
	for _, l := range r.Links {
		if l.From == "" || l.To == "" {
			l.stop("a link needs from and to")
		}
		in.Links = append(in.Links,
			problem.Link{From: string(l.From), To: string(l.To), Min: r.time(l.Min), Max: r.optional(l.Max)})
	}
	for _, l := range r.Limits {
		in.Limits = append(in.Limits, r.buildLimit(in, l))
	}
}

func (r *reader) buildSlew(from *slew) *problem.Slew {
	if from == nil {
		return nil
	}
	if !slices.Contains([]word{"", "sum", "max"}, from.Axes) {
		from.stop("axes must be sum or max, not %q", text.Short(string(from.Axes)))
	}
	return &problem.Slew{Max: from.Axes == "max",
		Times: mapped(from.Time, func(p []*value) problem.SlewPoint {
			return problem.SlewPoint{Turn: r.angle(p[0]), Time: r.time(p[1])}
		})}
}

var setupRules = []string{problem.Pairs.String(), problem.Next.String(), problem.NextAfterRelease.String()}

// setupRule returns the one that is given. Otherwise setups by family bind neighbours, and a matrix binds all pairs.
func (r *reader) setupRule() problem.SetupRule {
	switch {
	case r.SetupRule != nil && slices.Contains(setupRules, r.SetupRule.cell):
		return problem.SetupRule(slices.Index(setupRules, r.SetupRule.cell))
	case r.SetupRule != nil:
		r.SetupRule.stop("setup_rule must be pairs, next or next-after-release, not %q", text.Short(r.SetupRule.cell))
	case slices.ContainsFunc(append(r.allSetups(false), r.allSetups(true)...),
		func(s *setups) bool { return s.families != nil }):
		return problem.Next
	}
	return problem.Pairs
}

func (m *machine) hasTerms() bool {
	return m.changes != changes{} || m.From != nil || m.To != nil || len(present(m.Release, m.Deadline, m.Cost)) > 0 ||
		slices.ContainsFunc(m.Closed, func(s stretch) bool { return s.Duration != nil })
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
	terms := problem.MachineTerms{From: string(from.family), To: string(to.family), Release: r.optional(m.Release),
		Deadline: r.optional(m.Deadline)}
	_, terms.Setups = m.Setups.scale(r.units.TimeDecimals)
	_, terms.SetupCosts = m.SetupCosts.scale(r.units.PrizeDecimals)
	terms.Cost, terms.Slew = r.prize(m.Cost), r.buildSlew(m.Slew)
	for _, s := range m.Closed {
		if s.Duration != nil && !r.isDaily(s) {
			terms.Breaks = append(terms.Breaks,
				problem.Break{Release: r.time(s.Release), Deadline: r.time(s.Deadline), Duration: r.time(s.Duration)})
		}
	}
	if m.Setups != nil && terms.Setups == nil || m.SetupCosts != nil && terms.SetupCosts == nil {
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
		if s.Release == nil || s.Duration != nil && !s.Deadline.bounded() {
			s.stop("a break needs a release, a deadline and a duration (machine %q)", text.Short(string(m.ID)))
		}
		if r.isDaily(s) != daily || s.Duration != nil {
			continue
		}
		w := problem.Window{Release: r.time(s.Release),
			Deadline: *cmp.Or(r.optional(s.Deadline), new(problem.NoDeadline))}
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
	for _, m := range r.Machines {
		for _, s := range m.Closed {
			if s.Duration != nil && r.isDaily(s) {
				daily := r.stretches(&m, []stretch{{s.object, s.Release, s.Deadline, nil}}, true)
				shifts = append(shifts, problem.Shift{Machine: string(m.ID), Stretches: daily,
					Break: r.time(s.Duration)})
			}
		}
		if slices.ContainsFunc(m.Open, func(s stretch) bool { return s.Duration != nil }) {
			m.stop("a stretch with a duration is a break, and belongs under closed (machine %q)",
				text.Short(string(m.ID)))
		}
	}
	if shifts != nil && in.Validate() == nil {
		r.locate(in.CloseDaily(shifts))
	}
}

// unitOf returns what an amount of 1 becomes in a limit. That of a time is 1 in the unit of the times.
func unitOf(of word, units problem.Units) int64 {
	switch {
	case of == problem.Count:
		return 1
	case isLengthOf(of):
		return powers[units.TimeDecimals]
	}
	return powers[units.AmountDecimals] * max(units.AmountParts, 1)
}

// penaltyUnit returns the amount that a limit's penalty is for: one, or a bare length of one.
func (r *reader) penaltyUnit(of word) int64 {
	if isLengthOf(of) {
		return r.one(r.bare).scaled(r.units.TimeDecimals)
	}
	return unitOf(of, r.units)
}

func (r *reader) buildLimit(in *problem.Instance, from limitRule) problem.Limit {
	scaled := r.amount
	if isLengthOf(from.Of) {
		scaled = r.time
	} else if from.Of == problem.Count {
		scaled = func(v *value) int64 { return scale(v, 0) }
	}
	amount := func(v *value) *problem.Amount {
		switch {
		case v == nil:
			return nil
		case v.share:
			return &problem.Amount{Value: v.scaled(4), Share: true}
		}
		return &problem.Amount{Value: scaled(v)}
	}
	l := problem.Limit{Of: string(from.Of), Group: string(from.Group), Machine: string(from.Machine),
		PerMachine: slices.Contains(from.Per, "machine"), PerGroup: slices.Contains(from.Per, "group"),
		Every: r.time(from.Every), From: r.time(from.From), Min: amount(from.Min), Max: amount(from.Max),
		Stock: from.Stock, Initial: scaled(from.Initial)}
	for _, p := range from.Drains {
		l.Drains = append(l.Drains, problem.Drain{From: r.time(p[0]), To: r.time(p[1]), Rate: r.flow(p[2])})
	}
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
		from.stop("per must be machine, group or both, not %q; a period is given by every",
			text.Short(from.Per[strange]))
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
