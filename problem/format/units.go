package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"prizecut/problem"
)

// Which unit a length has that names none, and whether 10:31 is hours or minutes. Where the file does not show that,
// the reader stops.

// A sighting is a length as it is written, beside the seconds of a window.
type sighting struct {
	*value
	width float64
}

// sightings returns the durations, each with its window, that pass a test.
func (r *reader) sightings(test func(*value) bool) (seen []sighting) {
	for t, w := range r.windows {
		if duration := cmp.Or(w.Duration, t.Duration, t.MinDuration); duration != nil && test(duration) &&
			!r.isHalfOpen(w) {
			seen = append(seen, sighting{duration, r.width(w)})
		}
	}
	return seen
}

// isHalfOpen reports whether a window among dates has an end, and a beginning that is not known yet.
func (r *reader) isHalfOpen(w *window) bool {
	return r.kind == problem.Date && w.Release == nil && w.Deadline.bounded()
}

// width returns the seconds of a window. On the clock, one without a deadline ends within a day.
func (r *reader) width(w *window) float64 {
	if w.Deadline.bounded() && !r.isHalfOpen(w) {
		return w.Deadline.minus(cmp.Or(w.Release, new(value)).number).float() * float64(r.base)
	}
	if r.kind == problem.Clock {
		return 0.99 * float64(day)
	}
	return math.Inf(1)
}

// tally counts the lengths that fit their windows under a reading, and those that fill them to their last digit.
func tally(seen []sighting, from, colon unit) (fit, fill int) {
	for _, s := range seen {
		n, _ := s.file.length(s.cell, from, colon, 1)
		over, slack := n.float()-s.width, min(s.lastDigit(from, colon), 60)
		if over <= slack {
			fit++
		}
		if math.Abs(over) <= slack {
			fill++
		}
	}
	return fit, fill
}

func (v *value) isBare() bool { return v.of.unit == 0 && isNumber(v.cell) && roughly(v.cell) != 0 }

// namedUnit returns the one that a length or its heading names, or 0.
func (v *value) namedUnit() unit {
	if isNumber(v.cell) {
		return v.of.unit
	}
	_, largest, _ := spelt(strings.TrimPrefix(v.cell, "-"), 0)
	return largest
}

func (r *reader) readLengths() {
	lengths := r.values[aLength]
	colon := map[string]unit{"mm:ss": 60, "hh:mm": 3600}[r.options.LengthUnit]
	if k := slices.IndexFunc(lengths, func(v *value) bool {
		return v.colon() == 0 && isPair(v.cell)
	}); k >= 0 && colon == 0 {
		colon = r.findColon(lengths[k])
	}
	if unitNames[r.options.LengthUnit] == 0 && !r.failed() {
		r.findBareUnits()
	}
	for _, v := range lengths {
		var err error
		v.unit = cmp.Or(v.of.unit, v.unit, r.bare)
		v.number, err = v.file.length(v.cell, v.unit, cmp.Or(v.colon(), colon), r.base)
		v.complain(err)
	}
	if r.timed() && r.layout != nil && !r.failed() {
		r.doubtRounding(colon)
	}
}

// colon returns the unit of the first part of 1:30, if the heading shows it.
func (v *value) colon() unit {
	if v.of.unit == 3600 {
		return cmp.Or(v.of.colon, 3600)
	}
	return v.of.colon
}

// findColon returns the unit of the first part of 10:31, as the durations show it.
func (r *reader) findColon(example *value) unit {
	pairs := r.sightings(func(v *value) bool { return isPair(v.cell) })
	asHours, hoursFill := tally(pairs, 0, 3600)
	asMinutes, minutesFill := tally(pairs, 0, 60)
	// People write 0:45 for three quarters of an hour, and 45 for seconds. Only exposures are that short.
	short := func(v *value) bool {
		hours, _, _ := strings.Cut(v.cell, ":")
		return isPair(v.cell) && atoi(hours) == 0 && !v.of.isExposure() && v.of.unit == 0
	}
	switch {
	case len(pairs) == 0 && example.key == "every":
		return 3600
	case !r.timed():
	case len(pairs) > 0 && hoursFill == len(pairs):
		return 3600
	case len(pairs) > 0 && (minutesFill == len(pairs) || asHours == 0 && asMinutes > 0):
		return 60
	case 2*asHours >= len(pairs) && slices.ContainsFunc(r.values[aLength], short):
		return 3600
	}
	example.complain(doubt("could be hours and minutes, or minutes and seconds: give -length-unit hh:mm or -length-unit mm:ss"))
	return 0
}

func (c *column) isExposure() bool {
	return strings.HasPrefix(c.name, "exp") || strings.HasPrefix(c.name, "int")
}

// findBareUnits makes sure of the unit of the lengths that name none.
func (r *reader) findBareUnits() {
	lengths := r.values[aLength]
	if r.unitless {
		r.doubtUnitless()
	}
	if !r.timed() {
		return
	}
	others := map[*source]*value{} // a length of each file in another unit than the usual one
	durations := r.sightings((*value).isBare)
	if filling := fillingUnit(durations, r.bare); filling != 0 {
		for _, s := range durations {
			s.unit = filling
		}
	}
	for _, v := range lengths {
		if u := cmp.Or(v.namedUnit(), v.unit); u != 0 && u != r.bare && others[v.file] == nil &&
			strings.ContainsAny(v.cell, "123456789") {
			others[v.file] = v
		}
	}
	bare := slices.DeleteFunc(slices.Clone(lengths), func(v *value) bool { return !v.isBare() || v.unit != 0 })
	for _, v := range bare {
		if other := cmp.Or(others[r.source], others[v.file]); other != nil {
			r.doubtUnit(v, cmp.Or(other.namedUnit(), other.unit), fmt.Sprintf(" like the %s %q", other.key, other.cell))
		} else if v.of.isExposure() && r.bare != 1 {
			r.doubtUnit(v, 1, "")
		}
	}
	if len(r.sightings(func(*value) bool { return true })) == 0 { // then the other lengths must show it
		for _, w := range r.windows {
			if len(bare) > 0 {
				durations = append(durations, sighting{bare[len(durations)%len(bare)], r.width(w)})
			}
		}
	}
	if len(durations) > 0 && durations[0].unit == 0 {
		r.doubtFit(durations)
	}
}

// fillingUnit returns that in which all durations equal their windows, or 0.
func fillingUnit(durations []sighting, usual unit) unit {
	for _, u := range []unit{usual, 1, 60, 3600, day, 0.001} {
		misses := func(s sighting) bool {
			_, fill := tally([]sighting{s}, u, 0)
			return fill == 0
		}
		if len(durations) > 0 && !slices.ContainsFunc(durations, misses) {
			return u
		}
	}
	return 0
}

// doubtFit stops unless most lengths fit in the usual unit, and most would not in the next larger one.
func (r *reader) doubtFit(seen []sighting) {
	larger := map[unit]unit{0.001: 1, 1: 60, 60: 3600}[r.bare]
	fit, _ := tally(seen, r.bare, 0)
	fitLarger, _ := tally(seen, larger, 0)
	if 2*fit < len(seen) {
		r.doubtUnit(seen[0].value, min(r.bare/60, 1), ", since few would fit")
	} else if 2*fitLarger >= len(seen) {
		r.doubtUnit(seen[0].value, larger, " or days")
	}
}

func (r *reader) doubtUnit(v *value, other unit, reason string) {
	v.complain(doubt(fmt.Sprintf("names no unit, and could be %s, or %s%s: give -length-unit, or write the unit beside it or in its heading",
		r.bare, cmp.Or(other.String(), "a smaller unit"), reason)))
}

// doubtUnitless stops where some lengths name a unit, and nothing says that of the other numbers. Minutes pass.
func (r *reader) doubtUnitless() {
	lengths := r.values[aLength]
	named := slices.IndexFunc(lengths, func(v *value) bool { return v.namedUnit() != 0 && v.namedUnit() != 60 })
	numbers := slices.Concat(r.values[anEnd], r.values[aTime], lengths)
	if bare := slices.IndexFunc(numbers, (*value).isBare); named >= 0 && bare >= 0 {
		other := lengths[named]
		r.doubtUnit(numbers[bare], other.namedUnit(), fmt.Sprintf(" like the %s %q", other.key, other.cell))
	}
}

// doubtRounding looks at durations that all equal their windows but for rounding. A fraction of a second in excess
// shows that they only measure the windows. Any more could be meant.
func (r *reader) doubtRounding(colon unit) {
	var excessive []sighting
	for _, s := range r.sightings(func(v *value) bool { return v.key == "duration" }) {
		over, digit := s.float()*float64(r.base)-s.width, s.lastDigit(s.unit, cmp.Or(s.colon(), colon))
		if math.Abs(over) > min(digit*1.5+1e-6, s.width/4) || math.IsInf(over, 0) {
			return
		}
		if over > 1e-7 {
			excessive = append(excessive, s)
		}
	}
	for _, s := range excessive {
		switch {
		case s.float()*float64(r.base)-s.width <= 0.1:
			s.number, _, _ = parseNumber(fmt.Sprintf("%.6f", s.width/float64(r.base)))
		case !r.layout.chosen("duration"):
			s.complain(doubt("is a little longer than its window, by rounding or in earnest: " +
				"-column duration= gives each task its whole window, and -column " +
				assignment("duration", *s.of) + " keeps the durations"))
		}
	}
}

// takeRateUnit finds the time that a rate is for: after a slash, as in 12/h, or in its heading.
func (r *reader) takeRateUnit(v *value) {
	if amount, per, cut := strings.Cut(v.cell, "/"); cut && unitNames[strings.TrimSpace(per)] != 0 {
		v.cell, v.unit = amount, unitNames[strings.TrimSpace(per)]
	}
	v.unit = cmp.Or(v.unit, rateUnit(v.of.heading))
	if v.unit == 0 && v.of.heading != "" && r.timed() && r.options.LengthUnit == "" {
		if other := r.layout.column("duration").unit; other != 0 && other != r.bare {
			v.complain(doubt(fmt.Sprintf("could be for each of the %s, or of the %s: give -length-unit, or write the unit "+
				"in its heading, as in \"fine per hour\"", r.bare, other)))
		}
	}
	v.unit = cmp.Or(v.unit, r.bare)
}

// rateUnit returns the time that a heading such as "fine per day", "EUR/h" or "Hourly rate" names, or 0.
func rateUnit(heading string) unit {
	words := wordsOf(strings.ReplaceAll(heading, "/", " per "))
	for k, word := range words {
		if u := map[string]unit{"hourly": 3600, "daily": day, "weekly": 7 * day}[word]; u != 0 {
			return u
		}
		if u := unitNames[word]; u != 0 && k > 0 && slices.Contains([]string{"per", "a", "an", "each"}, words[k-1]) {
			return u
		}
		if u := unitNames[word]; u != 0 && len(word) > 2 && len(words) > 1 && k == 0 { // as in "day rate"
			return u
		}
	}
	return 0
}
