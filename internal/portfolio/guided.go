package portfolio

import (
	"context"

	"prizecut/solver/sweep"
)

// A guidedEngine searches labels on the best bounds that the paths have shown.
type guidedEngine struct {
	part     *part
	maxBytes int64
	work     int64

	// Of the last search:
	width    int
	gap      float64
	last     int64 // its work
	thinning bool  // that grew less than its width
}

func (e engines) guided() engine {
	return e.sliced(&guidedEngine{part: e.part, maxBytes: e.settings.MemoryLimit / 4, width: 16})
}

// canBegin waits until the outlook is about as low as the best bound, or within a hundredth of the best prize.
func (e *guidedEngine) canBegin() bool {
	o := e.part.outlook.Load()
	return o != nil && (e.part.near(int64(o.Bound)) || o.Bound < 1.01*float64(e.part.board.Floor()))
}

func (*guidedEngine) proves() bool { return false }

// Work weighs a label under a matrix against the steps of the other engines.
func (e *guidedEngine) Work() int64 { return 3 * e.work }

// Step widens the search, unless the gap has shrunk so much that the same width may do. Once the labels
// no longer fill their width, or only one more prize is in doubt, a proof is near, and it widens by more.
func (e *guidedEngine) Step(ctx context.Context) error {
	outlook := e.part.outlook.Load()
	gap := outlook.Bound - float64(e.part.board.Floor()+1)
	widening := 3
	if e.work == 0 || gap <= 0.8*e.gap {
		widening = 1
	} else if e.thinning || gap < 1 && e.width > 1000 {
		widening = 9
	}
	e.width *= widening
	work, err := sweep.Guided(ctx, e.part.board, e.part.outlook.Load, e.width, e.maxBytes)
	e.thinning = widening > 1 && float64(work) < 0.85*float64(widening)*float64(e.last)
	e.gap, e.last, e.work = gap, work, e.work+work+1
	return sweepError(err)
}
