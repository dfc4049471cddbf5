package benders

import (
	"errors"
	"math"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
	"prizecut/internal/shared"
	"prizecut/schedule"
)

// Run is Benders as an engine. Beside the engines of other methods it leaves a model that it cannot take to them, and
// does so too if a library is missing.
func (q *Equipment) Run(w *shared.Worker) error {
	const maxSlots = 1500 // beyond which its master is too slow to be of use beside the others
	if !q.Alone && (len(w.Model.Slots) > maxSlots || Refusal(w.Model) != nil) {
		return nil
	}
	_, err := highs.Load(w.Context, q.HiGHS)
	if err == nil && q.Search == "loop" {
		parts, free := q.equip(w, w.Model)
		defer free()
		err = Loop(w.Context, parts)
	} else if err == nil {
		err = (&grower{Equipment: q, w: w}).run()
	}
	if err != nil && !q.Alone && w.Context.Err() == nil {
		q.HiGHS.Notify("the search goes on without Benders: " + err.Error())
		return nil
	}
	return err
}

// A grower plants the tree anew whenever the other engines have narrowed the model by much, or their prices show a
// much lower bound. It keeps the cuts.
type grower struct {
	*Equipment
	w       *shared.Worker
	cuts    [][]int
	planted *model.Model
	freedom float64
	prices  *shared.Prices
}

func (g *grower) run() error {
	for {
		if again, err := g.grow(); !again || err != nil {
			return err
		}
	}
}

// grow plants a tree, and reports whether it was given up for a better one.
func (g *grower) grow() (again bool, err error) {
	w := g.w
	g.planted, g.prices = w.Narrowed(), w.Prices()
	g.freedom = g.planted.Freedom()
	parts, free := g.equip(w, g.planted)
	defer free()
	tree := NewTree(parts, g.cuts)
	defer tree.Close()
	if g.prices != nil {
		tree.Limit(g.prices)
	}
	for counted := int64(0); !tree.Done() && tree.Bytes() < w.MaxBytes; {
		if own, ok := parts.Scheduler.(*schedule.BranchAndBound); ok && !g.Alone {
			// one subproblem must not keep a thread from the others for long
			own.MaxWork = 45*shared.Millisecond + w.Work
		}
		// After a subproblem that is too hard its node is still open, and gets more patience next time.
		if err := tree.Step(w.Context); err != nil && !errors.Is(err, schedule.ErrTooHard) {
			return false, err
		}
		g.cuts = tree.Cuts
		g.judge(tree.Level())
		work := tree.Work() - counted
		counted += work
		w.Spend(int(work))
		if g.isOutdated(tree.Level()) {
			return true, nil
		}
	}
	w.Tighten(parts.Model.Floor(tree.Level()))
	return false, nil
}

// judge lowers the engine's share as its own bound falls behind the best.
func (g *grower) judge(level float64) {
	if target := float64(g.w.Target() - g.planted.Unit); !g.Alone && !math.IsInf(level, 0) {
		ratio := (float64(g.w.Bound()+g.planted.Unit) - target) / max(level-target, 1)
		g.w.Promise = min(max(ratio*ratio*ratio, 0.05), 2)
	}
}

func (g *grower) isOutdated(level float64) bool {
	if narrowed := g.w.Narrowed(); narrowed != g.planted {
		g.planted = narrowed
		if narrowed.Freedom() < 0.7*g.freedom {
			return true
		}
	}
	prices, target := g.w.Prices(), float64(g.w.Target())
	return prices != nil && prices.Bound < level &&
		(g.prices == nil || prices.Bound-target < 0.7*(g.prices.Bound-target))
}
