// Package sweep solves an instance by a search over time, pruned by a Lagrangian bound. It
// alternates between better prices and a wider search, until a search cuts nothing off.
//
// It is a part of the solver, whose door is package solver.
package sweep

import (
	"context"
	"errors"
	"math"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/relax"
)

// name is how the board credits this method.
const name = "sweep"

// ErrMemory says that a wider search would not fit in the memory allowed.
var ErrMemory = errors.New("the sweep reached its memory limit")

// A Sweep works on one instance, step by step. Its steps repeat exactly, unless it may hurry.
type Sweep struct {
	// Hurry lets it narrow a search that would otherwise not end by its context's deadline.
	Hurry bool

	source   *core.Instance
	board    *board.Board
	backward bool
	maxBytes int64

	in     *core.Instance // less the starts that cannot beat the best schedule
	pricer *relax.Pricer
	room   *room // of the last pass, if that was short
	last   bool  // a stronger relaxation did not fit

	bound       int64
	steps       int
	width       int
	lastSearch  int64 // its work
	thinning    bool  // that was little more than the work of the one before
	lastSummit  int64 // its work
	summitsGain bool  // the last came to its end
	work        int64
}

const (
	firstWidth = 3
	widening   = 4
)

// New returns a sweep that runs forward in time or, which can be much quicker or slower, backward.
func New(in *core.Instance, b *board.Board, backward bool, maxBytes int64) *Sweep {
	return &Sweep{source: in, in: in, board: b, backward: backward, maxBytes: maxBytes, width: firstWidth, bound: b.Bound()}
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Sweep) Work() int64 { return s.work }

// Bound returns the lowest bound that this sweep has found.
func (s *Sweep) Bound() int64 { return s.bound }

// Step prices, takes summits off the bound and then searches, at a few times the cost of the step before.
func (s *Sweep) Step(ctx context.Context) error {
	if s.backward && s.steps == 0 {
		s.in = s.source.Mirror()
	}
	for again := true; again; { // while prices alone close a quarter of the gap, a long search is premature
		before := s.bound
		if err := s.reprice(ctx); err != nil || s.board.Closed() {
			return err
		}
		s.board.OfferLimit(s.limit())
		again = s.work > leanWork && 4*(before-s.bound) > before-s.board.Floor()
	}
	if err := s.lower(ctx, s.summitBudget); err != nil || s.board.Closed() {
		return err
	}
	return s.search(ctx)
}

func (s *Sweep) newPass(width int) *pass {
	if s.room == nil {
		s.room = new(room)
	}
	return &pass{room: s.room, in: s.in, bounds: s.pricer.Relaxation, margin: s.pricer.Margin(), width: width, cutOff: math.Inf(-1),
		floor: s.board.Floor, offer: s.offer, maxBytes: s.maxBytes * 2 / 3, mix: s.pricer.Mix()}
}

// run runs a pass, and counts its work.
func (s *Sweep) run(ctx context.Context, p *pass) error {
	err := p.run(ctx)
	if s.work += p.work; err != nil || p.bytes() > maxRoom {
		s.room = nil
	}
	return err
}

func (s *Sweep) search(ctx context.Context) error {
	p := s.newPass(s.width)
	if s.Hurry {
		p.deadline, _ = ctx.Deadline()
	}
	err := s.run(ctx, p)
	s.thinning = 2*p.work < 3*s.lastSearch
	s.lastSearch, s.width = p.work, s.width*widening
	if err != nil {
		return err
	}
	if s.tighten(p.cutOff); p.exhausted && !s.board.Closed() {
		return ErrMemory
	}
	return nil
}

// Converge only prices, for about the given work, and leaves the narrowed instance on the board.
// It returns what the prices show of each schedule that beats the best: that its tasks' weights sum
// to at most limit.
func (s *Sweep) Converge(ctx context.Context, work int64) (weights []float64, limit float64, err error) {
	for s.lastSearch = work / 4; s.steps == 0 || s.steps < 6 && !s.board.Closed(); {
		if err := s.reprice(ctx); err != nil {
			return nil, 0, err
		}
	}
	l := s.limit()
	return l.Weights, l.Sum, nil
}

// limit returns that of the settled prices.
func (s *Sweep) limit() board.Limit {
	bound := s.pricer.Bound + s.pricer.Margin()
	weights, sum := make([]float64, len(s.in.Tasks)), bound
	for i, price := range s.pricer.TaskPrices() {
		if task := s.in.Tasks[i]; task.First < task.End {
			weights[i], sum = max(float64(task.Prize)-price, 0), sum-price
		}
	}
	return board.Limit{Weights: weights, Sum: max(sum, 0), Bound: bound}
}

func (s *Sweep) offer(schedule core.Schedule) {
	if s.backward {
		schedule = s.source.MirrorSchedule(schedule)
	}
	s.board.Offer(schedule)
}
