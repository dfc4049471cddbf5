package portfolio

import (
	"context"

	"prizecut/internal/nogood"
)

// A nogoodEngine searches, and learns from its conflicts.
type nogoodEngine struct {
	kit      *Kit
	part     *part
	maxBytes int64
	search   *nogood.Search // nil until the first step
	asked    bool           // for HiGHS
}

// masterAfter is the work that repays loading HiGHS.
const masterAfter = 6 * millisecond

func (e engines) nogoods() engine {
	return &nogoodEngine{kit: e.kit, part: e.part, maxBytes: e.memory(nogoodMemory)}
}

func (e *nogoodEngine) Work() int64 {
	if e.search == nil {
		return 0
	}
	return e.search.Work()
}

func (*nogoodEngine) proves() bool { return false }

// settled reports whether it has had its chance. Its own bound says little of that.
func (e *nogoodEngine) settled() bool {
	return e.Work() > 2000*millisecond || e.Work() > 100*millisecond && e.part.board.Wide()
}

func (e *nogoodEngine) Step(ctx context.Context) error {
	if e.search == nil {
		e.search = nogood.New(e.part.in, e.part.board)
		e.kit.onClose(e.search.Close)
	}
	if !e.asked && e.Work() > masterAfter { // if it is missing, the tree says so
		if e.asked = true; e.kit.loadHiGHS(ctx) == nil {
			e.search.UseMaster()
		}
	}
	for until := e.Work() + min(e.Work()/4+1, 2*millisecond); e.Work() < until && !e.part.board.Closed(); {
		if err := e.search.Step(ctx); err != nil {
			return err
		}
	}
	if e.search.Bytes() > e.maxBytes {
		return ErrMemory
	}
	return nil
}
