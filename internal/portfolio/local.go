package portfolio

import (
	"context"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/engine/local"
)

// A localSearch improves the best schedule by runs of annealing, each longer than the last.
type localSearch struct {
	assignment
	annealer *local.Search

	current  core.Schedule
	cooling  *local.Run
	length   int64 // of the last run, in work
	gainedAt int64 // the work at its last better schedule
}

// The work of the first run and of the longest, for each task.
const shortestRun, longestRun = 5000, 20 * millisecond

func newLocalSearch(a assignment) subsolver {
	s := &localSearch{assignment: a, annealer: a.search, current: a.first}
	if s.annealer == nil {
		s.annealer = local.New(a.in, a.run.settings.Seed)
	}
	return s
}

func (s *localSearch) Work() int64 { return s.annealer.Work() }

func (s *localSearch) standing() standing {
	if _, found := s.shared.Best(); !found || s.gaining(s.Work(), s.gainedAt) {
		return keepsUp
	}
	return usual
}

func (s *localSearch) Step(ctx context.Context) error {
	if s.cooling == nil || s.cooling.Left() <= 0 {
		s.begin()
	}
	guide := s.shared.Guide()
	s.annealer.Guide(guide.Prices, guide.Slots)
	s.cooling.Advance(min(s.length/32, 4*millisecond))
	// On several threads a run need not repeat, so it may cool in the time that is left.
	if deadline, ok := ctx.Deadline(); ok && s.run.settings.Threads > 1 {
		s.cooling.Hurry(int64(float64(time.Until(deadline)) * 0.9 * float64(s.Work()) / float64(time.Since(s.run.began))))
	}
	if s.current = s.cooling.Best; s.current.Prize() > s.shared.Incumbent() {
		s.gainedAt = s.Work()
	}
	s.shared.Offer(s.current)
	return ctx.Err()
}

func (s *localSearch) begin() {
	if best, found := s.shared.Best(); found && (s.current.Prize() < best.Prize() || !s.in.Complete(s.current)) {
		s.current = best
	}
	tasks := int64(len(s.in.Tasks))
	s.length = min(max(2*s.length, shortestRun*tasks), longestRun*tasks)
	s.cooling = s.annealer.Begin(s.current, s.length)
}
