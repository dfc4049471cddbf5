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
	anAmount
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
	values [kinds][]*value
	task   string // that is being listed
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
		}
		l.add(aTime, "release", m.Release)
		l.add(anEnd, "deadline", m.Deadline)
	}
	for _, s := range d.allSetups() {
		l.add(aLength, "setup", s.samples[0])
		l.add(aLength, "setup", s.samples[1])
	}
	for _, name := range slices.Sorted(maps.Keys(d.Capacities)) {
		l.add(aCount, "the capacity of "+text.Quote(text.Short(name)), d.Capacities[name])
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
	if t.Prize != nil {
		l.add(aPrize, "prize", t.Prize.level)
		for _, point := range t.Prize.curve {
			l.add(aTime, "the start of a point", point[0])
			l.add(aPrize, "the prize of a point", point[1])
		}
	}
	for _, r := range t.Resources {
		l.addResource(r)
	}
	for name, amount := range t.Uses {
		l.add(anAmount, "the amount of "+text.Short(name), amount)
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
		case rule.Of == problem.Time:
			of = aLength
		}
		l.add(of, []string{"min", "max", "initial"}[k], v)
	}
}

// allSetups returns the instance's and those of its machines.
func (d *document) allSetups() []*setups {
	all := []*setups{d.Setups}
	for _, m := range d.Machines {
		all = append(all, m.Setups)
	}
	return slices.DeleteFunc(all, func(s *setups) bool { return s == nil })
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
