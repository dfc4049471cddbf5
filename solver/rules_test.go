package solver

import (
	"context"
	"math/rand/v2"
	"reflect"
	"runtime/metrics"
	"slices"
	"testing"

	"prizecut/internal/shared"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

// What must hold under every rule.

// busy yields valid instances under any rules, with their optima.
func busy(t *testing.T, count uint64, tasks int) func(yield func(*problem.Instance, *Result) bool) {
	return func(yield func(*problem.Instance, *Result) bool) {
		for seed := range seeds(count) {
			if in := testkit.Busy(5000+seed, tasks); in.Validate() == nil {
				if r, _ := rough(t, in, only(t, in, "clause-learning")); !yield(in, r) {
					return
				}
			}
		}
	}
}

func shapes(t *testing.T, tasks int) (all []*problem.Instance) {
	for _, family := range generate.Families() {
		in, err := generate.Instance(family, tasks, 3)
		testkit.Must(t, err)
		all = append(all, in)
	}
	return all
}

// In seconds there are more schedules than in days, so the optimum in days must stay within each engine's bound.
func TestEachEngineKeepsItsLimitsWhenDaysAreCountedInSeconds(t *testing.T) {
	const memory, work = 64 << 20, 0.01
	allocated := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	for days, best := range busy(t, 60, 6) {
		in := days.Scaled(86_400)
		if in.Validate() != nil {
			continue
		}
		for _, m := range members(nil) {
			o := only(t, in, m.Name, "branch-and-price")
			o.WorkLimit, o.MemoryLimit = work, memory
			metrics.Read(allocated)
			before := allocated[0].Value.Uint64()
			r, _ := rough(t, in, o)
			metrics.Read(allocated)
			if best.HasSchedule() && (r.Status == Infeasible || r.Bound < best.Objective) {
				t.Errorf("%s by %s: got %s up to %d, and %d in days", in.Name, m.Name, r.Status, r.Bound,
					best.Objective)
			}
			if took := allocated[0].Value.Uint64() - before; took > 2*memory {
				t.Errorf("%s by %s: it allocated %d MB", in.Name, m.Name, took>>20)
			}
		}
	}
}

func TestStoppingAtAnyGainUnderEveryRule(t *testing.T) {
	stopped := 0
	for in, best := range busy(t, 150, 9) {
		for gains := range 4 {
			ctx, cancel := context.WithCancel(t.Context())
			r, err := Solve(ctx, in, Options{Threads: 1, Progress: func(Progress) {
				if gains--; gains < 0 {
					cancel()
				}
			}})
			cancel()
			testkit.Must(t, err)
			if r.HasSchedule() && (!best.HasSchedule() || r.Objective > best.Objective) ||
				best.HasSchedule() && r.Bound < best.Objective {
				t.Fatalf("%s: got %s from %d to %d, want %d", in.Name, r.Status, r.Objective, r.Bound, best.Objective)
			}
			if r.Stopped == "interrupted" {
				stopped++
			}
		}
	}
	if stopped < 100 {
		t.Errorf("only %d runs stopped early", stopped)
	}
}

func TestAWorkLimitRepeatsOnEachShape(t *testing.T) {
	t.Parallel()
	for _, in := range shapes(t, 50) {
		outcome := func() []any {
			r, err := Solve(t.Context(), in, Options{Threads: 1, WorkLimit: 0.06})
			testkit.Must(t, err)
			return []any{r.Schedule, r.Breaks, r.Bound, r.Stopped}
		}
		if a, b := outcome(), outcome(); !reflect.DeepEqual(a, b) {
			t.Errorf("%s: %v, then %v", in.Name, a, b)
		}
	}
}

func TestConcurrentEnginesAgreeUnderEveryRule(t *testing.T) {
	for in, best := range busy(t, 60, 9) {
		r, err := Solve(t.Context(), in, Options{Threads: 4, OnSchedule: func(*Result) {}})
		testkit.Must(t, err)
		wantOptimum(t, in, "four threads", r, best.Objective, best.HasSchedule())
	}
	for _, in := range shapes(t, 40)[:8] {
		_, err := Solve(t.Context(), in, Options{Threads: 4, WorkLimit: 0.1})
		testkit.Must(t, err)
	}
}

func TestEachBetterScheduleIsAnnounced(t *testing.T) {
	in, _ := generate.Instance("vans", 60, 1)
	var prizes []int64
	r, err := Solve(t.Context(), in, Options{WorkLimit: 0.5, OnSchedule: func(r *Result) {
		if err := problem.Verify(in, r.Schedule, r.Breaks...); err != nil || r.Bound < r.Objective {
			t.Error(err, r.Objective, r.Bound)
		}
		prizes = append(prizes, r.Objective)
	}})
	testkit.Must(t, err)
	if len(prizes) < 2 || !slices.IsSorted(prizes) || prizes[len(prizes)-1] != r.Objective {
		t.Errorf("heard of %v, and got %d", prizes, r.Objective)
	}
}

// An engine's bound must hold even if no plan is taken: here in paths that keep the resources exactly.
func TestPricesBoundAvionicsAndDenseFromAbove(t *testing.T) {
	t.Parallel()
	for seed := range seeds(40) {
		in, _ := generate.Instance([]string{"avionics", "dense", "fine", "rooms"}[seed%4], 22, seed)
		best, states := rough(t, in, only(t, in, "clause-learning"))
		o, part := only(t, in, "branch-and-price", "labels", "local-search"), 0
		o.Without, o.WorkLimit = append(o.Without, "branching"), 0.05
		o.prepare = func(s *shared.State) {
			s.Ceiling = states[part].Bound() - 1
			part++
		}
		if r, _ := rough(t, in, o); r.Bound < best.Objective {
			t.Errorf("%s: the bound %d is below the optimum %d", in.Name, r.Bound, best.Objective)
		}
	}
}

// Windows that never close are cut at the horizon. The oracle sees them cut far later.
func TestTheHorizonLosesNoOptimum(t *testing.T) {
	t.Parallel()
	const far = 45
	for seed := range seeds(400) {
		r, in := rand.New(rand.NewPCG(seed, 36)), new(problem.Instance)
		for _, id := range []string{"a", "b"} {
			task := problem.Task{ID: id, Group: id, Duration: 1 + r.Int64N(3), Prize: 5, Warmup: r.Int64N(3),
				Required: r.IntN(2) == 0}
			task.Windows = []problem.Window{{Release: r.Int64N(4), Deadline: far}}
			in.Tasks = append(in.Tasks, task)
		}
		in.Tasks[0].Visits = &problem.Visits{Count: 2, Least: 2, MinGap: r.Int64N(2), MaxGap: new(2 + r.Int64N(2))}
		in.Links = []problem.Link{{From: "a", To: "b", Min: r.Int64N(3), Max: new(3 + r.Int64N(2))}}
		for _, group := range []string{"", "a"} {
			one := &problem.Amount{Value: 1 + r.Int64N(2)}
			in.Limits = append(in.Limits,
				problem.Limit{Of: problem.Count, Group: group, Every: 3 + r.Int64N(5), From: r.Int64N(3), Max: one})
		}
		best, feasible := testkit.Oracle(in)
		for i := range in.Tasks {
			in.Tasks[i].Windows[0].Deadline = problem.NoDeadline
		}
		got, err := Solve(t.Context(), in, Options{Threads: 1})
		testkit.Must(t, err)
		if feasible && (!got.HasSchedule() || got.Objective < best) {
			t.Errorf("seed %d: got %s %d, and %d is possible by %d", seed, got.Status, got.Objective, best, far)
		}
	}
}
