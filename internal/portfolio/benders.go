package portfolio

import (
	"context"
	"errors"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/schedule"
	"prizecut/solver/benders"
	"prizecut/solver/sweep"
)

// A bendersEngine runs the loop or the tree. It plants the tree anew whenever the sweep's fixings
// have narrowed the instance by much, or the sweep's prices show a much lower bound.
type bendersEngine struct {
	kit      *Kit
	part     *part
	maxBytes int64
	optional bool // it works beside the sweep, which goes on if a library is missing
	price    bool // it works alone, and computes the fixings itself
	rival    bool // of the sweep, whose prices give it a row

	tree      *benders.Tree
	in        *core.Instance           // of the tree
	scheduler *schedule.BranchAndBound // of the tree, unless that has another
	earlier   int64                    // the work of earlier trees and of pricing
	pricedFor int64                    // the floor at the last pricing
	lowest    float64                  // its best bound
	gained    int64                    // the work by then
	pricedAt  int64                    // the work at the last pricing
	limit     board.Limit              // the board's, when the tree was planted
}

func (e *bendersEngine) Work() int64 {
	if e.tree == nil {
		return e.earlier
	}
	return e.earlier + e.tree.Work()
}

func (e *bendersEngine) proves() bool { return !e.optional }

// keepsUp reports whether the tree's own bound is about as good as the best, and still falls. Beside paths
// under a matrix that says nothing: they pass it by far, but late.
func (e *bendersEngine) keepsUp() bool {
	if e.tree == nil || e.part.guided() && !e.rival {
		return false
	}
	if level := e.tree.Level(); e.gained == 0 || level < e.lowest-0.01 {
		e.lowest, e.gained = level, e.Work()
	}
	return e.part.near(e.tree.Bound()) && (e.Work() < 500*millisecond || e.Work() < 3*e.gained)
}

// settled reports whether the tree has had its chance beside the sweep, and is left behind.
func (e *bendersEngine) settled() bool {
	if !e.optional || e.tree == nil || e.Work() <= 100*millisecond {
		return false
	} else if e.rival { // it often overtakes from further behind
		return !e.part.within(e.tree.Bound(), 5, 3)
	}
	return !e.part.near(e.tree.Bound())
}

// outpriced reports whether the board's limit is worth a new tree.
func (e *bendersEngine) outpriced() bool {
	limit, floor := e.part.board.Limit(), float64(e.part.board.Floor())
	return e.rival && limit.Bound < e.tree.Level() && limit.Bound-floor < 0.85*(e.limit.Bound-floor)
}

func (e *bendersEngine) Step(ctx context.Context) error {
	err := e.step(ctx)
	if err == nil || !e.optional || Reason(err) != "" || ctx.Err() != nil {
		return err
	}
	if errors.Is(err, schedule.ErrTooHard) { // the node is still open, and gets more patience next time
		return nil
	}
	e.kit.settings.Notify("the sweep goes on without Benders: " + err.Error())
	return errDone
}

func (e *bendersEngine) step(ctx context.Context) error {
	if e.tree == nil {
		if err := e.kit.loadHiGHS(ctx); err != nil {
			return err
		}
		if e.kit.settings.paperLoop() {
			return benders.Loop(ctx, e.equip(e.part.in))
		}
		e.kit.onClose(func() { e.tree.Close() })
		e.plant(e.part.board.Narrowed())
	}
	if narrowed := e.part.board.Narrowed(); narrowed != e.in && narrowed.Freedom() < 0.7*e.in.Freedom() || e.outpriced() {
		e.plant(narrowed)
	}
	// Pricing pays again after a better schedule, or with much more work to spend on it.
	again := 2 * e.pricedAt
	if e.part.board.Floor() == e.pricedFor {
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
	for until := e.Work() + 2*millisecond; e.Work() < until && !e.part.board.Closed(); {
		if err := e.tree.Step(ctx); err != nil {
			return err
		}
	}
	if e.tree.Bytes() > e.maxBytes {
		return ErrMemory
	}
	return nil
}

func (e *bendersEngine) equip(in *core.Instance) benders.Parts {
	parts := e.kit.equip(in)
	parts.Board = e.part.board
	e.scheduler, _ = parts.Scheduler.(*schedule.BranchAndBound)
	return parts
}

func (e *bendersEngine) plant(in *core.Instance) {
	if e.tree != nil {
		e.earlier += e.tree.Work()
		e.tree.Close()
	}
	e.in, e.tree = in, benders.NewTree(e.equip(in))
	if e.limit = e.part.board.Limit(); e.rival && e.limit.Weights != nil {
		e.tree.Limit(e.limit.Weights, e.limit.Sum)
	}
}

// reprice takes the sweep's fixings and the row that its prices imply. The sweep does no search,
// and has a board of its own, so the proof stays with the tree.
func (e *bendersEngine) reprice(ctx context.Context) error {
	own := board.New(e.part.in, "sweep", nil)
	if best, found := e.part.board.Best(); found {
		own.Offer(best)
	}
	prices := sweep.New(e.part.in, own, false, e.maxBytes)
	weights, limit, err := prices.Converge(ctx, e.Work()/4) // a larger share measured no faster
	if err != nil {
		return err
	}
	e.earlier += prices.Work()
	e.pricedFor, e.pricedAt = own.Floor(), e.Work()
	e.plant(own.Narrowed())
	e.tree.Limit(weights, limit)
	return nil
}
