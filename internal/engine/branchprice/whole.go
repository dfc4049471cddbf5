package branchprice

import (
	"context"
	"errors"
	"slices"

	"prizecut/schedule"
	"prizecut/solver/cut"
)

// Where the flows take each slot wholly or not at all, the scheduler has the last word. This alone
// would end the search, whatever the prices are.

// whenWhole splits the node in hand, or returns no nodes if it holds nothing better than the best.
func (s *Search) whenWhole(ctx context.Context, t tally) (first, second *node, err error) {
	var slots []int
	for i, task := range s.in.Tasks {
		best := -1
		for slot := task.First; slot < task.End; slot++ {
			if s.ranges[slot].Open() && (s.required[i] || t.shares[slot] > 0.5) && (best < 0 || t.shares[slot] > t.shares[best]) {
				best = slot
			}
		}
		if best >= 0 {
			slots = append(slots, best)
		}
	}
	loose := func(slot int) bool { return s.ranges[slot].Open() && !s.isForced(slot) }
	first, second = s.byTime(t)
	if s.scheduler.MaxWork = tuning.patience; first == nil && !slices.ContainsFunc(slots, loose) {
		s.scheduler.MaxWork = 0
	}
	feasible, err := s.Feasible(ctx, slots)
	if err == nil && !feasible {
		var cuts [][]int
		cuts, err = cut.Chunks{}.Strengthen(ctx, s, slots)
		if slots = cuts[0]; !slices.ContainsFunc(slots, loose) {
			return nil, nil, nil
		}
	}
	if err != nil && !errors.Is(err, schedule.ErrTooHard) {
		return nil, nil, err
	}
	// Halving a time ends only slowly, so a cut that it has not mended by some depth is split instead.
	k := slices.IndexFunc(slots, loose)
	if first != nil && (k < 0 || s.node.depth < 4*len(s.in.Tasks)) {
		return first, second, nil
	}
	var slot int
	if k >= 0 {
		slot = slots[k]
	} else if slot = firstWhere(len(s.ranges), loose); slot < 0 {
		return nil, nil, nil
	}
	return s.force(s.node.child(), slot), s.close(s.node.child(), slot, slot+1), nil
}

func firstWhere(count int, holds func(int) bool) int {
	for i := range count {
		if holds(i) {
			return i
		}
	}
	return -1
}

// Feasible asks the scheduler, and offers its schedule.
func (s *Search) Feasible(ctx context.Context, slots []int) (bool, error) {
	found, feasible, err := s.scheduler.Schedule(ctx, slots)
	if feasible {
		s.shared.Offer(found)
	}
	return feasible, err
}
