package format

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// Write writes an instance as JSON, a task to a line. Clock times and dates become seconds.
func Write(w io.Writer, in *problem.Instance) error {
	units := in.Units
	units.Kind = problem.Number
	return write(w, in, notation{units, in.RateUnit})
}

// WriteDated is Write, but clock times and dates stay text, and the lengths beside them name their unit.
func WriteDated(w io.Writer, in *problem.Instance) error {
	return write(w, in, notation{in.Units, in.RateUnit})
}

// A notation writes times and lengths as values of JSON.
type notation struct {
	problem.Units
	rateUnit int64
}

func (n notation) Time(t int64) string {
	if n.Kind == problem.Number {
		return n.Units.Time(t)
	}
	return quote(n.Units.Time(t))
}

func (n notation) Length(length int64) string {
	seconds := problem.Units{TimeDecimals: n.TimeDecimals}.Length(length)
	switch {
	case n.Kind == problem.Number:
		return seconds
	case length > limit.Time:
		return `"never"`
	}
	return quote(seconds + "s")
}

func write(w io.Writer, in *problem.Instance, units notation) error {
	setups := ""
	if in.Setups != nil {
		setups = ",\n \"setups\": [\n  " + join(in.Setups, ",\n  ", func(row []int64) string { return "[" + join(row, ", ", units.Length) + "]" }) + "]"
	}
	if in.Families != nil {
		setups = ",\n \"setups\": " + units.changeovers(in.Families, "\n  ")
	}
	tasks := join(in.Tasks, ",\n  ", func(task problem.Task) string { return writeTask(&task, units) })
	_, err := fmt.Fprintf(w, "{\"name\": %s,%s\n \"tasks\": [\n  %s]%s}\n", quote(in.Name), writeRules(in, units), tasks, setups)
	return err
}

// An object collects the members of one in JSON.
type object []string

func (o *object) add(key string, wanted bool, value string) {
	if wanted {
		*o = append(*o, `"`+key+`": `+value)
	}
}

func (o object) String() string { return "{" + strings.Join(o, ", ") + "}" }

func writeTask(task *problem.Task, units notation) string {
	windows := make([]string, len(task.Windows))
	for k := range windows {
		windows[k] = writeWindow(task.Windows[k], task.Mode(k), units)
	}
	var o object
	o.add("id", true, quote(task.ID))
	for i := range fields {
		if f := &fields[i]; f.isPlainKey() {
			written, matters := f.write(task, units)
			o.add(f.key, matters, written)
		}
	}
	o.add("windows", true, "["+strings.Join(windows, ", ")+"]")
	if r := task.Resource; r != nil {
		o.add("resource", true, units.resource(*r))
	}
	o.addTies(task, units)
	return o.String()
}

func writeWindow(w problem.Window, mode problem.Mode, units notation) string {
	deadline := "null"
	if w.Deadline != problem.NoDeadline {
		deadline = units.Time(w.Deadline)
	}
	if mode == (problem.Mode{}) {
		return "[" + units.Time(w.Release) + ", " + deadline + "]"
	}
	var o object
	terms := *cmp.Or(mode.Terms, &problem.Terms{})
	o.add("machine", mode.Machine != "" && len(terms.Machines) == 0, quote(mode.Machine))
	o.add("machine", len(terms.Machines) > 0, list(terms.Machines, quote))
	o.add("release", true, units.Time(w.Release))
	o.add("deadline", true, deadline)
	o.addLength("duration", mode.Duration, units)
	if terms.Curve != nil {
		o.add("prize", true, units.curve(terms.Curve))
	} else if mode.Prize != nil {
		o.add("prize", true, units.Prize(*mode.Prize))
	}
	o.addTime("latest_start", terms.LatestStart, units)
	o.add("with", len(terms.With) > 0, list(terms.With, quote))
	o.add("family", terms.Family != "", quote(terms.Family))
	o.addTerms(terms, units)
	return o.String()
}

func quote(s string) string {
	quoted, _ := json.Marshal(s) // a string always encodes
	return string(quoted)
}

func join[T any](items []T, separator string, write func(T) string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = write(item)
	}
	return strings.Join(words, separator)
}
