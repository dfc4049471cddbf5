package portfolio

import (
	"context"

	"prizecut/solver/sweep"
)

// A guidedEngine searches labels on the best bounds that the paths have shown.
type guidedEngine struct {
	part     *part
	summit   bool // it seeks only a schedule at the top of the gap, which takes far fewer labels
	maxBytes int64
	work     int64

	// Of the last search:
	aim      int64
	width    int
	gap      float64
	last     int64 // its work
	thinning bool  // that grew less than its width
}

func (e engines) guided() engine {
	return e.sliced(&guidedEngine{part: e.part, maxBytes: e.settings.MemoryLimit / 4, width: 16})
}

// summitParts divides the gap, so that the summit falls as fast where prizes are fine.
const summitParts = 16

func (e engines) summit() engine {
	return e.sliced(&guidedEngine{part: e.part, summit: true, maxBytes: e.settings.MemoryLimit / 16, width: 16})
}

// canBegin waits until the outlook is about as low as the best bound, or within a hundredth of the best prize.
func (e *guidedEngine) canBegin() bool {
	o := e.part.outlook.Load()
	return o != nil && (e.part.near(int64(o.Bound)) || o.Bound < 1.01*float64(e.part.board.Floor()))
}

func (*guidedEngine) proves() bool { return false }

// Work weighs a label under a matrix against the steps of the other engines.
func (e *guidedEngine) Work() int64 { return 3 * e.work }

func (e *guidedEngine) Step(ctx context.Context) error {
	b := e.part.board
	aim := b.Floor() + 1
	if bound := b.Bound(); e.summit {
		if bound <= aim { // from now on, the other search is the same
			return errDone
		}
		aim = bound - (bound-aim)/summitParts
	}
	gap := e.part.outlook.Load().Bound - float64(aim)
	widening := e.widening(aim, gap)
	e.width *= widening
	work, err := sweep.Guided(ctx, b, e.part.outlook.Load, aim, e.width, e.maxBytes)
	e.thinning = widening > 1 && float64(work) < 0.85*float64(widening)*float64(e.last)
	e.aim, e.gap, e.last, e.work = aim, gap, work, e.work+work+1
	return sweepError(err)
}

// widening keeps the width for a new aim, and where a cheap search may do again, since the gap has shrunk by much.
// Once the labels no longer fill their width, or only one more prize is in doubt, a proof is near, and it widens by more.
func (e *guidedEngine) widening(aim int64, gap float64) int {
	switch {
	case aim != e.aim || gap <= 0.8*e.gap && e.width < 3000:
		return 1
	case e.thinning || gap < 1 && e.width > 1000:
		return 9
	}
	return 3
}
