package portfolio

import (
	"context"
	"errors"

	"prizecut/solver/sweep"
)

type sweepEngine struct {
	*sweep.Sweep
	part  *part
	rival bool
}

// keepsUp is lenient, since a search often ends from a bound that is still far off. But labels do better on
// the paths' outlook, once that is the lower. Without one, it is measured against Benders alone: a summit of the
// other sweep says nothing of which will end first.
func (e sweepEngine) keepsUp() bool {
	if o := e.part.outlook.Load(); o != nil && o.Level < float64(e.Bound()) {
		return false
	}
	return e.rival && (e.Work() < 300*millisecond || e.part.within(e.Bound(), 2, 1) || !e.part.guided() && e.part.board.BoundBy() == "sweep")
}

func (e sweepEngine) leads() bool { return e.Leads() }

// Work weighs the sweep's steps against those of the other engines.
func (e sweepEngine) Work() int64 { return 2 * e.Sweep.Work() }

func (e sweepEngine) Step(ctx context.Context) error {
	err := e.Sweep.Step(ctx)
	if errors.Is(err, sweep.ErrMemory) {
		return ErrMemory
	}
	return err
}

func (sweepEngine) proves() bool { return true }
