package solver

import (
	"slices"

	"prizecut/problem"
)

// withoutIdlers drops from a schedule the tasks that earn nothing, and that no task and no limit has any use for.
func withoutIdlers(in *problem.Instance, schedule problem.Schedule) problem.Schedule {
	if !slices.ContainsFunc(schedule, func(p problem.Placement) bool { return in.Tasks[p.Task].PrizeIn(p.Window) <= 0 }) {
		return schedule
	}
	quotas := in.Quotas(schedule)
	totals := quotas.Totals(schedule)
	// spare takes runs off the totals, unless some quota would then be missed by more.
	spare := func(runs problem.Schedule) bool {
		less := map[int]int64{}
		for _, p := range runs {
			for k, amount := range quotas.Counting(p) {
				less[k] += amount
			}
		}
		for k, amount := range less {
			if quotas.List[k].Miss(totals[k]-amount) > quotas.List[k].Miss(totals[k]) {
				return false
			}
		}
		for k, amount := range less {
			totals[k] -= amount
		}
		return true
	}
	var useful []int
	for i, runs := range byTask(schedule, len(in.Tasks)) {
		if len(runs) > 0 && (in.Tasks[i].Required || in.Prize(runs) > 0 || !spare(runs)) {
			useful = append(useful, i)
		}
	}
	kept := companions(in, useful)
	lean := slices.DeleteFunc(slices.Clone(schedule), func(p problem.Placement) bool { return !kept[p.Task] })
	if problem.Verify(in, lean) != nil || in.Objective(lean) < in.Objective(schedule) {
		return schedule
	}
	return lean
}

// companions marks some tasks, and all that must run if they do.
func companions(in *problem.Instance, tasks []int) []bool {
	marked, index, sets := make([]bool, len(in.Tasks)), in.Index(), map[string][]int{}
	for i := range in.Tasks {
		if name := in.Tasks[i].Together; name != "" {
			sets[name] = append(sets[name], i)
		}
	}
	for open := slices.Clone(tasks); len(open) > 0; open = open[1:] {
		if task := &in.Tasks[open[0]]; !marked[open[0]] {
			marked[open[0]], open = true, append(open, sets[task.Together]...)
			delete(sets, task.Together)
			for _, id := range task.Needs {
				open = append(open, index[id])
			}
		}
	}
	return marked
}
