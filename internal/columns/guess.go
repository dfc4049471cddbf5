package columns

import (
	"cmp"
	"context"
	"slices"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/paths"
)

// Schedules from flows.

// guide rounds the root's flows, and shows them to the other searches.
func (s *Search) guide(ctx context.Context) {
	t := s.tally(s.pricer.flows())
	s.round(ctx, t)
	guide := board.Guide{Prices: s.mildPrices(), Slots: t.slots}
	for i, task := range s.in.Tasks {
		if !task.Required { // a negative price says nothing in its favour
			guide.Prices[i] = max(guide.Prices[i], 0)
		}
	}
	if s.Show != nil {
		for _, f := range t.flows {
			for _, stop := range f.Stops {
				guide.Mix = append(guide.Mix, core.Use{Task: s.in.Slots[stop.Slot].Task, Start: stop.Start, Share: f.share})
			}
		}
	}
	s.board.SetGuide(guide)
}

// round offers the schedule that takes the largest flows first, and then what else fits.
func (s *Search) round(ctx context.Context, t tally) {
	slices.SortStableFunc(t.flows, func(a, b flow) int { return cmp.Compare(b.share, a.share) })
	b, used := core.NewBuilder(s.in), make([]int, len(s.machines))
	type start struct {
		paths.Stop
		machine int
	}
	var starts []start
	for _, f := range t.flows {
		if used[f.Stretch] == s.machines[f.Stretch] || f.share < 0.5 && len(starts) > 0 {
			continue
		}
		for _, stop := range f.Stops {
			starts = append(starts, start{stop, s.in.Lanes[s.in.Slots[stop.Slot].Lane].First + used[f.Stretch]})
		}
		used[f.Stretch]++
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
	s.board.Offer(s.filler.Fill(ctx, b.Schedule, t.slots...))
}

const (
	divePause = 4   // after a dive, the search works so many times as long
	diveShare = 0.1 // of the open paths, that one guess fixes
)

// dive guesses that the largest flows of a node are right.
func (s *Search) dive(n *node, t tally) {
	guess, taken, fixed := n.child(), make([]bool, len(s.in.Tasks)), 0
	guess.diving = true
	open := 0.0
	for _, f := range t.flows {
		if f.share < 1-fractional {
			open += f.share
		}
	}
	for _, f := range t.flows {
		if f.share < 1-fractional && fixed > 0 && float64(fixed) >= diveShare*open {
			break
		}
		if f.share >= 1-fractional || s.forced(f.Path) || slices.ContainsFunc(f.Stops, func(stop paths.Stop) bool { return taken[s.in.Slots[stop.Slot].Task] }) {
			continue
		}
		own := map[int]bool{}
		for _, stop := range f.Stops {
			taken[s.in.Slots[stop.Slot].Task], own[stop.Slot] = true, true
			s.force(guess, stop.Slot)
			if s.machines[f.Stretch] > 1 || s.in.TaskOf(stop.Slot).Resource != core.NoResource {
				guess.changes = append(guess.changes, change{stop.Slot, paths.Range{First: stop.Start, Last: stop.Start}})
			}
		}
		for _, slot := range s.finder.SlotsOf(f.Stretch) {
			if s.machines[f.Stretch] == 1 && !own[slot] {
				guess.changes = append(guess.changes, change{slot, paths.Closed})
			}
		}
		fixed++
	}
	s.diveAt += divePause * (s.Work() - s.dived)
	if !n.diving {
		s.diveAt = s.Work()
	}
	if s.node, s.dived = nil, s.Work(); fixed > 0 && n.depth < s.root.depth+4*len(s.in.Tasks) {
		s.enter(guess)
	}
}

// forced reports whether each slot of a path must run, and can hardly move.
func (s *Search) forced(p paths.Path) bool {
	return !slices.ContainsFunc(p.Stops, func(stop paths.Stop) bool {
		r := s.ranges[stop.Slot]
		return !s.isForced(stop.Slot) || s.machines[p.Stretch] > 1 && r.First < r.Last
	})
}
