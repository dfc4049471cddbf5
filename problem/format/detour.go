package format

import (
	"cmp"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// doubtDetours warns where the rule of pairs binds more than that of neighbours would.
func (d *draft) doubtDetours(in *problem.Instance) {
	if in.SetupRule != problem.Pairs {
		return
	}
	if in.Families != nil {
		in = byFamily(in)
	}
	if i, j, k, found := detour(in); found {
		d.warn(d.setupsLine, "the setup from %q to %q is longer than the way through %q; setups bind every pair of tasks, not only neighbours, unless you give setup_rule: next",
			in.Tasks[i].ID, in.Tasks[k].ID, in.Tasks[j].ID)
	}
}

// byFamily returns an instance with a task and a row of setups for each of the first families: its shortest.
func byFamily(in *problem.Instance) *problem.Instance {
	const most = 400
	each, places := new(problem.Instance), map[string]int{}
	for _, task := range in.Tasks {
		if at, known := places[task.Family]; known {
			each.Tasks[at].Duration = min(each.Tasks[at].Duration, task.ShortestIn(0))
		} else if len(places) < most {
			places[task.Family], each.Tasks = len(places), append(each.Tasks, problem.Task{ID: task.Family, Duration: task.ShortestIn(0)})
		}
	}
	for _, from := range each.Tasks {
		row := make([]int64, len(each.Tasks))
		for j, to := range each.Tasks {
			row[j] = in.Families[from.ID][to.ID]
		}
		each.Setups = append(each.Setups, row)
	}
	return each
}

// detour finds tasks for which the setup from i to k exceeds the way through j. To stay linear in
// a large matrix it tries only the j nearest to each i, which is all of them up to 400 tasks.
func detour(in *problem.Instance) (i, j, k int, found bool) {
	n := len(in.Setups)
	nearest, shortest := make([]int, n), make([]int64, n)
	for j := range shortest {
		task := &in.Tasks[j]
		shortest[j] = task.ShortestIn(0)
		for k := range task.Windows {
			shortest[j] = min(shortest[j], task.ShortestIn(k))
		}
	}
	for i, row := range in.Setups {
		way := func(j int) int64 { return min(row[j], limit.Span) + shortest[j] }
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
