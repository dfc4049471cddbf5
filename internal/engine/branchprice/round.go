package branchprice

import (
	"cmp"
	"context"
	"slices"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

// Schedules from flows.

// guide rounds the root's flows, and shows them to the other searches.
func (s *Search) guide(ctx context.Context) {
	t := s.tally(s.dual.flows())
	s.round(ctx, t)
	guide := shared.Guide{Prices: slices.Clone(s.root.prices[:len(s.in.Tasks)]), Slots: t.slots}
	s.shared.SetGuide(guide)
}

// round offers the schedule that takes the largest flows first, and then what else fits.
func (s *Search) round(ctx context.Context, t tally) {
	slices.SortStableFunc(t.flows, func(a, b flow) int { return cmp.Compare(b.share, a.share) })
	b, used := core.NewBuilder(s.in), make([]int, len(s.machines))
	type start struct {
		pricing.Stop
		machine int
	}
	var starts []start
	for _, f := range t.flows {
		if used[f.Block] == s.machines[f.Block] || f.share < 0.5 && len(starts) > 0 {
			continue
		}
		for _, stop := range f.Stops {
			starts = append(starts, start{stop, s.in.Lanes[s.in.Slots[stop.Slot].Lane].First + used[f.Block]})
		}
		used[f.Block]++
	}
	slices.SortStableFunc(starts, func(a, b start) int { return cmp.Compare(a.Start, b.Start) })
	runs := make([]bool, len(s.in.Tasks))
	for _, at := range starts {
		slot := s.in.Slots[at.Slot]
		if from := max(slot.Release, b.Ready(at.machine, slot.Task)); from <= slot.Latest() && !runs[slot.Task] {
			runs[slot.Task] = true
			b.Push(slot.At(at.machine, from))
		}
	}
	s.work += 150 * int64(len(starts))
	s.shared.Offer(s.filler.Fill(ctx, b.Schedule, t.slots...))
}
