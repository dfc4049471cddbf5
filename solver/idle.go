package solver

import (
	"slices"

	"prizecut/problem"
)

// withoutIdlers drops from a schedule the tasks that earn nothing, and that no task and no limit has any use for.
func withoutIdlers(in *problem.Instance, schedule problem.Schedule) problem.Schedule {
	runs := byTask(schedule, len(in.Tasks))
	var idlers []int
	for i := range runs {
		if len(runs[i]) > 0 && !in.Tasks[i].Required && worth(in, runs[i]) <= 0 {
			idlers = append(idlers, i)
		}
	}
	if len(idlers) == 0 {
		return schedule
	}
	// Only a check shows what a stock or a neighbour needs. That is for as many as take some tens of milliseconds.
	const checkedRuns = 100_000
	schedule = without(in, schedule, spare(in, runs, idlers, schedule))
	for _, i := range idlers[:min(len(idlers), checkedRuns/(len(schedule)+1))] {
		schedule = without(in, schedule, []int{i})
	}
	return schedule
}

// spare returns some idlers without which no quota is missed by more, and which touch no stock.
func spare(in *problem.Instance, runs []problem.Schedule, idlers []int, schedule problem.Schedule) []int {
	quotas := in.Quotas(schedule)
	totals := quotas.Totals(schedule)
	return slices.DeleteFunc(slices.Clone(idlers), func(task int) bool {
		less := map[int]int64{}
		for n, p := range runs[task] {
			for k, amount := range quotas.Counting(p, n > 0 && in.Tasks[task].Split > 0) {
				less[k] += amount
			}
		}
		for k, amount := range less {
			if q := quotas.List[k]; in.Limits[q.Limit].Stock || q.Miss(totals[k]-amount) > q.Miss(totals[k]) {
				return true
			}
		}
		for k, amount := range less {
			totals[k] -= amount
		}
		return false
	})
}

// without drops those of some tasks, in rising order, that no other needs. It keeps them if the rest would be worse or break a rule.
func without(in *problem.Instance, schedule problem.Schedule, tasks []int) problem.Schedule {
	var others []int
	for _, p := range schedule {
		if _, listed := slices.BinarySearch(tasks, p.Task); !listed {
			others = append(others, p.Task)
		}
	}
	kept := companions(in, others)
	lean := slices.DeleteFunc(slices.Clone(schedule), func(p problem.Placement) bool { return !kept[p.Task] })
	if len(lean) == len(schedule) || problem.Verify(in, lean) != nil || in.Objective(lean) < in.Objective(schedule) {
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
