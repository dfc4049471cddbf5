package solver_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/solver"
)

func TestStoppingAtAnyGainKeepsScheduleAndBoundValid(t *testing.T) {
	stopped := 0
	for seed := range uint64(12) {
		in := generated(t, []string{"avionics", "dense", "matrix", "lines"}[seed%4], 18, seed)
		best := solve(t, in, solver.Options{}).Objective
		for _, options := range []solver.Options{{}, {Method: "benders"}, {Method: "benders", Search: "loop"}} {
			for gains := range 5 {
				ctx, cancel := context.WithCancel(t.Context())
				options.Progress = func(solver.Progress) {
					if gains--; gains < 0 {
						cancel()
					}
				}
				result, err := solver.Solve(ctx, in, options)
				cancel()
				testkit.Must(t, err)
				if result.Objective > best || result.Bound < best ||
					(result.Status == solver.Optimal) == (result.Stopped == "interrupted") {
					t.Fatalf("%s: %+v, and the optimum is %d", in.Name, result, best)
				}
				if result.Status == solver.Feasible {
					stopped++
				}
			}
		}
	}
	if stopped < 100 {
		t.Errorf("only %d runs stopped early", stopped)
	}
}

func TestLimitsGiveUpTheProofOnly(t *testing.T) {
	in := generated(t, "dense", 100, 1)
	for reason, options := range map[string]solver.Options{
		"time limit":   {TimeLimit: 50_000_000},
		"gap":          {Gap: 0.1},
		"memory limit": {MemoryLimit: 1 << 20, Without: []string{"branch-and-price", "clause-learning", "benders"}},
	} {
		result := solve(t, in, options)
		if result.Status != solver.Feasible || result.Stopped != reason || len(result.Schedule) == 0 ||
			result.Bound <= result.Objective {
			t.Errorf("%s: %s, stopped %q, %d of %d", reason, result.Status, result.Stopped, result.Objective,
				result.Bound)
		}
		if reason == "gap" && result.Gap() > 0.1 {
			t.Errorf("stopped at a gap of %f", result.Gap())
		}
	}
}

func TestStopBeforeAnyScheduleIsUnknown(t *testing.T) {
	in := allRequired(generated(t, "avionics", 40, 1))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := solver.Solve(ctx, in, solver.Options{Method: "benders", Search: "loop"})
	if err != nil || result.Status != solver.Unknown || result.Stopped != "interrupted" || result.Schedule != nil ||
		len(result.Closest.Schedule) == 0 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestOneThreadRepeatsExactly(t *testing.T) {
	for method, in := range map[string]*problem.Instance{"auto": generated(t, "dense", 50, 102),
		"benders": generated(t, "avionics", 25, 3)} {
		outcome := func() []any {
			r := solve(t, in, solver.Options{Method: method, Threads: 1, Strengthen: "random", Seed: 5, WorkLimit: 0.3})
			return []any{r.Schedule, r.ProvedBy, r.Stats.Iterations, r.Stats.Subproblems, r.Stats.Cuts}
		}
		if a, b := outcome(), outcome(); !reflect.DeepEqual(a, b) {
			t.Errorf("%s: %v, then %v", method, a, b)
		}
	}
}

// The sweep's paths do not see many resources, which are plain to Benders' rows.
func TestAutoLetsBendersCloseManyResources(t *testing.T) {
	if result := solve(t, generated(t, "rooms", 40, 1), solver.Options{Threads: 1}); result.ProvedBy != "benders" ||
		result.Engine != "clause-learning" {
		t.Errorf("got %s, proved by %s (%s)", result.Status, result.ProvedBy, result.Engine)
	}
}

func TestTinyInstanceLoadsNoLibrary(t *testing.T) {
	options := solver.Options{HiGHSLibrary: "absent", ONNXRuntimeLibrary: "absent",
		Notify: func(message string) { t.Error(message) }}
	if result := solve(t, generated(t, "avionics", 15, 1), options); result.Status != solver.Optimal {
		t.Error(result.Status)
	}
}

func TestModelIsPickedByTaskCount(t *testing.T) {
	table := []solver.ModelRule{{Model: "n10"}, {MaxTasks: 6, Model: "n20"}, {MaxTasks: 4, Model: "n25"}}
	for _, c := range []struct {
		tasks int
		rules []solver.ModelRule
		want  string
	}{{10, nil, "n10"}, {15, nil, "n15"}, {20, nil, "n20"}, {25, nil, "n25"}, {4, table, "n25"}, {5, table, "n20"},
		{7, table, "n10"}, {7, table[1:], "n20"}} {
		if got := solve(t, generated(t, "dense", c.tasks, 1),
			solver.Options{Search: "loop", TimeLimit: time.Millisecond, Models: c.rules}).Stats.Model; got != c.want {
			t.Errorf("%d tasks with %v: got %s, want %s", c.tasks, c.rules, got, c.want)
		}
		if c.rules == nil {
			c.want = "general"
		}
		if got := solve(t, generated(t, "dense", c.tasks, 1),
			solver.Options{Method: "benders", Gap: 1, Models: c.rules}).Stats.Model; got != c.want {
			t.Errorf("%d tasks with %v, under the tree: got %s, want %s", c.tasks, c.rules, got, c.want)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	for word, options := range map[string]solver.Options{"method": {Method: "cp"}, "gap": {Gap: math.NaN()},
		"absent.onnx": {Model: "absent.onnx"}} {
		if _, err := solver.Solve(t.Context(), rivals(), options); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
	if _, err := solver.Solve(t.Context(), nil, solver.Options{}); err == nil {
		t.Error("a nil instance passed")
	}
}

func TestStartKeepsWhatStillFits(t *testing.T) {
	in := generated(t, "avionics", 40, 2)
	earlier := solve(t, in, solver.Options{})
	gone := earlier.Schedule[3].Task
	in.Tasks[gone].Windows = nil
	var first int64
	solve(t, in, solver.Options{Start: earlier.Schedule, Progress: func(p solver.Progress) {
		if first == 0 {
			first = p.Objective
		}
	}})
	if want := earlier.Objective - in.Tasks[gone].Prize; first < want {
		t.Errorf("the first schedule earns %d, and what still fits earns %d", first, want)
	}
}

func TestExplanationsAgreeWithBruteForce(t *testing.T) {
	causes := map[solver.Cause]int{}
	for seed := range uint64(1500) {
		in := []func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet}[seed%2](seed, 7)
		result := solve(t, in, solver.Options{})
		if !result.HasSchedule() {
			continue
		}
		schedule := result.Schedule
		if len(schedule) > 0 && !in.Tasks[schedule[0].Task].Required && seed%3 == 0 {
			schedule = schedule[1:]
		}
		omissions, err := solver.Explain(t.Context(), in, schedule, solver.Options{})
		if err != nil || len(omissions)+len(schedule) != len(in.Tasks) {
			t.Fatal(in.Name, omissions, err)
		}
		var scheduled []int
		for _, p := range schedule {
			scheduled = append(scheduled, p.Task)
		}
		for _, o := range omissions {
			causes[o.Cause]++
			if (o.Cause == solver.NoWindow) == testkit.CanAllRun(in, []int{o.Task}) ||
				(o.Cause == solver.Blocked) != o.Minimal ||
				slices.ContainsFunc(o.Blockers, func(task int) bool { return !slices.Contains(scheduled, task) }) {
				t.Fatalf("%s: %+v", in.Name, o)
			}
			if o.Cause == solver.Blocked {
				checkMinimal(t, in, o.Blockers, []int{o.Task})
			}
			if o.Cause == solver.Fits || o.Cause == solver.Costly {
				best, fits := testkit.Best(testkit.Only(in, append(scheduled, o.Task)))
				if cost := in.Prize(schedule) - best; !fits || (cost < 0) != (o.Cause == solver.Fits) ||
					o.Cost != max(cost, 0) {
					t.Fatalf("%s: %+v, but the cost is %d", in.Name, o, cost)
				}
			}
		}
	}
	if len(causes) != 5 {
		t.Errorf("causes seen: %v", causes)
	}
}

func TestEachTaskHasBlockersWhenTimeIsUp(t *testing.T) {
	in := generated(t, "dense", 300, 1)
	result := solve(t, in, solver.Options{Gap: 0.05})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	omissions, err := solver.Explain(ctx, in, result.Schedule, solver.Options{})
	testkit.Must(t, err)
	blocked := 0
	for _, o := range omissions {
		if o.Cause == solver.Blocked && len(o.Blockers) > 0 && !o.Proved && !o.Minimal {
			blocked++
		} else if o.Cause != solver.Fits {
			t.Errorf("got %+v", o)
		}
	}
	if blocked < len(omissions)/2 {
		t.Errorf("%d of %d are blocked", blocked, len(omissions))
	}
}

func TestConcurrentSolves(t *testing.T) {
	var solves sync.WaitGroup
	for seed := range uint64(6) {
		in := generated(t, []string{"avionics", "dense", "matrix"}[seed%3], 18, seed)
		want := solve(t, in, solver.Options{Threads: 1}).Objective
		for _, options := range []solver.Options{{Threads: 4}, {Method: "benders", Network: "always"},
			{Method: "benders", Subproblem: "mip"}} {
			solves.Go(func() {
				if result, err := solver.Solve(t.Context(), in, options); err != nil || result.Objective != want {
					t.Errorf("%s with %+v: got %+v, %v; want %d", in.Name, options, result, err, want)
				}
			})
		}
	}
	solves.Wait()
}

func TestConcurrentEnginesShareOneState(t *testing.T) {
	in := generated(t, "dense", 100, 1)
	if result := solve(t, in, solver.Options{Threads: 4, Gap: 0.025}); len(result.Engines) < 3 || result.Gap() > 0.025 {
		t.Errorf("got a gap of %v from %+v", result.Gap(), result.Engines)
	}
}

func TestGeneralModelSparesQuestionsOnWorkThatItNeverSaw(t *testing.T) {
	for _, family := range []string{"sky", "orders"} {
		var perCut []float64
		for _, strengthen := range []string{"gnn", "hooker"} {
			questions, cuts := 0, 0
			for seed := range uint64(10) {
				stats := solve(t, generated(t, family, 22, seed),
					solver.Options{Method: "benders", Strengthen: strengthen, Network: "always", Threads: 1}).Stats
				questions, cuts = questions+stats.Subproblems, cuts+stats.Cuts
			}
			perCut = append(perCut, float64(questions)/float64(cuts))
		}
		if !(perCut[0] < 0.7*perCut[1]) {
			t.Errorf("%s: questions a cut are %v", family, perCut)
		}
	}
}

func TestAutoLoadsTheModelOnlyForDearSubproblems(t *testing.T) {
	cheap, dear := generated(t, "rooms", 30, 8000301), generated(t, "rooms", 60, 8000305)
	without := []string{"clause-learning", "branch-and-price", "labels"} // which leaves the proof to Benders
	if stats := solve(t, cheap, solver.Options{Without: without, Threads: 1}).Stats; stats.Cuts == 0 ||
		stats.Model != "" {
		t.Errorf("cheap: got %+v", stats)
	}
	if stats := solve(t, cheap,
		solver.Options{Without: without, Threads: 1, Network: "always"}).Stats; stats.Inferences == 0 {
		t.Errorf("always: got %+v", stats)
	}
	if stats := solve(t, dear, solver.Options{Without: without, Threads: 1, WorkLimit: 3}).Stats; stats.Inferences ==
		0 {
		t.Errorf("dear: got %+v", stats)
	}
}
