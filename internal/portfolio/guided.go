package portfolio

import (
	"context"
	"errors"

	"prizecut/solver/sweep"
)

// A guidedEngine searches labels on the best bounds that the paths have shown.
type guidedEngine struct {
	part     *part
	maxBytes int64
	width    int
	gap      float64 // at the last search
	work     int64
}

func (e engines) guided() engine {
	return e.sliced(&guidedEngine{part: e.part, maxBytes: e.settings.MemoryLimit / 4, width: 16})
}

func (*guidedEngine) proves() bool  { return false }
func (*guidedEngine) keepsUp() bool { return false }

// Work weighs a label under a matrix against the steps of the other engines.
func (e *guidedEngine) Work() int64 { return 3 * e.work }

// Step widens the search, unless the gap has shrunk so much that the same width may do.
func (e *guidedEngine) Step(ctx context.Context) error {
	outlook := e.part.outlook.Load()
	gap := outlook.Bound - float64(e.part.board.Floor()+1)
	if e.work > 0 && gap > 0.8*e.gap {
		e.width *= 3
	}
	work, err := sweep.Guided(ctx, e.part.board, outlook, e.width, e.maxBytes)
	if e.gap, e.work = gap, e.work+work+1; errors.Is(err, sweep.ErrMemory) {
		return ErrMemory
	}
	return err
}
