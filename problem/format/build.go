package format

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// build scales the values of the document to whole numbers, and validates the instance that they make.
func (r *reader) build() *problem.Instance {
	r.countDecimals()
	in := &problem.Instance{Name: string(r.Name), Units: r.units, Tasks: make([]problem.Task, len(r.Tasks))}
	if r.rateTicks > 1 {
		in.RateUnit = r.rateTicks
	}
	first := r.firstRelease()
	for i := range r.Tasks {
		in.Tasks[i] = r.buildTask(&r.Tasks[i], first)
	}
	r.buildRules(in)
	r.travel(in)
	r.rank(in)
	if !r.failed() {
		r.closeDaily(in)
	}
	r.locate(in.Validate())
	return in
}

// countDecimals finds how many the times, the prizes and the amounts need.
func (r *reader) countDecimals() {
	u := &r.units
	u.PrizeDecimals = min(r.options.PrizeDecimals, 6)
	for k, places := range map[kind]*int{aTime: &u.TimeDecimals, anEnd: &u.TimeDecimals, aLength: &u.TimeDecimals,
		aPrize: &u.PrizeDecimals, aRate: &u.PrizeDecimals, anAmount: &u.AmountDecimals, aFlow: &u.AmountDecimals,
		anAngle: &u.AngleDecimals} {
		for _, v := range r.values[k] {
			*places = max(*places, v.places())
		}
	}
	for _, s := range r.allSetups(false) {
		u.TimeDecimals = max(u.TimeDecimals, s.convert(r.base))
	}
	for _, s := range r.allSetups(true) {
		u.PrizeDecimals = max(u.PrizeDecimals, s.convert(0))
	}
	rates := slices.DeleteFunc(slices.Clone(r.values[aRate]), func(v *value) bool { return v.number == number{} })
	for _, v := range slices.Concat(rates, r.values[aFlow]) {
		u.TimeDecimals = max(u.TimeDecimals, r.one(v.unit).places())
	}
	for _, l := range r.Limits {
		if isLengthOf(l.Of) && l.Penalty != nil {
			u.TimeDecimals = max(u.TimeDecimals, r.one(r.bare).places())
		}
	}
	for _, v := range r.values[aFlow] {
		u.AmountParts = max(u.AmountParts, r.one(v.unit).scaled(u.TimeDecimals))
	}
	// Prizes get enough decimals for what the least time or amount earns or costs, as far as that goes.
	widen := func(v *value, ticks int64) {
		least, _ := v.convert(1, unit(ticks))
		u.PrizeDecimals = max(u.PrizeDecimals, least.places())
	}
	for _, v := range rates {
		r.rateTicks = max(r.rateTicks, r.one(v.unit).scaled(u.TimeDecimals))
		widen(v, r.one(v.unit).scaled(u.TimeDecimals))
	}
	for _, l := range r.Limits {
		if l.Penalty != nil {
			widen(l.Penalty, r.penaltyUnit(l.Of))
		}
	}
}

// one returns a length of one of some unit.
func (r *reader) one(u unit) number {
	n, _ := number{whole: 1}.convert(u, r.base)
	return n
}

// scale returns a value with so many decimals, or 0 for none.
func scale(v *value, places int) int64 {
	if v == nil {
		return 0
	}
	return v.scaled(places)
}

func (r *reader) time(v *value) int64  { return scale(v, r.units.TimeDecimals) }
func (r *reader) prize(v *value) int64 { return scale(v, r.units.PrizeDecimals) }

func (r *reader) angle(v *value) int64 { return scale(v, r.units.AngleDecimals) }

func (r *reader) amount(v *value) int64 {
	return whole.Product(scale(v, r.units.AmountDecimals), max(r.units.AmountParts, 1))
}

// flow returns an amount for each unit of the instance's times.
func (r *reader) flow(v *value) int64 {
	if v == nil {
		return 0
	}
	return r.amount(v) / r.one(v.unit).scaled(r.units.TimeDecimals)
}

// optional is time, but nil for a value that is missing or infinite.
func (r *reader) optional(v *value) *int64 {
	if !v.bounded() {
		return nil
	}
	return new(r.time(v))
}

// rate returns a rate for the instance's unit of rates, of which its own is a whole part.
func (r *reader) rate(v *value) int64 {
	if v == nil || v.number == (number{}) {
		return 0
	}
	return whole.Product(r.prize(v), r.rateTicks/max(r.one(v.unit).scaled(r.units.TimeDecimals), 1))
}

// firstRelease returns the release of the windows that have none: the start of the day or, among dates, the first
// release of all. That is earlier if a task needs it to fit, as a pass does that is under way when a prediction begins.
func (r *reader) firstRelease() int64 {
	first, earliest := int64(math.MaxInt64), int64(math.MaxInt64)
	for t, w := range r.windows {
		switch duration := cmp.Or(w.Duration, t.Duration); {
		case w.Release != nil:
			first = min(first, r.time(w.Release))
		case duration != nil && w.Deadline.bounded():
			earliest = min(earliest, r.time(w.Deadline)-min(max(r.time(duration), 0), limit.Span))
		case duration == nil && r.kind == problem.Date && t.MinDuration == nil:
			w.stop("the release is missing, and without a duration the window cannot be taken whole (task %q)",
				t.name())
		}
		if w.Release == nil && w.LatestStart.bounded() {
			earliest = min(earliest, r.time(w.LatestStart))
		}
	}
	switch {
	case r.kind == problem.Number || r.kind == problem.Clock && r.begins < 0:
		return 0
	case r.kind == problem.Clock && r.options.DayStart != "":
		return number{whole: r.begins}.scaled(r.units.TimeDecimals)
	}
	for _, v := range r.values[aTime] {
		if first == math.MaxInt64 && r.kind == problem.Clock || r.kind == problem.Clock && r.time(v) < first {
			first = r.time(v)
		}
	}
	if first == math.MaxInt64 && len(r.Tasks) > 0 {
		r.stop(0, "with dates, at least one task needs a release: give -column release=HEADING if a column holds them")
	}
	return min(first, earliest)
}

func (t *task) name() string { return text.Short(string(t.ID)) }

func (r *reader) buildTask(from *task, firstRelease int64) problem.Task {
	own := r.buildTerms(&from.terms)
	t := problem.Task{ID: string(from.ID), Numbered: from.numbered, Label: string(from.Label), Required: from.Required,
		Duration: r.time(from.Duration), WholeWindow: from.Duration == nil,
		Warmup: r.time(from.Warmup), Cooldown: r.time(from.Cooldown), Resources: own.Resources, Uses: own.Uses,
		Needs: from.Needs, Together: string(from.Together), Group: string(from.Group), Flows: own.Flows,
		SameMachine: string(from.SameMachine),
		Flex: problem.Flex{MinDuration: r.optional(from.MinDuration), Split: r.time(from.Split),
			Rate:    r.rate(from.Rate),
			Penalty: r.rate(from.Penalty), Curve: own.Curve, Family: own.Family}}
	if from.Prize != nil {
		t.Prize = r.prize(from.Prize.level)
	} else if from.Rate == nil {
		t.Prize = powers[r.units.PrizeDecimals]
	}
	if from.Resource != nil {
		t.Resource = new(r.buildResource(*from.Resource))
	}
	if v := from.Visits; v != nil {
		count := func(v *value) int { return int(min(scale(v, 0), math.MaxInt32)) }
		t.Visits = &problem.Visits{Count: count(v.Count), Least: count(v.Least), MinGap: r.time(v.MinGap),
			MaxGap: r.optional(v.MaxGap)}
	}
	switch {
	case t.Penalty > 0 && from.Due == nil:
		from.fault("a penalty needs a due time, after which it is paid (task %q)", from.name())
	case from.Split != nil && t.Split == 0 && r.layout == nil:
		from.fault("split is the least length of a piece, and must be above 0 (task %q)", from.name())
	case t.Penalty != 0:
		t.Due = r.time(from.Due)
	}
	for k := range from.Windows {
		r.addWindow(&t, from, &from.Windows[k], firstRelease)
	}
	if !slices.ContainsFunc(t.Modes, func(m problem.Mode) bool { return m != problem.Mode{} }) {
		t.Modes = nil
	}
	return t
}

func (r *reader) addWindow(t *problem.Task, of *task, from *window, firstRelease int64) {
	w := problem.Window{Release: *cmp.Or(r.optional(from.Release), &firstRelease), Deadline: problem.NoDeadline}
	if from.Deadline != nil {
		w.Deadline = r.time(from.Deadline)
	}
	mode, own := problem.Mode{Duration: r.optional(from.Duration)}, r.buildTerms(&from.terms)
	if from.Prize != nil && from.Prize.level != nil {
		mode.Prize = new(r.prize(from.Prize.level))
	}
	if len(from.Machine) == 1 {
		mode.Machine, own.Machines = from.Machine[0], nil
	}
	latest, isWhole := r.optional(from.LatestStart), t.WholeWindow && mode.Duration == nil
	fault := func(format string, args ...any) { from.fault(format+" (task %q)", append(args, of.name())...) }
	switch {
	case w.Deadline < w.Release:
		fault("deadline %s is before release %s", r.units.Time(w.Deadline), r.units.Time(w.Release))
		return
	case latest != nil && *latest < w.Release:
		fault("latest start %s is before release %s", r.units.Time(*latest), r.units.Time(w.Release))
		return
	case isWhole && w.Deadline == problem.NoDeadline && (of.Due == nil || of.Penalty != nil):
		fault("duration is missing, and a window without a deadline cannot be taken whole: it needs a duration")
		return
	case latest != nil && *latest <= limit.Time && !isWhole:
		w.Deadline = min(w.Deadline, *latest+min(max(*cmp.Or(mode.Duration, &t.Duration), 0), limit.Span))
	}
	if of.Due != nil && of.Penalty == nil { // it is then a deadline
		w.Deadline = max(min(w.Deadline, r.time(of.Due)), w.Release)
	}
	if t.Flexible() {
		own.LatestStart = latest
	}
	if from.hasTerms() && (t.Flexible() || latest == nil) || from.hasOwnTerms() {
		mode.Terms = &own
	}
	t.Windows, t.Modes = append(t.Windows, w), append(t.Modes, mode)
}

// hasTerms reports whether a window has more than one machine, a duration and a prize.
func (t *terms) hasTerms() bool { return t.LatestStart != nil || t.hasOwnTerms() }

func (t *terms) hasOwnTerms() bool {
	return len(t.Machine) > 1 || len(t.With) > 0 || t.Family != "" || t.Resources != nil || t.Uses != nil ||
		t.Flows != nil || t.Pointing != nil ||
		t.Prize != nil && t.Prize.points != nil
}

func (r *reader) buildTerms(from *terms) problem.Terms {
	t := problem.Terms{Machines: distinct(from.Machine), With: from.With, Family: string(from.Family)}
	if from.Resources != nil {
		t.Resources = mapped(from.Resources, r.buildResource)
	}
	t.Uses, t.Flows = mapValues(from.Uses, r.amount), mapValues(from.Flows, r.flow)
	if from.Pointing != nil {
		t.Pointing = mapped(from.Pointing, func(p []*value) problem.Aim {
			return problem.Aim{Time: r.time(p[0]), Angles: mapped(p[1:], r.angle)}
		})
	}
	if from.Prize != nil && from.Prize.points != nil {
		t.Curve = mapped(from.Prize.points, func(p []*value) problem.Point {
			return problem.Point{Start: r.time(p[0]), Prize: r.prize(p[1])}
		})
	}
	return t
}

func (r *reader) buildResource(from resource) problem.Resource {
	if from.Name == "" {
		from.fault("the resource has no name")
	} else if from.Amount != nil && from.Amount.whole == 0 {
		from.fault("amount must be at least 1: leave out a resource that is not held")
	}
	return problem.Resource{Name: string(from.Name), Before: r.time(from.Before), After: r.time(from.After),
		Amount: scale(from.Amount, 0)}
}

func (r *reader) rank(in *problem.Instance) {
	if !slices.ContainsFunc(r.Tasks, func(t task) bool { return t.Rank != nil }) {
		return
	}
	ranks := mapped(r.Tasks, func(t task) float64 { return cmp.Or(t.Rank, &value{number: huge}).float() })
	if err := in.Rank(ranks); err != nil {
		r.stop(0, "%v", err)
	}
}
