package report

import (
	"fmt"
	"slices"

	"prizecut/internal/util/text"
	"prizecut/problem"
	"prizecut/solver"
)

// Why tasks are left out, and what forcing one in costs, in words.

// reasons words each omission, as the rest of a sentence that begins with its task.
func (r Report) reasons() []string {
	if len(r.Omissions) == 0 {
		return nil
	}
	reasons, used := make([]string, len(r.Omissions)), r.usage()
	for k, o := range r.Omissions {
		reasons[k] = r.reason(o, used)
	}
	return reasons
}

func (r Report) reason(o solver.Omission, used func(problem.Quota) int64) string {
	switch o.Cause {
	case solver.NoWindow:
		return "fits none of its windows"
	case solver.Past:
		return "has only windows that are past"
	case solver.Closed:
		return "has only windows in which its machines are closed"
	case solver.Stage:
		return "is a stage of " + r.list([]int{o.StageOf}) + ", which is left out"
	case solver.NoPrize:
		return "has no prize to gain"
	case solver.Costly:
		return r.price(o)
	case solver.Fits:
		return "would fit, and earn more: this schedule is not optimal"
	}
	return r.blockers(o, used)
}

// mostNamed is how many tasks or rules one reason names. The JSON and the page have all.
const mostNamed = 8

// folded words the first of some tasks and rules, and counts the others.
func (r Report) folded(tasks []int, rules []string) string {
	var others []string
	if len(tasks) > mostNamed {
		tasks, others = tasks[:mostNamed-1], []string{fmt.Sprint(len(tasks)-mostNamed+1, " more tasks")}
	}
	if len(rules) > mostNamed {
		rules = append(rules[:mostNamed-1], fmt.Sprint(len(rules)-mostNamed+1, " more rules"))
	}
	return r.list(tasks, append(others, rules...)...)
}

func (r Report) blockers(o solver.Omission, used func(problem.Quota) int64) string {
	obstacles := r.ruleWords(o.Rules, used)
	for _, name := range o.Resources {
		obstacles = append(obstacles, "the capacity of "+text.Quote(name))
	}
	blockers := r.folded(o.Blockers, obstacles)
	lead := "is blocked by " + blockers
	switch {
	case len(o.Needs) > 0 && blockers == "":
		lead = "can only run with " + r.list(o.Needs) + ", and they do not fit together"
	case len(o.Needs) > 0:
		lead = "can only run with " + r.list(o.Needs) + ", and is then blocked by " + blockers
	case blockers == "" && o.Proved:
		lead = "has no room for its least visits, its pieces or its setups"
	case blockers == "":
		return "is unexplained: a limit came first"
	}
	switch {
	case o.Minimal || o.Proved && blockers == "":
		return lead
	case o.Proved:
		return lead + ", or by fewer of them"
	}
	return lead + " where they are now; a limit came before all ways to move them were tried"
}

func (r Report) price(o solver.Omission) string {
	cost := r.Instance.Units.Prize(o.Cost)
	if !o.Proved {
		cost = "at most " + cost
	}
	in := r.Instance
	varies := func(i int) bool {
		return in.Tasks[i].Flexible() || in.Tasks[i].Penalty > 0 || in.Tasks[i].CurveIn(0) != nil
	}
	switch {
	case len(o.Blockers) == 0 && (len(o.Needs) > 0 || len(in.Limits) > 0 || hasCosts(in) || varies(o.Task)):
		return "fits, but with what it needs and its penalties at a cost of " + cost
	case slices.ContainsFunc(o.Blockers, varies):
		return fmt.Sprintf("fits only by moving or shortening %s, at a cost of %s", r.folded(o.Blockers, nil), cost)
	case len(o.Blockers) == 0:
		return "fits only where it earns nothing, at a cost of " + cost
	}
	return fmt.Sprintf("fits only by moving %s to poorer windows, at a cost of %s", r.folded(o.Blockers, nil), cost)
}

// hasCosts reports whether a run can cost anything beside its own penalty.
func hasCosts(in *problem.Instance) bool {
	for _, terms := range in.MachineTerms {
		if terms.Cost > 0 || terms.SetupCosts != nil {
			return true
		}
	}
	return in.SetupCost > 0 || in.MakespanCost > 0 || in.SetupCosts != nil || in.FamilyCosts != nil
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
		return fmt.Sprintf("%s costs from %s to %s: the best plan found with it earns %s", forcing, prize(least),
			prize(most), prize(r.Forced.Result.Objective))
	default:
		return fmt.Sprintf("%s costs %s: the best prize is then %s", forcing, prize(most),
			prize(r.Forced.Result.Objective))
	}
}
