// Package columns is the sweep for any number of machines: it prices paths, fixes starts, and searches
// by branching. Prices come first from the volume algorithm, on one machine perhaps from a bundle method,
// and then exactly from a restricted master in HiGHS, whose columns are paths. Every bound is computed
// here from those prices, so it is valid however wrong they are.
package columns

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/improve"
	"prizecut/internal/paths"
	"prizecut/schedule"
)

// name is how the board credits this method.
const name = "sweep"

// The tasks up to which the master is solved in milliseconds, and in seconds.
const quickMaster, maxMaster = 400, 2000

// A pricer lowers the bound of the node in hand.
type pricer interface {
	// enter begins a node, from the node's own prices.
	enter()
	// step reports whether more steps would tell little.
	step(ctx context.Context) (done bool, err error)
	// flows returns the mix of paths that the prices stand for.
	flows() []flow
}

// A flow is a path that is taken in part.
type flow struct {
	paths.Path
	share float64
}

// A Search works on one instance, step by step. Its steps repeat exactly.
type Search struct {
	// Show, if not nil, gets the outlook of each bound at the root that is the lowest so far.
	Show func(*paths.Outlook)

	in        *core.Instance
	board     *board.Board
	loadHiGHS func(context.Context) bool
	maxBytes  int64

	finder    *paths.Finder
	machines  []int // of each stretch
	filler    *improve.Search
	scheduler *schedule.BranchAndBound
	pricer    pricer
	master    *master  // nil while the volume algorithm prices
	auction   *auction // nil unless one is under way
	auctions  int      // so far
	grade     grade

	tree
	root     *node
	whole    []paths.Range // less the starts that cannot beat the best schedule
	ranges   []paths.Range // of the node in hand
	required []bool        // likewise
	forgone  []int         // the tasks that the last evaluation left out for a refund

	trimmedAt   int64   // the work at the last trim
	trimBelow   float64 // the root's gap from which the next is due
	dived       int64
	guidedAt    int64
	diveAt      int64 // the work from which the next dive is due
	work, bytes int64
}

// New returns a search, which the caller must close. It calls loadHiGHS once exact prices are due,
// and does without them if that fails.
func New(in *core.Instance, b *board.Board, maxBytes int64, loadHiGHS func(context.Context) bool) *Search {
	return &Search{in: in, board: b, maxBytes: maxBytes, loadHiGHS: loadHiGHS, trimBelow: math.Inf(1)}
}

// Close frees the search.
func (s *Search) Close() {
	if s.master != nil {
		s.master.model.Close()
	}
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 {
	if s.finder == nil {
		return 0
	}
	return s.work + s.finder.Work() + s.filler.Work() + s.scheduler.Work()
}

// Bound returns a prize that no schedule exceeds, of those that beat the best.
func (s *Search) Bound() int64 { return board.Whole(s.bound()) }

func (s *Search) begin() {
	s.whole, s.ranges, s.required = paths.Ranges(s.in), paths.Ranges(s.in), make([]bool, len(s.in.Tasks))
	s.finder, s.filler, s.scheduler = paths.New(s.in, s.whole, s.maxBytes/2), improve.New(s.in, 0), schedule.NewBranchAndBound(s.in)
	s.machines = s.finder.Machines()
	prices, bound := flatPrices(s.in)
	if s.in.Plain() { // there a gap of more than two prizes trims nothing worth the work
		s.trimBelow = 0
		for _, task := range s.in.Tasks {
			s.trimBelow = max(s.trimBelow, 2*float64(task.Prize))
		}
	}
	s.root = &node{bound: bound, prices: prices, priced: math.Inf(1)}
	s.pricer = newVolume(s)
	s.enter(s.root)
	s.work += 500 * int64(len(s.in.Slots))
}

// Step prices the node in hand once more, or else branches on it. It returns paths.ErrTooLarge when
// memory runs out.
func (s *Search) Step(ctx context.Context) (err error) {
	if s.finder == nil {
		s.begin()
	} else {
		err = s.step(ctx)
	}
	for err == nil && (s.node == nil || !s.promising(s.node.bound)) && s.promising(s.bound()) {
		s.enter(s.pop())
	}
	if s.board.Tighten(s.Bound(), name); err == nil && s.bytes > s.maxBytes/2 {
		return paths.ErrTooLarge
	}
	return cmp.Or(err, ctx.Err())
}

func (s *Search) step(ctx context.Context) error {
	if s.auction != nil {
		return s.auction.bid(ctx)
	}
	n := s.node
	done, err := s.pricer.step(ctx)
	if err != nil || !s.promising(n.bound) {
		return err
	}
	if n == s.root && (done || s.Work() > s.guidedAt*3/2) {
		s.guidedAt = s.Work()
		s.guide(ctx)
	}
	if s.suitsBundle(done) {
		s.pricer, done = newProximal(s), false
	}
	if err := s.trimRoot(ctx, done); err != nil || !done || !s.promising(n.bound) {
		return err
	}
	if n == s.root && (s.callAuction() || len(s.in.Tasks) > maxMaster) {
		return nil
	}
	if s.master == nil && n == s.root && s.loadHiGHS(ctx) {
		s.master = newMaster(s, s.pricer.flows())
		s.pricer = s.master
		s.pricer.enter()
		return nil
	}
	t := s.tally(s.pricer.flows())
	if _, rootOnly := s.pricer.(*proximal); rootOnly {
		s.pricer = newVolume(s)
	}
	return s.branch(ctx, t)
}

func (s *Search) promising(bound float64) bool { return bound >= float64(s.board.Floor()+1) }

// price bounds the node in hand at some prices, and keeps them if they are its best.
func (s *Search) price(ctx context.Context, q paths.Query) (float64, error) {
	if q.Ranges = s.ranges; s.node == s.root && s.Show != nil && s.grade != mildAgain {
		q.Show, q.ShowBelow = s.show, s.root.priced
	}
	s.forgone = s.refund(s.node, &q)
	bound, err := s.finder.Bound(ctx, q)
	if n := s.node; err == nil && !q.IsEstimate() && bound < n.priced {
		n.bound, n.priced, n.prices = min(n.bound, bound), bound, slices.Clone(q.Prices)
	}
	return bound, err
}

// tolerate returns the tolerance of an estimate, or 0 where a bound is as cheap.
func (s *Search) tolerate(tolerance float64) float64 {
	if !s.finder.Estimates() {
		return 0
	}
	return tolerance
}

// trim returns some ranges less the starts that, at a node's prices, cannot beat the best schedule.
func (s *Search) trim(ctx context.Context, n *node, ranges []paths.Range) ([]paths.Range, error) {
	q := paths.Query{Ranges: ranges, Prices: n.prices}
	s.refund(n, &q)
	trimmed, err := s.finder.Trim(ctx, q, float64(s.board.Floor()+1))
	if errors.Is(err, paths.ErrTooLarge) {
		return ranges, nil
	}
	return trimmed, err
}

// trimRoot trims all nodes at once, and tells the board, whenever the root's gap has shrunk by much. After
// a trim that took little away, it must shrink by more. Labels on the outlook gain less by a trim than it costs,
// so there it waits for the branches.
func (s *Search) trimRoot(ctx context.Context, done bool) error {
	gap := s.root.priced - float64(s.board.Floor())
	if !s.root.hasPriced() || gap > s.trimBelow || !done && (s.Show != nil || s.Work() < s.trimmedAt*3/2+1_000_000) {
		return nil
	}
	trimmed, err := s.trim(ctx, s.root, s.whole)
	if err != nil {
		return err
	}
	if s.trimBelow, s.trimmedAt = 0.8*gap, s.Work(); starts(trimmed) > 0.85*starts(s.whole) {
		s.trimBelow = 0.4 * gap
	}
	copy(s.whole, trimmed)
	s.finder.Narrowed()
	s.restrict(s.node)
	narrowed := s.in.WithSlots(func(i int) core.Slot {
		slot := s.in.Slots[i]
		slot.Release, slot.Deadline = s.whole[i].First, s.whole[i].Last+slot.Duration
		return slot
	})
	if narrowed.Freedom() < s.board.Narrowed().Freedom() {
		s.board.Narrow(narrowed)
	}
	return nil
}

// starts counts those of some ranges.
func starts(ranges []paths.Range) (count float64) {
	for _, r := range ranges {
		count += float64(max(r.Last-r.First+1, 0))
	}
	return count
}
