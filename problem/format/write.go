package format

import (
	"cmp"
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// Write writes an instance as JSON, a task to a line. Clock times and dates become seconds.
func Write(w io.Writer, in *problem.Instance) error {
	units := in.Units
	units.Kind = problem.Number
	return writer{in, units}.write(w)
}

// WriteDated is Write, but clock times and dates stay text, and the lengths beside them name their unit.
func WriteDated(w io.Writer, in *problem.Instance) error { return writer{in, in.Units}.write(w) }

// A writer turns an instance into a document.
type writer struct {
	in *problem.Instance
	problem.Units
}

// lineBreaks puts each task, rule and row on a line. None of these can stand within a string, where quotes are escaped.
var lineBreaks = strings.NewReplacer(`{"id": `, "\n  {\"id\": ", `{"of": `, "\n  {\"of\": ", `{"from": `,
	"\n  {\"from\": ",
	`, "tasks": `, ",\n \"tasks\": ")

func (w writer) write(out io.Writer) error {
	d := document{Name: word(w.in.Name), rules: w.rules(), Tasks: mapped(w.in.Tasks, w.task)}
	encoded, err := json.Marshal(&d, json.Deterministic(true), jsontext.SpaceAfterColon(true),
		jsontext.SpaceAfterComma(true),
		jsontext.AllowInvalidUTF8(true), json.WithMarshalers(json.MarshalToFunc(w.encodeSetups)))
	if err == nil {
		_, err = lineBreaks.WriteString(out, string(encoded)+"\n")
	}
	return err
}

func (w writer) encodeSetups(out *jsontext.Encoder, s *setups) error {
	entry := json.WithMarshalers(json.MarshalToFunc(func(out *jsontext.Encoder, setup int64) error {
		if s.costs {
			return w.prize(setup).MarshalJSONTo(out)
		}
		return w.length(setup).MarshalJSONTo(out)
	}))
	return json.MarshalEncode(out, s.scaled, entry)
}

func (w writer) time(t int64) *value {
	if t > limit.Time {
		return nil
	}
	return &value{cell: w.Time(t), quoted: w.Kind != problem.Number}
}

func (w writer) length(length int64) *value {
	switch seconds := (problem.Units{TimeDecimals: w.TimeDecimals}).Length(length); {
	case w.Kind == problem.Number:
		return &value{cell: seconds}
	case length > limit.Time:
		return &value{cell: "never", quoted: true}
	default:
		return &value{cell: seconds + "s", quoted: true}
	}
}

func (w writer) prize(prize int64) *value { return &value{cell: w.Prize(prize)} }

func whole64(n int64) *value { return &value{cell: strconv.FormatInt(n, 10)} }

// given writes a number that is not 0.
func given(n int64, write func(int64) *value) *value {
	if n == 0 {
		return nil
	}
	return write(n)
}

// optional writes a number that is not nil.
func optional(n *int64, write func(int64) *value) *value {
	if n == nil {
		return nil
	}
	return write(*n)
}

// perUnit writes what so many of something give, as what a number of them give.
func perUnit(given *big.Rat, many, number int64) (v *value, exact bool) {
	ratio := new(big.Rat).Mul(given, big.NewRat(number, max(many, 1)))
	places, exact := ratio.FloatPrec()
	return &value{cell: ratio.FloatString(min(places, 6))}, exact && places <= 6
}

func (w writer) rate(rate int64) *value {
	return w.perTime(big.NewRat(rate, powers[w.PrizeDecimals]), w.in.RateUnit)
}

func (w writer) flow(flow int64) *value { return w.perTime(big.NewRat(flow, unitOf("", w.Units)), 1) }

func (w writer) angle(angle int64) *value {
	return &value{cell: problem.Units{PrizeDecimals: w.AngleDecimals}.Prize(angle)}
}

// perTime writes what some time gives, as what a unit gives. Beside dates that is a minute, or the
// first that makes it exact.
func (w writer) perTime(given *big.Rat, time int64) *value {
	if w.Kind == problem.Number {
		v, _ := perUnit(given, time, powers[w.TimeDecimals])
		return v
	}
	for _, name := range []string{"min", "h", "d", "wk"} {
		if v, exact := perUnit(given, time, int64(unitNames[name])*powers[w.TimeDecimals]); exact || name == "wk" {
			if name != "min" {
				v.cell, v.quoted = v.cell+"/"+name, true
			}
			return v
		}
	}
	return nil
}

func (w writer) task(t problem.Task) task {
	out := task{ID: word(t.ID), Label: word(t.Label), Required: t.Required, Group: word(t.Group),
		Together: word(t.Together), SameMachine: word(t.SameMachine),
		terms: w.terms(problem.Terms{Resources: t.Resources, Uses: t.Uses, Flows: t.Flows, Curve: t.Curve,
			Family: t.Family}, &t.Prize),
		Warmup: given(t.Warmup, w.length), Cooldown: given(t.Cooldown, w.length), Needs: t.Needs,
		MinDuration: optional(t.MinDuration, w.length), Split: given(t.Split, w.length), Rate: given(t.Rate, w.rate)}
	if !t.WholeWindow {
		out.Duration = w.length(t.Duration)
	}
	if t.Penalty != 0 && t.Due <= limit.Time {
		out.Due, out.Penalty = w.time(t.Due), w.rate(t.Penalty)
	}
	if t.Resource != nil {
		out.Resource = new(w.resource(*t.Resource))
	}
	if v := t.Visits; v != nil {
		out.Visits = &visits{Count: whole64(int64(v.Count)), Least: given(int64(v.Least), whole64),
			MinGap: given(v.MinGap, w.length), MaxGap: optional(v.MaxGap, w.length)}
	}
	for k, span := range t.Windows {
		own := window{w.terms(*t.TermsIn(k), t.Mode(k).Prize)}
		own.Release, own.Deadline = w.time(span.Release), w.time(span.Deadline)
		own.Machine, own.Duration = t.MachinesIn(k), optional(t.Mode(k).Duration, w.length)
		out.Windows = append(out.Windows, own)
	}
	return out
}

func (w writer) terms(t problem.Terms, level *int64) terms {
	out := terms{LatestStart: optional(t.LatestStart, w.time), With: t.With, Family: word(t.Family),
		Uses: mapValues(t.Uses, func(amount int64) *value { return &value{cell: w.Amount("", amount)} })}
	out.Flows = mapValues(t.Flows, w.flow)
	for _, aim := range t.Pointing {
		out.Pointing = append(out.Pointing, append([]*value{w.time(aim.Time)}, mapped(aim.Angles, w.angle)...))
	}
	if t.Resources != nil {
		out.Resources = mapped(t.Resources, w.resource)
	}
	if t.Curve != nil {
		out.Prize = &curve{points: mapped(t.Curve, func(p problem.Point) []*value {
			return []*value{w.time(p.Start), w.prize(p.Prize)}
		})}
	} else if level != nil {
		out.Prize = &curve{level: w.prize(*level)}
	}
	return out
}

func (w writer) resource(r problem.Resource) resource {
	return resource{Name: word(r.Name), Before: w.length(r.Before), After: w.length(r.After),
		Amount: given(r.Amount, whole64)}
}

func (w writer) rules() rules {
	in := w.in
	out := rules{SetupCost: given(in.SetupCost, w.rate), MakespanCost: given(in.MakespanCost, w.rate),
		Capacities: mapValues(in.Capacities, func(capacity int64) *curve { return &curve{level: whole64(capacity)} }),
		changes:    w.changes(in.Families, in.FamilyCosts, in.Slew)}
	for name, levels := range in.Levels {
		put(&out.Capacities, name, &curve{points: mapped(levels, func(l problem.Level) []*value {
			return []*value{w.time(l.Time), whole64(l.Capacity)}
		})})
	}
	if in.Setups != nil {
		out.Setups = &setups{scaled: in.Setups}
	}
	if in.SetupCosts != nil {
		out.SetupCosts = &setups{scaled: in.SetupCosts, costs: true}
	}
	if w.Kind == problem.Date && w.Zone != nil &&
		(strings.Contains(w.Zone.String(), "/") || strings.HasSuffix(w.Zone.String(), "ET")) {
		out.Timezone = &value{cell: w.Zone.String(), quoted: true}
	}
	for k := 0; k < len(in.Machines) || k == 0 && len(in.Closed)+len(in.MachineTerms) > 0; k++ {
		out.Machines = append(out.Machines, w.machine(k))
	}
	if in.SetupRule != problem.Pairs || in.ByFamily() {
		out.SetupRule = &value{cell: in.SetupRule.String(), quoted: true}
	}
	for _, l := range in.Limits {
		out.Limits = append(out.Limits, w.limit(l))
	}
	for _, l := range in.Links {
		out.Links = append(out.Links,
			link{From: word(l.From), To: word(l.To), Min: w.length(l.Min), Max: optional(l.Max, w.length)})
	}
	return out
}

func (w writer) changes(times, costs problem.Changeovers, turns *problem.Slew) (out changes) {
	if times != nil {
		out.Setups = &setups{scaled: times}
	}
	if costs != nil {
		out.SetupCosts = &setups{scaled: costs, costs: true}
	}
	if turns != nil {
		out.Slew = &slew{Axes: map[bool]word{true: "max"}[turns.Max],
			Time: mapped(turns.Times, func(p problem.SlewPoint) []*value {
				return []*value{w.angle(p.Turn), w.length(p.Time)}
			})}
	}
	return out
}

func (w writer) machine(index int) machine {
	var id string
	if index < len(w.in.Machines) {
		id = w.in.Machines[index]
	}
	own, closed := w.in.MachineTerms[id], w.in.ClosedOn(index)
	out := machine{ID: word(cmp.Or(id, "1")), Release: optional(own.Release, w.time),
		Deadline: optional(own.Deadline, w.time),
		Cost:     given(own.Cost, w.prize), changes: w.changes(own.Setups, own.SetupCosts, own.Slew)}
	if own.From != "" {
		out.From = &terminus{family: word(own.From)}
	}
	if own.To != "" {
		out.To = &terminus{family: word(own.To)}
	}
	write := func(s problem.Window) stretch {
		return stretch{Release: w.time(s.Release), Deadline: w.time(s.Deadline)}
	}
	if len(closed) > 0 && closed[0].Release < -limit.Time {
		out.Open = mapped(problem.Complement(closed), write)
	} else if len(closed) > 0 {
		out.Closed = mapped(closed, write)
	}
	for _, b := range own.Breaks {
		out.Closed = append(out.Closed,
			stretch{Release: w.time(b.Release), Deadline: w.time(b.Deadline), Duration: w.length(b.Duration)})
	}
	return out
}

func (w writer) limit(l problem.Limit) limitRule {
	amount := func(a *problem.Amount) *value {
		switch {
		case a == nil:
			return nil
		case a.Share:
			return &value{cell: problem.Units{PrizeDecimals: 4}.Prize(a.Value) + "%", quoted: true}
		case isLengthOf(word(l.Of)):
			return w.length(a.Value)
		}
		return &value{cell: w.Amount(l.Of, a.Value)}
	}
	out := limitRule{Of: word(l.Of), Group: word(l.Group), Machine: word(l.Machine), Min: amount(l.Min),
		Max: amount(l.Max), Stock: l.Stock}
	if l.PerMachine {
		out.Per = append(out.Per, "machine")
	}
	if l.PerGroup {
		out.Per = append(out.Per, "group")
	}
	if l.Every > 0 {
		out.Every, out.From = w.length(l.Every), w.time(l.From)
	}
	for _, d := range l.Drains {
		out.Drains = append(out.Drains, []*value{w.time(d.From), w.time(d.To), w.flow(d.Rate)})
	}
	if l.Initial != 0 {
		out.Initial = amount(&problem.Amount{Value: l.Initial})
	}
	if l.Penalty != nil {
		one := unitOf(out.Of, w.Units)
		if isLengthOf(word(l.Of)) && w.Kind != problem.Number {
			one *= 60
		}
		out.Penalty, _ = perUnit(big.NewRat(*l.Penalty, powers[w.PrizeDecimals]), l.Unit, one)
	}
	return out
}
