package portfolio

import (
	"context"

	"prizecut/internal/core"
	"prizecut/internal/engine/local"
	"prizecut/internal/portfolio/shared"
)

// relax returns the part without some kinds of rule and some tasks. It has a shared state of its own.
func (p *part) relax(kinds core.Rules, without []int) *part {
	relaxed := &part{run: p.run, ctx: p.ctx}
	relaxed.in, relaxed.granted = p.in.Relax(kinds, without)
	relaxed.priced, relaxed.shared = relaxed.in, shared.New(relaxed.in, nil)
	return relaxed
}

// A relaxedSearch runs a subsolver on a relaxation. The part gets its bounds, and its schedules only once they are repaired.
type relaxedSearch struct {
	subsolver
	relaxed  *part
	whole    assignment
	filler   *local.Search
	repaired int64 // the prize of the last relaxed schedule
}

func newRelaxedSearch(start func(assignment) subsolver, relaxed *part, whole assignment) subsolver {
	inner := start(assignment{relaxed, relaxed.shared.For(whole.shared.Credit().Engine)})
	return &relaxedSearch{subsolver: inner, relaxed: relaxed, whole: whole, repaired: -1}
}

func (s *relaxedSearch) standing() standing { return standingOf(s.subsolver) }

func (s *relaxedSearch) Step(ctx context.Context) (err error) {
	own, granted := s.relaxed.shared, s.relaxed.granted
	if own.Demand(s.whole.shared.Incumbent() + 1 - granted); !own.Closed() {
		err = s.subsolver.Step(ctx)
	}
	if own.Err() != nil {
		return own.Err()
	}
	best, found := own.Best()
	if found && best.Prize() > s.repaired {
		s.repaired = best.Prize()
		s.whole.shared.Offer(s.repair(ctx, best))
	}
	// A schedule that beats the part's incumbent is, without the tasks left out, one of the relaxation that beats its demand.
	if own.Closed() && !found {
		s.whole.shared.Tighten(-1)
	} else {
		s.whole.shared.Tighten(own.Bound() + granted)
	}
	if err == nil && own.Closed() {
		return errDone
	}
	return err
}

// repair keeps what fits of a relaxed schedule, in its order, and fills in what else does.
func (s *relaxedSearch) repair(ctx context.Context, schedule core.Schedule) core.Schedule {
	b := core.NewBuilder(s.whole.in)
	for _, p := range schedule {
		b.AppendOn(p.Machine, p.Task, func(slot core.Slot) bool { return slot.Release <= p.Start })
	}
	if s.filler == nil {
		s.filler = local.New(s.whole.in, 0)
	}
	return s.filler.Fill(ctx, b.Schedule)
}
