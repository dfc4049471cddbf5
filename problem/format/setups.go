package format

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// setupTable reads a labelled matrix, or rows of from, to and setup. A pair that it leaves out is 0.
type setupTable struct {
	*cells
	draft   *draft
	index   map[string]int
	similar map[string][]int
	given   [][]bool
}

func (d *draft) readSetups(path string) error {
	data, name, err := load(path)
	if err != nil {
		return err
	}
	options := d.options
	options.Sheet = ""
	s := newSource(name, options)
	r := &setupTable{draft: d, index: map[string]int{}, similar: map[string][]int{}}
	switch n := len(d.tasks); {
	case d.setups != nil:
		s.stop(0, "%s has setups of its own", d.file)
	case n > limit.MatrixTasks:
		s.stop(0, "%v", limit.ErrMatrix)
	default:
		for i, task := range d.tasks {
			r.similar[loosely(task.id)] = append(r.similar[loosely(task.id)], i)
			r.index[task.id], d.setups, r.given = i, append(d.setups, make([]number, n)), append(r.given, make([]bool, n))
		}
	}
	isList := func(cells []string) bool { return has(cells, "from") && has(cells, "to") && has(cells, "setup") }
	isHeader := func(cells []string) bool {
		return isList(cells) || slices.ContainsFunc(cells[1:], func(id string) bool { return r.find(id) >= 0 })
	}
	if format, data := s.open(data, ""); !s.failed() {
		s.openTable(format, data, `the columns "from", "to" and "setup", or with the tasks' ids`, func(t table) {
			r.cells = newCells(s, t)
			if r.base, r.bare = d.base, cmp.Or(r.cells.given, d.bare); isList(t.header.cells) {
				r.readList(t)
			} else {
				r.readMatrix(t)
			}
		}, isHeader)
	}
	return s.err()
}

// loosely is an id whatever its case, and however its accents are encoded.
func loosely(id string) string { return norm.NFC.String(strings.ToLower(id)) }

// find returns the task with an id or, if there is just one, loosely with it; or else -1.
func (r *setupTable) find(id string) int {
	if i, ok := r.index[id]; ok {
		return i
	}
	if similar := r.similar[loosely(id)]; len(similar) == 1 {
		return similar[0]
	}
	return -1
}

func (r *setupTable) task(line int, id string) int {
	i := r.find(id)
	if i < 0 {
		r.fault(line, "%s has no task %q", r.draft.file, text.Short(id))
	}
	return i
}

func (r *setupTable) set(line, from, to int, cell string, of column) {
	if from < 0 || to < 0 || from == to {
		return
	}
	setup, err := r.length(line, cell, of)
	if endless(cell) {
		setup, err = huge, nil
	}
	switch fromID, toID := r.draft.tasks[from].id, r.draft.tasks[to].id; {
	case err != nil:
		r.fault(line, "%s (from task %q to %q)", describe("setup", cell, err), fromID, toID)
	case setup.whole < 0 || setup.micro < 0:
		r.fault(line, "setup %s is negative (from task %q to %q)", cell, fromID, toID)
	case r.given[from][to] && r.draft.setups[from][to] != setup:
		r.fault(line, "an earlier row gives another setup from task %q to %q", fromID, toID)
	}
	r.draft.setups[from][to], r.given[from][to] = setup, true
}

func (r *setupTable) readList(t table) {
	columns := r.layOut(t.header, "from", "to", "setup")
	for row := range t.rows {
		r.observe(columns.cell(row, "setup"))
	}
	for row := range t.rows {
		if !r.fits(t, row) {
			continue
		}
		from, to := r.task(row.line, columns.cell(row, "from")), r.task(row.line, columns.cell(row, "to"))
		r.set(row.line, from, to, columns.cell(row, "setup"), columns.column("setup"))
	}
}

// readMatrix takes rows for the earlier task and columns for the later. The heading of the rows' ids
// may name a unit. Once each task has its row and its column, further ones are ignored.
func (r *setupTable) readMatrix(t table) {
	tasks := make([]int, len(t.header.cells))
	for k, id := range t.header.cells {
		tasks[k] = r.find(id)
	}
	labels := -1 // the column of the rows' ids
	for row := range t.rows {
		for k, cell := range row.cells[:min(len(row.cells), len(tasks))] {
			if tasks[k] >= 0 {
				r.observe(cell)
			} else if labels < 0 && r.find(cell) >= 0 {
				labels = k
			}
		}
	}
	if labels < 0 {
		r.stop(t.header.line, "found no column with the rows' ids, under a heading that is no id")
		return
	}
	corner, rows := parseHeading(0, "corner "+t.header.cells[labels]), make([]bool, len(r.given))
	for row := range t.rows {
		from := r.find(row.cell(labels))
		if from < 0 {
			r.warn(row.line, "rows such as %q are no task's, and are ignored", text.Short(row.cell(labels)))
		} else if rows[from] = true; r.fits(t, row) {
			for k, to := range tasks {
				if cell := row.cell(k); cell != "" && cell != "-" {
					r.set(row.line, from, to, cell, corner)
				}
			}
		}
	}
	for i, task := range r.draft.tasks {
		if !rows[i] || !slices.Contains(tasks, i) {
			r.fault(t.header.line, "the matrix needs a row and a column for each task (task %q)", text.Short(task.id))
		}
	}
}
