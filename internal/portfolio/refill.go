package portfolio

import (
	"context"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/improve"
	"prizecut/solver/sweep"
)

// A refillEngine takes runs of tasks out of a long schedule, and lets a small sweep fill the gaps. That
// packs tasks more tightly than insertion does.
type refillEngine struct {
	part    *part
	search  *improve.Search
	current core.Schedule // as good as the board's
	swept   int64
	gained  int64 // the work at its last better schedule
}

// gapTasks is how many tasks are taken out: as many as a sweep fills in some milliseconds.
const gapTasks = 24

func (e engines) refill() engine { return &refillEngine{part: e.part} }

func (*refillEngine) proves() bool { return false }

func (e *refillEngine) Work() int64 { return e.swept }

func (e *refillEngine) keepsUp() bool { return e.part.gaining(e.swept, e.gained) }

// Step keeps a filling that is as good as the old one, too, so that the search drifts.
func (e *refillEngine) Step(ctx context.Context) error {
	best, found := e.part.board.Best()
	if e.swept += millisecond / 10; !found {
		e.swept += 10 * millisecond
		return nil
	} else if len(best) < gapTasks*3/2 {
		return errDone
	}
	if e.search == nil {
		e.search = improve.New(e.part.in, 0)
	}
	if e.current == nil || e.current.Prize() < best.Prize() {
		e.current = best
	}
	before := e.search.Work()
	gaps := e.search.Open(e.current, gapTasks)
	own := board.New(gaps.Instance, "", nil)
	own.Demand(gaps.Removed)
	s := sweep.New(gaps.Instance, own, false, 64<<20)
	for !own.Closed() && s.Work() < 8*millisecond && s.Step(ctx) == nil {
	}
	e.swept += 2*s.Work() + e.search.Work() - before
	if filling, found := own.Best(); found && filling.Prize() >= gaps.Removed {
		if schedule, ok := gaps.Close(filling); ok {
			if e.current = schedule; schedule.Prize() > e.part.board.Floor() {
				e.gained = e.swept
			}
			e.part.board.Offer(schedule)
		}
	}
	return ctx.Err()
}
