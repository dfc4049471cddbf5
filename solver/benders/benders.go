// Package benders is logic-based Benders decomposition: a master chooses slots, a scheduler
// checks them, and each failure becomes a cut. Loop is the paper's algorithm; Tree is the
// tuned one. HiGHS must be loaded first.
//
// It is a part of the solver, whose door is package solver.
package benders

import (
	"context"
	"fmt"
	"slices"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/schedule"
	"prizecut/solver/cut"
	"prizecut/solver/internal/clauses"
)

// A Scheduler runs a set of slots, or reports that they cannot all run.
type Scheduler interface {
	Schedule(ctx context.Context, slots []int) (model.Plan, bool, error)
	// Work follows the time of all calls so far, but repeats exactly.
	Work() int64
}

// NewScheduler returns our own for a model.
func NewScheduler(m *model.Model) *schedule.BranchAndBound {
	return schedule.NewBranchAndBound(m, byClauses(m))
}

// byClauses decides subproblems by clause learning.
func byClauses(m *model.Model) schedule.Fallback {
	return func(ctx context.Context, slots []int, maxWork int64) (model.Plan, bool, int64, error) {
		part := m.Part(slices.Sorted(slices.Values(slots)), nil, nil)
		part.Rows = nil
		for i := range part.Slots {
			part.Jobs[i].Required, part.Slots[i].Terms = true, nil
		}
		w := shared.Alone(ctx, shared.New(part.Model), "", 0)
		if maxWork == 0 {
			maxWork = model.Never
		}
		w.Within(maxWork, clauses.Run)
		plan, _, found := w.Best()
		switch {
		case found || w.Closed():
			return part.Lift(plan), found, w.Work, nil
		case ctx.Err() != nil:
			return nil, false, w.Work, ctx.Err()
		}
		return nil, false, w.Work, schedule.ErrTooHard
	}
}

// Refusal returns why Benders cannot take a model, or nil.
func Refusal(m *model.Model) error {
	if rule := refusedRule(m); rule != "" {
		return fmt.Errorf("the method benders cannot take %s, since its cuts need each subset of a schedule to be one, "+
			"and the choice of tasks to settle the prize: use the method auto", rule)
	}
	return nil
}

func refusedRule(m *model.Model) string {
	for _, l := range m.Lanes {
		switch {
		case len(l.Stocks) > 0:
			return "stocks"
		case len(l.Spans) > 0:
			return "limits of a span"
		case l.Slew != nil:
			return "slews"
		case l.Costs != nil || l.Cost != 0:
			return "costs of setups or of machines"
		case !l.Thinnable():
			return "setups that bind only neighbours"
		}
	}
	for i := range m.Slots {
		s, job := &m.Slots[i], &m.Jobs[m.Slots[i].Job]
		switch {
		case s.Extra > 0:
			return "lengths that vary"
		case s.Varies():
			return "fines, curves or a cost of the makespan"
		case job.Break:
			return "breaks"
		case job.Team != model.None && len(m.Machines) > 1:
			return "same_machine"
		case slices.ContainsFunc(s.Terms, func(t model.Term) bool { return t.Local }):
			return "limits for each of some like machines"
		}
	}
	if slices.ContainsFunc(m.Links, func(l model.Link) bool { return l.Unless != model.None && l.Max < model.Never }) {
		return "a link's maximum from the last of some visits"
	}
	return ""
}

// Stats counts the work of a search.
type Stats struct {
	Iterations, Subproblems, Cuts int
	Master, Subproblem            time.Duration
}

// Parts is what a search is made of. Its model may be a narrowed form of the worker's.
type Parts struct {
	Model        *model.Model
	Worker       *shared.Worker
	Scheduler    Scheduler
	Strengthener cut.Strengthener
	Stats        *Stats
}

// subproblems is the oracle of a search. It counts the questions, and offers each set that can
// run to the shared state, if there is one.
type subproblems struct {
	Parts
	last model.Plan // of the last question, if that was feasible
}

func (s *subproblems) Feasible(ctx context.Context, slots []int) (feasible bool, err error) {
	began := time.Now()
	s.last, feasible, err = s.Scheduler.Schedule(ctx, slots)
	s.Stats.Subproblems++
	s.Stats.Subproblem += time.Since(began)
	if feasible && s.Worker != nil {
		if value, kept := worth(s.Model, slots); kept && value >= s.Worker.Target() {
			s.Worker.Offer(s.last)
		}
	}
	return feasible, err
}

// worth returns the value of a plan of some slots, and whether it has all required jobs and keeps the hard rows.
func worth(m *model.Model, slots []int) (value int64, kept bool) {
	sums, missing := make([]int64, len(m.Rows)), 0
	for j := range m.Jobs {
		if m.Jobs[j].Required {
			missing++
		}
	}
	value = m.Base
	for _, index := range slots {
		s := &m.Slots[index]
		value += s.Prize
		if m.Jobs[s.Job].Required {
			missing--
		}
		for _, t := range s.Terms {
			sums[t.Index] += t.Weight
		}
	}
	kept = missing == 0
	for k, row := range m.Rows {
		value, kept = value-row.Rate*row.Over(sums[k]), kept && (row.Rate > 0 || sums[k] <= row.Max)
	}
	return value, kept
}

// Loop is Algorithm 1. It returns nil once it has closed the shared state.
func Loop(ctx context.Context, p Parts) error {
	master, oracle := newMaster(p.Model), &subproblems{Parts: p}
	defer master.close()
	for {
		p.Stats.Iterations++
		began := time.Now()
		slots, feasible, err := master.solve(ctx)
		p.Stats.Master += time.Since(began)
		if err != nil {
			return err
		}
		if !feasible {
			p.Worker.Exhaust()
			return nil
		}
		value, _ := worth(p.Model, slots)
		p.Worker.Tighten(value)
		if feasible, err = oracle.Feasible(ctx, slots); feasible || err != nil {
			return err
		}
		cuts, err := p.Strengthener.Strengthen(ctx, oracle, slots)
		if err != nil {
			return err
		}
		master.add(cuts)
		p.Stats.Cuts += len(cuts)
		p.Worker.Spend(shared.Millisecond)
	}
}
