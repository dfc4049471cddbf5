package portfolio

import (
	"context"
	"errors"
	"math"
	"time"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/bound/tied"
	"prizecut/internal/core"
	"prizecut/internal/engine/timetable"
	"prizecut/internal/portfolio/shared"
)

// The subsolvers that only instances with ties have.

// A timetableSearch improves the best schedule by runs of annealing, each longer than the last.
type timetableSearch struct {
	assignment
	*timetable.Search
	began, length int64 // the run in hand, in work
}

func newTimetable(a assignment) subsolver {
	return &timetableSearch{assignment: a}
}

func (s *timetableSearch) Work() int64 {
	if s.Search == nil {
		return 0
	}
	return s.Search.Work()
}

func (s *timetableSearch) Step(ctx context.Context) error {
	if s.Search == nil {
		s.Search = timetable.New(s.in, s.run.settings.Seed+s.seeds.Add(1))
		s.Load(s.first)
	}
	if s.Work() >= s.began+s.length {
		if best, found := s.shared.Best(); found {
			s.Load(best)
		}
		s.began, s.length = s.Work(), min(max(3*s.length, 4*shortestRun*int64(len(s.in.Tasks))), 2*longestRun*int64(len(s.in.Tasks)))
		// On several threads a run need not repeat, so the last takes the time that is left.
		if deadline, ok := ctx.Deadline(); ok && s.run.settings.Threads > 1 && s.began > 100*millisecond {
			if left := int64(float64(time.Until(deadline)) * 0.95 * float64(s.began) / float64(time.Since(s.run.began))); left < 3*s.length {
				s.length = max(left, millisecond)
			}
		}
	}
	s.Guide(s.shared.Guide().Rows)
	s.Anneal(min(s.length/32+1, 4*millisecond), float64(s.Work()-s.began)/float64(s.length))
	if _, found := s.shared.Best(); !found || s.BestValue() > s.shared.Incumbent() {
		s.shared.Offer(s.Best())
	}
	return ctx.Err()
}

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

// prepareTies offers the first schedules of a part with ties.
func (p *part) prepareTies(first *shared.State) {
	search := timetable.New(p.in, p.run.settings.Seed)
	search.Resume(p.in.Hints(p.run.settings.Start))
	first.Offer(search.Best())
	p.first = search.Complete(p.ctx)
	p.work.Store(search.Work())
	first.Offer(p.first)
}

func timetableRoles(p *part) []role {
	switch s := p.run.settings; {
	case s.paperLoop():
		return nil
	case s.Method == "benders":
		return []role{{after: millisecond, share: 0.3, start: newTimetable}}
	}
	return []role{{leads: true, share: 2, start: newTimetable}}
}

func pathRoles(*part) []role { return []role{{after: millisecond, share: 1, start: newPathBound}} }
