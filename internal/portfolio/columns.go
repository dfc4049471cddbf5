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

	marks []mark // of the outlook, the oldest first
}

// A mark is a level after some work.
type mark struct {
	work  int64
	level float64
}

func (e engines) columns() engine {
	loadHiGHS := func(ctx context.Context) bool {
		err := e.kit.loadHiGHS(ctx)
		if err != nil && ctx.Err() == nil {
			e.settings.Notify("the sweep goes on without exact prices: " + err.Error())
		}
		return err == nil
	}
	search := columns.New(e.part.paths, e.part.board, e.memory(pathsMemory), loadHiGHS)
	if e.part.guided() {
		search.Show = e.part.outlook.Store
	}
	e.kit.onClose(search.Close)
	return &columnsEngine{Search: search, part: e.part}
}

func (e *columnsEngine) proves() bool { return !e.part.in.Plain() }

func (e *columnsEngine) keepsUp() bool { return e.Work() > 0 && e.part.near(e.Bound()) }

// settled reports whether the last third of the work has closed less than a tenth of the gap, while labels
// search it widely. A tenth about halves their work. Or it has closed nothing, far from the best bound.
func (e *columnsEngine) settled() bool {
	o := e.part.outlook.Load()
	if o == nil || len(e.marks) == 0 || e.marks[0].work > e.Work()*2/3 {
		return false
	}
	closed := e.marks[0].level - o.Level
	if e.part.labels.wide() {
		return closed < 0.1*(o.Level-float64(e.part.board.Floor()+1))
	}
	return closed == 0 && e.Work() > 500*millisecond && !e.keepsUp()
}

func (e *columnsEngine) mark() {
	if o := e.part.outlook.Load(); o != nil {
		if len(e.marks) > 0 && o.Level > e.marks[len(e.marks)-1].level { // the prices have a new aim, or are steep now
			e.marks = nil
		}
		e.marks = append(e.marks, mark{e.Work(), o.Level})
		for len(e.marks) > 1 && e.marks[1].work < e.Work()*2/3 {
			e.marks = e.marks[1:]
		}
	}
}

func (e *columnsEngine) Step(ctx context.Context) error {
	defer e.mark()
	for until := e.Work() + min(e.Work()/4+1, 5*millisecond); e.Work() < until && !e.part.board.Closed(); {
		if err := e.Search.Step(ctx); errors.Is(err, paths.ErrTooLarge) {
			return ErrMemory
		} else if err != nil {
			return err
		}
	}
	return nil
}
