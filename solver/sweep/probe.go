package sweep

import (
	"context"
	"errors"
	"math"
)

// A probe is a pass that seeks only the schedules at the top of the gap. Few labels can reach those, and they die out
// early in time. So it lowers the bound by far more than a search of the same work that must cut labels off.

// errFutile ends a pass that is no longer worth its work.
var errFutile = errors.New("futile")

// probeBudget returns the work that probes may take before the next search. That is as much as the search will take if
// this sweep's probes give the best bound, and a quarter of it otherwise, since one direction of time is mostly far better at them.
func (s *Sweep) probeBudget() int64 {
	switch {
	case s.NoProbing || s.lastSearch < tuning.probeAfter || len(s.in.Tasks) > tuning.probeTasks:
		return 0
	case s.bound > s.shared.Bound() || !s.probesGain:
		return s.lastSearch
	case s.Leads():
		return tuning.probeGrowth * int64(tuning.widening) * s.lastSearch
	}
	return int64(tuning.widening) * s.lastSearch
}

// Leads reports whether long probes of this sweep give the best bound, across a wide gap. They then
// gain more than any search.
func (s *Sweep) Leads() bool {
	return s.probesGain && s.lastProbe > tuning.probeAfter && s.bound <= s.shared.Bound() && s.shared.Wide()
}

// lower probes ever lower bounds, for as long as the next probe is likely to fit into a budget, which they may raise.
func (s *Sweep) lower(ctx context.Context, budget func() int64) error {
	for began := s.work; ; {
		left := budget() - (s.work - began)
		incumbent, bound := s.shared.Incumbent(), min(s.bound, s.shared.Bound())
		below := bound - 1 - (bound-incumbent)/tuning.probeParts
		if below <= incumbent || s.lastProbe >= left/tuning.probeGrowth {
			break
		}
		before := s.work
		err := s.probe(ctx, below, left)
		if s.lastProbe, s.probesGain = s.work-before, err == nil; errors.Is(err, errFutile) {
			break
		} else if errors.Is(err, ErrMemory) {
			s.lastProbe = math.MaxInt64
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

// probe seeks only the schedules that earn more than below, with no limit on its width. Few labels can reach those, so
// it is quick. It finds the best of them, or shows that below is a bound.
func (s *Sweep) probe(ctx context.Context, below, maxWork int64) error {
	p := s.newPass(math.MaxInt32)
	p.incumbent = func() int64 { return max(s.shared.Incumbent(), below) }
	p.futile = func() bool { return p.work > maxWork || s.shared.Bound() <= below }
	if err := s.run(ctx, p); err != nil {
		return err
	} else if p.exhausted { // only then has it cut labels off
		return ErrMemory
	}
	s.record(below)
	return nil
}
