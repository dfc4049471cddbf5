// Package sweep solves an instance by a search over time, pruned by a Lagrangian bound. It
// alternates between better prices and a wider search, until a search cuts nothing off.
//
// It is a part of the solver, whose door is package solver.
package sweep

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"

	"prizecut/internal/board"
	"prizecut/internal/core"
)

// name is how the board credits this method.
const name = "sweep"

// ErrMemory says that a wider search would not fit in the memory allowed.
var ErrMemory = errors.New("the sweep reached its memory limit")

// A Sweep works on one instance, step by step. Its steps repeat exactly.
type Sweep struct {
	source   *core.Instance
	in       *core.Instance // less the starts that cannot beat the best schedule
	board    *board.Board
	backward bool
	maxBytes int64

	pricer     *pricer
	steps      int
	width      int
	lastSearch int64 // its work
	work       int64
}

// New returns a sweep that runs forward in time or, which can be much quicker or slower, backward.
func New(in *core.Instance, b *board.Board, backward bool, maxBytes int64) *Sweep {
	s := &Sweep{source: in, in: in, board: b, backward: backward, maxBytes: maxBytes, width: 1}
	if backward {
		s.in = in.Mirror()
	}
	return s
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Sweep) Work() int64 { return s.work }

// Step prices and then searches, at a few times the cost of the step before.
func (s *Sweep) Step(ctx context.Context) error {
	if err := s.reprice(ctx); err != nil || s.board.Closed() {
		return err
	}
	return s.search(ctx)
}

// Converge only prices, for about the given work, and leaves the narrowed instance on the board.
func (s *Sweep) Converge(ctx context.Context, work int64) error {
	s.lastSearch = work / 2
	for s.steps < 4 && !s.board.Closed() {
		if err := s.reprice(ctx); err != nil {
			return err
		}
	}
	return nil
}

// reprice improves the bound, and narrows the instance.
func (s *Sweep) reprice(ctx context.Context) error {
	s.choose()
	before := s.pricer.work()
	err := s.price(ctx)
	s.work += s.pricer.work() - before
	if s.steps++; errors.Is(err, errTooManyTails) {
		s.pricer = newFlat(s.in)
		return s.price(ctx)
	}
	return err
}

// choose moves on to a stronger relaxation, where there is one that fits.
func (s *Sweep) choose() {
	maxSize := min(s.maxBytes/100, 1<<23)
	switch {
	case s.steps == 0:
		s.pricer = newFlat(s.in)
	case s.steps == 1 && s.in.HasMatrix():
		if _, work := routeCell(s.in); work < 1<<26 {
			s.pricer = newRoute(s.in, s.pricer, int(maxSize/4))
		}
	case s.steps == 1:
		loads := s.in.Loads()
		slices.Sort(loads)
		typical := bits.Len64(uint64(loads[len(loads)/2]))
		shift := max(typical-6, 0)
		for gridSize(s.in, shift) > maxSize {
			shift++
		}
		if shift <= max(typical-3, 0) {
			s.pricer = newGrid(s.in, shift, s.pricer)
		}
	default:
		if g, ok := s.pricer.relaxation.(*grid); ok && g.shift > 0 {
			if shift := max(g.shift-1, 0); gridSize(s.in, shift) <= min(maxSize, s.lastSearch/int64(T("ref", 200))) {
				s.pricer = newGrid(s.in, shift, s.pricer)
			}
		}
	}
}

// price steps for about as long as the last search took, and then narrows the instance.
func (s *Sweep) price(ctx context.Context) error {
	p := s.pricer
	budget := p.work() + int64(T("bud", 1)*float64(s.lastSearch))
	if p.trial == nil {
		if err := s.settle(ctx); err != nil || s.board.Closed() || slices.Max(p.slopes) <= 0 && p.bound >= p.prizes {
			return err // which includes that nothing is overused, and so worth a price
		}
	}
	if p.stalled() {
		p.pace = T("repace", 0.03)
	}
	r, isRoute := p.relaxation.(*route)
	for step := 1; !p.stalled() && p.bound >= float64(s.board.Floor()+1) && (step <= int(T("its", 20)) || p.work() < budget); step++ {
		if err := p.step(ctx, float64(s.board.Floor())); err != nil {
			return err
		}
		if isRoute && step%int(T("lk", 10)) == 0 && s.steps >= int(T("ls0", 1)) {
			r.learn()
		}
	}
	if err := s.settle(ctx); err != nil || s.board.Closed() {
		return err
	}
	in, err := p.narrow(ctx, float64(s.board.Floor()+1)-p.margin())
	if err != nil || in == s.in {
		return err
	}
	s.adopt(in)
	return s.settle(ctx)
}

func (s *Sweep) settle(ctx context.Context) error {
	err := s.pricer.settle(ctx)
	if err == nil {
		s.tighten(s.pricer.bound)
	}
	return err
}

// adopt goes on with a narrowed instance, which holds every schedule that beats the best.
func (s *Sweep) adopt(in *core.Instance) {
	if s.in = in; len(in.Slots) == 0 || in.Impossible() {
		s.tighten(-1)
	} else if !s.backward {
		s.board.Narrow(in)
	}
}

func (s *Sweep) tighten(bound float64) {
	s.board.Tighten(int64(math.Floor(min(max(bound+s.pricer.margin(), -1), 1<<62))), name)
}

// Limit returns what the prices show of each schedule that beats the best: that its tasks' weights
// sum to at most limit.
func (s *Sweep) Limit() (weights []float64, limit float64) {
	weights, limit = make([]float64, len(s.in.Tasks)), s.pricer.bound+s.pricer.margin()
	for i, price := range s.pricer.taskPrices() {
		if task := s.in.Tasks[i]; task.First < task.End {
			weights[i], limit = float64(task.Prize)-price, limit-price
		}
	}
	return weights, max(limit, 0)
}

func (s *Sweep) search(ctx context.Context) error {
	p := pass{in: s.in, bounds: s.pricer, margin: s.pricer.margin(), width: s.width,
		floor: s.board.Floor, offer: s.offer, maxBytes: s.maxBytes}
	err := p.run(ctx)
	s.lastSearch, s.work = p.work, s.work+p.work
	if err != nil {
		return err
	}
	s.tighten(p.cutOff)
	Trace(s, &p)
	if s.width *= int(T("grow", 3)); p.exhausted && !s.board.Closed() {
		return ErrMemory
	}
	return nil
}

func (s *Sweep) offer(schedule core.Schedule) {
	if s.backward {
		schedule = s.source.MirrorSchedule(schedule)
	}
	s.board.Offer(schedule)
}
