package portfolio

import (
	"cmp"
	"context"
	"errors"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
	"prizecut/schedule"
	"prizecut/solver/benders"
	"prizecut/solver/sweep"
)

// A bendersSearch runs the loop or the tree. It plants the tree anew whenever the sweep's fixings
// have narrowed the instance by much, or the sweep's prices show a much lower bound.
type bendersSearch struct {
	assignment
	maxBytes int64
	optional bool // it works beside the sweep, which goes on if a library is missing
	price    bool // it works alone, and computes the fixings itself
	competes bool // with the sweep, whose prices give it a row

	tree      *benders.Tree
	planted   *core.Instance           // of the tree
	scheduler *schedule.BranchAndBound // of the tree, unless that has another
	earlier   int64                    // the work of earlier trees and of pricing
	pricedFor int64                    // the incumbent at the last pricing
	lowest    float64                  // its best bound
	gained    int64                    // the work by then
	pricedAt  int64                    // the work at the last pricing
	limit     shared.Limit             // the shared state's, when the tree was planted
}

func newBenders(a assignment) subsolver {
	if a.run.settings.Method == "benders" {
		return &bendersSearch{assignment: a, maxBytes: a.run.settings.MemoryLimit, price: a.in.Plain()}
	}
	return &bendersSearch{assignment: a, maxBytes: a.memory(bendersMemory), optional: true, competes: suitsMaster(a.in)}
}

func (e *bendersSearch) Work() int64 {
	if e.tree == nil {
		return e.earlier
	}
	return e.earlier + e.tree.Work()
}

func (e *bendersSearch) standing() standing {
	switch keeping := e.keepsUp(); {
	case e.settled():
		return stagnant
	case keeping:
		return keepsUp
	}
	return usual
}

// keepsUp reports whether the tree's own bound is about as good as the best, and still falls. Beside paths
// under a matrix that says nothing: they pass it by far, but late.
func (e *bendersSearch) keepsUp() bool {
	if e.tree == nil || e.layered() && !e.competes {
		return false
	}
	if level := e.tree.Level(); e.gained == 0 || level < e.lowest-0.01 {
		e.lowest, e.gained = level, e.Work()
	}
	return e.near(e.tree.Bound()) && (e.Work() < 500*millisecond || e.Work() < 3*e.gained)
}

// settled reports whether the tree has had its chance beside the sweep, and is left behind.
func (e *bendersSearch) settled() bool {
	if !e.optional || e.tree == nil || e.Work() <= 100*millisecond {
		return false
	} else if e.competes { // it often overtakes from further behind
		return !e.within(e.tree.Bound(), 5, 3)
	}
	return !e.near(e.tree.Bound())
}

// outpriced reports whether the shared state's limit is worth a new tree.
func (e *bendersSearch) outpriced() bool {
	limit, incumbent := e.shared.Limit(), float64(e.shared.Incumbent())
	return e.competes && limit.Bound < e.tree.Level() && limit.Bound-incumbent < 0.85*(e.limit.Bound-incumbent)
}

func (e *bendersSearch) Step(ctx context.Context) error {
	err := e.step(ctx)
	if err == nil || errors.Is(err, errDone) || !e.optional || Reason(err) != "" || ctx.Err() != nil {
		return err
	}
	if errors.Is(err, schedule.ErrTooHard) { // the node is still open, and gets more patience next time
		return nil
	}
	e.run.settings.Notify("the sweep goes on without Benders: " + err.Error())
	return errDone
}

func (e *bendersSearch) step(ctx context.Context) error {
	if e.tree == nil {
		if err := e.run.deps.loadHiGHS(ctx); err != nil {
			return err
		}
		if e.run.settings.paperLoop() {
			return cmp.Or(benders.Loop(ctx, e.equip(e.in)), errDone)
		}
		e.run.deps.onClose(func() { e.tree.Close() })
		e.plant(e.narrowed())
	}
	if narrowed := e.narrowed(); narrowed != e.planted && narrowed.Freedom() < 0.7*e.planted.Freedom() || e.outpriced() {
		e.plant(narrowed)
	}
	// Pricing pays again after a better schedule, or with much more work to spend on it.
	again := 2 * e.pricedAt
	if e.shared.Incumbent() == e.pricedFor {
		again *= 2
	}
	if e.price && e.Work() > max(60*millisecond, again) {
		if err := e.reprice(ctx); err != nil {
			return err
		}
	}
	if e.optional && e.scheduler != nil { // one subproblem must not keep a thread from the sweep for long
		e.scheduler.MaxWork = 45*millisecond + e.Work()
	}
	for until := e.Work() + 2*millisecond; e.Work() < until && !e.shared.Closed(); {
		if err := e.tree.Step(ctx); err != nil {
			return err
		} else if e.tree.Bound() <= e.shared.Incumbent() {
			return errDone
		}
	}
	if e.tree.Bytes() > e.maxBytes {
		return ErrMemory
	}
	return nil
}

// narrowed returns the instance after the shared state's fixings. Under ties no slot may go, so it stays whole.
func (e *bendersSearch) narrowed() *core.Instance {
	if e.in.Ties != nil {
		return e.in
	}
	return e.shared.AfterFixing()
}

func (e *bendersSearch) equip(in *core.Instance) benders.Parts {
	parts := e.run.deps.equip(in)
	parts.Board = e.shared
	e.scheduler, _ = parts.Scheduler.(*schedule.BranchAndBound)
	return parts
}

func (e *bendersSearch) plant(in *core.Instance) {
	if e.tree != nil {
		e.earlier += e.tree.Work()
		e.tree.Close()
	}
	e.planted, e.tree = in, benders.NewTree(e.equip(in))
	if e.limit = e.shared.Limit(); e.competes && e.limit.Weights != nil {
		e.tree.Limit(e.limit.Weights, e.limit.Sum)
	}
}

// reprice takes the sweep's fixings and the row that its prices imply. The sweep does no search,
// and has a shared state of its own, so the proof stays with the tree.
func (e *bendersSearch) reprice(ctx context.Context) error {
	own := shared.New(e.in, nil)
	if best, found := e.shared.Best(); found {
		own.Offer(best)
	}
	prices := sweep.New(e.in, own, false, e.maxBytes)
	weights, limit, err := prices.Converge(ctx, e.Work()/4) // a larger share measured no faster
	if err != nil {
		return err
	}
	e.earlier += prices.Work()
	e.pricedFor, e.pricedAt = own.Incumbent(), e.Work()
	e.plant(own.AfterFixing())
	e.tree.Limit(weights, limit)
	return nil
}
