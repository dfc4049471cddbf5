package portfolio

import (
	"context"
	"errors"
	"testing"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

var oneThread = Settings{Method: "auto", Search: "tree", Strengthen: "hooker", Subproblem: "bnb", MemoryLimit: 1 << 30, Threads: 1, Notify: func(string) {}}

// stopEach ends each engine's first step after so many looks, and reports whether that was early for any.
func stopEach(t *testing.T, in *core.Instance, looks int, optimum int64) (stopped bool) {
	r := &run{settings: oneThread, in: in, kit: NewKit(oneThread), stop: func(error) {}}
	defer r.kit.close()
	r.split(t.Context())
	for _, p := range r.parts {
		if !r.prepare(p) {
			continue
		}
		leader, _ := r.lead(p)
		for _, j := range append([]*job{leader}, r.followers(p)...) {
			if _, ok := j.engine.(*guidedEngine); ok {
				for paths := (engines{r, p}).columns(); p.outlook.Load() == nil && !p.board.Closed(); {
					testkit.Must(t, paths.Step(t.Context()))
				}
			}
			if p.board.Closed() {
				break
			}
			ctx := &testkit.Stopping{Context: t.Context(), Looks: looks}
			if err := j.engine.Step(ctx); !errors.Is(err, context.Canceled) && !errors.Is(err, errDone) {
				testkit.Must(t, err)
			}
			stopped = stopped || ctx.Looks < 0
		}
	}
	if now := r.progress(); now.Objective > optimum || now.Bound < optimum {
		t.Errorf("after %d looks: %d to %d, want %d", looks, now.Objective, now.Bound, optimum)
	}
	return stopped
}

func TestEachEngineCanStopAtAnyLook(t *testing.T) {
	for _, family := range []string{"accept", "sky", "rooms"} {
		source, err := generate.Instance(family, 20, 1)
		testkit.Must(t, err)
		in := core.Compile(source)
		whole, err := NewKit(oneThread).Solve(t.Context(), in, time.Now())
		testkit.Must(t, err)
		looks := 0
		for looks < 100 && stopEach(t, in, looks, whole.Objective) {
			looks++
		}
		if t.Log(family, looks); looks == 0 {
			t.Errorf("%s: no engine was stopped", family)
		}
	}
}
