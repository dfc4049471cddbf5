package format

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"prizecut/internal/limit"
	"prizecut/internal/text"
	"prizecut/problem"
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
		case key != "name" && key != "setups":
			t.unknown(key, t.complain, "name", "tasks", "setups", "meta")
		case t.null():
		case key == "name":
			d.name = t.word("name", t.complain)
		default:
			d.readMatrix(t)
		}
	})
	if isObject && !hasTasks {
		d.fault(1, `"tasks" is missing`)
	}
	t.end()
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
	hasDuration, hasWindows := false, false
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
			task.duration, hasDuration = t.number(key, complain), true
		case "prize":
			task.prize = t.number(key, complain)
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
			t.unknown(key, complain, "id", "duration", "prize", "windows", "required", "resource", "meta")
		}
	})
	if isObject && !hasDuration {
		complain("duration is missing")
	}
	if !hasWindows {
		d.addWindow(&task, draftWindow{deadline: huge})
	}
	for _, f := range faults {
		d.fault(f.line, "%s (task %q)", f.message, text.Short(task.id))
	}
	d.addTask(task)
}

func (d *draft) readWindow(t *tokens, task *draftTask, complain complaint) {
	window, count := draftWindow{deadline: huge}, 0
	isList := t.decoder.PeekKind() == '['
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
	} else if isList {
		complain(fmt.Sprintf("a window must be [release, deadline], not %d values", count))
	}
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

// Write writes an instance as JSON, a task to a line. Clock times and dates become seconds.
func Write(w io.Writer, in *problem.Instance) error {
	units := in.Units
	units.Kind = problem.Number
	quote := func(s string) []byte {
		quoted, _ := json.Marshal(s) // a string always encodes
		return quoted
	}
	tasks := join(in.Tasks, ",\n  ", func(task problem.Task) string {
		line := fmt.Sprintf(`{"id": %s, "duration": %s, "prize": %s, "windows": [%s]`, quote(task.ID), units.Length(task.Duration),
			units.Prize(task.Prize), join(task.Windows, ", ", func(w problem.Window) string {
				if w.Deadline == problem.NoDeadline {
					return "[" + units.Time(w.Release) + ", null]"
				}
				return "[" + units.Time(w.Release) + ", " + units.Time(w.Deadline) + "]"
			}))
		if task.Required {
			line += `, "required": true`
		}
		if r := task.Resource; r != nil {
			line += fmt.Sprintf(`, "resource": {"name": %s, "before": %s, "after": %s}`, quote(r.Name), units.Length(r.Before), units.Length(r.After))
		}
		return line + "}"
	})
	setups := ""
	if in.Setups != nil {
		setups = ",\n \"setups\": [\n  " + join(in.Setups, ",\n  ", func(row []int64) string { return "[" + join(row, ", ", units.Length) + "]" }) + "]"
	}
	_, err := fmt.Fprintf(w, "{\"name\": %s,\n \"tasks\": [\n  %s]%s}\n", quote(in.Name), tasks, setups)
	return err
}

func join[T any](items []T, separator string, write func(T) string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = write(item)
	}
	return strings.Join(words, separator)
}
