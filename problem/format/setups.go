package format

import (
	"slices"

	"prizecut/internal/limit"
	"prizecut/internal/text"
	"prizecut/problem"
)

// setupTable reads a labelled matrix, or rows of from, to and setup. What it leaves out is 0.
type setupTable struct {
	*cells
	draft *draft
	index map[string]int
	given [][]bool
}

func (d *draft) readSetups(path string) error {
	data, name, err := load(path)
	if err != nil {
		return err
	}
	options := d.options
	options.Sheet = ""
	s := newSource(name, options)
	r := &setupTable{draft: d, index: map[string]int{}}
	switch n := len(d.tasks); {
	case d.setups != nil:
		s.stop(0, "%s has setups of its own", d.file)
	case n > limit.MatrixTasks:
		s.stop(0, "%v", limit.ErrMatrix)
	default:
		for i, task := range d.tasks {
			r.index[task.id], d.setups, r.given = i, append(d.setups, make([]number, n)), append(r.given, make([]bool, n))
		}
	}
	isList := func(cells []string) bool { return has(cells, "from") && has(cells, "to") && has(cells, "setup") }
	isHeader := func(cells []string) bool {
		return isList(cells) || slices.ContainsFunc(cells[1:], func(id string) bool { _, ok := r.index[id]; return ok })
	}
	if format, data := s.open(data, ""); !s.failed() {
		s.openTable(format, data, `the columns "from", "to" and "setup", or with the tasks' ids`, isHeader, func(t table) {
			if r.cells = newCells(s, t); d.units.Kind == problem.Number {
				r.bare = d.base
			}
			if r.base = d.base; isList(t.header.cells) {
				r.readList(t)
			} else {
				r.readMatrix(t)
			}
		})
	}
	return s.err()
}

func (r *setupTable) task(line int, id string) int {
	i, ok := r.index[id]
	if !ok {
		r.fault(line, "%s has no task %q", r.draft.file, text.Short(id))
		return -1
	}
	return i
}

func (r *setupTable) set(line, from, to int, cell string, of column) {
	if from < 0 || to < 0 || from == to || blank(cell) {
		return
	}
	setup, err := r.length(line, cell, of)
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
	columns, _ := r.columns(t.header, "from", "to", "setup")
	for row := range t.rows {
		r.observe(row.cell(columns["setup"].index))
	}
	for row := range t.rows {
		if len(row.cells) > len(t.header.cells) {
			r.fault(row.line, "the row has %d cells, and the header %d", len(row.cells), len(t.header.cells))
		}
		from, to := r.task(row.line, row.cell(columns["from"].index)), r.task(row.line, row.cell(columns["to"].index))
		r.set(row.line, from, to, row.cell(columns["setup"].index), columns["setup"])
	}
}

// readMatrix takes rows for the earlier task and columns for the later. The corner may name a unit.
func (r *setupTable) readMatrix(t table) {
	first := slices.IndexFunc(t.header.cells, func(id string) bool { _, ok := r.index[id]; return ok })
	if first == 0 {
		r.stop(t.header.line, "the header needs a corner cell, above the rows' ids")
		return
	}
	labels := 0 // the column of the rows' ids
	for row := range t.rows {
		labels = min(slices.IndexFunc(row.cells, func(cell string) bool { return cell != "" }), first-1)
		for _, cell := range row.cells[min(labels+1, len(row.cells)):] {
			r.observe(cell)
		}
	}
	corner := parseHeading(0, "corner "+t.header.cells[labels])
	var tasks []int
	for _, id := range t.header.cells[labels+1:] {
		tasks = append(tasks, r.task(t.header.line, id))
	}
	rows := 0
	for row := range t.rows {
		if rows++; len(row.cells) > len(t.header.cells) {
			r.fault(row.line, "the row has %d cells, and the header %d", len(row.cells), len(t.header.cells))
		}
		from := r.task(row.line, row.cell(labels))
		for k, to := range tasks {
			r.set(row.line, from, to, row.cell(labels+1+k), corner)
		}
	}
	if min(rows, len(tasks)) < len(r.index) {
		r.warn(0, "the matrix has %d rows and %d columns for %d tasks; the other setups are 0", rows, len(tasks), len(r.index))
	}
}
