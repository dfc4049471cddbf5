package format

import (
	"cmp"
	"errors"
	"fmt"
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

// settleNumbers decides whether the times that are numbers count from an epoch, and sets the units.
func (r *reader) settleNumbers(numbers []*value) {
	low, high := math.Inf(1), math.Inf(-1)
	var named string
	var ofTimes, ofLengths unit
	for _, v := range numbers {
		if count := roughly(v.cell); !math.IsNaN(count) {
			low, high, r.fractions = min(low, count), max(high, count), r.fractions || count != math.Floor(count)
		}
		named, ofTimes = cmp.Or(named, v.of.epoch), cmp.Or(ofTimes, v.of.unit)
	}
	if r.layout != nil {
		ofLengths = r.layout.column("duration").unit
	}
	likely := findEpoch(func(e epoch) bool { return e.low <= low && low <= high && high < e.high })
	if named == "jd" && likely.name == "mjd" { // as headings often have it
		named = "mjd"
	}
	named = cmp.Or(r.options.Times, named)
	r.epoch = findEpoch(func(e epoch) bool { return e.name == named })
	switch {
	case named != "" || likely.name == "" || r.kind == problem.Clock || r.isPlainJSON():
	case r.kind == problem.Date || likely.unit < 1e-3:
		r.epoch = likely
	case likely.unit != day && ofTimes == 0: // they stay numbers, and so do those of the result
		ofTimes, r.unix = likely.unit, true
	case likely.unit != day || !r.fractions || ofTimes != 0 && ofTimes != day:
	case r.cramped():
		r.epoch = likely
	case ofTimes == 0:
		numbers[0].complain(doubt(fmt.Sprintf("could be a plain number, or one of %s: give -times numbers or -times %s",
			likely.words, likely.name)))
	}
	if r.epoch.name != "" && len(numbers) > 0 {
		r.kind = problem.Date
		if r.epoch.name != "excel" {
			r.zone = cmp.Or(r.zone, time.UTC)
		}
	}
	given := unitNames[r.options.LengthUnit]
	r.base, r.bare = 1, cmp.Or(given, 60)
	if r.kind == problem.Number {
		r.base, r.unitless = cmp.Or(ofTimes, ofLengths, given, 60), cmp.Or(ofTimes, ofLengths, given) == 0
		r.bare = cmp.Or(given, r.base)
	}
}

// isPlainJSON reports whether an instance that is no table has only numbers. Those are all in one unit.
func (r *reader) isPlainJSON() bool {
	isText := func(v *value) bool { return !isNumber(v.cell) && !endless(v.cell) }
	return r.layout == nil && r.kind == problem.Number && r.options.LengthUnit == "" &&
		!slices.ContainsFunc(r.values[aLength], isText)
}

// cramped reports whether no task would fit if its times were plain numbers. A length that is no number counts as 1.
func (r *reader) cramped() bool {
	for t, w := range r.windows {
		need := 1.0
		if duration := cmp.Or(w.Duration, t.Duration); duration != nil && isNumber(duration.cell) {
			need = roughly(duration.cell)
		}
		if w.Release == nil || w.Deadline == nil || roughly(w.Deadline.cell)-roughly(w.Release.cell) >= need {
			return false
		}
	}
	return true
}

// readCount reads a date that is written as a number.
func (c *conventions) readCount(v *value) error {
	count, places, err := v.file.float(v.cell)
	switch e := c.epoch; {
	case err != nil:
	case e.name == "" || math.Abs(count-e.zero)*float64(e.unit) > 1e11:
		return errors.New("is a number, but other times are dates (see -times)")
	case e.unit != day:
		v.number, _ = v.convert(e.unit, 1) // what is lost is below a microsecond
	case e.name != "excel":
		seconds := (count - e.zero) * float64(day)
		millis := int64(math.Round(snap(seconds, max(math.Pow10(-places)*float64(day)/2, 1e-4), 1) * 1000))
		v.number = number{millis / 1000, millis % 1000 * 1000}
	default:
		wall := fromSerial(count + v.file.serialShift).Round(time.Second)
		v.stamp = &stamp{kind: problem.Date, year: wall.Year(), month: int(wall.Month()), day: wall.Day(),
			clock: wall.Sub(wall.Truncate(24 * time.Hour)), hasClock: c.fractions, zone: v.of.zone}
		return c.readTime(v)
	}
	return err
}

// snap returns the first multiple of one of the steps that is within a tolerance of some seconds, or else those.
func snap(seconds, tolerance float64, steps ...float64) float64 {
	for _, step := range steps {
		if round := math.Round(seconds/step) * step; math.Abs(round-seconds) <= tolerance {
			return round
		}
	}
	return seconds
}
