package portfolio

import (
	"context"

	"prizecut/internal/bound/tied"
	"prizecut/internal/engine/beam"
	"prizecut/internal/portfolio/shared"
)

// The subsolvers that work on a grid of time.

// A gridBound lowers the Lagrangian bound. On one machine it leaves completion bounds for the labels.
type gridBound struct {
	assignment
	bound   *tied.Gridded
	shownAt int64 // the work at the last of those
}

func newGridBound(a assignment) subsolver { return &gridBound{assignment: a} }

func (s *gridBound) Work() int64 {
	if s.bound == nil {
		return 0
	}
	return s.bound.Work()
}

func (s *gridBound) standing() standing {
	if s.bound != nil && s.bound.Settled() {
		return stagnant
	}
	return usual
}

func (s *gridBound) Step(ctx context.Context) error {
	if s.bound == nil {
		s.bound = tied.NewGridded(s.in, s.memory(pricingMemory))
	}
	incumbent := s.shared.Incumbent()
	s.bound.Aim(incumbent + 1)
	for until := s.Work() + min(s.Work()/4+1, 3*millisecond); s.Work() < until; {
		if err := s.bound.Step(ctx); err != nil {
			return err
		}
	}
	s.shared.Tighten(max(shared.Whole(s.bound.Value()), incumbent))
	s.shared.SetGuide(shared.Guide{Rows: s.bound.RowPrices(), Runs: s.bound.Used()})
	if last := s.onGrid.Load(); !s.bound.Completes() || s.Work() < s.shownAt*5/4 || last != nil && last.Bound <= s.bound.Value() {
		return nil
	}
	completion, err := s.bound.Completion(ctx)
	if s.shownAt = s.Work(); err == nil {
		s.onGrid.Store(completion)
	}
	return err
}

// A beamSearch is labelling on the grid: searches of growing width, on the lowest completion bound so far.
type beamSearch struct {
	assignment
	search *beam.Search // nil between two
	width  int
	work   int64 // of those that have ended
}

func newBeam(a assignment) subsolver { return &beamSearch{assignment: a} }

func (s *beamSearch) waits() bool { return s.onGrid.Load() == nil }

func (s *beamSearch) Work() int64 {
	if s.search == nil {
		return s.work
	}
	return s.work + s.search.Work()
}

func (s *beamSearch) Step(ctx context.Context) error {
	if s.search == nil {
		s.width = 2*s.width + 1
		s.search = beam.New(s.in, s.shared, s.onGrid.Load(), s.width)
	}
	for until := s.Work() + 3*millisecond; s.Work() < until && ctx.Err() == nil; {
		switch {
		case s.search.Bytes() > s.memory(layerMemory):
			s.work, s.search = s.Work(), nil
			return ErrMemory
		case !s.search.Step():
			continue
		case !s.search.Thinned():
			return errDone
		}
		s.work, s.search = s.Work(), nil
		break
	}
	return ctx.Err()
}

func beamRoles(p *part) []role {
	if p.in.Flex() == nil || !p.in.OnePath() {
		return nil
	}
	return []role{{share: 1.5, start: newBeam}}
}
