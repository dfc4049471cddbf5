// Package report writes a result as JSON, CSV, a table for a terminal, a calendar or a Gantt page. In
// each, a task's id stays text.
package report

import (
	"fmt"
	"slices"
	"strings"

	"prizecut/problem"
	"prizecut/problem/format"
	"prizecut/solver"
)

// A Report is a result with its instance and, optionally, explanations.
type Report struct {
	Instance  *problem.Instance
	Result    *solver.Result
	Omissions []solver.Omission // from solver.Explain
	Forced    *Forced
	Earlier   *format.Plan // that the solve began from, or nil
}

// revision counts how often the instance has been planned again.
func (r Report) revision() int {
	if r.Earlier == nil {
		return 0
	}
	return r.Earlier.Revision + 1
}

// Forced is the result of solver.Force for the task at index Task.
type Forced struct {
	Task   int
	Result *solver.Result
}

func (r Report) ids(tasks []int) []string {
	ids := make([]string, len(tasks))
	for i, task := range tasks {
		ids[i] = r.Instance.Tasks[task].ID
	}
	return ids
}

// list words tasks as "a", "b" and "c".
func (r Report) list(tasks []int) string {
	words := r.ids(tasks)
	for i, id := range words {
		words[i] = fmt.Sprintf("%q", id)
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// machine returns the id of a placement's machine, which is empty where the instance names none.
func (r Report) machine(p problem.Placement) string {
	if len(r.Instance.Machines) == 0 {
		return ""
	}
	return r.Instance.Machines[p.Machine]
}

func (r Report) prize(p problem.Placement) string {
	return r.Instance.Units.Prize(r.Instance.Tasks[p.Task].PrizeIn(p.Window))
}

func (r Report) hasLabels() bool {
	return slices.ContainsFunc(r.Instance.Tasks, func(task problem.Task) bool { return task.Label != "" })
}

// shown returns the schedule or, without one, the closest to it.
func (r Report) shown() problem.Schedule {
	if r.Result.Closest != nil {
		return r.Result.Closest.Schedule
	}
	return r.Result.Schedule
}

// shortfall says what the closest schedule lacks.
func (r Report) shortfall() string {
	closest := r.Result.Closest
	return fmt.Sprintf("the closest schedule runs %d of the %d required tasks, and lacks %s",
		len(closest.Schedule), len(closest.Schedule)+len(closest.Missing), r.list(closest.Missing))
}

// headline says in one sentence how the solve ended.
func (r Report) headline() string {
	result, prize := r.Result, r.Instance.Units.Prize
	switch result.Status {
	case solver.Optimal:
		return fmt.Sprintf("optimal, prize %s, proved by %s", prize(result.Objective), result.ProvedBy)
	case solver.Feasible:
		return fmt.Sprintf("feasible, prize %s, bound %s, gap %.2f%% (stopped: %s)", prize(result.Objective), prize(result.Bound), 100*result.Gap(), result.Stopped)
	case solver.Unknown:
		return fmt.Sprintf("unknown: found no schedule with all required tasks, bound %s (stopped: %s)", prize(result.Bound), result.Stopped)
	}
	return "infeasible: " + r.conflict(result)
}

func (r Report) conflict(result *solver.Result) string {
	switch {
	case result.Stopped != "":
		return fmt.Sprintf("the required tasks %s cannot all run; fewer may conflict too (stopped: %s)", r.list(result.Conflict), result.Stopped)
	case len(result.Conflict) == 1:
		return fmt.Sprintf("the required task %s fits none of its windows", r.list(result.Conflict))
	}
	return fmt.Sprintf("the required tasks %s cannot all run; without any one of them, the others can", r.list(result.Conflict))
}

func (r Report) why(o solver.Omission) string {
	switch o.Cause {
	case solver.NoWindow:
		return "fits none of its windows"
	case solver.NoPrize:
		return "has no prize to gain"
	case solver.Blocked:
		return r.blockers(o)
	case solver.Costly:
		return r.price(o)
	case solver.Fits:
		return "would fit, and earn more: this schedule is not optimal"
	}
	return "is unexplained: a limit came first"
}

func (r Report) blockers(o solver.Omission) string {
	switch {
	case o.Minimal:
		return "is blocked by " + r.list(o.Blockers)
	case o.Proved:
		return "is blocked by " + r.list(o.Blockers) + ", or by fewer of them"
	}
	return "is blocked by " + r.list(o.Blockers) + " where they are now; a limit came before all ways to move them were tried"
}

func (r Report) price(o solver.Omission) string {
	cost := r.Instance.Units.Prize(o.Cost)
	if !o.Proved {
		cost = "at most " + cost
	}
	if len(o.Blockers) == 0 {
		return "fits only where it earns nothing, at a cost of " + cost
	}
	return fmt.Sprintf("fits only by moving %s to poorer windows, at a cost of %s", r.list(o.Blockers), cost)
}

// loss returns the least and the most that forcing the task in can cost. They are equal when both
// solves are proved.
func (r Report) loss() (least, most int64, known bool) {
	forced := r.Forced.Result
	if !r.Result.HasSchedule() || !forced.HasSchedule() {
		return 0, 0, false
	}
	return max(r.Result.Objective-forced.Bound, 0), r.Result.Bound - forced.Objective, true
}

func (r Report) cost() string {
	prize, forcing := r.Instance.Units.Prize, "forcing "+r.list([]int{r.Forced.Task})+" in"
	switch least, most, known := r.loss(); {
	case r.Forced.Result.Status == solver.Infeasible:
		return forcing + " is impossible: " + r.conflict(r.Forced.Result)
	case !known:
		return forcing + " has an unknown cost: a limit came first"
	case least < most:
		return fmt.Sprintf("%s costs from %s to %s", forcing, prize(least), prize(most))
	default:
		return fmt.Sprintf("%s costs %s: the best prize is then %s", forcing, prize(most), prize(r.Forced.Result.Objective))
	}
}
