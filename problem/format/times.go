package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"prizecut/problem"
)

// conventions say how an instance writes its times and lengths.
type conventions struct {
	kind      problem.TimeKind
	zone      *time.Location // of the first time that has one
	epoch     epoch          // of the dates that are written as numbers
	unix      bool           // the times stay numbers, but are known to be Unix time
	fractions bool           // some times that are numbers have decimals

	base     unit  // what a time of 1 is
	bare     unit  // that of a length that names none
	unitless bool  // nothing says what a time of 1 is
	begins   int64 // the seconds after midnight before which clock times are the next day's
}

// timed reports whether the times are in a known unit, against which a length can be held.
func (c *conventions) timed() bool { return c.kind != problem.Number || c.unix }

// observeStamp notes whether a time is a clock time or a date, and what that shows of its file.
func (v *value) observeStamp() {
	s, ok := parseStamp(v.cell)
	if !ok && v.cell != "" && v.cell[len(v.cell)-1] > '9' { // such as 90m, for so long after midnight
		since, _, err := spelt(v.cell, 0)
		s, ok = stamp{kind: problem.Clock, clock: since, hasClock: true}, err == nil
	}
	if !ok {
		return
	}
	s.zone, v.stamp = cmp.Or(s.zone, v.of.zone), &s
	if s.eitherOrder && s.day > 12 {
		v.file.order = cmp.Or(v.file.order, "dmy")
	} else if s.eitherOrder && s.month > 12 {
		v.file.order = cmp.Or(v.file.order, "mdy")
	}
}

// readTimes settles the kind of the times, and reads them. Those of the instance's own file decide, if it has any.
func (r *reader) readTimes() {
	for _, v := range r.values[aTime] {
		if endless(v.cell) {
			v.complain(doubt("never comes: give a time, or delete what would begin then"))
		}
	}
	all := slices.DeleteFunc(slices.Concat(r.values[aTime], r.values[anEnd]), func(v *value) bool {
		if endless(v.cell) {
			v.number = huge
		}
		return v.number == huge
	})
	hasOwn := slices.ContainsFunc(all, func(v *value) bool { return v.file == r.source })
	var numbers []*value
	for _, v := range all {
		v.observeStamp()
		switch {
		case hasOwn && v.file != r.source:
		case v.stamp == nil:
			numbers = append(numbers, v)
		default:
			r.kind, r.zone = max(r.kind, v.stamp.kind), cmp.Or(r.zone, v.stamp.zone)
		}
	}
	r.settleNumbers(numbers)
	daily := r.dailyValues()
	for _, v := range all {
		v.file.order = cmp.Or(v.file.order, r.order)
		if daily[v] {
			v.number = fromDuration(v.stamp.clock)
		} else {
			v.complain(r.readTime(v))
		}
	}
	for _, v := range r.values[anEnd] {
		if v.stamp != nil && !v.stamp.hasClock && !r.failed() {
			r.postpone(v) // a day ends at its last midnight
		}
	}
	r.units.Kind, r.units.Zone = r.kind, cmp.Or(r.options.Zone, r.zone)
}

// dailyValues returns the ends of the stretches that are on the clock, among dates. Those repeat each day.
func (r *reader) dailyValues() map[*value]bool {
	daily := map[*value]bool{}
	for _, m := range r.Machines {
		for _, s := range slices.Concat(m.Closed, m.Open) {
			if r.isDaily(s) {
				daily[s.Release], daily[s.Deadline] = true, true
			}
		}
	}
	return daily
}

func (r *reader) isDaily(s stretch) bool {
	return r.kind == problem.Date && s.Release.onClock() && s.Deadline.onClock()
}

func (v *value) onClock() bool { return v != nil && v.stamp != nil && v.stamp.kind == problem.Clock }

// postpone moves a time to the same one on the next day's clock.
func (c *conventions) postpone(v *value) {
	v.stamp.clock += 24 * time.Hour
	v.complain(c.readTime(v))
}

// readTime reads a point in time: as it stands for numbers, and otherwise in seconds.
func (c *conventions) readTime(v *value) (err error) {
	if v.stamp != nil {
		v.number, err = c.instant(v.file, *v.stamp)
		return err
	}
	err = v.readNumber()
	switch from := cmp.Or(v.of.unit, unitNames[v.file.options.LengthUnit]); {
	case errors.Is(err, errNotNumber):
		return errors.New("is not a number, a clock time such as 14:30, or a date such as 2027-03-14 14:30")
	case c.kind == problem.Date:
		return c.readCount(v)
	case err != nil:
	case c.kind == problem.Number:
		v.number, err = v.file.convert(v.number, cmp.Or(v.of.unit, c.base), c.base)
	case from == 0 && v.number != number{}:
		return doubt("could count hours or minutes since midnight: write it as a clock time, or give -length-unit")
	default:
		v.number, err = v.file.convert(v.number, cmp.Or(from, 1), 1)
	}
	return err
}

func (c *conventions) instant(file *source, s stamp) (number, error) {
	switch {
	case s.kind != c.kind:
		return number{}, errors.New("is not the kind of time that the others are: write all as numbers, as clock times or as dates")
	case s.kind == problem.Date:
		date, err := c.date(file, s)
		return number{date.Unix(), int64(date.Nanosecond() / 1000)}, err
	case s.zone != nil && offsetOf(s.zone) != offsetOf(cmp.Or(c.zone, s.zone)):
		return number{}, errors.New("has another offset than the others: add the dates")
	}
	return fromDuration(s.clock), nil
}

func offsetOf(fixed *time.Location) int {
	_, offset := time.Time{}.In(fixed).Zone()
	return offset
}

func (c *conventions) date(file *source, s stamp) (time.Time, error) {
	switch order := cmp.Or(file.options.DateOrder, file.order); {
	case s.yearInDoubt && file.options.DateOrder == "":
		return time.Time{}, doubt("could have its day or its year first: give -date-order dmy or -date-order ymd")
	case !s.eitherOrder:
	case order == "ymd" && s.year < 2100:
		s.year, s.day = 2000+s.day, s.year-2000
	case order == "mdy":
		s.month, s.day = s.day, s.month
	case order == "" && s.day != s.month:
		return time.Time{}, doubt("could have its day or its month first: give -date-order dmy or -date-order mdy")
	}
	wall := time.Date(s.year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC)
	if wall.Day() != s.day || int(wall.Month()) != s.month {
		return wall, errors.New("is no day of the calendar (see -date-order)")
	}
	wall = wall.Add(s.clock)
	switch zone := cmp.Or(s.zone, file.options.Zone); {
	case zone != nil:
		return inZone(wall, zone)
	case c.zone != nil:
		return wall, doubt("has no UTC offset, but other times have one: give -timezone, such as UTC or Europe/Vienna")
	}
	return wall, nil
}

// inZone returns the time at which a zone's clocks show what a time shows in UTC. It tries the offsets in force a day
// before and a day after. Where clocks change, none or both fit.
func inZone(wall time.Time, zone *time.Location) (time.Time, error) {
	var fits []time.Time
	for _, days := range []int{-1, 1} {
		_, offset := wall.AddDate(0, 0, days).In(zone).Zone()
		date := wall.Add(-time.Duration(offset) * time.Second)
		if _, actual := date.In(zone).Zone(); actual == offset && !slices.ContainsFunc(fits, date.Equal) {
			fits = append(fits, date)
		}
	}
	if len(fits) != 1 {
		return wall, fmt.Errorf("occurs %d times in %s, whose clocks change then: add its UTC offset", len(fits), zone)
	}
	return fits[0], nil
}
