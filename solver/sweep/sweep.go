// Package sweep is labelling by time, for one machine: a dynamic program over partial schedules, called labels, that a
// Lagrangian bound prunes. It alternates between better prices and a wider beam, until a search has had to drop no label
// that could beat the incumbent. That search is the proof.
//
// It is a part of the solver, whose door is package solver.
package sweep

import (
	"context"
	"errors"
	"math"

	"prizecut/internal/bound/lagrange"
	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

// ErrMemory says that a wider search would not fit in the memory allowed.
var ErrMemory = errors.New("the sweep reached its memory limit")

// A Sweep works on one instance, step by step. Its steps repeat exactly, unless it may hurry.
type Sweep struct {
	// Hurry lets it narrow a search that would otherwise not end by its context's deadline.
	Hurry bool
	// Yield, if not nil, is called every few milliseconds within a step, so that its caller can lend the thread to
	// others. An error from it ends the step. It is a pointer so that sweeps stay comparable, as released.
	Yield *func() error
	// These switch off bound probing, and the relaxation that keeps resources exactly.
	NoProbing, NoHolds bool

	source   *core.Instance
	shared   *shared.State
	backward bool
	maxBytes int64

	in   *core.Instance // less the starts that cannot beat the best schedule
	dual *lagrange.Dual
	room *room // of the last pass, if that was short
	last bool  // a stronger relaxation did not fit

	bound      int64
	steps      int
	width      int
	lastSearch int64 // its work
	thinning   bool  // that was little more than the work of the one before
	lastProbe  int64 // its work
	probesGain bool  // the last came to its end
	work       int64
}

// New returns a sweep that runs forward in time or, which can be much quicker or slower, backward.
func New(in *core.Instance, b *shared.State, backward bool, maxBytes int64) *Sweep {
	return &Sweep{source: in, in: in, shared: b, backward: backward, maxBytes: maxBytes, width: tuning.firstWidth, bound: b.Bound()}
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Sweep) Work() int64 { return s.work }

// Bound returns the lowest bound that this sweep has found.
func (s *Sweep) Bound() int64 { return s.bound }

// Step improves the prices, probes the bound and then searches, at a few times the cost of the step before.
func (s *Sweep) Step(ctx context.Context) error {
	if s.backward && s.steps == 0 {
		s.in = s.source.Mirror()
	}
	for again := true; again; { // while prices alone close a quarter of the gap, a long search is premature
		before := s.bound
		if err := s.reprice(ctx); err != nil || s.shared.Closed() {
			return err
		}
		s.shared.OfferLimit(s.limit())
		again = s.work > tuning.longWork && 4*(before-s.bound) > before-s.shared.Incumbent()
	}
	if err := s.lower(ctx, s.probeBudget); err != nil || s.shared.Closed() {
		return err
	}
	return s.search(ctx)
}

// poll reports whether the step in hand must end.
func (s *Sweep) poll(ctx context.Context) error {
	if s.Yield == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return (*s.Yield)()
}

func (s *Sweep) newPass(width int) *pass {
	if s.room == nil {
		s.room = new(room)
	}
	return &pass{room: s.room, in: s.in, bounds: s.dual.Relaxation, margin: s.dual.Margin(), width: width, cutOff: math.Inf(-1),
		incumbent: s.shared.Incumbent, offer: s.offer, maxBytes: s.maxBytes * 2 / 3}
}

// run runs a pass, and counts its work.
func (s *Sweep) run(ctx context.Context, p *pass) error {
	err := p.run(func() error { return s.poll(ctx) })
	if s.work += p.work; err != nil || p.bytes() > tuning.maxRoom {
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
	s.lastSearch, s.width = p.work, min(s.width*tuning.widening, math.MaxInt32)
	if err != nil {
		return err
	}
	if s.tighten(p.cutOff); p.exhausted && !s.shared.Closed() {
		return ErrMemory
	}
	return nil
}

// Converge only prices, for about the given work, and leaves the narrowed instance on the shared state.
// It returns what the prices show of each schedule that beats the best: that its tasks' weights sum
// to at most limit.
func (s *Sweep) Converge(ctx context.Context, work int64) (weights []float64, limit float64, err error) {
	for s.lastSearch = work / 4; s.steps == 0 || s.steps < 6 && !s.shared.Closed(); {
		if err := s.reprice(ctx); err != nil {
			return nil, 0, err
		}
	}
	l := s.limit()
	return l.Weights, l.Sum, nil
}

// limit returns that of the settled prices.
func (s *Sweep) limit() shared.Limit {
	bound := s.dual.Bound + s.dual.Margin()
	weights, sum := make([]float64, len(s.in.Tasks)), bound
	for i, price := range s.dual.TaskPrices() {
		if task := s.in.Tasks[i]; task.First < task.End {
			weights[i], sum = max(float64(task.Prize)-price, 0), sum-price
		}
	}
	return shared.Limit{Weights: weights, Sum: max(sum, 0), Bound: bound}
}

func (s *Sweep) offer(schedule core.Schedule) {
	if s.backward {
		schedule = s.source.MirrorSchedule(schedule)
	}
	s.shared.Offer(schedule)
}
