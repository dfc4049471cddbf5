package portfolio

import (
	"context"
	"errors"
	"iter"
	"time"

	"prizecut/solver/sweep"
)

// A sweepSearch is labelling by time. One of its steps can take seconds, so on several threads it runs as a coroutine,
// which gives its thread back after each slice of time.
type sweepSearch struct {
	assignment
	sweep    *sweep.Sweep
	competes bool
	resume   func() (error, bool) // nil until it is a coroutine
}

const slice = 10 * time.Millisecond

func newSweep(backward, competes bool) func(assignment) subsolver {
	return func(a assignment) subsolver {
		settings, others := a.run.settings, int64(bendersMemory+clauseMemory+orderedMemory+pricingMemory)
		if a.layered() {
			others += layerMemory
		}
		// Only sweeps that are within a step hold much memory.
		bytes := settings.MemoryLimit / 16 * (16 - others) / int64(min(settings.Threads, 2*len(a.run.parts)))
		s := sweep.New(a.in, a.shared, backward, bytes)
		s.Hurry, s.NoProbing, s.NoHolds = settings.Threads > 1, !settings.uses(probing), !settings.uses(holds)
		return &sweepSearch{assignment: a, sweep: s, competes: competes}
	}
}

// standing is lenient, since a search often ends from a bound that is still far off. But labels do better on a completion
// bound once that is the lower. Without one, the sweep is measured only against the engines that use the master.
func (s *sweepSearch) standing() standing {
	switch completion := s.completion.Load(); {
	case s.sweep.Leads():
		return leads
	case !s.competes || completion != nil && completion.Bound < float64(s.sweep.Bound()):
		return usual
	case s.Work() < 300*millisecond || s.within(s.sweep.Bound(), 2, 1) || !s.layered() && s.run.settings.methodOf(s.shared.BoundBy()) == "sweep":
		return keepsUp
	}
	return usual
}

// Work weighs the sweep's steps against those of the other engines.
func (s *sweepSearch) Work() int64 { return 2 * s.sweep.Work() }

func (s *sweepSearch) Step(ctx context.Context) (err error) {
	// The first steps are too short to repay a new stack. With several parts, too many paused searches would hold their memory.
	if s.resume == nil && s.run.settings.Threads > 1 && len(s.run.parts) == 1 && s.Work() >= millisecond {
		s.detach(ctx)
	}
	if s.resume != nil {
		err, _ = s.resume()
	} else {
		err = s.sweep.Step(ctx)
	}
	if errors.Is(err, sweep.ErrMemory) {
		s.sweep = sweep.New(s.in, s.shared, false, 0) // which lets go of its memory
		return ErrMemory
	}
	return err
}

// detach makes the sweep a coroutine.
func (s *sweepSearch) detach(ctx context.Context) {
	own := s.sweep
	resume, stop := iter.Pull(func(yield func(error) bool) {
		since, stopped := time.Now(), false
		pause := func(err error) {
			stopped = stopped || !yield(err)
			since = time.Now()
		}
		own.Yield = new(func() error {
			if time.Since(since) > slice {
				pause(nil)
			}
			if stopped {
				return context.Canceled
			}
			return nil
		})
		for !stopped {
			err := own.Step(ctx)
			if err != nil {
				own = nil
				pause(err)
				return
			}
			pause(nil)
		}
	})
	s.resume = resume
	s.run.deps.onClose(stop)
}
