package format

import (
	"errors"
	"strconv"

	"prizecut/internal/text"
)

// A merger makes one task of the rows of one id.
type merger struct {
	*taskTable
	first map[string]*entry
	index map[string]int    // of each id among the tasks
	given map[[2]string]int // the line that first gave a field, by id and key
}

func (r *taskTable) makeTasks() {
	m := merger{r, map[string]*entry{}, map[string]int{}, map[[2]string]int{}}
	for _, e := range r.entries {
		if e.id == "" {
			r.fault(e.line, "the id is empty: each row needs one, also a task's further windows")
		} else if !r.stopped {
			m.add(e)
		}
	}
}

func (m merger) add(e *entry) {
	first, known := m.first[e.id]
	if !known {
		m.first[e.id], m.index[e.id] = e, len(m.draft.tasks)
		m.draft.addTask(draftTask{line: e.line, id: e.id, prize: number{whole: 1}, hasDuration: e.duration != nil})
	}
	task := &m.draft.tasks[m.index[e.id]]
	m.readShared(e, task)
	m.readOwn(e, task, known)
	label := m.cell(e.row, "label")
	if task.label == "" && !blank(label) {
		task.label = label
	}
	if !known {
		m.checkFirst(e, task)
	} else if first.part != e.part || !blank(label) && label != task.label {
		m.warn(e.line, "id %q also stands on line %d, under another label or header, and the rows are one task; -column id= makes each row a task", text.Short(e.id), first.line)
	}
	m.draft.addWindow(task, e.window)
}

// readShared reads what a task's rows must agree on.
func (m merger) readShared(e *entry, task *draftTask) {
	length := func(cell string, of column) (number, error) { return m.times.length(e.line, cell, of) }
	field(m, e, "before", &task.before, length)
	field(m, e, "after", &task.after, length)
	field(m, e, "warmup", &task.warmup, length)
	field(m, e, "cooldown", &task.cooldown, length)
	field(m, e, "required", &task.required, func(cell string, _ column) (bool, error) { return truth(cell) })
	field(m, e, "resource", &task.resource, func(cell string, _ column) (string, error) { return cell, nil })
	for axis, key := range m.axes() {
		field(m, e, key, &task.place[axis], func(cell string, _ column) (float64, error) { return m.times.coordinate(cell, key) })
	}
}

// readOwn reads what a window may have of its own. The first value given is the task's.
func (m merger) readOwn(e *entry, task *draftTask, known bool) {
	if e.duration != nil && !known {
		task.duration = *e.duration
	} else if e.duration != nil && (!task.hasDuration || *e.duration != task.duration) {
		e.window.duration = e.duration
	}
	cell := m.cell(e.row, "prize")
	if blank(cell) {
		return
	}
	prize, err := m.times.number(e.line, cell)
	m.complain(e, "prize", cell, err)
	if key := [2]string{e.id, "prize"}; m.given[key] == 0 {
		task.prize, m.given[key] = prize, e.line
	} else if prize != task.prize {
		e.window.prize = &prize
	}
}

func (m merger) checkFirst(e *entry, task *draftTask) {
	id := text.Short(e.id)
	if task.resource == "" && (task.before != number{} || task.after != number{}) {
		m.fault(e.line, "before and after need a resource (task %q)", id)
	}
	if m.column("duration").found() && e.duration == nil && e.window.deadline != huge {
		m.warn(e.line, "a task with an empty duration takes its whole window (task %q)", id)
	}
	if m.column("prize").found() && blank(m.cell(e.row, "prize")) {
		m.warn(e.line, "an empty prize counts as 1 (task %q)", id)
	}
	for _, key := range m.axes() {
		if blank(m.cell(e.row, key)) {
			m.fault(e.line, "%s is missing, which -speed needs (task %q)", key, id)
		}
	}
}

// field reads a cell that a task's rows must agree on, unless they leave it empty.
func field[T comparable](m merger, e *entry, key string, target *T, read func(string, column) (T, error)) {
	cell := m.cell(e.row, key)
	if blank(cell) {
		return
	}
	value, err := read(cell, m.column(key))
	if line, given := m.given[[2]string{e.id, key}]; !given {
		*target, m.given[[2]string{e.id, key}] = value, e.line
	} else if err == nil && value != *target {
		err = errors.New("differs from that on line " + strconv.Itoa(line) + ": rows of one id are one task")
	}
	m.complain(e, key, cell, err)
}
