package format

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"prizecut/internal/util/text"
	"prizecut/problem"
)

// The lengths, values and setups by family of a draft, before their decimals are scaled.

// draftSetups are the instance's own keys for setups beside a matrix.
type draftSetups struct {
	families  changeovers
	setupRule problem.SetupRule
	setupCost number
	terms     []*draftMachine

	rateUnits map[string]unit // by key, where a heading names one
}

type changeovers map[string]map[string]number

func (c changeovers) set(from, to string, setup number) {
	if c[from] == nil {
		c[from] = map[string]number{}
	}
	c[from][to] = setup
}

func (c changeovers) widen(places *int) {
	for _, row := range c {
		for _, setup := range row {
			widen(places, &setup)
		}
	}
}

func (c changeovers) scale(places int) problem.Changeovers {
	if c == nil {
		return nil
	}
	scaled := make(problem.Changeovers, len(c))
	for from, row := range c {
		scaled[from] = make(map[string]int64, len(row))
		for to, setup := range row {
			scaled[from][to] = setup.scaled(places)
		}
	}
	return scaled
}

type draftMachine struct {
	origin
	id                string
	setups            changeovers
	from, to          terminus
	release, deadline *number
}

// A terminus is a family, or a place by its coordinates.
type terminus struct {
	family string
	place  map[string]float64
}

type draftPoint struct{ start, prize number }

func scaleCurve(points []draftPoint, units problem.Units) (curve problem.Curve) {
	for _, p := range points {
		curve = append(curve, problem.Point{Start: p.start.scaled(units.TimeDecimals), Prize: p.prize.scaled(units.PrizeDecimals)})
	}
	return curve
}

// rateUnit returns the time that the rates of a key are for, in the units of the draft's times.
func (d *draft) rateUnit(key string) number {
	own, _ := number{whole: 1}.convert(cmp.Or(d.rateUnits[key], d.bare), d.base)
	return own
}

// eachRate visits all rates, penalties and costs with their keys.
func (d *draft) eachRate(visit func(key string, rate number)) {
	for _, task := range d.tasks {
		for _, key := range []string{"rate", "penalty"} {
			if task.values[key].number != (number{}) {
				visit(key, task.values[key].number)
			}
		}
	}
	if d.setupCost != (number{}) {
		visit("setup_cost", d.setupCost)
	}
}

func (d *draft) countFlexDecimals() {
	places := &d.units.TimeDecimals
	d.families.widen(places)
	for _, m := range d.terms {
		m.setups.widen(places)
		widen(places, m.release, m.deadline)
	}
	d.eachRate(func(key string, _ number) { widen(places, new(d.rateUnit(key))) })
}

// countRateDecimals gives the prizes enough for the least time, as far as that goes.
func (d *draft) countRateDecimals() {
	d.eachRate(func(key string, rate number) {
		least, _ := rate.convert(1, unit(d.rateUnit(key).scaled(d.units.TimeDecimals)))
		widen(&d.units.PrizeDecimals, &rate, &least)
	})
}

// flex gives a task what bears on its length and its value beside its fields.
func (d *draft) flex(from *draftTask, task *problem.Task) {
	places := d.units.TimeDecimals
	if task.Curve = scaleCurve(from.curve, d.units); from.has("min_duration") {
		task.MinDuration = new(from.values["min_duration"].number.scaled(places))
	}
	if task.Due = from.values["due"].number.scaled(places); !from.has("prize") && from.has("rate") || task.Curve != nil {
		task.Prize = 0
	}
	if task.Penalty > 0 && !from.has("due") {
		d.fault(from.line, "a penalty needs a due time, after which it is paid (task %q)", text.Short(task.ID))
	}
	if from.has("split") && task.Split == 0 && d.reading == "" {
		d.fault(from.line, "split is the least length of a piece, and must be above 0 (task %q)", text.Short(task.ID))
	}
	for k := 0; k < len(task.Windows) && from.has("due") && !from.has("penalty"); k++ { // it is then a deadline
		task.Windows[k].Deadline = max(min(task.Windows[k].Deadline, task.Due), min(task.Windows[k].Release, task.Windows[k].Deadline))
	}
	if task.Penalty == 0 {
		task.Due = 0
	}
}

func (d *draft) scaleSetups(in *problem.Instance) {
	places := d.units.TimeDecimals
	in.Families, in.SetupRule, in.SetupCost = d.families.scale(places), d.setupRule, d.setupCost.scaled(d.units.PrizeDecimals)
	for _, m := range d.terms {
		if in.MachineTerms == nil {
			in.MachineTerms = map[string]problem.MachineTerms{}
		}
		terms := problem.MachineTerms{Setups: m.setups.scale(places), From: m.from.family, To: m.to.family, Release: scaled(d.ofNight(m.release), places)}
		if m.deadline != nil && *m.deadline != huge {
			terms.Deadline = scaled(d.ofNight(m.deadline), places)
		}
		if in.Units.Kind == problem.Clock && terms.Release != nil && terms.Deadline != nil && *terms.Deadline < *terms.Release {
			*terms.Deadline += int64(day) * powers[places]
		}
		if in.MachineTerms[m.id] = terms; m.from.place != nil && m.from.family == "" || m.to.place != nil && m.to.family == "" {
			d.faultAt(m.origin, "a place needs -speed (machine %q)", text.Short(m.id))
		}
	}
	// All rates are for one time, of which each key's is a whole part.
	var longest int64
	d.eachRate(func(key string, _ number) { longest = max(longest, d.rateUnit(key).scaled(places)) })
	if longest > 1 {
		in.RateUnit = longest
		times := func(key string) int64 { return longest / max(d.rateUnit(key).scaled(places), 1) }
		rate, penalty := times("rate"), times("penalty")
		for i := range in.Tasks {
			in.Tasks[i].Rate, in.Tasks[i].Penalty = multiple(in.Tasks[i].Rate, rate), multiple(in.Tasks[i].Penalty, penalty)
		}
		in.SetupCost = multiple(in.SetupCost, times("setup_cost"))
	}
}

// multiple returns a product, or one that is past every limit in its place.
func multiple(value, factor int64) int64 {
	const large = 1 << 62
	if factor > 1 && max(value, -value) > large/factor {
		return large
	}
	return value * factor
}

// ofNight moves a clock time of the small hours to the next day, as for windows.
func (d *draft) ofNight(time *number) *number {
	if time != nil && d.units.Kind == problem.Clock && time.whole < d.dayBegins {
		return &number{time.whole + int64(day), time.micro}
	}
	return time
}

// doubtFamilies warns of one that no setup names, and of setups by family where no task has one.
func (d *draft) doubtFamilies(in *problem.Instance) {
	named := in.Families.Names()
	for _, terms := range in.MachineTerms {
		maps.Copy(named, terms.Setups.Names())
	}
	doubted := len(named) == 0
	doubt := func(line int, family, kind, id string) {
		if family != "" && !named[family] && !doubted {
			doubted = true
			d.warn(line, "no setup names the family of %s %q, so it needs none: %s", kind, text.Short(id), text.Unknown("family", family, slices.Sorted(maps.Keys(named))))
		}
	}
	some := false
	for i := range in.Tasks {
		for k := -1; k < len(in.Tasks[i].Modes); k++ {
			some = some || in.Tasks[i].FamilyIn(k) != ""
			doubt(d.tasks[i].line, in.Tasks[i].FamilyIn(k), "task", in.Tasks[i].ID)
		}
	}
	for _, m := range d.terms {
		doubt(0, m.from.family, "machine", m.id)
		if doubt(0, m.to.family, "machine", m.id); len(named) == 0 && m.from.family+m.to.family != "" {
			d.warn(0, "machine %q begins or ends in a family, but there are no setups by family", text.Short(m.id))
		}
	}
	switch {
	case !some && len(named) > 0 && len(in.Tasks) > 0:
		d.warn(d.setupsLine, "setups are given by family, but no task has one: give each a family, or -column family=HEADING")
	case some && len(named) == 0 && in.Setups == nil && d.reading == "":
		d.warn(0, "tasks have families, but no setup names one")
	case len(named) == 0 && in.Setups == nil && (in.SetupCost > 0 || in.SetupRule != problem.Pairs):
		d.warn(0, "setup_rule and setup_cost have no effect, as there are no setups")
	}
}

// ratesUnit returns the time that a heading such as "fine per day" or "EUR/h" names, or 0.
func ratesUnit(heading string) unit {
	words := wordsOf(strings.ReplaceAll(heading, "/", " per "))
	if k := slices.Index(words, "per"); k >= 0 && k+1 < len(words) {
		return unitNames[words[k+1]]
	}
	return 0
}
