package branchprice

import (
	"cmp"
	"context"
	"math"
	"slices"

	"prizecut/internal/bound/pricing"
)

// A tally sums flows up by slot.
type tally struct {
	flows  []flow
	shares []float64 // for each slot
	slots  []int     // those in use, the most used first
}

func (s *Search) tally(flows []flow) tally {
	t := tally{flows: flows, shares: make([]float64, len(s.in.Slots))}
	for _, f := range flows {
		for _, stop := range f.Stops {
			t.shares[stop.Slot] += f.share
		}
	}
	for slot, share := range t.shares {
		if share > tuning.fractional && s.ranges[slot].Open() {
			t.slots = append(t.slots, slot)
		}
	}
	slices.SortStableFunc(t.slots, func(a, b int) int { return cmp.Compare(t.shares[b], t.shares[a]) })
	s.work += 5*int64(len(t.shares)) + 100*int64(len(t.slots))
	return t
}

// branch splits the node in hand: on whether a task runs, else on where, else on when.
func (s *Search) branch(ctx context.Context, t tally) error {
	n := s.node
	if s.round(ctx, t); !s.promising(n.bound) {
		return nil
	}
	if n != s.root && n.hasPriced() {
		fixed, err := s.fix(ctx, n, s.ranges)
		if err != nil {
			return err
		}
		for slot, r := range fixed {
			if old := s.ranges[slot]; old.Open() && (!r.Open() || r.Last-r.First < (old.Last-old.First)*9/10) {
				n.changes = append(n.changes, change{slot, r})
			}
		}
	}
	first, second := s.byTask(t)
	if first == nil {
		first, second = s.bySlot(t)
	}
	if first == nil {
		var err error
		if first, second, err = s.whenWhole(ctx, t); err != nil {
			return err
		}
	}
	s.bytes += 400 + 8*int64(len(n.prices)) + 24*int64(cap(n.changes))
	if s.node = nil; first == nil {
		return nil
	}
	s.push(second)
	// While the bound is far from the best prize, it is the bound that a deep search would neglect.
	if incumbent := float64(s.shared.Incumbent()); first.bound-incumbent < 0.7*(s.bound()-incumbent) {
		s.push(first)
	} else {
		s.enter(first)
	}
	return nil
}

// isForced reports whether a slot is the only one of a required task.
func (s *Search) isForced(slot int) bool {
	task := s.in.TaskOf(slot)
	return s.required[s.in.Slots[slot].Task] && !slices.ContainsFunc(s.ranges[task.First:slot], pricing.Range.Open) &&
		!slices.ContainsFunc(s.ranges[slot+1:task.End], pricing.Range.Open)
}

// close closes the slots of a node from first up to end.
func (s *Search) close(n *node, first, end int) *node {
	for slot := first; slot < end; slot++ {
		if s.ranges[slot].Open() {
			n.changes = append(n.changes, change{slot, pricing.Closed})
		}
	}
	return n
}

func (s *Search) force(n *node, slot int) *node {
	task := s.in.TaskOf(slot)
	n.require = append(n.require, s.in.Slots[slot].Task)
	return s.close(s.close(n, task.First, slot), slot+1, task.End)
}

// byTask splits on the task whose doubt is worth most.
func (s *Search) byTask(t tally) (first, second *node) {
	best, bestScore, bestShare := -1, 0.0, 0.0
	for i, task := range s.in.Tasks {
		var share float64
		for _, own := range t.shares[task.First:task.End] {
			share += own
		}
		doubt := min(share, 1-share)
		if score := doubt * float64(task.Prize+1); doubt > tuning.fractional && score > bestScore && !s.required[i] && pricing.Runs(s.in, i, s.ranges) {
			best, bestScore, bestShare = i, score, share
		}
	}
	if best < 0 {
		return nil, nil
	}
	first, second = s.node.child(), s.close(s.node.child(), s.in.Tasks[best].First, s.in.Tasks[best].End)
	if first.require = []int{best}; bestShare < 0.5 {
		return second, first
	}
	return first, second
}

// bySlot splits a task's slots where its share is most evenly divided.
func (s *Search) bySlot(t tally) (first, second *node) {
	best, bestScore, early := -1, 0.0, false
	for _, task := range s.in.Tasks {
		var total, ahead float64
		share := func(slot int) float64 {
			if s.ranges[slot].Open() {
				return t.shares[slot]
			}
			return 0
		}
		for slot := task.First; slot < task.End; slot++ {
			total += share(slot)
		}
		for slot := task.First + 1; slot < task.End; slot++ {
			ahead += share(slot - 1)
			if doubt := min(ahead, total-ahead); doubt > tuning.fractional && doubt*float64(task.Duration+1) > bestScore {
				best, bestScore, early = slot, doubt*float64(task.Duration+1), ahead > total/2
			}
		}
	}
	if best < 0 {
		return nil, nil
	}
	task := s.in.TaskOf(best)
	first, second = s.close(s.node.child(), task.First, best), s.close(s.node.child(), best, task.End)
	if early {
		return second, first
	}
	return first, second
}

// byTime splits a slot's range where the most flow must start earlier, and the most later.
func (s *Search) byTime(t tally) (first, second *node) {
	type use struct {
		pricing.Range
		share float64
	}
	uses := map[int][]use{}
	for _, f := range t.flows {
		for k, r := range s.pricer.Leeway(nil, f.Path, s.ranges) {
			uses[f.Stops[k].Slot] = append(uses[f.Stops[k].Slot], use{r, f.share})
		}
	}
	best, bestScore, split := -1, 0.0, int64(0)
	for _, slot := range t.slots {
		for _, at := range uses[slot] {
			var early, late float64
			next := int64(math.MaxInt64)
			for _, u := range uses[slot] {
				if u.Last <= at.Last {
					early += u.share
				} else if u.First > at.Last {
					late, next = late+u.share, min(next, u.First)
				}
			}
			s.work += 3 * int64(len(uses[slot]))
			if doubt := min(early, late); doubt > tuning.fractional && doubt*math.Sqrt(float64(next-at.Last)) > bestScore {
				best, bestScore, split = slot, doubt*math.Sqrt(float64(next-at.Last)), at.Last+(next-at.Last-1)/2
			}
		}
	}
	if best < 0 {
		return nil, nil
	}
	first, second = s.node.child(), s.node.child()
	first.changes = []change{{best, pricing.Range{First: 0, Last: split}}}
	second.changes = []change{{best, pricing.Range{First: split + 1, Last: s.in.Span}}}
	return first, second
}
