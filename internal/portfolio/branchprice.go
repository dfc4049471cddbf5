package portfolio

import (
	"context"
	"errors"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/engine/branchprice"
)

// A pricingSearch is branch and price.
type pricingSearch struct {
	assignment
	*branchprice.Search
	marks []mark // of the completion bound, the oldest first
}

// A mark is a bound after some work.
type mark struct {
	work  int64
	bound float64
}

func newBranchAndPrice(a assignment) subsolver {
	settings := a.run.settings
	loadHiGHS := func(ctx context.Context) bool {
		err := a.run.deps.loadHiGHS(ctx)
		if err != nil && ctx.Err() == nil {
			settings.Notify("the sweep goes on without exact prices: " + err.Error())
		}
		return err == nil
	}
	search := branchprice.New(a.priced, a.shared, a.memory(pricingMemory), loadHiGHS)
	search.NoBundle, search.NoAuction = !settings.uses(bundles), !settings.uses(auctions)
	if a.layered() {
		search.Show = a.completion.Store
	}
	a.run.deps.onClose(search.Close)
	return &pricingSearch{assignment: a, Search: search}
}

func (s *pricingSearch) standing() standing {
	near := s.Work() > 0 && s.near(s.Bound())
	if completion := s.completion.Load(); completion != nil && len(s.marks) > 0 && s.marks[0].work <= s.Work()*2/3 {
		// Closing a tenth of the gap about halves the work of wide labels. The last third of the work must have done that.
		closed, gap := s.marks[0].bound-completion.Bound, completion.Bound-float64(s.shared.Incumbent()+1)
		if s.layers.wide() && closed < 0.1*gap || closed == 0 && s.Work() > 500*millisecond && !near {
			return stagnant
		}
	}
	if near {
		return keepsUp
	}
	return usual
}

func (s *pricingSearch) mark() {
	if completion := s.completion.Load(); completion != nil {
		s.marks = append(s.marks, mark{s.Work(), completion.Bound})
		for len(s.marks) > 1 && s.marks[1].work < s.Work()*2/3 {
			s.marks = s.marks[1:]
		}
	}
}

func (s *pricingSearch) Step(ctx context.Context) error {
	defer s.mark()
	for until := s.Work() + min(s.Work()/4+1, 5*millisecond); s.Work() < until && !s.shared.Closed(); {
		if err := s.Search.Step(ctx); errors.Is(err, pricing.ErrTooLarge) {
			return ErrMemory
		} else if err != nil {
			return err
		} else if s.Bound() <= s.shared.Incumbent() {
			return errDone
		}
	}
	return nil
}
