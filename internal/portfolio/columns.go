package portfolio

import (
	"context"
	"errors"

	"prizecut/internal/columns"
	"prizecut/internal/paths"
)

// A columnsEngine prices paths and branches on them.
type columnsEngine struct {
	*columns.Search
	part *part
}

func (e engines) columns() engine {
	loadHiGHS := func(ctx context.Context) bool {
		err := e.kit.loadHiGHS(ctx)
		if err != nil && ctx.Err() == nil {
			e.settings.Notify("the sweep goes on without exact prices: " + err.Error())
		}
		return err == nil
	}
	search := columns.New(e.part.in, e.part.board, e.settings.MemoryLimit/4, loadHiGHS)
	if e.part.guided() {
		search.Show = e.part.outlook.Store
	}
	e.kit.onClose(search.Close)
	return columnsEngine{search, e.part}
}

func (e columnsEngine) proves() bool { return !e.part.in.Plain() }

func (e columnsEngine) keepsUp() bool { return e.Work() > 0 && e.part.near(e.Bound()) }

func (e columnsEngine) Step(ctx context.Context) error {
	for until := e.Work() + min(e.Work()/4+1, 5*millisecond); e.Work() < until && !e.part.board.Closed(); {
		if err := e.Search.Step(ctx); errors.Is(err, paths.ErrTooLarge) {
			return ErrMemory
		} else if err != nil {
			return err
		}
	}
	return nil
}
