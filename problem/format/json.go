package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

func (r *jsonReader) instance() {
	d, hasTasks := r.draft, false
	if r.decoder.PeekKind() == '[' {
		r.list("tasks", r.complain, r.task)
		r.end()
		return
	}
	isObject := r.object("an instance", r.complain, func(key string) {
		switch {
		case key == "tasks":
			hasTasks = true
			r.list("tasks", r.complain, r.task)
		case key == "meta" || key == "$schema":
			r.skip()
		case key != "name" && key != "setups" && key != "machines":
			r.unknown(key, r.complain, "name", "tasks", "machines", "setups", "meta")
		case r.null():
		case key == "name":
			d.name = r.word("name", r.complain)
		case key == "machines":
			r.machines()
		default:
			r.matrix()
		}
	})
	if isObject && !hasTasks {
		d.fault(1, `"tasks" is missing`)
	}
	r.end()
}

func (r *jsonReader) machines() {
	d := r.draft
	if d.machinesLine = r.line(); r.decoder.PeekKind() == '[' {
		if r.list("machines", r.complain, func() { d.listMachine(r.line(), r.word("each machine", r.complain)) }); len(d.machines) == 0 {
			d.countMachines(r.line(), 0)
		}
	} else if !r.expect("machines", "a list of ids or a count", r.complain, '0') {
		return
	} else if count := r.number("machines", r.complain); count.micro != 0 {
		r.complain("the count of machines must be a whole number")
	} else {
		d.countMachines(r.line(), count.whole)
	}
}

func (r *jsonReader) task() {
	d := r.draft
	task := draftTask{id: strconv.Itoa(len(d.tasks) + 1), numbered: true, values: map[string]value{}}
	type fault struct {
		line    int
		message string
	}
	var faults []fault // held back until the id is known
	complain := func(message string) {
		if len(faults) < maxFaults {
			faults = append(faults, fault{r.line(), message})
		}
	}
	hasWindows, only := false, draftWindow{release: noRelease, deadline: huge}
	isObject := r.object("a task", complain, func(key string) {
		if task.line == 0 {
			task.line = r.line()
		}
		if f := plainField(key); f != nil {
			task.values[key] = r.value(f, complain)
			return
		}
		switch key {
		case "id":
			if task.id, task.numbered = r.word(key, complain), false; task.id == "" {
				complain("id is empty")
			}
		case "windows":
			hasWindows = true
			r.list(key, complain, func() { r.window(&task, complain) })
		case "release":
			only.line, only.release = r.line(), r.time(key, complain)
		case "deadline":
			if !r.null() {
				only.line, only.deadline = r.line(), r.time(key, complain)
			}
		case "latest_start":
			if !r.null() {
				only.line, only.latestStart = r.line(), new(r.time(key, complain))
			}
		case "resource":
			r.resource(&task, complain)
		case "meta":
			r.skip()
		default:
			r.unknown(key, complain, slices.Concat([]string{"id", "windows", "resource", "meta"}, timeKeys, keysWhere((*field).isPlainKey))...)
		}
	})
	if isObject && !hasWindows {
		d.addWindow(&task, only)
	} else if only.line > 0 {
		complain("give either windows, or a release and a deadline")
	}
	for _, f := range faults {
		d.fault(f.line, "%s (task %q)", f.message, text.Short(task.id))
	}
	d.addTask(task)
}

// value reads that of a field.
func (r *jsonReader) value(f *field, complain complaint) (v value) {
	switch f.kind {
	case aWord:
		v.word = r.word(f.key, complain)
	case aTruth:
		v.truth = r.expect(f.key, "true or false", complain, 't', 'f') && r.next().Kind() == 't'
	case aLength:
		v.number = r.length(f.key, complain)
	default:
		v.number = r.number(f.key, complain)
	}
	return v
}

func (r *jsonReader) window(task *draftTask, complain complaint) {
	if !r.expect("each window", "a list or an object", complain, '[', '{') {
		return
	} else if r.decoder.PeekKind() == '{' {
		r.draft.addWindow(task, r.mode(complain))
		return
	}
	window, count := draftWindow{deadline: huge}, 0
	r.list("each window", complain, func() {
		switch count++; {
		case count == 1:
			window.release = r.time("release", complain)
		case !r.null():
			window.deadline = r.time("deadline", complain)
		}
	})
	if window.line = r.line(); count == 2 {
		r.draft.addWindow(task, window)
	} else {
		complain(fmt.Sprintf("a window must be [release, deadline], not %d values", count))
	}
}

// mode reads a window that is written as an object.
func (r *jsonReader) mode(complain complaint) draftWindow {
	window := draftWindow{release: noRelease, deadline: huge}
	r.object("a window", complain, func(key string) {
		switch window.line = cmp.Or(window.line, r.line()); {
		case key == "release":
			window.release = r.time(key, complain)
		case key == "meta":
			r.skip()
		case !slices.Contains([]string{"deadline", "latest_start", "machine", "duration", "prize"}, key):
			r.unknown(key, complain, "release", "deadline", "latest_start", "machine", "duration", "prize", "meta")
		case r.null():
		case key == "deadline":
			window.deadline = r.time(key, complain)
		case key == "latest_start":
			window.latestStart = new(r.time(key, complain))
		case key == "duration":
			window.duration = new(r.length(key, complain))
		case key == "prize":
			window.prize = new(r.number(key, complain))
		default:
			if window.machine = r.word(key, complain); window.machine == "" {
				complain("a window's machine is empty")
			}
		}
	})
	return window
}

func (r *jsonReader) resource(task *draftTask, complain complaint) {
	if !r.null() && r.object("resource", complain, func(key string) {
		switch key {
		case "name":
			task.values["resource"] = value{word: r.word("the resource's name", complain)}
		case "before", "after":
			task.values[key] = value{number: r.length(key, complain)}
		default:
			r.unknown(key, complain, "name", "before", "after")
		}
	}) && task.values["resource"].word == "" {
		complain("the resource has no name")
	}
}

func (r *jsonReader) matrix() {
	d := r.draft
	d.setupsLine = r.line()
	complain := complaint(r.complain)
	var row []number
	r.list("setups", complain, func() {
		row = make([]number, 0, len(row))
		r.list("each row of setups", complain, func() {
			if len(row) == len(d.setups) && r.null() { // the diagonal
				row = append(row, number{})
			} else if row = append(row, r.length("each of the setups", complain)); len(row) > limit.MatrixTasks {
				d.stop(r.line(), "%v", limit.ErrMatrix)
			}
		})
		if len(d.setups) > 0 && len(row) != len(d.setups[0]) {
			d.stop(r.line(), "row %d of setups has %d entries, and row 1 has %d", len(d.setups)+1, len(row), len(d.setups[0]))
		}
		if d.setups = append(d.setups, row); len(d.setups) > limit.MatrixTasks {
			d.stop(r.line(), "%v", limit.ErrMatrix)
		}
	})
}
