// Package report writes a result as JSON, CSV, a table for a terminal, a calendar or a Gantt page. In
// each, a task's id stays text.
package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"prizecut/internal/util/text"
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
	Now       *int64       // as in solver.Options, for the page
	Keep      []int
	// Plan is the name that the UIDs of a calendar are made from, unless Earlier has one. By default
	// it is the instance's.
	Plan string
}

// planID returns that name, which only a plan with dates needs.
func (r Report) planID() string {
	if r.Instance.Units.Kind != problem.Date {
		return ""
	}
	return cmp.Or(cmp.Or(r.Earlier, new(format.Plan)).ID, r.Plan, r.Instance.Name)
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

// list words tasks, and then some rules, as "a", "b" and "c".
func (r Report) list(tasks []int, rules ...string) string {
	words := r.ids(tasks)
	for i, id := range words {
		words[i] = text.Quote(id)
	}
	words = append(words, rules...)
	if len(words) > 1 {
		return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
	}
	return strings.Join(words, "")
}

// machine returns the id of the one at an index, which is empty where the instance names none.
func (r Report) machine(index int) string {
	if len(r.Instance.Machines) == 0 {
		return ""
	}
	return r.Instance.Machines[index]
}

// machines words all that a placement holds.
func (r Report) machines(p problem.Placement) string {
	return strings.Join(append([]string{r.machine(p.Machine)}, r.Instance.Tasks[p.Task].TermsIn(p.Window).With...),
		" + ")
}

// notes words what each run has beside its times: its part, the further machines that it holds, and its lateness.
func (r Report) notes(schedule problem.Schedule) []string {
	notes, parts := make([]string, len(schedule)), r.parts(schedule)
	for k, e := range r.Instance.Earnings(schedule) {
		var words []string
		task := &r.Instance.Tasks[schedule[k].Task]
		if task.Split > 0 && parts[k] > 0 {
			words = append(words, fmt.Sprint("piece ", parts[k]))
		}
		if with := task.TermsIn(schedule[k].Window).With; len(with) > 0 {
			words = append(words, "with "+strings.Join(with, ", "))
		}
		if e.Late > 0 {
			words = append(words, "late by "+r.Instance.Units.Length(e.Late))
		}
		notes[k] = strings.Join(words, "; ")
	}
	return notes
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
	missing, required := r.Result.Closest.Missing, len(r.Result.Closest.Missing)
	if required == 0 {
		return "the closest schedule lacks no required task, but misses the minimum of a limit"
	}
	required += countTasks(slices.DeleteFunc(slices.Clone(r.shown()), func(p problem.Placement) bool {
		return !r.Instance.Tasks[p.Task].Required
	}))
	return fmt.Sprintf("the closest schedule runs %d of the %d required tasks, and lacks %s", required-len(missing),
		required, r.folded(missing, nil))
}

// headline says in one sentence how the solve ended.
func (r Report) headline() string {
	result, prize := r.Result, r.Instance.Units.Prize
	switch result.Status {
	case solver.Optimal:
		return fmt.Sprintf("optimal, prize %s, proved by %s", prize(result.Objective), result.ProvedBy)
	case solver.Feasible:
		return fmt.Sprintf("feasible, prize %s, bound %s, gap %.2f%% (stopped: %s)", prize(result.Objective),
			prize(result.Bound), 100*result.Gap(), result.Stopped)
	case solver.Unknown:
		return fmt.Sprintf("unknown: found no schedule with all required tasks, bound %s (stopped: %s)",
			prize(result.Bound), result.Stopped)
	}
	return "infeasible: " + r.conflict(result)
}

func (r Report) conflict(result *solver.Result) string {
	switch rules := r.ruleWords(result.ConflictRules, nil); {
	case len(rules) > 0:
		return r.conflictWithRules(result, rules)
	case len(result.Conflict) == 1 && result.Stopped == "" && isTied(&r.Instance.Tasks[result.Conflict[0]]):
		return fmt.Sprintf("the required task %s cannot run with its visits or pieces, and the tasks that must run with it", r.list(result.Conflict))
	case result.Stopped != "":
		return fmt.Sprintf("the required tasks %s cannot all run; fewer may conflict too (stopped: %s)",
			r.list(result.Conflict), result.Stopped)
	case len(result.Conflict) == 1:
		return fmt.Sprintf("the required task %s fits none of its windows", r.list(result.Conflict))
	}
	return fmt.Sprintf("the required tasks %s cannot all run; without any one of them, the others can",
		r.list(result.Conflict))
}

func isTied(task *problem.Task) bool {
	return len(task.Needs) > 0 || task.Together != "" || task.Visits != nil || task.Split > 0
}

func (r Report) conflictWithRules(result *solver.Result, rules []string) string {
	sentence := "no schedule keeps " + r.list(nil, rules...)
	if len(result.Conflict) > 0 {
		sentence = "no schedule runs the required " + r.list(result.Conflict) + " and keeps " + r.list(nil, rules...)
	}
	if result.Stopped != "" {
		return sentence + "; fewer of these may conflict too (stopped: " + result.Stopped + ")"
	}
	return sentence
}
