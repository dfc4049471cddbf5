package format

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"prizecut/problem"
)

// An epoch is a way to write a date as a count.
type epoch struct {
	name, words string
	zero        float64 // the count at the start of 1970
	unit        unit
	low, high   float64 // the counts that pass for it unasked: those of about this century
}

const day unit = 86400

// firstSerial is the year 2000 in a spreadsheet.
const firstSerial = 36526

var epochs = []epoch{
	{"excel", "a spreadsheet's dates, written as counts of days", 25569, day, firstSerial, 51544},
	{"mjd", "Modified Julian Dates", 40587, day, 51544, 88069},
	{"jd", "Julian Dates", 2440587.5, day, 2451544, 2488070},
	{"unix", "Unix seconds", 0, 1, 9e8, 4.2e9},
	{"unix-ms", "Unix milliseconds", 0, 1e-3, 9e11, 4.2e12},
	{"unix-us", "Unix microseconds", 0, 1e-6, 9e14, 4.2e15},
	{"unix-ns", "Unix nanoseconds", 0, 1e-9, 9e17, 4.2e18},
}

// findEpoch returns the zero epoch if none passes the test.
func findEpoch(test func(epoch) bool) epoch {
	if i := slices.IndexFunc(epochs, test); i >= 0 {
		return epochs[i]
	}
	return epoch{}
}

// counts sums up the times that are written as numbers.
type counts struct {
	n         int
	low, high float64
	fractions bool
}

func (c *counts) add(value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return
	}
	if c.n++; c.n == 1 {
		c.low, c.high = value, value
	}
	c.low, c.high, c.fractions = min(c.low, value), max(c.high, value), c.fractions || value != math.Floor(value)
}

// settle decides, once all times are observed, whether numbers are dates, and sets the units. A
// heading may have named an epoch, and the unit of the times or of the lengths. As plain numbers,
// cramped times leave room for no task.
func (t *times) settle(line int, named string, ofTimes, ofLengths unit, cramped bool) {
	name := cmp.Or(t.options.Times, named)
	likely := findEpoch(func(e epoch) bool { return e.low <= t.counts.low && t.counts.high < e.high })
	if name == "jd" && t.options.Times == "" && likely.name == "mjd" { // as headings often have it
		name = "mjd"
	}
	switch t.epoch = findEpoch(func(e epoch) bool { return e.name == name }); {
	case name != "" && name != "numbers" && t.epoch.name == "":
		t.stop(0, "unknown -times %q: use numbers, excel, mjd, jd, unix, unix-ms, unix-us or unix-ns", name)
	case name != "" || likely.name == "" || t.kind == problem.Clock:
	case t.kind == problem.Date && likely.name == "excel":
		t.epoch = likely
	case likely.unit == day && t.kind == problem.Number && (!cramped || !t.counts.fractions):
		if t.counts.fractions && ofTimes == 0 {
			t.warn(line, "the times are read as plain numbers, in the unit of the durations; if they are %s, give -times %s", likely.words, likely.name)
		}
	case likely.unit == day || likely.unit < 1e-3:
		t.epoch = likely
		t.warn(line, "the times are read as %s; if they are not, give -times", likely.words)
	case t.kind == problem.Number && ofTimes == 0: // they stay numbers, as results of such files always were
		ofTimes, t.stamped = likely.unit, true
		t.warn(line, "the times are read as %s, and so are lengths that name no unit; -length-unit gives theirs, and -times %s makes the times dates",
			likely.words, likely.name)
	}
	if t.epoch.name != "" && t.counts.n > 0 {
		if t.kind = problem.Date; t.epoch.name != "excel" {
			t.zone = cmp.Or(t.zone, time.UTC)
		}
	}
	if t.base, t.bare = 1, 60; t.kind == problem.Number {
		t.base = cmp.Or(ofTimes, ofLengths, t.given, 60)
		t.bare = t.base
	}
	t.bare = cmp.Or(t.given, t.bare)
}

// fromCount reads a date that is written as a number.
func (t *times) fromCount(line int, cell string) (number, error) {
	count, places, err := t.float(cell)
	switch e := t.epoch; {
	case err != nil:
		return number{}, err
	case e.name == "" || math.Abs(count-e.zero)*float64(e.unit) > 1e11:
		return number{}, errors.New("is a number, but other times are dates (see -times)")
	case e.unit != day:
		n, err := t.number(line, cell)
		n, _ = n.convert(e.unit, 1) // what is lost is below a microsecond
		return n, err
	case e.name != "excel":
		return snap((count-e.zero)*float64(day), max(math.Pow10(-places)*float64(day)/2, 1e-4), 1), nil
	}
	wall := fromSerial(count + t.serialShift).Round(time.Second)
	return t.instant(stamp{kind: problem.Date, year: wall.Year(), month: int(wall.Month()), day: wall.Day(), clock: wall.Sub(wall.Truncate(24 * time.Hour))})
}

// snap returns the first multiple of one of the steps that is within a tolerance of some seconds, or
// else those to the millisecond.
func snap(seconds, tolerance float64, steps ...float64) number {
	for _, step := range steps {
		if round := math.Round(seconds/step) * step; math.Abs(round-seconds) <= tolerance {
			return number{whole: int64(round)}
		}
	}
	millis := int64(math.Round(seconds * 1000))
	return number{millis / 1000, millis % 1000 * 1000}
}
