package portfolio

import (
	"context"
	"slices"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/engine/routes"
	"prizecut/internal/engine/timetable"
	"prizecut/internal/portfolio/shared"
)

// An annealer is a local search that cools as it is told.
type annealer interface {
	Load(core.Schedule)
	Anneal(work int64, done float64)
	Best() core.Schedule
	BestValue() int64
	Work() int64
}

// An annealing improves the best schedule by runs of an annealer, each longer than the last.
type annealing struct {
	assignment
	start         func(in *core.Instance, seed uint64) annealer
	search        annealer  // nil until the first step
	checks        bool      // its schedules may break a setup past a neighbour
	began, length int64     // the run in hand, in work
	offered       int64     // the value of the last schedule
	last          time.Time // when the run began that lasts until the time limit, if one has
}

func newTimetable(a assignment) subsolver {
	return &annealing{assignment: a, start: func(in *core.Instance, seed uint64) annealer { return timetable.New(in, seed) }}
}

func newRoutes(a assignment) subsolver {
	return &annealing{assignment: a, start: func(in *core.Instance, seed uint64) annealer { return routes.New(in, seed) }, checks: true}
}

func (s *annealing) Work() int64 {
	if s.search == nil {
		return 0
	}
	return s.search.Work()
}

func (s *annealing) Step(ctx context.Context) error {
	if s.search == nil {
		s.search = s.start(s.in, s.run.settings.Seed+s.seeds.Add(1))
		s.search.Load(s.first)
	}
	if s.Work() >= s.began+s.length {
		s.begin(ctx)
	}
	if guided, ok := s.search.(*timetable.Search); ok {
		guide := s.shared.Guide()
		guided.Guide(guide.Rows, guide.Runs)
	}
	// Offering a long schedule costs as much as many moves.
	s.search.Anneal(min(s.length/32+1, 4*millisecond+10_000*int64(len(s.in.Tasks))), s.done(ctx))
	if _, found := s.shared.Best(); !found || s.search.BestValue() > max(s.shared.Incumbent(), s.offered) {
		if best := s.search.Best(); !s.checks || s.in.Check(best) == nil {
			s.shared.Offer(best)
		} else {
			s.offered = s.search.BestValue()
		}
	}
	return ctx.Err()
}

// begin starts the next run. It first favours a floor that the best schedule misses.
func (s *annealing) begin(ctx context.Context) {
	if best, found := s.shared.Best(); found {
		s.search.Load(best)
	}
	tasks := int64(len(s.in.Tasks))
	s.began, s.length, s.offered = s.Work(), min(max(3*s.length, 4*shortestRun*tasks), 2*longestRun*tasks), 0
	// On several threads a run need not repeat, so the last takes the time that is left.
	if deadline, ok := ctx.Deadline(); ok && s.run.settings.Threads > 1 && s.began > 100*millisecond {
		if left := int64(float64(time.Until(deadline)) * float64(s.began) / float64(time.Since(s.run.began))); left < 6*s.length {
			s.length, s.last = core.NoMax, time.Now()
		}
	}
	if search, tied := s.search.(*timetable.Search); tied && s.last.IsZero() {
		search.Favour(min(s.length/3, 400*millisecond))
	} else if tied { // the last run takes no such risk
		search.Favour(0)
	}
}

// done returns the part of the run in hand that is.
func (s *annealing) done(ctx context.Context) float64 {
	if deadline, _ := ctx.Deadline(); !s.last.IsZero() {
		return float64(time.Since(s.last)) / float64(deadline.Sub(s.last)+1) / 0.97
	}
	return float64(s.Work()-s.began) / float64(s.length)
}

// prepareTies offers the first schedules of a part with ties.
func (p *part) prepareTies(first *shared.State) {
	search := timetable.New(p.in, p.run.settings.Seed)
	search.Resume(p.in.Hints(p.run.settings.Source, p.run.settings.Start))
	first.Offer(search.Best())
	p.first = search.Complete(p.ctx)
	p.work.Store(search.Work())
	first.Offer(p.first)
}

func timetableRoles(p *part) []role {
	switch s := p.run.settings; {
	case s.paperLoop():
		return nil
	case s.Method == "benders":
		return []role{{after: millisecond, share: 0.3, start: newTimetable}}
	}
	if p.in.Flex() != nil && p.run.settings.uses("routes") && routes.Suits(p.in) {
		return []role{{leads: true, share: 0.1, start: newTimetable}}
	}
	roles := []role{{leads: true, share: 2, start: newTimetable}}
	// Under soft floors two runs can end far apart, so a second is worth more than the bound's last steps.
	if p.run.settings.Threads > 1 && slices.ContainsFunc(p.in.Ties.Rows, func(row core.Row) bool { return row.Rate > 0 && row.Max < 0 }) {
		roles = append(roles, role{after: 7000 * millisecond, share: 4, start: newTimetable})
	}
	return roles
}

func routeRoles(p *part) []role {
	switch {
	case !routes.Suits(p.in) || p.run.settings.Method == "benders":
		return nil
	case p.in.Ties != nil:
		return []role{{share: 2, start: newRoutes}}
	}
	return []role{{after: 300 * millisecond, share: 1, start: newRoutes}}
}
