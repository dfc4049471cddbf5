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
		case key != "name" && !slices.Contains(ruleKeys, key):
			r.unknown(key, r.complain, append([]string{"name", "tasks", "meta"}, ruleKeys...)...)
		case r.null():
		case key == "name":
			d.name = r.word("name", r.complain)
		default:
			r.rule(key)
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
		if r.list("machines", r.complain, r.machine); len(d.machines) == 0 {
			d.countMachines(r.here(), 0)
		}
	} else if !r.expect("machines", "a list of ids or a count", r.complain, '0') {
		return
	} else if count := r.number("machines", r.complain); count.micro != 0 {
		r.complain("the count of machines must be a whole number")
	} else {
		d.countMachines(r.here(), count.whole)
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
		if r.terms(key, &task.draftTerms, complain) {
			return
		}
		if f := plainField(key); f != nil {
			if optional := slices.Contains([]string{"min_duration", "split", "rate", "due", "penalty"}, key); !optional || !r.null() {
				task.values[key] = r.value(f, complain)
			}
			return
		}
		switch key {
		case "needs":
			task.needs = r.words(key, complain)
		case "visits":
			if !r.null() {
				r.visits(&task, complain)
			}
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
			if !r.null() {
				task.holdOne(r.resource(complain))
			}
		case "meta":
			r.skip()
		default:
			r.unknown(key, complain, slices.Concat([]string{"id", "windows", "resource", "meta", "machine", "resources", "uses", "needs", "visits", "with"}, timeKeys, keysWhere((*field).isPlainKey))...)
		}
	})
	if isObject && !hasWindows {
		d.addWindow(&task, only)
	} else if only.line > 0 {
		complain("give either windows, or a release and a deadline")
	}
	for k := range task.windows {
		w := &task.windows[k]
		if w.machines == nil {
			w.machines = task.machines
		}
		if w.with == nil {
			w.with = task.with
		}
		d.noteMachines(*w)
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
		if f.key == "label" || !r.null() {
			v.word = r.word(f.key, complain)
		}
	case aTruth:
		v.truth = r.expect(f.key, "true or false", complain, 't', 'f') && r.next().Kind() == 't'
	case aTime:
		v.number = r.time(f.key, complain)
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
	if window, ok := r.pair("window", complain); ok {
		r.draft.addWindow(task, window)
	}
}

// pair reads a window or a stretch that is written as a list.
func (r *jsonReader) pair(what string, complain complaint) (draftWindow, bool) {
	window, count := draftWindow{deadline: huge}, 0
	r.list("each "+what, complain, func() {
		switch count++; {
		case count == 1:
			window.release = r.time("release", complain)
		case !r.null():
			window.deadline = r.time("deadline", complain)
		}
	})
	if window.line = r.line(); count != 2 {
		complain(fmt.Sprintf("a %s must be [release, deadline], not %d values", what, count))
	}
	return window, count == 2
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
		case r.terms(key, &window.draftTerms, complain):
		case !slices.Contains([]string{"deadline", "latest_start", "duration", "prize", "family"}, key):
			r.unknown(key, complain, "release", "deadline", "latest_start", "machine", "duration", "prize", "resources", "uses", "with", "family", "meta")
		case r.null():
		case key == "family":
			window.family = r.word(key, complain)
		case key == "deadline":
			window.deadline = r.time(key, complain)
		case key == "latest_start":
			window.latestStart = new(r.time(key, complain))
		case key == "duration":
			window.duration = new(r.length(key, complain))
		default:
			window.prize = new(r.number(key, complain))
		}
	})
	return window
}

// holdOne gives a task the resource of its key resource.
func (t *draftTask) holdOne(held draftResource) {
	if held.amount > 1 {
		t.resources = append(t.resources, held)
		return
	}
	t.values["resource"], t.values["before"], t.values["after"] = value{word: held.name}, value{number: held.before}, value{number: held.after}
}

func (r *jsonReader) matrix() {
	d := r.draft
	complain := complaint(r.complain)
	var row []number
	r.list("setups", complain, func() {
		row = make([]number, 0, len(row))
		r.list("each row of setups", complain, func() {
			if len(row) == len(d.setups) && r.null() { // the diagonal
				row = append(row, number{})
			} else if row = append(row, r.length("each of the setups", complain)); len(row) > limit.MatrixTasks {
				r.stop(r.line(), "%v", limit.ErrMatrix)
			}
		})
		if len(d.setups) > 0 && len(row) != len(d.setups[0]) {
			r.stop(r.line(), "row %d of setups has %d entries, and row 1 has %d", len(d.setups)+1, len(row), len(d.setups[0]))
		}
		if d.setups = append(d.setups, row); len(d.setups) > limit.MatrixTasks {
			r.stop(r.line(), "%v", limit.ErrMatrix)
		}
	})
}
