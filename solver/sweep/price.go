package sweep

import (
	"context"
	"errors"
	"math"

	"prizecut/internal/bound/lagrange"
	"prizecut/internal/portfolio/shared"
)

// least is the value that a relaxed schedule must reach to matter.
func (s *Sweep) least() float64 { return float64(s.shared.Incumbent()+1) - s.dual.Margin() }

// reprice improves the bound, and narrows the instance.
func (s *Sweep) reprice(ctx context.Context) error {
	s.choose()
	err := s.price(ctx)
	if errors.Is(err, lagrange.ErrTooLarge) {
		s.dual, s.last = s.dual.Fallback(s.in), true
		err = s.price(ctx)
	}
	s.steps++
	return err
}

// choose moves on to a stronger relaxation, once the work so far is in proportion to its cost.
func (s *Sweep) choose() {
	if s.dual == nil {
		s.dual = lagrange.NewFlat(s.in)
		return
	}
	s.dual = s.dual.Stronger(lagrange.Budget{Size: min(s.maxBytes/200, 1<<23), Work: s.work, LastSearch: s.lastSearch,
		Thinning: s.thinning, Overdue: s.steps >= 4, Spent: s.last || s.NoHolds, Least: s.least})
}

// price steps for about as long as the last search took, and then narrows the instance.
func (s *Sweep) price(ctx context.Context) error {
	p := s.dual
	defer func() { s.work += p.Charge() }()
	if p.Fresh() {
		if err := s.settle(ctx); err != nil || s.shared.Closed() || p.Idle() {
			return err
		}
	}
	tasks := int64(len(s.in.Tasks))
	if err := p.Descend(ctx, max(s.lastSearch, tasks*tasks), s.shared.Incumbent, func() error { return s.poll(ctx) }); err != nil {
		return err
	}
	if err := s.settle(ctx); err != nil || s.shared.Closed() {
		return err
	}
	in, err := p.Fix(ctx, s.least())
	if err != nil || in == s.in {
		return err
	}
	if s.in = in; len(in.Slots) == 0 || in.Impossible() {
		s.tighten(math.Inf(-1))
	} else if !s.backward {
		s.shared.Fix(in)
	}
	return s.settle(ctx)
}

func (s *Sweep) settle(ctx context.Context) error {
	err := s.dual.Settle(ctx)
	if err == nil {
		s.tighten(s.dual.Bound)
	}
	return err
}

func (s *Sweep) tighten(bound float64) {
	if bound += s.dual.Margin(); bound < float64(s.bound) { // never true of NaN
		s.record(shared.Whole(bound))
	}
}

func (s *Sweep) record(bound int64) {
	s.bound = min(s.bound, bound)
	s.shared.Tighten(s.bound)
}
