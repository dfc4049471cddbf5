package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A draft is an instance whose decimals are not scaled yet. Every reader fills one in.
type draft struct {
	*source
	name    string
	tasks   []draftTask
	setups  [][]number
	windows int
	units   problem.Units
	conventions
	axes   []string // the keys of the columns that gave the tasks' places
	metres float64  // in a unit of x and y, or 0 if the table does not say

	machines []string       // as the file lists them, or else as its windows name them
	named    map[string]int // the line on which a window first names each

	setupsLine, machinesLine int
	draftRules
	rules *rulesFile
}

func newDraft(name string, options Options) *draft {
	return &draft{source: newSource(name, options), conventions: conventions{base: 60, bare: 60, dayBegins: -1}, named: map[string]int{}, rules: &rulesFile{}}
}

// conventions say how a file writes its times and lengths.
type conventions struct {
	base      unit   // what a time of 1 is, where a table names units
	bare      unit   // that of a length that names none
	times     *times // the reader that settled them, or nil
	dayBegins int64  // clock times before this are the next day's

	reading, assumed string            // how a table was read, and the units of durations and times, in words
	headings         map[string]string // of the table's keys
	unitless         bool
}

type draftTask struct {
	line     int
	id       string
	numbered bool             // the file gave it no id
	values   map[string]value // by key, of the fields that are given
	windows  []draftWindow
	needs    []string
	draftTerms
}

func (t *draftTask) has(key string) bool {
	_, given := t.values[key]
	return given
}

type draftWindow struct {
	line              int
	release, deadline number
	latestStart       *number
	unreleased        bool // the file gave it no release
	draftTerms
	duration, prize *number
	family          string
}

// ends returns the times that close the window: its deadline and its latest start, where it has them.
func (w *draftWindow) ends() (ends []*number) {
	for _, end := range []*number{&w.deadline, w.latestStart} {
		if end != nil && *end != huge {
			ends = append(ends, end)
		}
	}
	return ends
}

func (d *draft) addTask(task draftTask) {
	if d.tasks = append(d.tasks, task); len(d.tasks) > limit.Tasks {
		d.stop(task.line, "%v", limit.ErrTasks)
	}
}

func (d *draft) addWindow(task *draftTask, window draftWindow) {
	task.windows = append(task.windows, window)
	d.noteMachines(window)
	if d.windows++; d.windows > limit.Windows {
		d.stop(window.line, "%v", limit.ErrWindows)
	}
}

func (s *source) noteRounding(line int, value string, rounded bool) {
	if rounded {
		s.warn(line, "%s has more than 6 decimal places; such numbers are rounded", text.Short(value))
	}
}

// finish scales and validates the draft.
func (d *draft) finish() (*problem.Instance, error) {
	if d.stopped {
		return nil, d.err()
	}
	d.settleMachines()
	d.countDecimals()
	in := d.scale()
	d.applyLatestStarts(in)
	d.reachBack(in)
	d.scaleSetups(in)
	d.applyRanks(in)
	d.scaleRules(in)
	for i := range d.tasks {
		d.checkWindows(&d.tasks[i], &in.Tasks[i], in.Units)
	}
	d.locate(in.Validate())
	if d.failed() {
		return nil, d.err()
	}
	d.doubtDetours(in)
	d.doubtFamilies(in)
	d.doubtCapacities(in)
	d.sumUp(in)
	return in, nil
}

// checkWindows records their faults here, since each may have a line of its own. It drops the windows of
// a faulty task, so that validation does not name them again.
func (d *draft) checkWindows(from *draftTask, task *problem.Task, units problem.Units) {
	faulty := false
	for k, w := range task.Windows {
		own, cause := from.windows[k], ""
		named := slices.Concat(own.machines, own.with)
		unknown := slices.IndexFunc(named, func(id string) bool { return d.named[id] > 0 })
		switch {
		case w.Deadline < w.Release:
			cause = fmt.Sprintf("deadline %s is before release %s", units.Time(w.Deadline), units.Time(w.Release))
		case w.Deadline == problem.NoDeadline && task.WholeWindow && own.duration == nil:
			cause = "duration is missing, and a window without a deadline cannot be taken whole"
		case d.machinesLine > 0 && unknown >= 0:
			cause = text.Unknown("machine", named[unknown], d.machines)
		default:
			continue
		}
		d.fault(cmp.Or(own.line, from.line), "%s (task %q)", cause, text.Short(from.id))
		faulty = true
	}
	if faulty {
		task.Windows, task.Modes = nil, nil
	}
}

// locate records the faults of validation, each at its line.
func (d *draft) locate(err error) {
	var ofTask *problem.TaskError
	var ofRule *problem.RuleError
	joined, several := err.(interface{ Unwrap() []error })
	switch {
	case several:
		for _, each := range joined.Unwrap() {
			d.locate(each)
		}
	case errors.As(err, &ofTask):
		d.fault(d.tasks[ofTask.Task].line, "%v", err)
	case errors.As(err, &ofRule) && ofRule.Key == "links":
		d.faultAt(d.links[ofRule.Index].origin, "%v", err)
	case ofRule != nil:
		d.faultAt(d.limits[ofRule.Index].origin, "%v", err)
	case err != nil:
		d.fault(0, "%v", err)
	}
}

func (d *draft) countDecimals() {
	times := func(numbers ...number) {
		for _, n := range numbers {
			d.units.TimeDecimals = max(d.units.TimeDecimals, n.places())
		}
	}
	for _, task := range d.tasks {
		for i := range fields {
			if places := fields[i].decimals(&d.units); places != nil {
				*places = max(*places, task.values[fields[i].key].number.places())
			}
		}
		task.countDecimals(&d.units)
		for _, w := range task.windows {
			w.countDecimals(&d.units)
			times(w.release, w.deadline, *cmp.Or(w.latestStart, &number{}), *cmp.Or(w.duration, &number{}))
			if w.prize != nil {
				d.units.PrizeDecimals = max(d.units.PrizeDecimals, w.prize.places())
			}
		}
	}
	for i, row := range d.setups {
		if i < len(row) {
			row[i] = number{}
		}
		times(row...)
	}
	d.units.PrizeDecimals = max(d.units.PrizeDecimals, min(d.options.PrizeDecimals, 6))
	d.countRuleDecimals()
}

func (d *draft) scale() *problem.Instance {
	in := &problem.Instance{Name: d.name, Units: d.units, Machines: d.machines, Tasks: make([]problem.Task, len(d.tasks))}
	places := d.units.TimeDecimals
	for i, t := range d.tasks {
		task := problem.Task{ID: t.id, Numbered: t.numbered, Prize: powers[d.units.PrizeDecimals], WholeWindow: !t.has("duration"), Resource: &problem.Resource{}}
		for k := range fields {
			if v, given := t.values[fields[k].key]; given {
				fields[k].store(&task, v, d.units)
			}
		}
		for k, w := range t.windows {
			if mode := w.mode(d.units); mode != (problem.Mode{}) {
				if task.Modes == nil {
					task.Modes = make([]problem.Mode, len(t.windows))
				}
				task.Modes[k] = mode
			}
			task.Windows = append(task.Windows, problem.Window{Release: w.release.scaled(places), Deadline: w.deadline.scaled(places)})
		}
		if task.Resource.Name == "" {
			task.Resource = nil
		}
		d.tie(&t, &task)
		d.flex(&t, &task)
		in.Tasks[i] = task
	}
	if d.setups != nil {
		in.Setups = make([][]int64, len(d.setups))
	}
	for i, row := range d.setups {
		in.Setups[i], d.setups[i] = make([]int64, len(row)), nil
		for j, setup := range row {
			in.Setups[i][j] = setup.scaled(places)
		}
	}
	return in
}

func scaled(n *number, places int) *int64 {
	if n == nil {
		return nil
	}
	return new(n.scaled(places))
}
