// Package branchprice is branch and price, for any number of machines.
//
// Each machine runs a path of tasks, which package pricing finds at given prices. The prices come first from the volume
// algorithm, on one machine perhaps from a bundle method, and then exactly from a restricted master in HiGHS, whose
// columns are paths. The search branches on whether a task runs, then on where, then on when.
//
// Every bound is computed here from the prices, so it is valid however wrong those are.
package branchprice

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/core"
	"prizecut/internal/engine/local"
	"prizecut/internal/portfolio/shared"
	"prizecut/schedule"
)

// A dual lowers the bound of the node in hand.
type dual interface {
	// enter begins a node, from the node's own prices.
	enter()
	// step reports whether more steps would tell little.
	step(ctx context.Context) (done bool, err error)
	// flows returns the fractional solution of paths that the prices stand for.
	flows() []flow
}

// A flow is a path that is taken in part.
type flow struct {
	pricing.Path
	share float64
}

// A Search works on one instance, step by step. Its steps repeat exactly.
type Search struct {
	// Show, if not nil, gets the completion bound of each bound at the root that is the lowest so far.
	Show func(*pricing.Completion)
	// These switch off the bundle method and the auctions.
	NoBundle, NoAuction bool

	in        *core.Instance
	shared    *shared.State
	loadHiGHS func(context.Context) bool
	maxBytes  int64

	pricer    *pricing.Pricer
	machines  []int // of each block
	filler    *local.Search
	scheduler *schedule.BranchAndBound
	dual      dual
	master    *master  // nil while the volume algorithm prices
	auction   *auction // nil unless one is under way
	auctions  int      // so far

	tree
	domains
	timetable
	work, bytes int64
}

// domains holds what the slots and tasks may still do.
type domains struct {
	whole    []pricing.Range // the starts of each slot, less those that cannot beat the incumbent
	ranges   []pricing.Range // its starts in the node in hand
	required []bool          // for each task, whether that node requires it
}

// A timetable says when the dearer steps at the root are due.
type timetable struct {
	fixedAt  int64   // the work at the last reduced-cost fixing
	fixBelow float64 // the root's gap from which the next is due
	guidedAt int64   // the work at the last guide for the other engines
}

// New returns a search, which the caller must close. It calls loadHiGHS once exact prices are due,
// and does without them if that fails.
func New(in *core.Instance, b *shared.State, maxBytes int64, loadHiGHS func(context.Context) bool) *Search {
	return &Search{in: in, shared: b, maxBytes: maxBytes, loadHiGHS: loadHiGHS, timetable: timetable{fixBelow: math.Inf(1)}}
}

// Close frees the search.
func (s *Search) Close() {
	if s.master != nil {
		s.master.model.Close()
	}
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 {
	if s.pricer == nil {
		return 0
	}
	return s.work + s.pricer.Work() + s.filler.Work() + s.scheduler.Work()
}

// Bound returns a prize that no schedule exceeds, of those that beat the best.
func (s *Search) Bound() int64 { return shared.Whole(s.bound()) }

func (s *Search) begin() {
	s.whole, s.ranges, s.required = pricing.Ranges(s.in), pricing.Ranges(s.in), make([]bool, len(s.in.Tasks))
	s.pricer, s.filler, s.scheduler = pricing.New(s.in, s.whole, s.maxBytes/2), local.New(s.in, 0), schedule.NewBranchAndBound(s.in)
	s.machines = s.pricer.Machines()
	prices, bound := flatPrices(s.in)
	if s.in.Plain() { // there a gap of more than two prizes fixes nothing worth the work
		s.fixBelow = 0
		for _, task := range s.in.Tasks {
			s.fixBelow = max(s.fixBelow, 2*float64(task.Prize))
		}
	}
	s.root = &node{bound: bound, prices: prices, priced: math.Inf(1)}
	s.dual = newVolume(s)
	s.enter(s.root)
	s.work += 500 * int64(len(s.in.Slots))
}

// Step prices the node in hand once more, or else branches on it. It returns pricing.ErrTooLarge when
// memory runs out.
func (s *Search) Step(ctx context.Context) (err error) {
	if s.pricer == nil {
		s.begin()
	} else {
		err = s.step(ctx)
	}
	for err == nil && (s.node == nil || !s.promising(s.node.bound)) && s.promising(s.bound()) {
		s.enter(s.pop())
	}
	if s.shared.Tighten(s.Bound()); err == nil && s.bytes > s.maxBytes/2 {
		return pricing.ErrTooLarge
	}
	return cmp.Or(err, ctx.Err())
}

func (s *Search) step(ctx context.Context) error {
	if s.auction != nil {
		return s.auction.bid(ctx)
	}
	n := s.node
	done, err := s.dual.step(ctx)
	if err != nil || !s.promising(n.bound) {
		return err
	}
	if n == s.root && (done || s.Work() > s.guidedAt*3/2) {
		s.guidedAt = s.Work()
		s.guide(ctx)
	}
	if s.suitsBundle(done) {
		s.dual, done = newProximal(s), false
	}
	if err := s.fixRoot(ctx, done); err != nil || !done || !s.promising(n.bound) {
		return err
	}
	if n == s.root && (s.callAuction() || len(s.in.Tasks) > tuning.maxMaster) {
		return nil
	}
	if s.master == nil && n == s.root && s.loadHiGHS(ctx) {
		s.master = newMaster(s, s.dual.flows())
		s.dual = s.master
		s.dual.enter()
		return nil
	}
	t := s.tally(s.dual.flows())
	if _, rootOnly := s.dual.(*proximal); rootOnly {
		s.dual = newVolume(s)
	}
	return s.branch(ctx, t)
}

func (s *Search) promising(bound float64) bool { return bound >= float64(s.shared.Incumbent()+1) }

// price bounds the node in hand at some prices, and keeps them if they are its best.
func (s *Search) price(ctx context.Context, q pricing.Query) (float64, error) {
	if q.Ranges = s.ranges; s.node == s.root && s.Show != nil {
		q.Show, q.ShowBelow = s.Show, s.root.priced
	}
	bound, err := s.pricer.Bound(ctx, q)
	if n := s.node; err == nil && !q.IsEstimate() && bound < n.priced {
		n.bound, n.priced, n.prices = min(n.bound, bound), bound, slices.Clone(q.Prices)
	}
	return bound, err
}

// tolerate returns the tolerance of an estimate, or 0 where a bound is as cheap.
func (s *Search) tolerate(tolerance float64) float64 {
	if !s.pricer.Estimates() {
		return 0
	}
	return tolerance
}

// fix returns some ranges less the starts that, at a node's prices, cannot beat the best schedule.
func (s *Search) fix(ctx context.Context, n *node, ranges []pricing.Range) ([]pricing.Range, error) {
	q := pricing.Query{Ranges: ranges, Prices: n.prices}
	fixed, err := s.pricer.Fix(ctx, q, float64(s.shared.Incumbent()+1))
	if errors.Is(err, pricing.ErrTooLarge) {
		return ranges, nil
	}
	return fixed, err
}

// fixRoot fixes all nodes at once, and tells the shared state, whenever the root's gap has shrunk by much. After
// a fixing that took little away, it must shrink by more. Labels on the completion bound gain less by a fixing than it costs,
// so there it waits for the branches.
func (s *Search) fixRoot(ctx context.Context, done bool) error {
	gap := s.root.priced - float64(s.shared.Incumbent())
	if !s.root.hasPriced() || gap > s.fixBelow || !done && (s.Show != nil || s.Work() < s.fixedAt*3/2+1_000_000) {
		return nil
	}
	fixed, err := s.fix(ctx, s.root, s.whole)
	if err != nil {
		return err
	}
	if s.fixBelow, s.fixedAt = 0.8*gap, s.Work(); starts(fixed) > 0.85*starts(s.whole) {
		s.fixBelow = 0.4 * gap
	}
	copy(s.whole, fixed)
	s.pricer.AfterFixing()
	s.restrict(s.node)
	narrowed := s.in.WithSlots(func(i int) core.Slot {
		slot := s.in.Slots[i]
		slot.Release, slot.Deadline = s.whole[i].First, s.whole[i].Last+slot.Duration
		return slot
	})
	if narrowed.Freedom() < s.shared.AfterFixing().Freedom() {
		s.shared.Fix(narrowed)
	}
	return nil
}

// starts counts those of some ranges.
func starts(ranges []pricing.Range) (count float64) {
	for _, r := range ranges {
		count += float64(max(r.Last-r.First+1, 0))
	}
	return count
}
