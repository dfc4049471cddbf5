package format

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// setupTable reads a labelled matrix, or rows of from, to and setup. Its labels are the ids of
// tasks, or else families. A pair that it leaves out is 0.
type setupTable struct {
	*cells
	draft   *draft
	index   map[string]int
	similar map[string][]int
	given   [][]bool
	labels  []string // of the tasks or the families
	kind    string   // which of those
}

func (d *draft) readSetups(path string) error {
	data, name, err := load(path)
	if err != nil {
		return err
	}
	options := d.options
	options.Sheet = ""
	s := newSource(name, options)
	byTask, byFamily := newSetupTable(d, "task", d.ids()), newSetupTable(d, "family", d.familyNames())
	if d.setups != nil || d.families != nil {
		s.stop(0, "%s has setups of its own", d.file)
	}
	isList := func(cells []string) bool { return has(cells, "from") && has(cells, "to") && has(cells, "setup") }
	isHeader := func(cells []string) bool {
		return isList(cells) || slices.ContainsFunc(cells[1:], func(id string) bool { return max(byTask.find(id), byFamily.find(id)) >= 0 })
	}
	if format, data := s.open(data, ""); !s.failed() {
		s.openTable(format, data, `the columns "from", "to" and "setup", or with the tasks' ids or families`, func(t table) {
			labels, r := t.header.cells, byTask
			if isList(labels) {
				labels = listedLabels(s, t)
			}
			if byFamily.count(labels) > byTask.count(labels) {
				r = byFamily
			}
			r.read(newCells(s, t), t, isList(t.header.cells))
		}, isHeader)
	}
	return s.err()
}

func newSetupTable(d *draft, kind string, labels []string) *setupTable {
	r := &setupTable{draft: d, kind: kind, labels: labels, index: map[string]int{}, similar: map[string][]int{}}
	for i, label := range labels {
		r.index[label], r.similar[loosely(label)] = i, append(r.similar[loosely(label)], i)
	}
	return r
}

func (d *draft) ids() (ids []string) {
	for _, task := range d.tasks {
		ids = append(ids, task.id)
	}
	return ids
}

// familyNames lists those of the tasks, of their windows and of the machines' ends.
func (d *draft) familyNames() (names []string) {
	for _, task := range d.tasks {
		names = append(names, task.values["family"].word)
		for _, w := range task.windows {
			names = append(names, w.family)
		}
	}
	for _, m := range d.terms {
		names = append(names, m.from.family, m.to.family)
	}
	return slices.DeleteFunc(distinct(names), func(name string) bool { return name == "" })
}

// listedLabels returns those in the first rows of a list.
func listedLabels(s *source, t table) (labels []string) {
	columns := s.layOut(t.header, "from", "to")
	for row := range t.rows {
		if labels = append(labels, strings.Clone(columns.cell(row, "from")), strings.Clone(columns.cell(row, "to"))); len(labels) > 2*sampleRows {
			break
		}
	}
	return labels
}

// count returns how many of some labels it knows.
func (r *setupTable) count(labels []string) int {
	return len(slices.DeleteFunc(slices.Clone(labels), func(label string) bool { return r.find(label) < 0 }))
}

// read gives the draft the setups of a list or a matrix.
func (r *setupTable) read(c *cells, t table, isList bool) {
	d := r.draft
	if r.cells = c; len(r.labels) > limit.MatrixTasks && r.kind == "task" {
		r.stop(0, "%v", limit.ErrMatrix)
		return
	}
	for n := 0; n < len(r.labels) && r.kind == "task"; n++ {
		d.setups, r.given = append(d.setups, make([]number, len(r.labels))), append(r.given, make([]bool, len(r.labels)))
	}
	if r.kind == "family" {
		d.families = changeovers{}
	}
	if r.base, r.bare = d.base, cmp.Or(r.cells.given, d.bare); isList {
		r.readList(t)
	} else {
		r.readMatrix(t)
	}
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
	if i < 0 && r.kind == "family" { // a plant's table knows more families than one day's orders
		r.warn(line, "no task of %s has the family %q, so its setups are ignored", r.draft.file, text.Short(id))
	} else if i < 0 {
		r.fault(line, "%s has no task %q", r.draft.file, text.Short(id))
	}
	return i
}

func (r *setupTable) set(line, from, to int, cell string, of column) {
	if from < 0 || to < 0 || from == to && r.kind == "task" {
		return
	}
	setup, err := r.length(line, cell, of)
	if endless(cell) {
		setup, err = huge, nil
	}
	fromID, toID := r.labels[from], r.labels[to]
	before, given := r.draft.families[fromID][toID]
	if r.kind == "task" {
		before, given = r.draft.setups[from][to], r.given[from][to]
		r.draft.setups[from][to], r.given[from][to] = setup, true
	} else {
		r.draft.families.set(fromID, toID, setup)
	}
	switch {
	case err != nil:
		r.fault(line, "%s (from %s %q to %q)", describe("setup", cell, err), r.kind, fromID, toID)
	case setup.whole < 0 || setup.micro < 0:
		r.fault(line, "setup %s is negative (from %s %q to %q)", cell, r.kind, fromID, toID)
	case given && before != setup:
		r.fault(line, "an earlier row gives another setup from %s %q to %q", r.kind, fromID, toID)
	}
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
	corner, rows := parseHeading(0, "corner "+t.header.cells[labels]), make([]bool, len(r.labels))
	for row := range t.rows {
		from := r.find(row.cell(labels))
		if from < 0 {
			r.warn(row.line, "rows such as %q are no %s's, and are ignored", text.Short(row.cell(labels)), r.kind)
		} else if rows[from] = true; r.fits(t, row) {
			for k, to := range tasks {
				if cell := row.cell(k); cell != "" && cell != "-" {
					r.set(row.line, from, to, cell, corner)
				}
			}
		}
	}
	for i, label := range r.labels {
		if !rows[i] || !slices.Contains(tasks, i) {
			r.fault(t.header.line, "the matrix needs a row and a column for each %s (%[1]s %q)", r.kind, text.Short(label))
		}
	}
}
