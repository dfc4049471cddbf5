package improve

import (
	"slices"
	"sort"

	"prizecut/internal/core"
)

// Merge returns the richest choice among the placements of two schedules, each at its own time. Two
// schedules of a long instance are each better in some places, and this takes the best of both.
//
// Placements clash in pairs, and none clashes with one of its own schedule. So the choice is an
// independent set in a bipartite graph, which a least cut gives (Balas and Niehaus).
func (s *Search) Merge(a, b core.Schedule) core.Schedule {
	own := make([]core.Placement, len(s.in.Tasks))
	for i := range own {
		own[i].Task = none
	}
	for _, p := range a {
		own[p.Task] = p
	}
	var merged, left, right core.Schedule
	for _, p := range b {
		if own[p.Task] == p {
			merged, own[p.Task].Task = append(merged, p), none
		} else {
			right = append(right, p)
		}
	}
	for _, p := range a {
		if own[p.Task] == p {
			left = append(left, p)
		}
	}
	slices.SortStableFunc(right, byStart)
	g := s.clashes(left, right)
	reached := g.leastCut()
	for k, p := range slices.Concat(left, right) {
		if reached[k] == (k < len(left)) {
			merged = append(merged, p)
		}
	}
	s.plan.work += g.work + 150*int64(len(a)+len(b))

	// Tasks that take no time can fit in pairs and yet have no order, so the builder has the last word.
	builder := core.NewBuilder(s.in)
	for _, p := range s.in.Sorted(merged) {
		if builder.Ready(p.Machine, p.Task) <= p.Start {
			builder.Push(p)
		}
	}
	return builder.Schedule
}

// clashes returns the graph of two schedules, of which the right is sorted by start.
func (s *Search) clashes(left, right core.Schedule) *bipartite {
	_, most := s.in.PrizeRange()
	g := &bipartite{left: len(left), edges: make([][]int32, len(left)+len(right))}
	var reach, lead int64 // a placement delays none that starts more than their sum after it
	for _, p := range slices.Concat(left, right) {
		task, weight := &s.in.Tasks[p.Task], float64(p.Prize)
		if task.Required {
			weight += float64(most + 1)
		}
		g.room = append(g.room, weight)
		reach, lead = max(reach, p.Duration+max(task.Reach, task.After)), max(lead, task.Before)
	}
	place := make(map[int]int, len(right))
	for k, q := range right {
		place[q.Task] = k
	}
	for i, p := range left {
		if k, ok := place[p.Task]; ok {
			g.join(i, len(left)+k)
		}
		first := sort.Search(len(right), func(k int) bool { return right[k].Start > p.Start-reach-lead })
		for k := first; k < len(right) && right[k].Start < p.Start+reach+lead; k++ {
			if q := right[k]; q.Task != p.Task && !s.precedes(p, q) && !s.precedes(q, p) {
				g.join(i, len(left)+k)
			}
			g.work += 6
		}
	}
	return g
}

// precedes reports whether a placement is over, as far as another cares, by the time that one starts.
func (s *Search) precedes(p, q core.Placement) bool {
	first, second := &s.in.Tasks[p.Task], &s.in.Tasks[q.Task]
	return (p.Machine != q.Machine || p.End()+s.in.Setup(p.Task, q.Task) <= q.Start) &&
		(first.Resource != second.Resource || first.Resource == core.NoResource || p.End()+first.After+second.Before <= q.Start)
}
