package format

import (
	"cmp"
	"slices"

	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A Plan is an earlier result, read for the instance as it is now.
type Plan struct {
	// Instance is the one that was given, with finer times if the plan or Options.Now has those, and with the machines
	// of past runs that it no longer has.
	Instance *problem.Instance
	Now      *int64 // Options.Now
	ID       string // that its calendar's events go by
	Revision int    // how often it has been planned again
	Runs     []PlanRun
	Breaks   []problem.Pause
}

// A PlanRun is an entry of a plan's schedule. Its task, window and machine are -1 where the instance has none such.
type PlanRun struct {
	problem.Placement
	ID, Label string
	End       int64
}

// ReadPlan reads a result in JSON, or a table with the columns id and start. Without a path the plan has no runs.
func ReadPlan(path string, in *problem.Instance, options Options) (*Plan, error) {
	options.Zone = cmp.Or(options.Zone, in.Units.Zone)
	r := &result{source: newSource("", options)}
	if path != "" {
		r = readResult(path, in, options)
	}
	if r.failed() {
		return nil, r.err()
	}
	var now *value
	if options.Now != "" {
		flag := newSource("-now", options)
		flag.faults = r.faults
		now = &value{origin: origin{file: flag}, key: "the time", cell: options.Now}
	}
	in = in.Refined(readTimes(in, append(r.times(), present(now)...)))
	plan := &Plan{Instance: in, ID: string(cmp.Or(r.Plan, r.Instance)), Revision: atoi(string(r.Revision)),
		Breaks: r.pauses(in)}
	if now != nil {
		plan.Now = new(clamped(now, in))
	}
	tasks := r.findTasks(in, plan.Now)
	for _, e := range r.Schedule {
		plan.add(e, tasks[e.ID])
	}
	if gone := len(slices.DeleteFunc(slices.Clone(plan.Runs), func(run PlanRun) bool { return run.Task >= 0 })); gone >
		0 && !r.failed() {
		r.warn(0, "%d of its runs are of tasks that the instance no longer has", gone)
	}
	return plan, r.err()
}

// findTasks returns the index of the task of each id, or -1. Where an id is only a row's number, the content decides.
func (r *result) findTasks(in *problem.Instance, now *int64) map[word]int {
	tasks, index, matcher := map[word]int{}, in.Index(), in.Matcher()
	for _, e := range r.Schedule {
		if _, done := tasks[e.ID]; done {
			continue
		}
		task, known := index[string(e.ID)]
		if !known || in.Tasks[task].Numbered {
			start, doubtful := clamped(e.Start, in), false
			task, doubtful = matcher.Match(string(e.Key), string(e.Label), string(e.Prize), start,
				clamped(cmp.Or(e.End, e.Start), in))
			if doubtful && now != nil && start < *now {
				e.stop("the run %q could belong to several rows of the table, which has no ids: add a column of ids to both",
					text.Short(string(cmp.Or(e.Label, e.ID))))
			}
		}
		tasks[e.ID] = task
	}
	return tasks
}

func (p *Plan) add(e entry, task int) {
	in := p.Instance
	claim := e.claim(task, in)
	if len(in.Machines) > 0 && claim.Machine != "" && task >= 0 && p.Now != nil && claim.Start < *p.Now {
		p.Instance = in.WithClosedMachine(claim.Machine)
	}
	run := PlanRun{Placement: problem.Placement{Task: task, Window: claim.Window, Start: claim.Start,
		Machine: slices.Index(p.Instance.Machines, claim.Machine)}, ID: string(e.ID), Label: string(e.Label),
		End: claim.Start}
	if task >= 0 {
		if readings, err := p.Instance.Readings(claim); err == nil {
			run.Placement = readings[0]
		}
		run.End = in.End(run.Placement)
	}
	if claim.End != nil {
		run.Short += run.End - *claim.End
		run.End = *claim.End
	}
	p.Runs = append(p.Runs, run)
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
