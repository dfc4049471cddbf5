package format

import (
	"slices"
	"strings"
)

// indexHeading is what the index of a pandas frame is called, which has no heading of its own.
const indexHeading = "index"

// takeIndex makes the index of a pandas frame the ids, where no column gives those and it is no mere count of rows.
//
// In JSON an index loses its name, so numbers may be ids too. In other files a named index is a column like any other,
// and only text counts.
func (l *layout) takeIndex(t table) {
	at := slices.IndexFunc(l.others, func(c column) bool {
		return c.heading == indexHeading || c.heading == "Unnamed: 0"
	})
	index := column{heading: indexHeading}
	if at >= 0 {
		index = l.others[at]
	} else if t.header.cell(0) != "" {
		return
	}
	seen, rows, numbers, compound := map[string]bool{}, 0, 0, false
	for r := range t.rows {
		if r.isTotal() || r.isStatistic() {
			continue
		}
		cell := r.cell(index.index)
		seen[strings.Clone(cell)], rows = true, rows+1
		if isNumber(cell) {
			numbers++
		}
		compound = compound || isStamp(cell) || strings.HasPrefix(cell, "[") || roughly(cell) > 9e11
	}
	repeats := len(seen) < rows
	switch {
	case !l.open("id") || seen[""] || rows == 0 || numbers == rows && !t.nameless:
	case repeats && (compound || numbers == rows && seen["0"]) && at >= 0:
		l.stop(l.line, "the frame's index repeats: give -column %s if rows of one index are one task, or -column id= if each row is a task", assignment("id", index))
	case compound || numbers == rows && seen["0"]:
	default:
		l.take("id", index)
	}
	if t.nameless && numbers == rows && !compound {
		l.others = slices.DeleteFunc(l.others, func(c column) bool { return c.index == index.index })
	}
}
