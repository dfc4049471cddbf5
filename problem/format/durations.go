package format

import (
	"cmp"
	"math"
	"slices"

	"prizecut/problem"
)

// A sighting is a row's duration as it is written, and the seconds of its window.
type sighting struct {
	line  int
	cell  string
	width float64 // infinite without a deadline
}

func (r *taskTable) sightings(key string) (seen []sighting) {
	for _, e := range r.entries {
		if cell := r.cell(e.row, key); !blank(cell) {
			seen = append(seen, sighting{e.line, cell, r.width(e)})
		}
	}
	return seen
}

func (r *taskTable) width(e *entry) float64 {
	if e.window.deadline == huge {
		return math.Inf(1)
	}
	return e.window.deadline.minus(e.window.release).float() * float64(r.times.base)
}

// timed reports whether the table's times are in a known unit, against which a length can be held.
func (r *taskTable) timed() bool { return r.times.kind != problem.Number || r.times.stamped }

// settleLengths chooses the reading of each column of lengths that neither a heading nor a flag settles.
func (r *taskTable) settleLengths() {
	if r.options.LengthUnit != "" {
		return
	}
	duration := r.column("duration")
	if duration.found() && duration.unit == 0 && duration.colon == 0 {
		seen := r.sightings("duration")
		duration.colon = r.guessColon(slices.DeleteFunc(slices.Clone(seen), func(s sighting) bool { return !isPair(s.cell) }))
		r.times.colon = duration.colon
		if duration.unit = r.timedeltaUnit("duration"); duration.unit == 0 && r.timed() {
			duration.unit = r.guessUnit(seen)
		}
		r.taken["duration"] = duration
	}
	for _, key := range []string{"before", "after", "warmup", "cooldown", "min_gap", "max_gap", "visits.min_gap", "visits.max_gap"} {
		if c := r.column(key); c.found() && c.unit == 0 {
			if c.unit = r.timedeltaUnit(key); duration.unit == day && r.areFractions(r.sightings(key)) {
				c.unit = day
			}
			r.taken[key] = c
		}
	}
}

// timedeltaUnit returns a day for a column that pandas has written from Timedeltas, and otherwise zero. pandas writes
// them as days, in the format that shows no decimals. People use that format only for whole numbers.
func (r *taskTable) timedeltaUnit(key string) unit {
	seen := r.sightings(key)
	if !r.column(key).rounded || len(seen) == 0 {
		return 0
	}
	fraction := slices.IndexFunc(seen, func(s sighting) bool { return math.Mod(roughly(s.cell), 1) > 0 })
	fit, _ := r.tally(seen, column{unit: day})
	switch {
	case fraction >= 0 && r.timed() && 2*fit >= len(seen):
		r.warn(seen[fraction].line, "%s %s is read as days, as pandas writes a Timedelta; -length-unit says otherwise", key, seen[fraction].cell)
		return day
	case fraction >= 0 && !r.column("deadline").rounded, r.timed() && fit == len(seen):
		r.warn(seen[0].line, "%s %s is not read as days; if it is a Timedelta of pandas, which writes those as days, add (d) to its heading", key, seen[0].cell)
	}
	return 0
}

// tally counts the durations that fit their windows under a reading, and those that fill them.
func (r *taskTable) tally(seen []sighting, reading column) (fit, fill int) {
	quiet := *r.times.cells
	quiet.source = newSource("", Options{})
	for _, s := range seen {
		n, err := quiet.length(s.line, s.cell, reading)
		over, slack := n.float()*float64(quiet.base)-s.width, min(quiet.lastDigit(s.cell, reading), 60)+1
		if err == nil && over <= slack {
			if fit++; -over <= slack {
				fill++
			}
		}
	}
	return fit, fill
}

// guessColon returns the unit of the first part of 10:31.
func (r *taskTable) guessColon(pairs []sighting) unit {
	if len(pairs) == 0 {
		return 0
	}
	asHours, _ := r.tally(pairs, column{colon: 3600})
	asMinutes, filled := r.tally(pairs, column{colon: 60})
	switch first := pairs[0]; {
	case r.timed() && (asHours == 0 && asMinutes > 0 || filled == len(pairs) && asHours < filled):
		r.warn(first.line, "duration %s is read as minutes and seconds, since as hours it would not fit; -length-unit hh:mm says otherwise", first.cell)
		return 60
	case r.timed() && asMinutes > 2*asHours:
		r.stop(first.line, "duration %s could be hours and minutes, or minutes and seconds: give -length-unit hh:mm or -length-unit mm:ss", first.cell)
	default:
		r.warn(first.line, "duration %s is read as hours and minutes; -length-unit mm:ss says otherwise", first.cell)
	}
	return 3600
}

// guessUnit returns that of bare durations if they show another than the usual one, or else zero.
func (r *taskTable) guessUnit(seen []sighting) unit {
	if seen = slices.DeleteFunc(slices.Clone(seen), func(s sighting) bool { return !isNumber(s.cell) }); len(seen) == 0 {
		return 0
	}
	first := seen[0]
	for _, u := range []unit{r.times.bare, 1, 60, 3600, day, 0.001} {
		if _, fill := r.tally(seen, column{unit: u}); fill < len(seen) {
			continue
		} else if u == r.times.bare {
			return 0
		}
		r.warn(first.line, "durations such as %s are read as %s, in which unit they equal their windows; -length-unit says otherwise", first.cell, u)
		return u
	}
	if small := slices.DeleteFunc(slices.Clone(seen), func(s sighting) bool { return !(roughly(s.cell) < 1 && roughly(s.cell) > 0) }); 2*len(small) <= len(seen) && !r.areFractions(seen) {
		return 0
	}
	if fit, _ := r.tally(seen, column{unit: day}); r.areFractions(seen) && 2*fit > len(seen) {
		r.warn(first.line, "durations such as %s are read as fractions of a day, as spreadsheets compute them; -length-unit says otherwise", first.cell)
		return day
	}
	r.warn(first.line, "durations such as %s are read as %s; if they are hours or days, give -length-unit", first.cell, r.times.bare)
	return 0
}

// areFractions reports whether most lengths are below 1, and some have more decimals than people type.
func (r *taskTable) areFractions(seen []sighting) bool {
	small, most := 0, 0
	for _, s := range seen {
		if value, places, err := r.times.float(s.cell); err == nil && value < 1 {
			small, most = small+1, max(most, places)
		}
	}
	return 2*small > len(seen) && most >= 3
}

// fillWindows lets a duration that equals its window but for rounding take the whole window. Where
// only some do, the column is no measure of the windows, and only a hair's excess is put down to rounding.
func (r *taskTable) fillWindows() {
	digit, tick := r.lastDigits()
	fine := digit <= 1 && r.timed() || slices.ContainsFunc(r.sightings("duration"), func(s sighting) bool { return roughly(s.cell) != math.Floor(roughly(s.cell)) && isNumber(s.cell) })
	tolerance := digit/2 + tick
	if fine {
		tolerance = max(tolerance, digit)
	}
	over := func(e *entry) float64 { return e.duration.float()*float64(r.times.base) - r.width(e) }
	near := func(e *entry) bool {
		off := math.Abs(over(e)) * (1 - 1e-6)
		return off <= tolerance && (off <= r.width(e)/100 || r.timed() && digit <= 60 && off <= r.width(e)/4) && !math.IsInf(off, 0)
	}
	all := !slices.ContainsFunc(r.entries, func(e *entry) bool { return e.duration != nil && !near(e) })
	apart := (fine || digit <= 60) && r.roundedApart(digit, tick, over)
	for _, e := range r.entries {
		if e.duration == nil || digit == 0 || !near(e) && !apart {
			continue
		}
		if whole := e.window.deadline.minus(e.window.release); whole != *e.duration && (all || (fine || apart) && over(e) > 0) {
			r.warn(e.line, "duration %s equals its window but for rounding; such a task takes the whole window", r.cell(e.row, "duration"))
			e.duration = &whole
		}
	}
}

// roundedApart reports whether the durations measure the windows, though each was rounded apart from its window's
// ends. Every row must be that close. It takes three rows to show that, or two of which one fits.
func (r *taskTable) roundedApart(digit, tick float64, over func(*entry) float64) bool {
	tolerance, rows, fit := max(digit, digit/2+cmp.Or(tick, 60))*(1+1e-6), 0, 0
	for _, e := range r.entries {
		if e.duration == nil {
			continue
		}
		if off := math.Abs(over(e)); math.IsInf(off, 0) || !r.timed() || off > tolerance || off > r.width(e)/4 || e.window.unreleased {
			return false
		}
		if rows++; over(e) <= 0 {
			fit++
		}
	}
	return rows+min(fit, 1) >= 3
}

// lastDigits returns, in seconds, the finest that the durations show, and that of times which show seconds.
func (r *taskTable) lastDigits() (ofDurations, ofTimes float64) {
	ofDurations = math.Inf(1)
	for _, s := range r.sightings("duration") {
		ofDurations = min(ofDurations, r.times.lastDigit(s.cell, r.column("duration")))
	}
	places, seconds := 0, false
	for _, e := range r.entries {
		for _, t := range []number{e.window.release, e.window.deadline} {
			places, seconds = max(places, t.places()), seconds || t != huge && t.whole%60 != 0
		}
	}
	if places > 0 || seconds && r.timed() {
		ofTimes = math.Pow10(-places) * float64(r.times.base)
	}
	return ofDurations, ofTimes
}
