package format

import (
	"errors"
	"fmt"
	"slices"

	"prizecut/internal/util/text"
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
	m.readTies()
}

func (m merger) add(e *entry) {
	first, known := m.first[e.id]
	if !known {
		m.first[e.id], m.index[e.id] = e, len(m.draft.tasks)
		m.draft.addTask(draftTask{line: e.line, id: e.id, numbered: !m.column("id").found(), values: map[string]value{}})
	}
	task := &m.draft.tasks[m.index[e.id]]
	m.readShared(e, task)
	m.readOwn(e, task, known)
	m.readUses(e, task)
	m.readDue(e, task)
	if family := m.cell(e.row, "family"); !blank(family) && !task.has("family") {
		task.values["family"] = value{word: family}
	} else if !blank(family) && family != task.values["family"].word {
		e.window.family = family
	}
	label := m.cell(e.row, "label")
	if !task.has("label") && !blank(label) {
		task.values["label"] = value{word: label}
	}
	if !known {
		m.checkFirst(e, task)
	} else if first.part != e.part || !blank(label) && label != task.values["label"].word {
		m.warn(e.line, "id %q also stands on line %d, under another label or header, and the rows are one task; -column id= makes each row a task", text.Short(e.id), first.line)
	}
	if !e.never {
		m.draft.addWindow(task, e.window)
	}
}

// readShared reads the cells that a task's rows must agree on, unless they leave them empty.
func (m merger) readShared(e *entry, task *draftTask) {
	for i := range fields {
		f := &fields[i]
		cell := m.cell(e.row, f.key)
		if f.scope != ofTask && f.scope != ofTable || blank(cell) || f.kind == aTime || f.kind == aCoordinate && !slices.Contains(m.axes(), f.key) {
			continue
		}
		v, err := m.value(f, e.line, cell)
		if key := [2]string{e.id, f.key}; !task.has(f.key) {
			task.values[f.key], m.given[key] = v, e.line
		} else if err == nil && v != task.values[f.key] && (f.key != "group" || m.draft.rules.limited) {
			err = fmt.Errorf("differs from that on line %d: rows of one id are one task", m.given[key])
		}
		m.complain(e, f.key, cell, err)
	}
}

// value reads a cell of a field.
func (r *taskTable) value(f *field, line int, cell string) (v value, err error) {
	switch f.kind {
	case aWord:
		v.word = cell
	case aTruth:
		v.truth, err = truth(cell)
	case aLength:
		v.number, err = r.signedLength(f.key, line, cell)
	case aCount:
		if v.number, err = r.times.number(line, cell); err == nil && (v.number.micro != 0 || v.number.whole < 0) {
			err = errors.New("must be a whole number that is not negative")
		}
	case aCoordinate:
		v.coordinate, err = r.coordinate(cell, f.key)
	default:
		v.number, err = r.times.number(line, cell)
	}
	return v, err
}

// readOwn reads what a window may have of its own. The first value given is the task's.
func (m merger) readOwn(e *entry, task *draftTask, known bool) {
	if e.duration != nil && !known {
		task.values["duration"] = value{number: *e.duration}
	} else if e.duration != nil && (!task.has("duration") || *e.duration != task.values["duration"].number) {
		e.window.duration = e.duration
	}
	cell := m.cell(e.row, "prize")
	if blank(cell) {
		return
	}
	prize, err := m.times.number(e.line, cell)
	m.complain(e, "prize", cell, err)
	if !task.has("prize") {
		task.values["prize"] = value{number: prize}
	} else if prize != task.values["prize"].number {
		e.window.prize = &prize
	}
}

func (m merger) checkFirst(e *entry, task *draftTask) {
	id := text.Short(e.id)
	if !task.has("resource") && (task.values["before"] != value{} || task.values["after"] != value{}) {
		m.fault(e.line, "before and after need a resource (task %q)", id)
	}
	if m.column("duration").found() && e.duration == nil && e.window.deadline != huge {
		m.warn(e.line, "a task with an empty duration takes its whole window (task %q)", id)
	}
	if m.column("prize").found() && blank(m.cell(e.row, "prize")) && !task.has("rate") {
		m.warn(e.line, "an empty prize counts as 1 (task %q)", id)
	}
	if axes := m.axes(); axes != nil && task.has(axes[0]) != task.has(axes[1]) {
		missing := axes[slices.IndexFunc(axes, func(key string) bool { return !task.has(key) })]
		m.fault(e.line, "%s is missing, and -speed needs it (task %q)", missing, id)
	} else if axes != nil && !task.has(axes[0]) {
		m.warn(e.line, "a task without a place needs no travel, neither to it nor from it (task %q)", id)
	}
	if m.column("rate").found() && !m.column("prize").found() && !task.has("rate") {
		m.warn(e.line, "a task with an empty rate has a prize of 1 (task %q)", id)
	}
}
