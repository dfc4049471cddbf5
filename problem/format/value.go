package format

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A value is a time, a length or a number as a file writes it. It can only be read once all have been seen, since
// they show each other's units.
type value struct {
	origin
	cell      string
	quoted    bool
	of        *column
	key, task string // for messages

	number        // what it is read as
	stamp  *stamp // of a clock time or a date
	unit   unit   // that a length is written in, or that a rate is for

	borrowed bool // a clock time has taken its day from another cell
	share    bool // it is in percent
}

// A kind says how a value is read.
type kind int

const (
	aWord kind = iota
	aTime
	anEnd // a time that closes a stretch
	aLength
	aPrize
	aRate // a prize for each unit of time
	aFlow // an amount for each unit of time
	anAmount
	anAngle
	aCount
	aNumber
	aCoordinate
	kinds
)

// A doubt is a fault of the whole file, so one message is enough.
type doubt string

func (d doubt) Error() string { return string(d) }

// complain records an error of reading the value, unless that is nil.
func (v *value) complain(err error) {
	if err == nil {
		return
	}
	message := fmt.Sprintf("%s %q %v", v.key, text.Short(v.cell), err)
	if v.task != "" {
		message += fmt.Sprintf(" (task %q)", text.Short(v.task))
	}
	if errors.As(err, new(doubt)) {
		v.stop("%s", message)
	} else {
		v.fault("%s", message)
	}
}

// present returns the values that are not nil.
func present(values ...*value) []*value {
	return slices.DeleteFunc(slices.Clone(values), func(v *value) bool { return v == nil })
}

// bounded reports whether there is a value, and it is not infinite.
func (v *value) bounded() bool { return v != nil && !endless(v.cell) }

// An inventory lists the values of a document by their kinds.
type inventory struct {
	values    [kinds][]*value
	task      string // that is being listed
	misshapen func(point []*value, format string, args ...any)
}

func (l *inventory) add(k kind, key string, v *value) {
	if v == nil || v.key != "" {
		return
	}
	if v.of == nil {
		v.of = new(column)
	}
	v.key, v.task = key, l.task
	l.values[k] = append(l.values[k], v)
}

func (l *inventory) addDocument(d *document) {
	for i := range d.Tasks {
		l.addTask(&d.Tasks[i])
	}
	l.task = ""
	for _, m := range d.Machines {
		for _, s := range slices.Concat(m.Closed, m.Open) {
			l.add(aTime, "the start of a stretch", s.Release)
			l.add(anEnd, "the end of a stretch", s.Deadline)
			l.add(aLength, "the duration of a break", s.Duration)
		}
		l.add(aTime, "release", m.Release)
		l.add(anEnd, "deadline", m.Deadline)
		l.add(aPrize, "cost", m.Cost)
		l.addChanges(m.changes)
	}
	l.addChanges(d.changes)
	l.add(aRate, "makespan_cost", d.MakespanCost)
	for _, name := range slices.Sorted(maps.Keys(d.Capacities)) {
		l.addCurve(aCount, "the capacity of "+text.Quote(text.Short(name)), d.Capacities[name])
	}
	for _, link := range d.Links {
		l.add(aLength, "min", link.Min)
		l.add(aLength, "max", link.Max)
	}
	for _, rule := range d.Limits {
		l.addLimit(rule)
	}
	l.add(aRate, "setup_cost", d.SetupCost)
}

func (l *inventory) addTask(t *task) {
	l.task = string(t.ID)
	l.addTerms(&t.terms)
	for k := range t.Windows {
		l.addTerms(&t.Windows[k].terms)
	}
	if t.Resource != nil {
		l.addResource(*t.Resource)
	}
	if v := t.Visits; v != nil {
		l.add(aCount, "visits", v.Count)
		l.add(aCount, "least", v.Least)
		l.add(aLength, "min_gap", v.MinGap)
		l.add(aLength, "max_gap", v.MaxGap)
	}
	l.add(aLength, "warmup", t.Warmup)
	l.add(aLength, "cooldown", t.Cooldown)
	l.add(aLength, "min_duration", t.MinDuration)
	l.add(aLength, "split", t.Split)
	l.add(anEnd, "due", t.Due)
	l.add(aRate, "rate", t.Rate)
	l.add(aRate, "penalty", t.Penalty)
	l.add(aNumber, "rank", t.Rank)
}

func (l *inventory) addTerms(t *terms) {
	l.add(aTime, "release", t.Release)
	l.add(anEnd, "deadline", t.Deadline)
	l.add(anEnd, "latest_start", t.LatestStart)
	l.add(aLength, "duration", t.Duration)
	l.addCurve(aPrize, "prize", t.Prize)
	for _, aim := range t.Pointing {
		l.addPoints("pointing", "[time, angle], with up to three angles", points{aim},
			[]kind{aTime, anAngle, anAngle, anAngle}[:min(max(len(aim), 2), 4)]...)
	}
	for name, flow := range t.Flows {
		l.add(aFlow, "the flow of "+text.Short(name), flow)
	}
	for _, r := range t.Resources {
		l.addResource(r)
	}
	for name, amount := range t.Uses {
		l.add(anAmount, "the amount of "+text.Short(name), amount)
	}
}

func (l *inventory) addCurve(of kind, key string, c *curve) {
	if c != nil {
		l.add(of, key, c.level)
		l.addPoints(key, "[time, value]", c.points, aTime, of)
	}
}

// addPoints adds some that must each have one value of each of some kinds.
func (l *inventory) addPoints(key, shape string, list points, kinds ...kind) {
	for _, point := range list {
		if values := present(point...); len(values) != len(kinds) || len(point) != len(kinds) {
			l.misshapen(values, "each point of %s must be %s", key, shape)
			return
		}
		for k, v := range point {
			l.add(kinds[k], key, v)
		}
	}
}

func (l *inventory) addChanges(c changes) {
	if c.Setups != nil {
		l.add(aLength, "setup", c.Setups.samples[0])
		l.add(aLength, "setup", c.Setups.samples[1])
	}
	if c.SetupCosts != nil {
		l.add(aNumber, "the cost of a setup", c.SetupCosts.samples[1]) // one with a unit is a fault
	}
	if c.Slew != nil {
		l.addPoints("slew", "[turn, time]", c.Slew.Time, anAngle, aLength)
	}
}

func (l *inventory) addResource(r resource) {
	l.add(aLength, "before", r.Before)
	l.add(aLength, "after", r.After)
	l.add(aCount, "amount", r.Amount)
}

func (l *inventory) addLimit(rule limitRule) {
	l.add(aLength, "every", rule.Every)
	l.add(aTime, "from", rule.From)
	l.add(aPrize, "penalty", rule.Penalty)
	l.addPoints("drains", "[from, to, rate]", rule.Drains, aTime, anEnd, aFlow)
	for k, v := range []*value{rule.Min, rule.Max, rule.Initial} {
		if v == nil {
			continue
		}
		of := anAmount
		v.cell, v.share = strings.CutSuffix(v.cell, "%")
		switch {
		case v.share:
			of = aNumber
		case rule.Of == problem.Count:
			of = aCount
		case isLengthOf(rule.Of):
			of = aLength
		}
		l.add(of, []string{"min", "max", "initial"}[k], v)
	}
}

func isLengthOf(of word) bool { return of == problem.Time || of == problem.Span }

// allSetups returns the instance's and those of its machines, or else their costs.
func (d *document) allSetups(costs bool) (all []*setups) {
	for _, c := range append(mapped(d.Machines, func(m machine) changes { return m.changes }), d.changes) {
		if own := map[bool]*setups{false: c.Setups, true: c.SetupCosts}[costs]; own != nil {
			all = append(all, own)
		}
	}
	return all
}

// windows yields each with its task.
func (d *document) windows(yield func(*task, *window) bool) {
	for i := range d.Tasks {
		for k := range d.Tasks[i].Windows {
			if !yield(&d.Tasks[i], &d.Tasks[i].Windows[k]) {
				return
			}
		}
	}
}
