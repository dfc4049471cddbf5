package schedule

import (
	"cmp"
	"context"
	"slices"

	"prizecut/internal/model"
)

// Across machines the subproblem is a project schedule with time lags. Both schedulers start each slot as early as they
// can, and branch on the ways to part the first slots that clash.

// plainNodes is how many nodes for each slot the search takes before it leaves the subproblem to the fallback.
const plainNodes = 3

func (s *BranchAndBound) solveTies(ctx context.Context, slots []int) (model.Plan, bool, error) {
	if clashesSuffice(s.m, slots) {
		n, linked := newNetwork(s.m, slots)
		nodes := plainNodes*len(slots) + 1
		found := linked && s.part(ctx, n, slots, &nodes)
		s.work += n.work
		if found {
			return n.plan(s.m, slots), true, nil
		} else if nodes >= 0 {
			return nil, false, nil
		}
	}
	plan, feasible, work, err := s.fallback(ctx, slots, s.MaxWork)
	s.work += work / stepCost
	return plan, feasible, err
}

// part reports whether further arcs can part all slots. It gives up once it has used up its nodes.
func (s *BranchAndBound) part(ctx context.Context, n *network, slots []int, nodes *int) bool {
	*nodes--
	if *nodes < 0 || ctx.Err() != nil {
		*nodes = -1
		return false
	}
	s.work += 10 * int64(len(slots))
	ways, found := firstClash(s.m, slots, n.starts)
	if !found {
		return true
	}
	slices.SortStableFunc(ways, func(a, b arc) int { return cmp.Compare(n.room(b), n.room(a)) })
	starts := slices.Clone(n.starts)
	for _, way := range ways {
		if n.post(way) && s.part(ctx, n, slots, nodes) {
			return true
		}
		n.retract(way, starts)
	}
	return false
}

// clashesSuffice reports whether any starts of some slots without a clash make a plan.
func clashesSuffice(m *model.Model, slots []int) bool {
	for _, index := range slots {
		s := &m.Slots[index]
		for seat := range s.Seats {
			if l := &m.Lanes[seat.Lane]; s.Own(s.Duration) == 0 || l.Idle || l.Count > 1 && l.Setups != nil {
				return false
			}
		}
		if slices.ContainsFunc(s.Holds, func(h model.Hold) bool { return m.Resources[h.Resource].Levels != nil }) {
			return false
		}
	}
	return true
}

// firstClash finds an early fault of some starts. Every plan of its slots keeps one of its ways, and
// the starts keep none.
func firstClash(m *model.Model, slots []int, starts []int64) (ways []arc, found bool) {
	order := make([]int, len(slots))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(starts[a], starts[b]) })
	ways, at := firstOverload(m, slots, starts, order)
	near := make([]int, 0, len(slots))
	for _, second := range order {
		if starts[second] > at {
			break
		}
		b := &m.Slots[slots[second]]
		near = slices.DeleteFunc(near, func(k int) bool {
			a := &m.Slots[slots[k]]
			pauses := a.Lane != model.None && m.Lanes[a.Lane].Setups != nil &&
				(a.Lane != b.Lane || a.Paused != b.Paused)
			return starts[k]+a.Duration+m.Reach(a) <= starts[second] && !pauses && len(a.With) == 0
		})
		for _, first := range near {
			a := &m.Slots[slots[first]]
			if ahead, ordered := m.Lag(a, b, false); ordered && starts[first]+a.Duration+ahead > starts[second] {
				behind, _ := m.Lag(b, a, false)
				return []arc{{first, second, a.Duration + ahead}, {second, first, b.Duration + behind}}, true
			}
		}
		near = append(near, second)
	}
	return ways, at < model.Never
}

// A holder is a place in a list of slots, with what it takes of a capacity.
type holder struct {
	place, resource            int // a lane counts as a resource after the others
	from, to, amount, capacity int64
}

// firstOverload returns the first time at which a capacity is exceeded, or Never. Stretches of time that overlap in
// pairs have an instant in common, so two of the holders must part.
func firstOverload(m *model.Model, slots []int, starts []int64, order []int) (ways []arc, at int64) {
	var all, active, worst []holder
	for _, k := range order {
		s := &m.Slots[slots[k]]
		if s.Lane != model.None && m.Lanes[s.Lane].Count > 1 {
			all = append(all, holder{k, len(m.Resources) + s.Lane, starts[k], starts[k] + s.Duration, 1,
				int64(m.Lanes[s.Lane].Count)})
		}
		for _, h := range s.Holds {
			if r := &m.Resources[h.Resource]; !r.Unary {
				all = append(all, holder{k, h.Resource, starts[k] - h.Before, starts[k] + s.Duration + h.After,
					h.Amount, r.Capacity})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b holder) int {
		return cmp.Or(a.resource-b.resource, cmp.Compare(a.from, b.from))
	})
	at = model.Never
	for _, h := range all {
		if h.from >= at {
			continue
		}
		active = append(slices.DeleteFunc(active, func(a holder) bool {
			return a.resource != h.resource || a.to <= h.from
		}), h)
		excess := -h.capacity
		for _, a := range active {
			excess += a.amount
		}
		if excess > 0 {
			at, worst = h.from, slices.Clone(active)
			slices.SortStableFunc(worst, func(a, b holder) int { return cmp.Compare(a.amount, b.amount) })
			for ; worst[0].amount < excess; worst = worst[1:] {
				excess -= worst[0].amount
			}
		}
	}
	for _, a := range worst {
		for _, b := range worst {
			if a != b {
				ways = append(ways, arc{a.place, b.place, a.to - starts[a.place] - b.from + starts[b.place]})
			}
		}
	}
	return ways, at
}
