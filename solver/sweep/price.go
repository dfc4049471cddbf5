package sweep

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"
)

// leastSteps is the fewest steps of pricing between two searches, where steps are cheap.
const leastSteps = 20

// least is the value that a relaxed schedule must reach to matter.
func (s *Sweep) least() float64 { return float64(s.board.Floor()+1) - s.pricer.margin() }

// maxSize is the most arcs and prices that a grid may have.
func (s *Sweep) maxSize() int64 { return min(s.maxBytes/200, 1<<23) }

// reprice improves the bound, and narrows the instance.
func (s *Sweep) reprice(ctx context.Context) error {
	s.choose()
	err := s.price(ctx)
	if errors.Is(err, errTooManyTails) {
		s.pricer, s.last = s.weaker(), true
		err = s.price(ctx)
	}
	s.steps++
	return err
}

// weaker returns the relaxation to go back to when the tails of the present one do not fit.
func (s *Sweep) weaker() *pricer {
	if h, ok := s.pricer.relaxation.(*holds); ok {
		return newGrid(s.in, h.shift, &pricer{relaxation: h.grid, prices: h.prices})
	}
	return newFlat(s.in)
}

// choose moves on to a stronger relaxation, once the work so far is in proportion to its cost.
// Small instances are often closed before that.
func (s *Sweep) choose() {
	if s.pricer == nil {
		s.pricer = newFlat(s.in)
		return
	}
	// A relaxation is due when the work covers so many evaluations, or after a few searches.
	due := func(size, evaluations int64) bool {
		return size <= s.maxSize() && (size*evaluations <= s.work+s.lastSearch || s.steps >= 4)
	}
	switch current := s.pricer.relaxation.(type) {
	case *flat:
		if s.in.HasMatrix() {
			if _, work := routeCell(s.in); !s.last && due(work/8, 2000) {
				s.pricer = newRoute(s.in, s.pricer, int(s.maxSize()/2))
			}
			return
		}
		loads := s.in.Loads()
		slices.Sort(loads)
		// A typical task starts out 16 to 32 cells long or, where that is too large a grid, 4 to 8.
		typical := bits.Len64(uint64(loads[len(loads)/2]))
		shift := max(typical-5, 0)
		for shift < typical-3 && gridSize(s.in, shift) > s.maxSize() {
			shift++
		}
		if due(gridSize(s.in, shift), 100) {
			s.pricer = newGrid(s.in, shift, s.pricer)
		}
	case *grid:
		exact := current.shift == 0 && 0 < s.in.Resources && s.in.Resources <= maxResources
		if exact && !s.last && s.lastSearch > 500*int64(len(current.arcs)) {
			s.pricer = newHolds(s.pricer, s.least, int(s.maxSize()/2))
		}
		shift := max(current.shift-1, 0)
		if size := gridSize(s.in, shift); shift < current.shift && size <= min(s.maxSize(), (s.work+s.lastSearch)/50) {
			s.pricer = newGrid(s.in, shift, s.pricer)
		}
	}
}

// price steps for about as long as the last search took, and then narrows the instance.
func (s *Sweep) price(ctx context.Context) error {
	p := s.pricer
	defer s.charge()
	if p.trial == nil {
		if err := s.settle(ctx); err != nil || s.board.Closed() || slices.Max(p.slopes) <= 0 && p.bound >= p.prizes {
			return err // which includes that nothing is overused, and so worth a price
		}
	}
	if p.stalled() {
		p.pace = 0.03
	}
	tasks := int64(len(s.in.Tasks))
	steps := leastSteps
	if _, costly := p.relaxation.(*holds); costly {
		steps = 0
	}
	if err := s.descend(ctx, steps, max(s.lastSearch, tasks*tasks)); err != nil || s.board.Closed() {
		return err
	}
	in, err := p.narrow(ctx, s.least()+s.forgone())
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

// descend takes at least so many steps and does at least so much work, unless it stalls or the
// bound is low enough, and then settles.
func (s *Sweep) descend(ctx context.Context, steps int, work int64) error {
	p := s.pricer
	r, isRoute := p.relaxation.(*route)
	for step, until := 1, p.work()+work; !p.stalled() && p.bound >= float64(s.board.Floor()+1) && (step <= steps || p.work() < until); step++ {
		if err := p.step(ctx, float64(s.board.Floor())); err != nil {
			return err
		}
		if isRoute && step%10 == 0 {
			r.learn()
		}
	}
	return s.settle(ctx)
}

// charge adds the pricer's new work to the sweep's.
func (s *Sweep) charge() {
	p := s.pricer
	s.work, p.charged = s.work+p.work()-p.charged, p.work()
}

func (s *Sweep) settle(ctx context.Context) error {
	err := s.pricer.settle(ctx)
	if err == nil {
		s.tighten(s.pricer.bound - s.forgone())
	}
	return err
}

func (s *Sweep) tighten(bound float64) {
	if bound += s.pricer.margin(); bound < float64(s.board.Bound()) { // never true of NaN
		s.board.Tighten(int64(math.Floor(max(bound, -1))), name)
	}
}
