package sweep

import (
	"context"
	"errors"
	"math"

	"prizecut/internal/board"
	"prizecut/internal/relax"
)

// least is the value that a relaxed schedule must reach to matter.
func (s *Sweep) least() float64 { return float64(s.board.Floor()+1) - s.pricer.Margin() }

// reprice improves the bound, and narrows the instance.
func (s *Sweep) reprice(ctx context.Context) error {
	s.choose()
	err := s.price(ctx)
	if errors.Is(err, relax.ErrTooLarge) {
		s.pricer, s.last = s.pricer.Fallback(s.in), true
		err = s.price(ctx)
	}
	s.steps++
	return err
}

// choose moves on to a stronger relaxation, once the work so far is in proportion to its cost.
func (s *Sweep) choose() {
	if s.pricer == nil {
		s.pricer = relax.NewFlat(s.in)
		return
	}
	s.pricer = s.pricer.Stronger(relax.Budget{Size: min(s.maxBytes/200, 1<<23), Work: s.work, LastSearch: s.lastSearch,
		Thinning: s.thinning, Overdue: s.steps >= 4, Spent: s.last, Least: s.least})
}

// A sweep has a mix to lean to from so much work on, since a shorter proof would not repay it, and up to so
// many tasks. With twice as many, it measured worse than none.
const leanWork, leanTasks = 8_000_000, 500

// price steps for about as long as the last search took, and then narrows the instance.
func (s *Sweep) price(ctx context.Context) error {
	p := s.pricer
	defer func() { s.work += p.Charge() }()
	if p.Fresh() {
		if err := s.settle(ctx); err != nil || s.board.Closed() || p.Idle() {
			return err
		}
	}
	tasks := int64(len(s.in.Tasks))
	p.Mixing = s.work > leanWork && tasks <= leanTasks
	if err := p.Descend(ctx, max(s.lastSearch, tasks*tasks), s.board.Floor); err != nil {
		return err
	}
	if err := s.settle(ctx); err != nil || s.board.Closed() {
		return err
	}
	in, err := p.Narrow(ctx, s.least()+s.forgone())
	if err != nil || in == s.in {
		return err
	}
	if s.in = in; len(in.Slots) == 0 || in.Impossible() {
		s.tighten(math.Inf(-1))
	} else if !s.backward {
		s.board.Narrow(in)
	}
	return s.settle(ctx)
}

func (s *Sweep) settle(ctx context.Context) error {
	err := s.pricer.Settle(ctx)
	if err == nil {
		s.tighten(s.pricer.Bound - s.forgone())
	}
	return err
}

func (s *Sweep) tighten(bound float64) {
	if bound += s.pricer.Margin(); bound < float64(s.bound) { // never true of NaN
		s.record(board.Whole(bound))
	}
}

func (s *Sweep) record(bound int64) {
	s.bound = min(s.bound, bound)
	s.board.Tighten(s.bound, name)
}
