package testkit

import (
	"context"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
	"prizecut/problem"
)

// State returns a new shared state. If that demands the optimum, it leaves bounds and fixings no room for error.
func State(in *core.Instance, optimum int64, demand bool) *shared.State {
	b := shared.New(in, nil)
	if unit := in.SourcePrize(1) - in.SourcePrize(0); demand {
		b.Demand((optimum - in.SourcePrize(0)) / unit)
	}
	return b
}

// Close steps a method until it has closed the shared state, and holds each bound and the end against brute force.
func Close(t testing.TB, source *problem.Instance, in *core.Instance, b *shared.State, step func()) {
	t.Helper()
	best, feasible := Best(source)
	for !b.Closed() {
		if step(); feasible && in.SourcePrize(b.Bound()) < best {
			t.Fatalf("%s: the bound %d is below the optimum %d", source.Name, in.SourcePrize(b.Bound()), best)
		}
	}
	schedule, found := b.Best()
	if found != feasible || found && in.SourcePrize(schedule.Prize()) != best {
		t.Fatalf("%s: got %v, want a prize of %d", source.Name, schedule, best)
	}
	if found {
		Must(t, problem.Verify(source, in.SourceSchedule(source, schedule)))
	}
}

// Stopping is a context that ends after some looks at it.
type Stopping struct {
	context.Context
	Looks int
}

// Err is one look.
func (s *Stopping) Err() error {
	if s.Looks--; s.Looks < 0 {
		return context.Canceled
	}
	return nil
}
