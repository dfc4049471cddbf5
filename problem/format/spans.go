package format

import (
	"errors"
	"slices"
	"strings"

	"prizecut/internal/util/limit"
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
		_, stamped := parseTime(end)
		return stamped || isNumber(end) || end == "null" || endless(end)
	}
	return ends, len(ends)%2 == 0 && !isNumber(cell) && !slices.ContainsFunc(ends, func(end string) bool { return !isTime(end) })
}

func holdsSpans(cell string) bool {
	ends, ok := spansOf(cell)
	return ok && len(ends) > 0
}

// takeWindows finds a column of windows. It is read if its heading says what it is, and nothing else gives the windows.
func (l *layout) takeWindows(sample []row) {
	if !l.open("windows") {
		return
	}
	compound := func(cell string) bool {
		return strings.ContainsAny(cell, "0123456789") && !isNumber(cell) && !isStamp(cell)
	}
	named := l.where(func(c column) bool {
		return c.hasWord(windowWords) && count(sample, c, compound)+count(sample, c, holdsSpans) > 0
	})
	others := l.where(func(c column) bool { return !c.hasWord(windowWords) && 2*count(sample, c, holdsSpans) > len(sample) })
	clocked := slices.IndexFunc(others, func(c column) bool {
		return count(sample, c, func(cell string) bool { return strings.Contains(cell, ":") }) > 0
	})
	switch doubt := "%q may hold the tasks' windows: give -column %s if it does, or -column windows= if none does"; {
	case l.column("release").found() || l.column("deadline").found():
		l.unreadWindows = slices.Concat(named, others)
	case len(named) == 1:
		l.warn(l.line, "the column %q is read as the tasks' windows; -column windows= says otherwise", named[0].heading)
		l.take("windows", named[0])
	case len(named) > 1:
		l.stop(l.line, doubt, named[0].heading, assignment("windows", named[0]))
	case clocked >= 0:
		l.stop(l.line, doubt, others[clocked].heading, assignment("windows", others[clocked]))
	default:
		l.unreadWindows = others
	}
}

// spread turns each entry with a cell of windows into one entry for each of them.
func (r *taskTable) spread() {
	windows := r.column("windows")
	if !windows.found() || len(r.entries) == 0 {
		return
	}
	for k, key := range []string{"release", "deadline"} {
		if r.column(key).found() {
			r.stop(r.line, "the windows stand in %q, so %q cannot give the %s too: give -column %s=", windows.heading, r.column(key).heading, key, key)
		}
		windows.index = len(r.entries[0].cells) + k
		r.taken[key] = windows
	}
	var entries []*entry
	for _, e := range r.entries {
		cell := r.cell(e.row, "windows")
		ends, ok := spansOf(cell)
		switch {
		case blank(cell):
			ends = []string{"", ""}
			r.warn(e.line, "a row without windows may run at any time")
		case !ok:
			r.complain(e, "windows", cell, errors.New("is not a list such as [[0, 90], [200, 260]] or 09:00-12:00; 13:00-17:00: give each window a row of its own"))
			continue
		case len(ends) == 0:
			ends, e.never = []string{"", ""}, true
		}
		for pair := range slices.Chunk(ends, 2) {
			each := *e
			each.cells = slices.Concat(e.cells, pair)
			entries = append(entries, &each)
		}
		if len(entries) > limit.Windows {
			r.stop(e.line, "%v", limit.ErrWindows)
			return
		}
	}
	r.entries = entries
	delete(r.taken, "windows")
}
