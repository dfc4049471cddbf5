package format

import (
	"cmp"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// detour finds tasks for which the setup from i to k exceeds the way through j. To stay linear in
// a large matrix it tries only the j nearest to each i, which is all of them up to 400 tasks.
func detour(in *problem.Instance) (i, j, k int, found bool) {
	n := len(in.Setups)
	nearest, shortest := make([]int, n), make([]int64, n)
	for j := range shortest {
		task := &in.Tasks[j]
		shortest[j] = task.DurationIn(0)
		for k := range task.Windows {
			shortest[j] = min(shortest[j], task.DurationIn(k))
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
