package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"prizecut/internal/limit"
	"prizecut/internal/text"
)

func (d *draft) readJSON(data []byte) {
	t := newTokens(d.source, data)
	hasTasks := false
	isObject := t.object("an instance", t.complain, func(key string) {
		switch {
		case key == "tasks":
			hasTasks = true
			t.list("tasks", t.complain, func() { d.readTask(t) })
		case key == "meta" || key == "$schema":
			t.skip()
		case key != "name" && key != "setups" && key != "machines":
			t.unknown(key, t.complain, "name", "tasks", "machines", "setups", "meta")
		case t.null():
		case key == "name":
			d.name = t.word("name", t.complain)
		case key == "machines":
			d.readMachines(t)
		default:
			d.readMatrix(t)
		}
	})
	if isObject && !hasTasks {
		d.fault(1, `"tasks" is missing`)
	}
	t.end()
}

func (d *draft) readMachines(t *tokens) {
	if d.machinesLine = t.line(); t.decoder.PeekKind() == '[' {
		if t.list("machines", t.complain, func() { d.listMachine(t.line(), t.word("each machine", t.complain)) }); len(d.machines) == 0 {
			d.countMachines(t.line(), 0)
		}
	} else if !t.expect("machines", "a list of ids or a count", t.complain, '0') {
		return
	} else if count := t.number("machines", t.complain); count.micro != 0 {
		t.complain("the count of machines must be a whole number")
	} else {
		d.countMachines(t.line(), count.whole)
	}
}

func (d *draft) readTask(t *tokens) {
	task := draftTask{id: strconv.Itoa(len(d.tasks) + 1), prize: number{whole: 1}}
	type fault struct {
		line    int
		message string
	}
	var faults []fault // held back until the id is known
	complain := func(message string) {
		if len(faults) < maxFaults {
			faults = append(faults, fault{t.line(), message})
		}
	}
	hasWindows := false
	isObject := t.object("a task", complain, func(key string) {
		if task.line == 0 {
			task.line = t.line()
		}
		switch key {
		case "id":
			if task.id = t.word(key, complain); task.id == "" {
				complain("id is empty")
			}
		case "duration":
			task.duration, task.hasDuration = t.number(key, complain), true
		case "prize":
			task.prize = t.number(key, complain)
		case "warmup":
			task.warmup = t.number(key, complain)
		case "cooldown":
			task.cooldown = t.number(key, complain)
		case "label":
			task.label = t.word(key, complain)
		case "windows":
			hasWindows = true
			t.list(key, complain, func() { d.readWindow(t, &task, complain) })
		case "required":
			if t.expect(key, "true or false", complain, 't', 'f') {
				task.required = t.next().Kind() == 't'
			}
		case "resource":
			readResource(t, &task, complain)
		case "meta":
			t.skip()
		default:
			t.unknown(key, complain, "id", "duration", "prize", "windows", "required", "resource", "warmup", "cooldown", "label", "meta")
		}
	})
	if isObject && !hasWindows {
		d.addWindow(&task, draftWindow{deadline: huge})
	}
	for _, f := range faults {
		d.fault(f.line, "%s (task %q)", f.message, text.Short(task.id))
	}
	d.addTask(task)
}

func (d *draft) readWindow(t *tokens, task *draftTask, complain complaint) {
	if !t.expect("each window", "a list or an object", complain, '[', '{') {
		return
	} else if t.decoder.PeekKind() == '{' {
		d.addWindow(task, readMode(t, complain))
		return
	}
	window, count := draftWindow{deadline: huge}, 0
	t.list("each window", complain, func() {
		switch count++; {
		case count == 1:
			window.release = t.number("release", complain)
		case !t.null():
			window.deadline = t.number("deadline", complain)
		}
	})
	if window.line = t.line(); count == 2 {
		d.addWindow(task, window)
	} else {
		complain(fmt.Sprintf("a window must be [release, deadline], not %d values", count))
	}
}

// readMode reads a window that is written as an object.
func readMode(t *tokens, complain complaint) draftWindow {
	window := draftWindow{deadline: huge}
	t.object("a window", complain, func(key string) {
		switch window.line = cmp.Or(window.line, t.line()); {
		case key == "release":
			window.release = t.number(key, complain)
		case key == "meta":
			t.skip()
		case !slices.Contains([]string{"deadline", "machine", "duration", "prize"}, key):
			t.unknown(key, complain, "release", "deadline", "machine", "duration", "prize", "meta")
		case t.null():
		case key == "deadline":
			window.deadline = t.number(key, complain)
		case key == "duration":
			window.duration = new(t.number(key, complain))
		case key == "prize":
			window.prize = new(t.number(key, complain))
		default:
			if window.machine = t.word(key, complain); window.machine == "" {
				complain("a window's machine is empty")
			}
		}
	})
	return window
}

func readResource(t *tokens, task *draftTask, complain complaint) {
	if !t.null() && t.object("resource", complain, func(key string) {
		switch key {
		case "name":
			task.resource = t.word("the resource's name", complain)
		case "before":
			task.before = t.number(key, complain)
		case "after":
			task.after = t.number(key, complain)
		default:
			t.unknown(key, complain, "name", "before", "after")
		}
	}) && task.resource == "" {
		complain("the resource has no name")
	}
}

func (d *draft) readMatrix(t *tokens) {
	d.setupsLine = t.line()
	complain := complaint(t.complain)
	var row []number
	t.list("setups", complain, func() {
		row = make([]number, 0, len(row))
		t.list("each row of setups", complain, func() {
			if len(row) == len(d.setups) && t.null() { // the diagonal
				row = append(row, number{})
			} else if row = append(row, t.number("each of the setups", complain)); len(row) > limit.MatrixTasks {
				d.stop(t.line(), "%v", limit.ErrMatrix)
			}
		})
		if len(d.setups) > 0 && len(row) != len(d.setups[0]) {
			d.stop(t.line(), "row %d of setups has %d entries, and row 1 has %d", len(d.setups)+1, len(row), len(d.setups[0]))
		}
		if d.setups = append(d.setups, row); len(d.setups) > limit.MatrixTasks {
			d.stop(t.line(), "%v", limit.ErrMatrix)
		}
	})
}
