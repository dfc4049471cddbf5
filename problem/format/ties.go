package format

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// The ties of a draft, before their decimals are scaled.

// An origin is a line of the instance's file, or of the file of rules.
type origin struct {
	file *source
	line int
}

// draftRules are the instance's own keys beside its tasks.
type draftRules struct {
	closed     []draftStretches
	stretches  int // in those
	capacities map[string]int64
	limits     []draftLimit
	links      []draftLink
	draftSetups
}

// draftStretches are those in which a machine is closed, or else open.
type draftStretches struct {
	origin
	machine string
	open    bool
	list    []draftWindow
}

type draftLimit struct {
	origin
	problem.Limit        // its words
	every, from, penalty *number
	min, max, initial    *draftAmount
}

type draftAmount struct {
	number
	share bool // it is in percent
}

type draftLink struct {
	origin
	from, to string
	min      number
	max      *number
}

// draftTerms are what a task or a window has beside its fields.
type draftTerms struct {
	machines  []string
	resources []draftResource // nil unless given
	uses      map[string]number
	with      []string // nil unless given
	curve     []draftPoint
}

type draftResource struct {
	name          string
	before, after number
	amount        int64
}

func (d *draft) faultAt(at origin, format string, args ...any) {
	d.faults = append(d.faults, at.file.notice(at.line, format, args...))
}

func (d *draft) addLink(link draftLink) {
	if d.links = append(d.links, link); len(d.links) > limit.Links {
		link.file.stop(link.line, "%v", limit.ErrLinks)
	}
}

func widen(places *int, numbers ...*number) {
	for _, n := range numbers {
		if n != nil {
			*places = max(*places, n.places())
		}
	}
}

func (t *draftTerms) countDecimals(units *problem.Units) {
	for _, r := range t.resources {
		widen(&units.TimeDecimals, &r.before, &r.after)
	}
	for _, amount := range t.uses {
		widen(&units.AmountDecimals, &amount)
	}
	for _, p := range t.curve {
		widen(&units.TimeDecimals, &p.start)
		widen(&units.PrizeDecimals, &p.prize)
	}
}

// placesOf points at the decimals of what a limit is of. A count has none.
func placesOf(of string, units *problem.Units) *int {
	switch of {
	case problem.Count:
		return new(0)
	case problem.Time:
		return &units.TimeDecimals
	}
	return &units.AmountDecimals
}

// penaltyUnit returns the amount that a limit's penalty is for: one, or a bare length of one.
func (d *draft) penaltyUnit(of string) number {
	one := number{whole: 1}
	if of == problem.Time {
		one, _ = one.convert(d.bare, d.base)
	}
	return one
}

func (d *draft) countRuleDecimals() {
	d.countFlexDecimals()
	defer d.countRateDecimals()
	for _, stretches := range d.closed {
		for _, w := range stretches.list {
			widen(&d.units.TimeDecimals, &w.release, &w.deadline)
		}
	}
	for _, l := range d.links {
		widen(&d.units.TimeDecimals, &l.min, l.max)
	}
	for _, l := range d.limits {
		widen(&d.units.TimeDecimals, l.every, l.from)
		widen(placesOf(l.Of, &d.units), new(d.penaltyUnit(l.Of)))
		for _, a := range []*draftAmount{l.min, l.max, l.initial} {
			if a != nil && !a.share {
				widen(placesOf(l.Of, &d.units), &a.number)
			}
		}
	}
	for _, l := range d.limits {
		if l.penalty != nil { // enough for the penalty of the least amount, as far as that goes
			least, _ := l.penalty.convert(1, unit(d.penaltyUnit(l.Of).scaled(*placesOf(l.Of, &d.units))))
			widen(&d.units.PrizeDecimals, l.penalty, &least)
		}
	}
}

func (t *draftTerms) scale(units problem.Units) (terms problem.Terms) {
	if t.resources != nil {
		terms.Resources = []problem.Resource{}
	}
	for _, r := range t.resources {
		terms.Resources = append(terms.Resources, problem.Resource{Name: r.name, Before: r.before.scaled(units.TimeDecimals), After: r.after.scaled(units.TimeDecimals), Amount: r.amount})
	}
	if t.uses != nil {
		terms.Uses = map[string]int64{}
	}
	for name, amount := range t.uses {
		terms.Uses[name] = amount.scaled(units.AmountDecimals)
	}
	return terms
}

// mode returns what a window has of its own.
func (w *draftWindow) mode(units problem.Units) problem.Mode {
	mode := problem.Mode{Duration: scaled(w.duration, units.TimeDecimals), Prize: scaled(w.prize, units.PrizeDecimals)}
	terms := w.scale(units)
	if len(w.machines) == 1 {
		mode.Machine = w.machines[0]
	} else {
		terms.Machines = w.machines
	}
	terms.With, terms.Curve, terms.Family = w.with, scaleCurve(w.curve, units), w.family
	if len(terms.Machines)+len(terms.With) > 0 || terms.Resources != nil || terms.Uses != nil || terms.Curve != nil || terms.Family != "" {
		mode.Terms = new(terms)
	}
	return mode
}

// tie gives a task what it has beside its fields.
func (d *draft) tie(from *draftTask, task *problem.Task) {
	terms := from.scale(d.units)
	task.Resources, task.Uses, task.Needs = terms.Resources, terms.Uses, from.needs
	if !from.has("visits") {
		return
	}
	count := func(key string) int { return int(min(max(from.values[key].number.whole, -1), math.MaxInt32)) }
	task.Visits = &problem.Visits{Count: count("visits"), Least: count("visits.least"), MinGap: from.values["visits.min_gap"].number.scaled(d.units.TimeDecimals)}
	if most := from.values["visits.max_gap"].number; from.has("visits.max_gap") && most != huge {
		task.Visits.MaxGap = scaled(&most, d.units.TimeDecimals)
	}
}

func (d *draft) scaleRules(in *problem.Instance) {
	places := d.units.TimeDecimals
	in.Capacities = d.capacities
	for _, stretches := range d.closed {
		if in.Closed == nil {
			in.Closed = map[string][]problem.Window{}
		}
		in.Closed[stretches.machine] = append(in.Closed[stretches.machine], d.closedStretches(stretches)...)
	}
	for _, l := range d.links {
		in.Links = append(in.Links, problem.Link{From: l.from, To: l.to, Min: l.min.scaled(places), Max: scaled(l.max, places)})
	}
	for _, l := range d.limits {
		own := *placesOf(l.Of, &d.units)
		l.Min, l.Max, l.Penalty = l.min.scale(own), l.max.scale(own), scaled(l.penalty, d.units.PrizeDecimals)
		if l.Penalty != nil {
			l.Unit = d.penaltyUnit(l.Of).scaled(own)
		}
		if l.initial != nil {
			l.Initial = l.initial.scaled(own)
		}
		if l.every != nil {
			l.Every, l.From = l.every.scaled(places), firstMidnight(in)
		}
		if l.from != nil {
			l.From = l.from.scaled(places)
		}
		in.Limits = append(in.Limits, l.Limit)
	}
}

func (a *draftAmount) scale(places int) *problem.Amount {
	switch {
	case a == nil:
		return nil
	case a.share:
		return &problem.Amount{Value: a.scaled(4), Share: true}
	}
	return &problem.Amount{Value: a.scaled(places)}
}

// firstMidnight returns that of the first day of an instance with dates, and otherwise 0.
func firstMidnight(in *problem.Instance) int64 {
	if in.Units.Kind != problem.Date {
		return 0
	}
	first, _ := in.Horizon()
	day := time.Unix(whole.FloorDiv(first, powers[in.Units.TimeDecimals]), 0).In(cmp.Or(in.Units.Zone, time.UTC))
	return time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, day.Location()).Unix() * powers[in.Units.TimeDecimals]
}

func (d *draft) closedStretches(stretches draftStretches) (list []problem.Window) {
	for _, w := range stretches.list {
		if d.units.Kind == problem.Clock { // as for windows
			if w.release.whole < d.dayBegins {
				w.release.whole += int64(day)
			}
			if w.deadline.less(w.release) {
				w.deadline.whole += int64(day)
			}
		}
		own := problem.Window{Release: w.release.scaled(d.units.TimeDecimals), Deadline: w.deadline.scaled(d.units.TimeDecimals)}
		if list = append(list, own); own.Deadline < own.Release {
			d.faultAt(origin{stretches.file, w.line}, "the stretch ends at %s, before it begins at %s (machine %q)", d.units.Time(own.Deadline), d.units.Time(own.Release), text.Short(stretches.machine))
			return nil
		}
	}
	if stretches.open {
		return complement(list)
	}
	return list
}

// complement returns the stretches of all time that some others leave.
func complement(stretches []problem.Window) (rest []problem.Window) {
	from := -problem.NoDeadline
	for _, w := range slices.SortedFunc(slices.Values(stretches), func(a, b problem.Window) int { return cmp.Compare(a.Release, b.Release) }) {
		if w.Release > from && w.Release >= -limit.Time {
			rest = append(rest, problem.Window{Release: from, Deadline: w.Release})
		}
		from = max(from, w.Deadline)
	}
	if from <= limit.Time {
		rest = append(rest, problem.Window{Release: from, Deadline: problem.NoDeadline})
	}
	return rest
}

// doubtCapacities warns of one that no task holds.
func (d *draft) doubtCapacities(in *problem.Instance) {
	held := map[string]bool{}
	for i := 0; i < len(in.Tasks) && len(in.Capacities) > 0; i++ {
		for k := -1; k < len(in.Tasks[i].Windows); k++ {
			for _, r := range in.Tasks[i].ResourcesIn(k) {
				held[r.Name] = true
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(in.Capacities)) {
		if !held[name] {
			d.warn(0, "a capacity is given for an %s", text.Unknown("resource", name, slices.Sorted(maps.Keys(held))))
			return
		}
	}
}
