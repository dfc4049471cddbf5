package portfolio

import (
	"context"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/improve"
	"prizecut/solver/sweep"
)

// A localEngine improves the best schedule. It anneals and, on long schedules, takes runs of tasks
// out and lets a sweep fill the gaps.
type localEngine struct {
	part     *part
	search   *improve.Search
	sweeps   bool          // it may use them
	current  core.Schedule // as good as the board's, or else on the way to holding all required tasks
	annealed int64         // work
	swept    int64
}

const (
	gapTasks = 24
	// maxAnnealed is the length of schedule beyond which a move of annealing costs too much.
	maxAnnealed = 200
)

func (*localEngine) proves() bool { return false }

func (e *localEngine) Work() int64 { return e.search.Work() + e.swept }

func (e *localEngine) Step(ctx context.Context) error {
	in, b := e.part.in, e.part.board
	best, found := b.Best()
	if found && (in.Prize(e.current) < b.Floor() || !in.Complete(e.current)) {
		e.current = best
	}
	long := len(e.current) > maxAnnealed || len(e.current) > 3*gapTasks/2 && e.annealed > e.swept
	if found && e.sweeps && long {
		e.refill(ctx)
	} else {
		before := e.search.Work()
		e.current = e.search.Anneal(ctx, e.current, min(max(e.annealed/2, millisecond/2), 200*millisecond))
		e.annealed += e.search.Work() - before
	}
	b.Offer(e.current)
	return ctx.Err()
}

// refill keeps a filling that is as good as the old one, too, so that the search drifts.
func (e *localEngine) refill(ctx context.Context) {
	gaps := e.search.Open(e.current, gapTasks)
	own := board.New(gaps.Instance, "", nil)
	own.Demand(gaps.Removed)
	s := sweep.New(gaps.Instance, own, false, 64<<20)
	for !own.Closed() && s.Work() < 8*millisecond && s.Step(ctx) == nil {
	}
	e.swept += s.Work() + millisecond/10
	if filling, found := own.Best(); found && gaps.Instance.Prize(filling) >= gaps.Removed {
		if schedule, ok := gaps.Close(filling); ok {
			e.current = schedule
		}
	}
}
