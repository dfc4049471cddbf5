// Package portfolio runs the methods that work on one instance side by side: it presolves, splits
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
	MaxWork     int64 // of one engine, after which its part is given up; zero is any
	Threads     int
	Seed        uint64
	Start       problem.Schedule // of Source
	Source      *problem.Instance

	HiGHSLibrary, ONNXRuntimeLibrary string

	Progress func(Progress) // may be nil
	Notify   func(message string)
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

// An Outcome is how a solve ended. A proof without a schedule shows that there is none.
type Outcome struct {
	Progress
	Schedule core.Schedule // it lacks required tasks unless HasSchedule
	ProvedBy string        // empty without a proof
	Stopped  string        // why there is no proof
	History  []Progress
}

// Stats sums up the work of Benders.
type Stats struct {
	benders.Stats
	onnx.Usage
	Model string // empty if none was loaded
}

// Solve runs the engines until they have a proof or the context ends. Its clock began at began.
func (k *Kit) Solve(ctx context.Context, in *core.Instance, began time.Time) (Outcome, error) {
	r := &run{settings: k.settings, in: in, kit: k, began: began}
	return r.solve(ctx)
}
