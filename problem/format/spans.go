package format

import (
	"slices"
	"strings"
)

// A column whose cells each hold a task's windows: [[400, 500], [600, 700]], or 09:00-12:00; 13:00-17:00.

var (
	windowWords = strings.Fields("window windows timewindow timewindows tw tws availability timeslots slots intervals")
	spanMarks   = []string{" - ", "–", "—", "..", " to ", "/", "-"}
)

// spansOf returns the releases and deadlines in a cell, by turns, and whether it holds nothing else.
func spansOf(cell string) (ends []string, ok bool) {
	for _, part := range splitList(cell) {
		at := slices.IndexFunc(spanMarks, func(mark string) bool { return strings.Count(part, mark) == 1 })
		if at < 0 || strings.ContainsAny(cell, "[(") {
			ends = append(ends, part)
			continue
		}
		from, to, _ := strings.Cut(part, spanMarks[at])
		ends = append(ends, strings.TrimSpace(from), strings.TrimSpace(to))
	}
	isTime := func(end string) bool {
		return isFigure(end) || end == "null" || endless(end)
	}
	return ends, len(ends)%2 == 0 && !isNumber(cell) &&
		!slices.ContainsFunc(ends, func(end string) bool { return !isTime(end) })
}

func holdsSpans(cell string) bool {
	ends, ok := spansOf(cell)
	return ok && len(ends) > 0
}

// takeWindows finds a column of windows. It is read if its heading says what it is, and nothing else gives the windows.
func (l *layout) takeWindows(sample []row) {
	timed := l.column("release").found() || l.column("deadline").found()
	if l.column("windows").found() && timed {
		l.stop(l.line, "the windows stand in %q, so no other column can give them: give -column release= -column deadline=",
			l.column("windows").heading)
	}
	if !l.open("windows") || timed {
		return
	}
	compound := func(cell string) bool {
		return strings.ContainsAny(cell, "0123456789") && !isNumber(cell) && !isStamp(cell)
	}
	named := l.where(func(c column) bool {
		return c.hasWord(windowWords) && count(sample, c, compound)+count(sample, c, holdsSpans) > 0
	})
	others := l.where(func(c column) bool {
		return !c.hasWord(windowWords) && 2*count(sample, c, holdsSpans) > len(sample)
	})
	clocked := slices.IndexFunc(others, func(c column) bool {
		return count(sample, c, func(cell string) bool { return strings.Contains(cell, ":") }) > 0
	})
	switch doubt := "%q may hold the tasks' windows: give -column %s if it does, or -column windows= if none does"; {
	case len(named) == 1:
		l.take("windows", named[0])
	case len(named) > 1:
		l.stop(l.line, doubt, named[0].heading, assignment("windows", named[0]))
	case clocked >= 0:
		l.stop(l.line, doubt, others[clocked].heading, assignment("windows", others[clocked]))
	}
}
