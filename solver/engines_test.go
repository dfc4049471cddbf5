package solver

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

// seeds returns how many to draw. PRIZECUT_SEEDS multiplies that, for a longer hunt.
func seeds(count uint64) uint64 {
	factor, _ := strconv.ParseUint(os.Getenv("PRIZECUT_SEEDS"), 10, 64)
	return count * max(factor, 1)
}

// only returns options under which just some engines run, and any plan that breaks a rule fails the test.
func only(t *testing.T, in *problem.Instance, engines ...string) Options {
	o := Options{Threads: 1, Strengthen: "hooker", WorkLimit: 20, prepare: func(s *shared.State) {
		s.Fault = func(err error) {
			// The local search may order runs without length differently on two machines.
			instant := func(slot model.Slot) bool {
				return slot.Own(slot.Duration) == 0 && len(slot.With)+len(slot.Holds) > 0
			}
			if !strings.HasPrefix(err.Error(), "local-search") || !slices.ContainsFunc(s.Model.Slots, instant) {
				t.Errorf("%s: %v", in.Name, err)
			}
		}
	}}
	for _, m := range members(nil) {
		if !slices.Contains(engines, m.Name) {
			o.Without = append(o.Without, m.Name)
		}
	}
	return o
}

// rough solves without explaining an infeasible instance. It returns the state of each part too.
func rough(t *testing.T, in *problem.Instance, o Options) (*Result, []*shared.State) {
	t.Helper()
	var states []*shared.State
	inner := o.prepare
	o.prepare = func(s *shared.State) {
		inner(s)
		states = append(states, s)
	}
	o, err := o.complete()
	testkit.Must(t, err)
	a := &attempt{in: in, options: o, settings: o.settings(o.equipment(0)), began: time.Now()}
	r, err := a.solve(t.Context())
	if err == nil && r.HasSchedule() {
		value := r.Objective
		err = a.finish(t.Context(), r)
		if r.Status == Optimal && r.Objective != value {
			t.Errorf("%s: the model's value is %d, and the instance's %d", in.Name, value, r.Objective)
		}
	}
	if err != nil {
		t.Fatalf("%s without %v: %v", in.Name, o.Without, err)
	}
	return r, states
}

func wantOptimum(t *testing.T, in *problem.Instance, engine string, r *Result, best int64, feasible bool) {
	t.Helper()
	if feasible && (r.Status != Optimal || r.Objective != best) || !feasible && r.Status != Infeasible {
		t.Fatalf("%s by %s: got %s from %d to %d with %v, want %d (%t)", in.Name, engine, r.Status, r.Objective,
			r.Bound, r.Schedule, best, feasible)
	}
}

// checkEngines holds each engine against an optimum. Those that prove must find it, and must not bound below it even if
// it is refused, so that a good plan cannot hide a wrong bound.
func checkEngines(t *testing.T, in *problem.Instance, best int64, feasible bool) (found bool) {
	t.Helper()
	for _, m := range members(nil) {
		o := only(t, in, m.Name)
		if m.Name == "benders" {
			o.Method = "benders"
			if _, err := Solve(t.Context(), in, o); err != nil {
				testkit.Holds(t, err.Error(), "benders cannot take")
				continue
			}
		}
		if m.Name == "labels" {
			o = only(t, in, m.Name, "branch-and-price")
		} else if !m.Proves {
			continue
		}
		r, states := rough(t, in, o)
		wantOptimum(t, in, m.Name, r, best, feasible)
		if feasible {
			checkRefused(t, in, m.Name, o, states)
		}
	}
	o := only(t, in, "local-search", "lns")
	o.WorkLimit = 0.003
	r, _ := rough(t, in, o)
	if r.HasSchedule() && (!feasible || r.Objective > best) {
		t.Fatalf("%s: the search found %d, above %d (%t)", in.Name, r.Objective, best, feasible)
	}
	return !feasible || r.HasSchedule() && r.Objective == best
}

func checkRefused(t *testing.T, in *problem.Instance, engine string, o Options, solved []*shared.State) {
	t.Helper()
	inner, part := o.prepare, 0
	o.WorkLimit, o.prepare = 0.005, func(s *shared.State) {
		inner(s)
		s.Ceiling = solved[part].Bound() - 1
		part++
	}
	o, _ = o.complete()
	var states []*shared.State
	a := &attempt{in: in, options: o, settings: o.settings(o.equipment(0))}
	a.settings.Prepare = func(s *shared.State) {
		o.prepare(s)
		states = append(states, s)
	}
	_, err := a.solve(t.Context())
	testkit.Must(t, err)
	for k, s := range states {
		if s.Bound() <= s.Ceiling {
			t.Fatalf("%s by %s: part %d has the bound %d, below its optimum %d", in.Name, engine, k, s.Bound(),
				s.Ceiling+1)
		}
	}
}

func TestEachEngineAgreesWithTheOracleUnderEveryRule(t *testing.T) {
	t.Parallel()
	var tried, found int
	for seed := range seeds(2000) {
		in := testkit.Any(seed)
		if in.Validate() != nil {
			continue
		}
		best, feasible := testkit.Oracle(in)
		tried++
		if checkEngines(t, in, best, feasible) {
			found++
		}
	}
	if t.Log(found, tried); 100*found < 97*tried || 10*uint64(tried) < 9*seeds(2000) {
		t.Errorf("the local search found %d of %d optima", found, tried)
	}
}

func TestEachEngineAgreesWithBruteForceOnTimesOfAnySize(t *testing.T) {
	t.Parallel()
	for seed := range seeds(300) {
		in := []func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet}[seed%2](seed, 7)
		best, feasible := testkit.Best(in)
		checkEngines(t, in, best, feasible)
	}
}

func TestTheEnginesAgreeBeyondTheOracle(t *testing.T) {
	t.Parallel()
	for seed := range seeds(300) {
		if in := testkit.Busy(seed, 9); in.Validate() == nil {
			r, _ := rough(t, in, only(t, in, "clause-learning"))
			checkEngines(t, in, r.Objective, r.HasSchedule())
		}
	}
}

func TestPlanningAgainAgreesWithTheOracle(t *testing.T) {
	t.Parallel()
	var moved, unfinished int
	for seed := range seeds(1500) {
		in := testkit.Any(seed)
		first, err := Solve(t.Context(), in, Options{Threads: 1})
		if err != nil || len(first.Schedule) == 0 {
			continue
		}
		o := Options{Threads: 1, Start: first.Schedule, StartBreaks: first.Breaks, Seed: 7}
		if again, _ := Solve(t.Context(), in, o); !slices.Equal(again.Schedule, first.Schedule) {
			t.Errorf("%s: the optimum %v came back as %v", in.Name, first.Schedule, again.Schedule)
		}
		upset(in, &o, seed)
		result, err := Solve(t.Context(), in, o)
		if err != nil {
			testkit.Holds(t, fmt.Sprint(in.Name, err), "pinned")
			continue
		}
		again, _ := replanned(in, o)
		again, err = settlePast(t.Context(), again, only(t, in).withDefaults())
		testkit.Must(t, err)
		best, feasible := testkit.Oracle(again)
		wantOptimum(t, in, "all", result, best, feasible)
		checkEngines(t, again, best, feasible)
		if changes := cmp.Or(result.Changes, new(Changes)); len(changes.Unfinished) > 0 {
			if _, possible := testkit.Oracle(leavingUnfinished(again, nil)); possible {
				t.Errorf("%s: %v could be finished", in.Name, changes.Unfinished)
			}
			unfinished++
		} else {
			moved += len(changes.Moved)
		}
	}
	if moved == 0 || unfinished == 0 {
		t.Errorf("%d tasks moved, and %d plans were unfinished", moved, unfinished)
	}
}

func (o Options) withDefaults() Options {
	o, _ = o.complete()
	return o
}

// upset changes the prizes, lets time pass, and now and then lets a run overrun or takes a window away.
func upset(in *problem.Instance, o *Options, seed uint64) {
	for i := range in.Tasks {
		in.Tasks[i].Prize = 8 - in.Tasks[i].Prize
	}
	o.Start = slices.Clone(o.Start)
	first, last := &o.Start[0], o.Start[len(o.Start)-1]
	o.Now, o.Stay = new(int64(seed%7)), int64(seed%3)
	switch seed % 11 {
	case 0, 1:
		o.Keep = []int{last.Task}
	case 2:
		o.Redo = []int{first.Task}
	case 3, 4:
		if first.Start < *o.Now {
			first.Short -= 2
		}
	case 5, 6:
		w := &in.Tasks[last.Task].Windows[last.Window]
		w.Deadline = max(w.Release, last.Start)
	}
}

// In one round of this instance, HiGHS 1.15.1 calls a point of 771 optimal while one of 776 is left.
func TestTheLoopSurvivesAWrongOptimumOfHiGHS(t *testing.T) {
	in, err := generate.Instance("avionics", 20, 4000018)
	testkit.Must(t, err)
	r, err := Solve(t.Context(), in, Options{Method: "benders", Search: "loop", Strengthen: "gnn", Threads: 1})
	testkit.Must(t, err)
	wantOptimum(t, in, "the loop", r, 773, true)
}

func TestRareBestPlansAreKept(t *testing.T) {
	for _, in := range []*problem.Instance{
		testkit.Costed(1131), testkit.Busy(843, 9), // a machine with a cost begins with a run that has no family
		testkit.Costed(53907), testkit.Costed(64659), // a run has pointing but no family
		testkit.Busy(21282, 7), // a run without a prize could come last
		testkit.Costed(5395),   // a late start pays its fine out of what the runs before it have earned
	} {
		r, _ := rough(t, in, only(t, in, "clause-learning"))
		checkEngines(t, in, r.Objective, r.HasSchedule())
	}
}
