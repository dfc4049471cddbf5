package clauses

import (
	"cmp"
	"context"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

// What is left to do under ties once it is known which slots run.

// settle decides on something that parts the first slots to clash at their earliest starts. If none do, it offers the
// schedule. It reports false on a conflict.
func (s *Search) settle() bool {
	var slots []int
	var starts []int64
	for slot := range s.slots {
		if s.holds(s.runs(slot)) {
			slots, starts = append(slots, slot), append(starts, s.values[start(slot)])
		}
	}
	s.work += 2*int64(s.slots) + 150*int64(len(slots))
	if value, _ := s.in.Worth(slots); value <= s.shared.Incumbent() {
		s.rows.charge(s.in, slots)
		return true
	}
	clash, found := s.in.FirstClash(slots, starts)
	switch {
	case !found:
		s.shared.Offer(s.in.Timed(slots, starts))
		return true
	case clash.Overload:
		s.decide(s.soonest(slots, clash))
		return true
	}
	var causes []fact
	for _, arc := range clash.Arcs {
		i, j := slots[arc.From], slots[arc.To]
		k := s.orders.between(i, j)
		if k < 0 {
			k = s.orders.pair(i, j)
		}
		if !s.orders.settled(k) {
			s.decide(s.orders.roomier(k))
			return true
		} else if !s.holds(s.orders.list[k].fact) {
			k++
		}
		causes = append(causes, s.orders.list[k].fact, s.runs(i))
	}
	return s.fail(causes...) // the orders of runs that take no time form a cycle
}

// soonest returns the fact that a slot of an overload takes its first start: the earliest of those with a choice.
func (s *Search) soonest(slots []int, clash core.Clash) fact {
	var open []int
	for _, arc := range clash.Arcs {
		if slot := slots[arc.From]; s.latest(slot) > s.values[start(slot)] {
			open = append(open, slot)
		}
	}
	slot := slices.MinFunc(open, func(a, b int) int {
		return cmp.Or(cmp.Compare(s.values[start(a)], s.values[start(b)]), cmp.Compare(s.latest(a), s.latest(b)))
	})
	return s.by(slot, s.values[start(slot)])
}

// Schedule runs some slots of an instance with ties, or reports that they cannot all run. After each step it tells
// stop its work so far.
func Schedule(ctx context.Context, in *core.Instance, slots []int, stop func(work int64) error) (core.Schedule, bool, error) {
	part := in.Only(slots)
	state := shared.New(part, nil)
	for search := New(part, state); !state.Closed(); {
		if err := cmp.Or(search.Step(ctx), state.Err(), stop(search.Work())); err != nil {
			return nil, false, err
		}
	}
	best, found := state.Best()
	schedule := slices.Clone(best)
	for k := range schedule {
		p := &schedule[k]
		*p = in.Slots[slots[p.Slot]].At(p.Machine, p.Start)
		p.Slot = slots[best[k].Slot]
	}
	return schedule, found, nil
}
