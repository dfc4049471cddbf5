package portfolio_test

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"prizecut/internal/shared"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
	"prizecut/solver/internal/portfolio"
)

func solve(ctx context.Context, t *testing.T, settings portfolio.Settings) portfolio.Outcome {
	in, err := generate.Instance("desk", 40, 1)
	testkit.Must(t, err)
	settings.Without = map[string]bool{"split": true}
	outcome, err := portfolio.Solve(ctx, testkit.Model(t, in), nil, settings, time.Now())
	testkit.Must(t, err)
	return outcome
}

func TestCopiesFillSixteenThreads(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var begun atomic.Int64
	busy := portfolio.Engine{Name: "busy", Share: 1, Copies: true, Run: func(w *shared.Worker) error {
		if begun.Add(1) == 16 {
			cancel()
		}
		for {
			time.Sleep(time.Millisecond)
			w.Spend(4 * shared.Millisecond)
		}
	}}
	if outcome := solve(ctx, t,
		portfolio.Settings{Engines: []portfolio.Engine{busy}, Threads: 16}); outcome.Stopped != "interrupted" {
		t.Errorf("%d copies began, and the solve ended by %q", begun.Load(), outcome.Stopped)
	}
}

func TestAnEngineThatGainsGetsMoreWork(t *testing.T) {
	var works [2]int64
	engine := func(name string, k int) portfolio.Engine {
		return portfolio.Engine{Name: name, Share: 1, Run: func(w *shared.Worker) error {
			for {
				works[k] = w.Work
				w.Tighten(w.Bound() - int64(k)*w.Bound()/500)
				w.Spend(shared.Millisecond)
			}
		}}
	}
	solve(t.Context(), t, portfolio.Settings{Engines: []portfolio.Engine{engine("idle", 0), engine("gaining", 1)},
		Threads: 1, MaxWork: 500 * shared.Millisecond})
	if works[1] < 3*works[0] || works[0] == 0 {
		t.Errorf("the idle and the gaining engine had the work %v", works)
	}
}
