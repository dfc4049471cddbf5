package portfolio

import (
	"context"
	"errors"
	"math"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/bound/tied"
	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

// A pathBound lowers the Lagrangian bound, and fixes by it.
type pathBound struct {
	assignment
	bound    *tied.Bound
	fixBelow float64 // the gap from which the next fixing is due
}

func newPathBound(a assignment) subsolver { return &pathBound{assignment: a, fixBelow: math.Inf(1)} }

func (s *pathBound) Work() int64 {
	if s.bound == nil {
		return 0
	}
	return s.bound.Work()
}

func (s *pathBound) standing() standing {
	if s.bound != nil && s.bound.Settled() {
		return stagnant
	}
	return usual
}

func (s *pathBound) Step(ctx context.Context) error {
	err := s.step(ctx)
	if errors.Is(err, pricing.ErrTooLarge) {
		return ErrMemory
	}
	return err
}

func (s *pathBound) step(ctx context.Context) error {
	if s.bound == nil {
		s.bound = tied.New(s.in, s.memory(pricingMemory))
	}
	for until := s.Work() + min(s.Work()/4+1, 3*millisecond); s.Work() < until; {
		if err := s.bound.Step(ctx); err != nil {
			return err
		}
	}
	s.shared.Tighten(shared.Whole(s.bound.Value()))
	s.shared.SetGuide(shared.Guide{Rows: s.bound.RowPrices()})
	incumbent := s.shared.Incumbent()
	if gap := s.bound.Value() - float64(incumbent); !s.bound.CanFix() || gap > 0.7*s.fixBelow || gap > 3*meanPrize(s.in) || s.shared.Closed() {
		return nil
	}
	s.fixBelow = s.bound.Value() - float64(incumbent)
	fixed, err := s.bound.Fix(ctx, incumbent+1)
	if err == nil {
		s.shared.Fix(fixed)
	}
	return err
}

func meanPrize(in *core.Instance) float64 {
	_, most := in.PrizeRange()
	return float64(most-in.Base()) / float64(len(in.Tasks))
}

func pathRoles(p *part) []role {
	if p.in.Flex() != nil {
		return []role{{after: millisecond, share: 1.5, start: newGridBound}}
	}
	return []role{{after: millisecond, share: 1, start: newPathBound}}
}
