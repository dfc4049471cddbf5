// Package portfolio runs the engines that work on one instance side by side: it presolves, splits
// the instance into independent parts, and shares the threads among the engines of each.
package portfolio

import (
	"context"
	"time"

	"prizecut/internal/core"
	"prizecut/onnx"
	"prizecut/problem"
	"prizecut/solver/benders"
)

// Settings are solver.Options, checked and with their defaults filled in.
type Settings struct {
	Method, Search, Strengthen, Subproblem, Network, Model string

	Gap         float64
	MemoryLimit int64
	MaxWork     int64    // of one engine, after which its part is given up; zero is any
	Without     []string // some of Names
	Threads     int
	Seed        uint64
	Start       problem.Schedule // of Source
	Source      *problem.Instance

	HiGHSLibrary, ONNXRuntimeLibrary string

	Progress func(Progress) // may be nil
	Notify   func(message string)

	trial
}

// A trial is what only tests set.
type trial struct {
	registry []engine // in place of the usual one
	hasten   int64    // see haste
	refused  int64    // see shared.State.Refuse
}

// paperLoop reports whether Algorithm 1 runs, alone and to its own end.
func (s Settings) paperLoop() bool { return s.Method == "benders" && s.Search == "loop" }

// Progress is the state of a solve at one moment, in the prizes of the user's instance.
type Progress struct {
	Elapsed          time.Duration
	HasSchedule      bool
	Objective, Bound int64
}

// Gap returns the distance from Objective to Bound, relative to Objective.
func (p Progress) Gap() float64 {
	return float64(p.Bound-p.Objective) / float64(max(p.Objective, -p.Objective, 1))
}

// Stats sums up the work of Benders.
type Stats struct {
	benders.Stats
	onnx.Usage
	Model string // empty if none was loaded
}

// Solve runs the engines until they have a proof or the context ends. Its clock began at began.
func Solve(ctx context.Context, in *core.Instance, settings Settings, began time.Time) (Outcome, error) {
	if err := Refusal(settings.Method, in); err != nil {
		return Outcome{}, err
	}
	r := &run{settings: settings, in: in, deps: &dependencies{settings: settings}, began: began}
	if err := r.deps.preload(ctx); err != nil && ctx.Err() == nil {
		return Outcome{}, err
	}
	return r.solve(ctx)
}

func (s Settings) engines() []engine {
	if s.registry != nil {
		return s.registry
	}
	return engines()
}

// haste is how many times sooner than usual the engines join.
func (s Settings) haste() int64 { return max(s.hasten, 1) }
