package format

import (
	"cmp"
	"errors"
	"slices"

	"prizecut/internal/limit"
	"prizecut/internal/text"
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
	base    unit // what a time of 1 is, where a table names units

	setupsLine int
}

type draftTask struct {
	line            int
	id              string
	duration, prize number
	windows         []draftWindow
	required        bool
	resource        string
	before, after   number
}

type draftWindow struct {
	line              int
	release, deadline number
}

func (d *draft) addTask(task draftTask) {
	if d.tasks = append(d.tasks, task); len(d.tasks) > limit.Tasks {
		d.stop(task.line, "%v", limit.ErrTasks)
	}
}

func (d *draft) addWindow(task *draftTask, window draftWindow) {
	task.windows = append(task.windows, window)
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
	d.countDecimals()
	in := d.scale()
	// Checked here because a window may have a line of its own.
	for i, task := range d.tasks {
		in.Tasks[i].Windows = slices.DeleteFunc(in.Tasks[i].Windows, func(w problem.Window) bool {
			line := task.windows[0].line
			if task.windows = task.windows[1:]; w.Deadline < w.Release {
				d.fault(line, "deadline %s is before release %s (task %q)", in.Units.Time(w.Deadline), in.Units.Time(w.Release), text.Short(task.id))
			}
			return w.Deadline < w.Release
		})
	}
	d.locate(in.Validate())
	if d.failed() {
		return nil, d.err()
	}
	if i, j, k, found := detour(in); found {
		d.warn(d.setupsLine, "the setup from %q to %q is longer than the way through %q; setups bind every pair of tasks, not only neighbours",
			in.Tasks[i].ID, in.Tasks[k].ID, in.Tasks[j].ID)
	}
	return in, nil
}

// locate records the faults of validation, each at its line.
func (d *draft) locate(err error) {
	var ofTask *problem.TaskError
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, each := range joined.Unwrap() {
			d.locate(each)
		}
	} else if errors.As(err, &ofTask) {
		d.fault(d.tasks[ofTask.Task].line, "%v", err)
	} else if err != nil {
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
		d.units.PrizeDecimals = max(d.units.PrizeDecimals, task.prize.places())
		times(task.duration, task.before, task.after)
		for _, w := range task.windows {
			times(w.release, w.deadline)
		}
	}
	for i, row := range d.setups {
		if i < len(row) {
			row[i] = number{}
		}
		times(row...)
	}
}

func (d *draft) scale() *problem.Instance {
	in := &problem.Instance{Name: d.name, Units: d.units, Tasks: make([]problem.Task, len(d.tasks))}
	places := d.units.TimeDecimals
	for i, t := range d.tasks {
		task := problem.Task{ID: t.id, Duration: t.duration.scaled(places), Prize: t.prize.scaled(d.units.PrizeDecimals), Required: t.required}
		for _, w := range t.windows {
			task.Windows = append(task.Windows, problem.Window{Release: w.release.scaled(places), Deadline: w.deadline.scaled(places)})
		}
		if t.resource != "" {
			task.Resource = &problem.Resource{Name: t.resource, Before: t.before.scaled(places), After: t.after.scaled(places)}
		}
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

// detour finds tasks for which the setup from i to k exceeds the way through j. To stay linear in
// a large matrix it tries only the j nearest to each i, which is all of them up to 400 tasks.
func detour(in *problem.Instance) (i, j, k int, found bool) {
	n := len(in.Setups)
	nearest := make([]int, n)
	for i, row := range in.Setups {
		way := func(j int) int64 { return min(row[j], limit.Span) + in.Tasks[j].Duration }
		for j := range nearest {
			nearest[j] = j
		}
		slices.SortFunc(nearest, func(a, b int) int { return cmp.Or(cmp.Compare(way(a), way(b)), a-b) })
		for _, j := range nearest[:min(n, max(16, 400*400*400/(n*n)))] {
			first := way(j)
			for k, second := range in.Setups[j] {
				if row[k]-first > second && i != j && j != k && i != k {
					return i, j, k, true
				}
			}
		}
	}
	return 0, 0, 0, false
}
