package sweep

import (
	"context"
	"errors"
	"math"
)

// A summit is a pass that seeks only the schedules at the top of the gap. Few labels can reach those, and they die out
// early in time. So it lowers the bound by far more than a search of the same work that must cut labels off.

const (
	summitAfter  = 50_000_000 // the work of a search; until then, the next may well be a proof
	summitParts  = 24         // of the gap, one of which a summit takes
	summitGrowth = 3          // of the work, from one to the next
)

// errFutile ends a pass that is no longer worth its work.
var errFutile = errors.New("futile")

// summitBudget is the work of the next search for the sweep whose summits give the best bound, and a quarter for another.
// One direction of time is mostly far better at it. And where even the first is dear, it must not put off the searches.
func (s *Sweep) summitBudget() int64 {
	switch {
	case s.lastSearch < summitAfter || len(s.in.Tasks) > leanTasks:
		return 0
	case s.bound > s.board.Bound() || !s.summitsGain:
		return s.lastSearch
	case s.Leads():
		return summitGrowth * widening * s.lastSearch
	}
	return widening * s.lastSearch
}

// Leads reports whether long summits of this sweep give the best bound, across a wide gap. They then
// gain more than any search.
func (s *Sweep) Leads() bool {
	return s.summitsGain && s.lastSummit > summitAfter && s.bound <= s.board.Bound() && s.board.Wide()
}

// lower takes summits off the bound, for as long as the next is likely to fit into a budget, which they may raise.
func (s *Sweep) lower(ctx context.Context, budget func() int64) error {
	for began := s.work; ; {
		left := budget() - (s.work - began)
		floor, bound := s.board.Floor(), min(s.bound, s.board.Bound())
		below := bound - 1 - (bound-floor)/summitParts
		if below <= floor || s.lastSummit >= left/summitGrowth {
			break
		}
		before := s.work
		err := s.summit(ctx, below, left)
		if s.lastSummit, s.summitsGain = s.work-before, err == nil; errors.Is(err, errFutile) {
			break
		} else if errors.Is(err, ErrMemory) {
			s.lastSummit = math.MaxInt64
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

// summit finds the best schedule above some prize, or lowers the bound to that.
func (s *Sweep) summit(ctx context.Context, below, maxWork int64) error {
	p := s.newPass(math.MaxInt32)
	p.in, p.mix = s.pricer.Preview(s.in, float64(below+1)-p.margin), nil
	p.floor = func() int64 { return max(s.board.Floor(), below) }
	p.futile = func() bool { return p.work > maxWork || s.board.Bound() <= below }
	var err error
	if len(p.in.Slots) > 0 && !p.in.Impossible() {
		err = s.run(ctx, p)
	}
	if s.work += s.pricer.Charge(); err != nil {
		return err
	} else if p.exhausted { // only then has it cut labels off
		return ErrMemory
	}
	s.record(below)
	return nil
}
