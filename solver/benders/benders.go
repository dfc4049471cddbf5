// Package benders is logic-based Benders decomposition: a master chooses slots, a scheduler
// checks them, and each failure becomes a cut. Loop is the paper's algorithm; Tree is the
// tuned one. HiGHS must be loaded first.
//
// It is a part of the solver, whose door is package solver.
package benders

import (
	"context"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
	"prizecut/solver/cut"
)

// A Scheduler runs a set of slots, or reports that they cannot all run.
type Scheduler interface {
	Schedule(ctx context.Context, slots []int) (core.Schedule, bool, error)
	// Work follows the time of all calls so far, but repeats exactly.
	Work() int64
}

// Stats counts the work of a search.
type Stats struct {
	Iterations, Subproblems, Cuts int
	Master, Subproblem            time.Duration
}

// Parts is what a search is made of.
type Parts struct {
	Instance     *core.Instance
	Board        *shared.State
	Scheduler    Scheduler
	Strengthener cut.Strengthener
	Stats        *Stats
}

// subproblems is the oracle of a search. It counts the questions, and offers each set that can
// run to the shared state, if there is one.
type subproblems struct {
	scheduler Scheduler
	shared    *shared.State
	stats     *Stats
	last      core.Schedule // of the last question, if that was feasible
}

func (p Parts) oracle() *subproblems {
	return &subproblems{scheduler: p.Scheduler, shared: p.Board, stats: p.Stats}
}

func (s *subproblems) Feasible(ctx context.Context, slots []int) (feasible bool, err error) {
	began := time.Now()
	s.last, feasible, err = s.scheduler.Schedule(ctx, slots)
	s.stats.Subproblems++
	s.stats.Subproblem += time.Since(began)
	if feasible && s.shared != nil {
		s.shared.Offer(s.last)
	}
	return feasible, err
}

// Loop is Algorithm 1. It returns nil once it has closed the shared state.
func Loop(ctx context.Context, p Parts) error {
	if len(p.Instance.Tasks) == 0 {
		return nil
	}
	master, oracle := newMaster(p.Instance), p.oracle()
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
			p.Board.Tighten(-1)
			return nil
		}
		p.Board.Tighten(prizeOf(p.Instance, slots))
		if feasible, err = oracle.Feasible(ctx, slots); feasible || err != nil {
			return err
		}
		cuts, err := p.Strengthener.Strengthen(ctx, oracle, slots)
		if err != nil {
			return err
		}
		master.add(cuts)
		p.Stats.Cuts += len(cuts)
	}
}
