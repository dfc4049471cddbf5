package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A Plan is an earlier result, read for the instance as it is now.
type Plan struct {
	Instance string // the name that the instance had, if the file says
	Revision int    // how often it has been planned again
	Runs     []PlanRun
}

// A PlanRun is an entry of a plan's schedule. Its task, window and machine are -1 where the instance has none such.
type PlanRun struct {
	problem.Placement
	ID, Label string
	End       int64
	Timed     bool // Start and End could be read as times of the instance
}

// ReadPlan reads a result in JSON, or a table with the columns id and start.
func ReadPlan(path string, in *problem.Instance, options Options) (*Plan, error) {
	options.Zone = cmp.Or(options.Zone, in.Units.Zone)
	c, err := readClaim(path, options)
	if err != nil {
		return nil, err
	}
	plan, index, reader, gone := &Plan{Instance: c.instance, Revision: atoi(c.revision)}, in.Index(), c.timesOf(in), 0
	for _, entry := range c.entries {
		run := PlanRun{Placement: problem.Placement{Task: -1, Window: -1, Machine: slices.Index(in.Machines, entry.machine)}, ID: entry.id, Label: entry.label}
		if task, known := index[entry.id]; known {
			run.Task = task
		} else {
			gone++
		}
		if window, err := strconv.Atoi(entry.window); err == nil {
			run.Window = window
		}
		start, err := reader.point(entry.line, entry.start, column{})
		end, otherErr := reader.point(entry.line, cmp.Or(entry.end, entry.start), column{})
		if run.Timed = err == nil && otherErr == nil; run.Timed {
			run.Start, run.End = start.scaled(in.Units.TimeDecimals), end.scaled(in.Units.TimeDecimals)
		}
		if run.Timed && run.Task >= 0 && entry.end != "" && in.Tasks[run.Task].Flexible() {
			run.Short = in.Tasks[run.Task].DurationIn(run.Window) - (run.End - run.Start)
		}
		plan.Runs = append(plan.Runs, run)
	}
	if gone > 0 {
		c.warn(0, "%d of its tasks are no longer in the instance", gone)
	}
	return plan, nil
}

// Schedule returns the runs of the tasks that the instance still has, as a start for solver.Options.
func (p *Plan) Schedule() problem.Schedule {
	schedule := problem.Schedule{}
	for _, run := range p.Runs {
		if run.Task >= 0 {
			schedule = append(schedule, run.Placement)
		}
	}
	return schedule
}

// ReadStart returns the schedule of ReadPlan.
func ReadStart(path string, in *problem.Instance, options Options) (problem.Schedule, error) {
	plan, err := ReadPlan(path, in, options)
	if err != nil {
		return nil, err
	}
	return plan.Schedule(), nil
}

// ReadTime reads a point in time as an instance's file would give it. One between two of its times becomes the later.
func ReadTime(written string, in *problem.Instance) (int64, error) {
	c := &claim{source: newSource("", Options{Zone: in.Units.Zone})}
	n, err := c.timesOf(in).point(0, written, column{})
	if err != nil {
		return 0, fmt.Errorf("%q %w", text.Short(written), err)
	}
	at, aDay := n.scaled(in.Units.TimeDecimals), int64(day)*powers[in.Units.TimeDecimals]
	if n.places() > in.Units.TimeDecimals && n.micro > 0 {
		at++
	}
	if first, last := in.Horizon(); in.Units.Kind == problem.Clock && at < first && at+aDay <= last { // the small hours
		at += aDay
	}
	return min(max(at, -limit.Time), limit.Time), nil
}
