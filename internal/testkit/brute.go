package testkit

import (
	"slices"

	"prizecut/problem"
)

// Best tries every sequence, with each task in each window and on each machine, and returns the
// highest prize of those that hold all required tasks. It tries only earliest starts, so unlike the oracle, against
// which it is tested, it can take times of any size.
func Best(in *problem.Instance) (best int64, feasible bool) {
	var extend func(schedule problem.Schedule)
	extend = func(schedule problem.Schedule) {
		var open []int
		complete, most := true, in.Prize(schedule)
		for j, task := range in.Tasks {
			if slices.ContainsFunc(schedule, func(p problem.Placement) bool { return p.Task == j }) {
				continue
			}
			var richest int64
			for k := range task.Windows {
				richest = max(richest, task.PrizeIn(k))
			}
			open, complete, most = append(open, j), complete && !task.Required, most+richest
		}
		if prize := in.Prize(schedule); complete && (!feasible || prize > best) {
			best, feasible = prize, true
		}
		for _, j := range open {
			for k := range in.Tasks[j].Windows {
				for machine := range max(len(in.Machines), 1) {
					if p, fits := place(in, schedule, problem.Placement{Task: j, Window: k, Machine: machine}); fits &&
						(!feasible || most > best) {
						extend(append(schedule, p))
					}
				}
			}
		}
	}
	extend(make(problem.Schedule, 0, len(in.Tasks)))
	return best, feasible
}

// place starts a task as early as a schedule lets it. Each schedule has a form in which that is no
// sooner than the start before, so only those fit.
func place(in *problem.Instance, schedule problem.Schedule, p problem.Placement) (_ problem.Placement, fits bool) {
	task := &in.Tasks[p.Task]
	if own := task.Mode(p.Window).Machine; own != "" && own != in.Machines[p.Machine] {
		return p, false
	}
	p.Start = task.Windows[p.Window].Release
	for _, q := range schedule {
		if a, b := in.Tasks[q.Task].Resource, task.Resource; q.Machine == p.Machine {
			p.Start = max(p.Start, in.End(q)+in.Setup(q.Task, p.Task))
		} else if a != nil && b != nil && a.Name == b.Name {
			p.Start = max(p.Start, in.End(q)+a.After+b.Before)
		}
	}
	return p, in.End(p) <= task.Windows[p.Window].Deadline &&
		(len(schedule) == 0 || p.Start >= schedule[len(schedule)-1].Start)
}

// CanAllRun reports by brute force whether some tasks can all run.
func CanAllRun(in *problem.Instance, tasks []int) bool {
	_, feasible := Best(Only(in, tasks))
	return feasible
}

// Only returns the instance in which some tasks must run, and the others cannot.
func Only(in *problem.Instance, tasks []int) *problem.Instance {
	only := *in
	only.Tasks = slices.Clone(in.Tasks)
	for i := range only.Tasks {
		if only.Tasks[i].Required = slices.Contains(tasks, i); !only.Tasks[i].Required {
			only.Tasks[i].Windows = nil
		}
	}
	return &only
}
