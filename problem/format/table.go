package format

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"prizecut/internal/limit"
	"prizecut/internal/text"
	"prizecut/problem"
)

// taskTable reads a table with one row for each window.
type taskTable struct {
	*draft
	times    *times
	columns  map[string]column
	index    map[string]int    // of each id among the tasks
	given    map[[2]string]int // the line that first gave a field, by id and column
	lastLine int
	dated    bool // some clock time took its day from the column of dates
}

// noRelease marks an empty release until the first of the others is known.
var noRelease = number{whole: math.MinInt64}

func (d *draft) readTasks(format string, data []byte) {
	isHeader := func(cells []string) bool { return has(cells, "duration") }
	d.openTable(format, data, `a column "duration"`, isHeader, func(t table) {
		columns, ignored := d.columns(t.header, "id", "duration", "prize", "release", "deadline", "required", "resource", "before", "after", "date")
		r := &taskTable{draft: d, times: newTimes(newCells(d.source, t)), columns: columns}
		r.survey(t)
		if date := columns["date"].index; date >= 0 && !r.dated {
			ignored = append(ignored, t.header.cells[date])
		}
		if len(ignored) > 0 {
			d.warn(t.header.line, "these columns are ignored: %s", strings.Join(ignored, ", "))
		}
		if r.read(t); !d.failed() && r.holdsSerials() {
			d.warn(d.tasks[0].line, "the times are read as a spreadsheet's dates, written as counts of days")
			r.times.kind = problem.Date
			r.read(t)
		}
	})
}

func (r *taskTable) read(t table) {
	r.tasks, r.windows, r.index, r.given = nil, 0, map[string]int{}, map[[2]string]int{}
	r.units.Kind, r.units.Zone = r.times.kind, cmp.Or(r.options.Zone, r.times.zone)
	if r.base, r.times.bare = 1, 60; r.times.kind == problem.Number {
		r.base = cmp.Or(r.columns["release"].unit, r.columns["deadline"].unit, r.columns["duration"].unit, 60)
		r.times.bare = r.base
	}
	r.times.base = r.base
	for row := range t.rows {
		if r.fits(t, row) {
			r.readRow(row)
		}
	}
	r.fillReleases()
}

// timeCell returns a release or a deadline. A clock time takes the day from a column of dates.
func (r *taskTable) timeCell(row row, name string) string {
	cell := row.cell(r.columns[name].index)
	if day := row.cell(r.columns["date"].index); day != "" {
		if s, ok := parseStamp(cell); ok && s.kind == problem.Clock {
			r.dated = true
			return strings.TrimSuffix(day, "T00:00:00.000") + " " + cell
		}
	}
	return cell
}

// survey learns how the table writes numbers and times.
func (r *taskTable) survey(t table) {
	count := 0
	for row := range t.rows {
		r.lastLine = row.line
		if count++; count > limit.Windows+1 {
			r.stop(row.line, "%v", limit.ErrWindows)
		}
		for _, name := range []string{"release", "deadline"} {
			r.times.observe(r.timeCell(row, name), r.columns[name])
		}
		for _, name := range []string{"duration", "prize", "before", "after"} {
			r.times.cells.observe(row.cell(r.columns[name].index))
		}
	}
}

func (r *taskTable) readRow(row row) {
	id := strconv.Itoa(len(r.tasks) + 1)
	if c := r.columns["id"].index; c >= 0 {
		id = strings.Clone(row.cell(c))
	}
	if row.isTotal() && (row.line == r.lastLine || r.timeCell(row, "release") == "") {
		r.warn(row.line, "the row %q is taken for a sum, and ignored", row.cells[0])
		return
	}
	if id == "" {
		r.fault(row.line, "the id is empty: each row needs one, also a task's further windows")
		return
	}
	index, known := r.index[id]
	if !known {
		index, r.index[id] = len(r.tasks), len(r.tasks)
		r.addTask(draftTask{hasDuration: true, line: row.line, id: id, prize: number{whole: 1}})
	}
	task := &r.tasks[index]
	length := func(cell string, of column) (number, error) { return r.times.length(row.line, cell, of) }
	field(r, row, task, "duration", &task.duration, length)
	field(r, row, task, "before", &task.before, length)
	field(r, row, task, "after", &task.after, length)
	field(r, row, task, "prize", &task.prize, func(cell string, _ column) (number, error) { return r.times.number(row.line, cell) })
	field(r, row, task, "required", &task.required, func(cell string, _ column) (bool, error) { return truth(cell) })
	field(r, row, task, "resource", &task.resource, func(cell string, _ column) (string, error) { return strings.Clone(cell), nil })
	switch {
	case known:
	case blank(row.cell(r.columns["duration"].index)):
		r.fault(row.line, "duration is missing (task %q)", text.Short(id))
	case task.resource == "" && (task.before != number{} || task.after != number{}):
		r.fault(row.line, "before and after need a resource (task %q)", text.Short(id))
	case r.columns["prize"].index >= 0 && blank(row.cell(r.columns["prize"].index)):
		r.warn(row.line, "an empty prize counts as 1 (task %q)", text.Short(id))
	}
	r.readWindow(row, task)
}

// field reads a cell that a task's rows must agree on, unless they leave it empty.
func field[T comparable](r *taskTable, row row, task *draftTask, name string, target *T, read func(string, column) (T, error)) {
	cell := row.cell(r.columns[name].index)
	if blank(cell) {
		return
	}
	value, err := read(cell, r.columns[name])
	key := [2]string{task.id, name}
	if line, given := r.given[key]; !given {
		*target, r.given[key] = value, row.line
	} else if err == nil && value != *target {
		err = errors.New("differs from that on line " + strconv.Itoa(line) + ": rows of one id are one task")
	}
	r.complain(row, task, name, cell, err)
}

func (r *taskTable) complain(row row, task *draftTask, name, cell string, err error) {
	report := r.fault
	if errors.As(err, new(errAmbiguous)) {
		report = r.stop
	}
	if err != nil {
		report(row.line, "%s (task %q)", describe(name, cell, err), text.Short(task.id))
	}
}

func (r *taskTable) readWindow(row row, task *draftTask) {
	window := draftWindow{line: row.line, release: noRelease, deadline: huge}
	if len(row.cells) <= min(r.columns["release"].index, r.columns["deadline"].index) {
		r.warn(row.line, "a row without release and deadline may run at any time (task %q)", text.Short(task.id))
	}
	for i, target := range []*number{&window.release, &window.deadline} {
		name := []string{"release", "deadline"}[i]
		cell := r.timeCell(row, name)
		if blank(cell) || name == "deadline" && slices.Contains([]string{"inf", "infinity", "∞"}, strings.ToLower(cell)) {
			continue
		}
		value, err := r.times.point(row.line, cell, r.columns[name])
		if r.complain(row, task, name, cell, err); err == nil {
			*target = value
		}
		if s, ok := parseStamp(cell); ok && !s.hasClock && name == "deadline" {
			r.warn(row.line, "deadline %s has no time of day, and is taken as the start of that day", cell)
		}
	}
	r.addWindow(task, window)
}

// fillReleases turns an empty release into 0 or, among dates, the first release of all.
func (r *taskTable) fillReleases() {
	first := huge
	each := func(visit func(w *draftWindow)) {
		for _, task := range r.tasks {
			for i := range task.windows {
				visit(&task.windows[i])
			}
		}
	}
	each(func(w *draftWindow) {
		if w.release != noRelease && cmp.Or(cmp.Compare(w.release.whole, first.whole), cmp.Compare(w.release.micro, first.micro)) < 0 {
			first = w.release
		}
	})
	if r.units.Kind != problem.Date {
		first = number{}
	} else if first == huge && !r.failed() {
		r.stop(0, "with dates, at least one task needs a release")
	}
	each(func(w *draftWindow) {
		if w.release == noRelease {
			if w.release = first; r.failed() {
				w.deadline = huge // one fault should not look like two
			}
		}
	})
}

// holdsSerials reports whether the times are dates that a spreadsheet wrote as counts of days. As
// plain numbers, they leave room for no task.
func (r *taskTable) holdsSerials() bool {
	fractions := false
	for _, task := range r.tasks {
		for _, w := range task.windows {
			if !looksSerial(w.release) || !looksSerial(w.deadline) || w.deadline.scaled(6)-w.release.scaled(6) >= task.duration.scaled(6) {
				return false
			}
			fractions = fractions || w.release.micro != 0
		}
	}
	return fractions && r.units.Kind == problem.Number
}
