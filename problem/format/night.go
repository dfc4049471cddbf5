package format

import (
	"cmp"
	"slices"

	"prizecut/problem"
)

// leastRest is the shortest stretch without a window that is taken for the break between two nights.
const leastRest = 6 * 3600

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

// crossMidnight moves the clock times of the small hours to the next day, if a window needs that.
func (d *draft) crossMidnight(windows []*draftWindow) {
	start := d.dayStart()
	if d.units.Kind != problem.Clock {
		return
	}
	if at := slices.IndexFunc(windows, func(w *draftWindow) bool { return w.earlyEnd() != nil }); start < 0 && at >= 0 {
		w := windows[at]
		if start = longestRest(windows); start < 0 {
			d.stop(w.line, "deadline %s is before release %s; if the window crosses midnight, give dates, or -day-start with the time at which the plan begins",
				clock(w.earlyEnd().whole), clock(w.release.whole))
			return
		}
		d.warn(w.line, "a window crosses midnight, so times before %s are taken for the next day's, and written from 24:00 on; -day-start moves that", clock(start))
	}
	d.dayBegins = start
	for _, w := range windows {
		if w.release != noRelease && w.release.whole < start {
			w.release.whole += int64(day)
		}
		for _, end := range w.ends() {
			if start >= 0 && (end.less(w.release) || end.whole < start) {
				end.whole += int64(day)
			}
		}
	}
}

// earlyEnd returns an end of the window that lies before its release, or nil.
func (w *draftWindow) earlyEnd() *number {
	for _, end := range w.ends() {
		if end.less(w.release) {
			return end
		}
	}
	return nil
}

func clock(seconds int64) string { return problem.Units{Kind: problem.Clock}.Time(seconds) }

// longestRest returns the first release after the longest part of the day that no window covers, or
// -1 if that is too short to tell.
func longestRest(windows []*draftWindow) int64 {
	var arcs [][2]int64
	covered := int64(0) // from midnight on, by the windows of the day before
	for _, w := range windows {
		if w.release == noRelease || len(w.ends()) == 0 || w.release.whole >= int64(day) {
			return -1
		}
		end := w.ends()[0].whole
		if end < w.release.whole {
			end += int64(day)
		}
		arcs, covered = append(arcs, [2]int64{w.release.whole, end}), max(covered, end-int64(day))
	}
	slices.SortFunc(arcs, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
	start, longest := int64(-1), int64(leastRest-1)
	for _, arc := range arcs {
		if arc[0]-covered > longest {
			start, longest = arc[0], arc[0]-covered
		}
		covered = max(covered, arc[1])
	}
	return start
}
