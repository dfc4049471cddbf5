package portfolio

import (
	"cmp"
	"context"

	"prizecut/internal/core"
	"prizecut/internal/engine/local"
	"prizecut/internal/portfolio/shared"
	"prizecut/solver/sweep"
)

// An lnsSearch is large neighbourhood search: it takes runs of tasks out of a long schedule, and lets a small sweep fill
// the gaps. That packs tasks more tightly than insertion does.
type lnsSearch struct {
	assignment
	opener   *local.Search
	current  core.Schedule // as good as the incumbent
	work     int64
	gainedAt int64 // the work at its last better schedule
}

// gapTasks is how many tasks are taken out: as many as a sweep fills in some milliseconds.
const gapTasks = 24

func newLNS(a assignment) subsolver { return &lnsSearch{assignment: a} }

func (s *lnsSearch) Work() int64 { return s.work }

func (s *lnsSearch) standing() standing {
	if s.gaining(s.work, s.gainedAt) {
		return keepsUp
	}
	return usual
}

// Step keeps a filling that is as good as the old one, too, so that the search drifts.
func (s *lnsSearch) Step(ctx context.Context) error {
	best, found := s.shared.Best()
	size := int(max(gapTasks/s.run.settings.haste(), 2))
	if s.work += millisecond / 10; !found {
		s.work += 10 * millisecond
		return nil
	} else if len(best) < size*3/2 {
		return errDone
	}
	if s.opener == nil {
		s.opener = local.New(s.in, 0)
	}
	if s.current == nil || s.current.Prize() < best.Prize() {
		s.current = best
	}
	before := s.opener.Work()
	gaps := s.opener.Open(s.current, size)
	own := shared.New(gaps.Instance, nil)
	own.Demand(gaps.Removed)
	filler := sweep.New(gaps.Instance, own, false, min(64<<20, s.memory(1)))
	for !own.Closed() && filler.Work() < 8*millisecond && filler.Step(ctx) == nil {
	}
	s.work += 2*filler.Work() + s.opener.Work() - before
	if filling, found := own.Best(); found && filling.Prize() >= gaps.Removed {
		if schedule, ok := gaps.Close(filling); ok {
			if s.current = schedule; schedule.Prize() > s.shared.Incumbent() {
				s.gainedAt = s.work
			}
			s.shared.Offer(schedule)
		}
	}
	return cmp.Or(own.Err(), ctx.Err())
}
