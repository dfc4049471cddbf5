package format

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

const wantedHeader = `a column "duration", or with a start and an end`

// A taskTable has one row for each window.
type taskTable struct {
	*layout
	side *rules
	rows []row // those of tasks
	ids  map[string]bool
}

// sampleRows is how many rows show what a column holds.
const sampleRows = 200

func (r *reader) readTable(t table) {
	r.expectCells(t)
	var sample []row
	for row := range t.rows {
		if len(sample) == sampleRows {
			break
		}
		if !row.isTotal() && !row.isStatistic() {
			row.cells = slices.Clone(row.cells[:min(len(row.cells), maxColumns)])
			sample = append(sample, row)
		}
	}
	r.layout = r.layOutTasks(t, sample, r.side.quantities())
	tasks := &taskTable{layout: r.layout, side: &r.side, ids: map[string]bool{}}
	for _, step := range []func(){func() { tasks.gather(t) }, tasks.doubtOrder, func() { tasks.merge(&r.document) }} {
		if !r.stopped {
			step()
		}
	}
}

// quantities returns those that limits are of.
func (r *rules) quantities() []string {
	names := mapped(r.Limits, func(l limitRule) string { return string(l.Of) })
	return slices.DeleteFunc(distinct(names), func(of string) bool {
		return of == problem.Count || isLengthOf(word(of))
	})
}

// statistic matches the rows that an access report puts below each of its parts.
var statistic = regexp.MustCompile(`(?i)^((global|section) )?statistics$|^(min|max|mean|total) duration$`)

func (r row) isStatistic() bool {
	return len(r.cells[0]) > 9 && len(r.cells[0]) < 20 && statistic.MatchString(r.cells[0])
}

// gather keeps the rows of tasks, cut down to the columns that are read.
func (r *taskTable) gather(t table) {
	var indices []int
	kept, unread := map[string]column{}, map[int][]string{}
	for key, c := range r.taken {
		if c.found() {
			indices, c.index = append(indices, c.index), len(indices)
		}
		kept[key] = c
	}
	for from := range t.rows {
		if r.stopped {
			return
		}
		if from.isStatistic() || from.isTotal() && r.isSum(from, kept) || !r.isWanted(from) || !r.fits(t, from) {
			continue
		}
		for _, c := range r.others {
			if cell := from.cell(c.index); !blank(cell) && len(unread[c.index]) < 10 &&
				!slices.Contains(unread[c.index], cell) {
				unread[c.index] = append(unread[c.index], strings.Clone(cell))
			}
		}
		cells := mapped(indices, func(index int) string { return r.unbroken(from, index) })
		r.rows = append(r.rows, row{line: from.line, part: from.part, cells: cells})
		if r.column("id").found() {
			r.ids[cells[kept["id"].index]] = true
		}
		if len(r.rows) > limit.Windows {
			r.stop(from.line, "%v", limit.ErrWindows)
		}
	}
	r.doubtUnread(unread, r.side)
	r.taken = kept
}

// unbroken returns a cell of a column that is read. One that has no value is a fault, unless it is only a label.
func (r *taskTable) unbroken(from row, index int) string {
	cause, broken := strings.CutPrefix(from.merged(index), brokenMark)
	if !broken && !norm.NFC.IsNormalString(cause) {
		return norm.NFC.String(cause) // so that one name is one, whichever program has typed its accents
	} else if !broken {
		return strings.Clone(cause)
	}
	if index != r.column("label").index || index == r.column("id").index {
		r.stop(from.line, "%s", cause)
	}
	return ""
}

// isWanted reports whether a row is meant to be read, and stops where that is in doubt.
func (r *taskTable) isWanted(from row) bool {
	marked := strings.HasPrefix(from.cells[0], "#") && !r.chosen("id")
	switch {
	case from.hidden && r.options.Hidden == "":
		r.stop(from.line, "this row is hidden or filtered out, and could be meant or not: give -hidden read or -hidden skip")
	case len(r.rows) == 0:
		r.marked = marked
	case marked != r.marked:
		r.stop(from.line, "some rows begin with #, and could be tasks or comments: delete them, or give -column id=HEADING to read them")
	}
	return !from.hidden || r.options.Hidden == "read"
}

// isSum reports whether a row that is called a total is one: it lacks what the row above has, or sums a column.
func (r *taskTable) isSum(total row, kept map[string]column) bool {
	for _, key := range []string{"release", "deadline", "duration", "prize"} {
		var sum float64
		for _, above := range r.rows {
			sum += roughly(above.cell(kept[key].index))
		}
		switch cell := r.cell(total, key); {
		case !r.column(key).found() || len(r.rows) == 0:
		case cell == "" && r.rows[len(r.rows)-1].cell(kept[key].index) != "":
			return true
		case key != "release" && key != "deadline" && math.Abs(roughly(cell)-sum) <= 1e-9*sum:
			return true
		}
	}
	return false
}
