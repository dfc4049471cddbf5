package solver

import (
	"cmp"
	"time"

	"prizecut/problem"
	"prizecut/solver/benders"
	"prizecut/solver/internal/portfolio"
)

// A Status says how a solve ended.
type Status string

// The ends of a solve.
const (
	Optimal    Status = "optimal"
	Feasible   Status = "feasible"   // stopped early, with a schedule
	Infeasible Status = "infeasible" // the required tasks and the hard limits cannot all be met
	Unknown    Status = "unknown"    // stopped before any schedule held all required tasks
)

// A Result is in the integers of its instance, whose Units turn them into the user's.
type Result struct {
	Status    Status
	Objective int64            // what Schedule earns: the sum of Terms
	Bound     int64            // no schedule earns more; without meaning if Infeasible
	Schedule  problem.Schedule // it has passed problem.Verify
	Breaks    []problem.Pause  // of the machines with runs
	ProvedBy  string           // benders or sweep, if Optimal or Infeasible
	// Stopped says why the search ended early: time limit, work limit, memory limit, gap or interrupted.
	Stopped string
	// Conflict holds the indices of required tasks that cannot all run. It is minimal unless
	// Stopped is set.
	Conflict []int
	History  []Progress
	Stats    Stats
	Engine   string        // that gave the proof, if Optimal or Infeasible
	Engines  []EngineStats // of those that ran
	Closest  *Closest      // if Infeasible or Unknown

	Terms         Terms
	ConflictRules Rules    // that take part in Conflict
	Changes       *Changes // if there is a schedule, and Options.Start is not nil
}

// Terms are the parts of an objective. The penalties and the costs are taken off.
type Terms struct{ problem.Ledger }

// HasSchedule reports whether Objective and Schedule are set.
func (r *Result) HasSchedule() bool { return r.Status == Optimal || r.Status == Feasible }

// Gap returns the distance from Objective to Bound, relative to Objective.
func (r *Result) Gap() float64 { return Progress{Objective: r.Objective, Bound: r.Bound}.Gap() }

// Adopt takes the schedule of a result of Force in place of its own, if that is better. It reports whether it did.
func (r *Result) Adopt(forced *Result) bool {
	if !forced.HasSchedule() || r.HasSchedule() && forced.Objective <= r.Objective {
		return false
	}
	r.Status, r.Objective, r.Terms, r.Closest = Feasible, forced.Objective, forced.Terms, nil
	r.Schedule, r.Breaks, r.Changes = forced.Schedule, forced.Breaks, forced.Changes
	if r.Objective == r.Bound {
		r.Status, r.Stopped, r.ProvedBy, r.Engine = Optimal, "", cmp.Or(forced.ProvedBy, "sweep"), forced.Engine
	}
	return true
}

// Progress is the state of a solve at one moment.
type Progress struct {
	Elapsed          time.Duration
	HasSchedule      bool
	Objective, Bound int64
}

// Gap returns the distance from Objective to Bound, relative to Objective.
func (p Progress) Gap() float64 { return portfolio.Progress(p).Gap() }

// EngineStats says what one engine took and gave.
type EngineStats struct {
	Name              string
	Time              time.Duration
	Schedules, Bounds int // that were the best so far
}

// Stats counts the work of a solve. All but Elapsed are of Benders alone.
type Stats struct {
	Elapsed     time.Duration // less the loading of libraries and models
	Iterations  int           // solutions of the master
	Subproblems int           // questions to the scheduler
	Inferences  int
	Cuts        int
	Model       string // empty if none was loaded

	Master, Subproblem, Inference time.Duration
}

func newResult(o portfolio.Outcome, method string) *Result {
	result := &Result{Status: Unknown, Objective: o.Objective, Bound: o.Bound, Engine: o.Engine, Stopped: o.Stopped}
	if o.Engine != "" {
		result.ProvedBy = methodOf(o.Engine, method)
	}
	switch proved := o.Engine != ""; {
	case proved && o.HasSchedule:
		result.Status = Optimal
	case proved:
		result.Status = Infeasible
	case o.HasSchedule:
		result.Status = Feasible
	}
	for _, e := range o.Engines {
		result.Engines = append(result.Engines, EngineStats(e))
	}
	for _, p := range o.History {
		result.History = append(result.History, Progress(p))
	}
	return result
}

func newStats(equipment *benders.Equipment, elapsed time.Duration) Stats {
	s, usage, name := equipment.Totals()
	return Stats{Elapsed: elapsed, Iterations: s.Iterations, Subproblems: s.Subproblems, Inferences: usage.Inferences,
		Cuts: s.Cuts, Model: name, Master: s.Master, Subproblem: s.Subproblem, Inference: usage.Time}
}
