package format

import (
	"cmp"
	"slices"

	"prizecut/problem"
)

const (
	aDay = int64(day)
	// leastRest is the shortest stretch without work that is taken for the break between two nights.
	leastRest = 6 * 3600
)

// dayStart returns the seconds from midnight to -day-start, or -1 without it.
func (s *source) dayStart() int64 {
	if s.options.DayStart == "" {
		return -1
	}
	start, ok := parseStamp(s.options.DayStart)
	if !ok || start.kind != problem.Clock || start.clock.Hours() >= 24 {
		s.stop(0, "-day-start %q is not a clock time, such as 12:00", s.options.DayStart)
	}
	return int64(start.clock.Seconds())
}

// A timePair is two times, of which the second should not be the earlier.
type timePair struct{ from, to *value }

func (s timePair) crosses() bool { return s.from != nil && s.to.bounded() && s.to.less(s.from.number) }

// workSpans returns the times in which work is wanted or possible: windows, and the hours of machines.
func (r *reader) workSpans() (spans []timePair) {
	for t, w := range r.windows {
		spans = append(spans, timePair{w.Release, w.Deadline}, timePair{w.Release, w.LatestStart})
		// A task that is due a little before its release is overdue, and not due tomorrow.
		if due := (timePair{w.Release, t.Due}); due.crosses() && w.Release.whole-t.Due.whole >= aDay/2 {
			spans = append(spans, due)
		}
	}
	for _, m := range r.Machines {
		spans = append(spans, timePair{m.Release, m.Deadline})
		for _, s := range m.Open {
			spans = append(spans, timePair{s.Release, s.Deadline})
		}
	}
	return spans
}

// placeInDays moves the clock times of the small hours to the next day, where the times show a night.
func (r *reader) placeInDays() {
	r.begins = r.dayStart()
	if r.kind == problem.Number || r.failed() {
		return
	}
	spans := r.workSpans()
	if r.kind == problem.Date {
		r.placeBorrowed(spans)
		return
	}
	if r.begins < 0 {
		r.begins = r.findBeginning(spans)
	}
	for _, v := range slices.Concat(r.values[aTime], r.values[anEnd]) {
		if v.whole < r.begins {
			v.whole += aDay
		}
	}
	for _, s := range spans {
		if s.crosses() && r.begins >= 0 {
			s.to.whole += aDay
		}
	}
}

// placeBorrowed does so among dates, for the clock times that have taken their day from another cell.
func (r *reader) placeBorrowed(spans []timePair) {
	for _, v := range slices.Concat(r.values[aTime], r.values[anEnd]) {
		if v.borrowed && r.layout.column("date").found() && int64(v.stamp.clock.Seconds()) < r.begins {
			r.postpone(v)
		}
	}
	for _, s := range spans {
		switch {
		case !s.crosses() || !s.to.borrowed:
		case r.begins < 0 && s.from.whole-s.to.whole < leastRest:
			s.to.complain(errCrossing)
		default:
			r.postpone(s.to)
		}
	}
}

const errCrossing = doubt("is before its release, by a slip or because it lies past midnight: " +
	"give its date, or -day-start with the time at which the plan begins")

// findBeginning returns the middle of the longest part of the day without work, or -1 if nothing crosses midnight.
func (r *reader) findBeginning(spans []timePair) int64 {
	var arcs [][2]int64
	var crossing *value
	var covered, first int64 = 0, aDay // from midnight on, by the work of the day before; the first release
	for _, s := range spans {
		ends := slices.DeleteFunc([]*value{s.from, s.to}, func(v *value) bool { return !v.bounded() })
		if len(ends) == 0 {
			continue
		}
		from, to := ends[0].whole, ends[len(ends)-1].whole
		if s.crosses() {
			crossing, to = cmp.Or(crossing, s.to), to+aDay
		}
		arc := [2]int64{from % aDay, from%aDay + to - from}
		arcs, covered, first = append(arcs, arc), max(covered, arc[1]-aDay), min(first, from)
	}
	slices.SortFunc(arcs, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
	overnight, begins, longest := covered > 0 || r.curveCrosses(), int64(-1), int64(leastRest-1)
	for _, arc := range arcs {
		if rest := arc[0] - covered; rest > longest {
			begins, longest = covered+rest/2, rest
		}
		covered = max(covered, arc[1])
	}
	if crossing != nil && begins < 0 {
		crossing.complain(errCrossing)
	}
	if crossing == nil && (!overnight || first < begins) { // times such as 26:00 say on which day each window is
		return -1
	}
	return begins
}

// curveCrosses reports whether the times of some curve fall.
func (r *reader) curveCrosses() bool {
	for t, w := range r.windows {
		if p := cmp.Or(w.Prize, t.Prize); p != nil && len(p.points) > 1 &&
			p.points[len(p.points)-1][0].less(p.points[0][0].number) {
			return true
		}
	}
	return false
}
