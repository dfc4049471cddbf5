package solver_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/format"
	"prizecut/problem/generate"
	"prizecut/solver"
)

func solve(t testing.TB, in *problem.Instance, options solver.Options) *solver.Result {
	t.Helper()
	result, err := solver.Solve(t.Context(), in, options)
	if err != nil {
		t.Fatalf("%s with %+v: %v", in.Name, options, err)
	}
	return result
}

func generated(t testing.TB, family string, tasks int, seed uint64) *problem.Instance {
	t.Helper()
	in, err := generate.Instance(family, tasks, seed)
	testkit.Must(t, err)
	return in
}

func everyWay() []solver.Options {
	ways := []solver.Options{{Method: "auto", Threads: 1}, {Method: "auto", Threads: 4}, {Method: "sweep", Threads: 1}}
	for _, search := range []string{"tree", "loop"} {
		for _, strengthen := range []string{"gnn", "hooker", "random", "sorted", "marco"} {
			ways = append(ways, solver.Options{Method: "benders", Search: search, Strengthen: strengthen,
				Network: "always"})
		}
		ways = append(ways, solver.Options{Method: "benders", Search: search, Strengthen: "hooker", Subproblem: "mip"})
	}
	return ways
}

func TestEveryWayAgreesWithBruteForce(t *testing.T) {
	t.Run("one machine", func(t *testing.T) { checkEveryWay(t, testkit.Small) })
	t.Run("fleets", func(t *testing.T) { checkEveryWay(t, testkit.Fleet) })
}

func checkEveryWay(t *testing.T, draw func(seed uint64, tasks int) *problem.Instance) {
	t.Parallel()
	infeasible, cuts := 0, 0
	for seed := range uint64(500) {
		in := draw(seed, 8)
		best, feasible := testkit.Best(in)
		var minimal []int // the last conflict that was checked
		for _, options := range everyWay() {
			result := solve(t, in, options)
			cuts += result.Stats.Cuts
			switch {
			case feasible && (result.Status != solver.Optimal || result.Objective != best || result.Bound != best ||
				in.Prize(result.Schedule) != best):
				t.Fatalf("%s with %+v: got %+v, want %d", in.Name, options, result, best)
			case !feasible && result.Status != solver.Infeasible:
				t.Fatalf("%s with %+v: got %+v, want infeasible", in.Name, options, result)
			case !feasible:
				if infeasible++; minimal == nil || !slices.Equal(minimal, result.Conflict) {
					minimal = result.Conflict
					checkMinimal(t, in, minimal, nil)
				}
			}
		}
	}
	if infeasible < 300 || cuts < 2000 {
		t.Errorf("the suite is too easy: %d infeasible runs, %d cuts", infeasible, cuts)
	}
}

// checkMinimal checks that tasks cannot all run beside others, and that all but any one can.
func checkMinimal(t *testing.T, in *problem.Instance, tasks, others []int) {
	t.Helper()
	if testkit.CanAllRun(in, slices.Concat(tasks, others)) {
		t.Fatalf("%s: %v can all run beside %v", in.Name, tasks, others)
	}
	for i := range tasks {
		if !testkit.CanAllRun(in, slices.Concat(tasks[:i], tasks[i+1:], others)) {
			t.Fatalf("%s: %v is not minimal beside %v", in.Name, tasks, others)
		}
	}
}

func TestSweepAgreesWithBendersBeyondBruteForce(t *testing.T) {
	var instances []*problem.Instance
	for seed := range uint64(300) {
		instances = append(instances, testkit.Small(seed, 16))
	}
	for seed := range uint64(15) {
		for _, family := range []string{"avionics", "dense", "fine", "matrix"} {
			in := generated(t, family, 18, seed)
			in.Tasks[0].Required, in.Tasks[1].Required = seed%2 == 0, seed%3 == 0
			instances = append(instances, in)
		}
	}
	for _, in := range instances {
		a := solve(t, in, solver.Options{Method: "sweep", Threads: 1})
		b := solve(t, in, solver.Options{Method: "benders", Strengthen: "hooker"})
		if a.Status != b.Status || a.Objective != b.Objective {
			t.Errorf("%s: sweep %s %d, benders %s %d", in.Name, a.Status, a.Objective, b.Status, b.Objective)
		}
	}
}

// With a choice of windows and short holds, only the paths get a matrix. The optimum is that of the
// same setups written as one.
func TestShortHoldsAgreeWithTheirMatrix(t *testing.T) {
	for seed := range uint64(24) {
		held, written := generated(t, "passes", 50, seed), generated(t, "passes", 50, seed)
		antennas := 1 + int(seed%2)
		for i := range held.Tasks {
			held.Tasks[i].Resource.Name, written.Tasks[i].Resource = strconv.Itoa(i%antennas), nil
			row := make([]int64, len(held.Tasks))
			for j := i % antennas; j < len(row); j += antennas {
				row[j] = held.Tasks[i].Resource.Before
			}
			written.Setups = append(written.Setups, row)
		}
		a, b := solve(t, held, solver.Options{Threads: 1}), solve(t, written, solver.Options{Threads: 1})
		if a.Status != solver.Optimal || b.Status != solver.Optimal || a.Objective != b.Objective {
			t.Errorf("%s: %s %d with resources, %s %d with a matrix", held.Name, a.Status, a.Objective, b.Status,
				b.Objective)
		}
	}
}

// checkReference solves the public files of a folder. Where optionsFor sets no time limit, it wants a proof.
func checkReference(t *testing.T, folder, suffix string, optionsFor func(in *problem.Instance) (solver.Options, bool)) {
	for _, row := range testkit.SharedRows(t, folder+"/reference.csv") {
		in, err := format.ReadFile(testkit.Shared(t, folder+"/"+row[0]+suffix), format.Options{})
		testkit.Must(t, err)
		options, wanted := optionsFor(in)
		if !wanted {
			continue
		}
		best, _ := strconv.ParseInt(row[1], 10, 64)
		bound, _ := strconv.ParseInt(row[2], 10, 64)
		result := solve(t, in, options)
		if result.Objective > bound || result.Bound < best ||
			options.TimeLimit == 0 && result.Status != solver.Optimal {
			t.Errorf("%s: %s from %d to %d, against a reference from %d to %d", row[0], result.Status, result.Objective,
				result.Bound, best, bound)
		}
	}
}

func TestLongAutoProvesThePublicFiles(t *testing.T) {
	testkit.Long(t)
	optionsFor := func(in *problem.Instance) (solver.Options, bool) {
		if strings.HasPrefix(in.Name, "dense-100") || in.Name == "avionics-500-2" ||
			strings.HasPrefix(in.Name, "pr") && len(in.Tasks) > 100 {
			return solver.Options{TimeLimit: 300 * time.Millisecond}, true
		}
		return solver.Options{Threads: 1}, true // which repeats exactly
	}
	checkReference(t, "instances", ".json", optionsFor)
	checkReference(t, "optw", ".txt", optionsFor)
}

func TestAutoAgreesWithThePublicShapesAndFleets(t *testing.T) {
	for _, folder := range []string{"shapes", "fleets"} {
		checkReference(t, folder, ".json", func(in *problem.Instance) (solver.Options, bool) {
			if len(in.Tasks) <= 30 && in.Setups == nil {
				return solver.Options{Threads: 1}, true
			}
			return solver.Options{TimeLimit: 100 * time.Millisecond}, true
		})
	}
}

func TestLongBendersAgreesWithThePublicFiles(t *testing.T) {
	testkit.Long(t)
	checkReference(t, "instances", ".json", func(in *problem.Instance) (solver.Options, bool) {
		if len(in.Tasks) <= 20 || strings.HasPrefix(in.Name, "avionics-40") {
			return solver.Options{Method: "benders"}, true
		}
		return solver.Options{Method: "benders", TimeLimit: 150 * time.Millisecond}, true
	})
	checkReference(t, "optw", ".txt", func(in *problem.Instance) (solver.Options, bool) {
		return solver.Options{Method: "benders"}, in.Name == "r101" || in.Name == "c101"
	})
}

func TestLongNetworkSparesSubproblems(t *testing.T) {
	testkit.Long(t)
	asked := map[string]int{}
	for seed := range uint64(100) {
		for _, strengthen := range []string{"gnn", "hooker"} {
			in := generated(t, "avionics", 15, 5_000_000+seed)
			asked[strengthen] += solve(t, in, solver.Options{Search: "loop", Strengthen: strengthen}).Stats.Subproblems
		}
	}
	if t.Log(asked); 10*asked["gnn"] > 6*asked["hooker"] {
		t.Errorf("gnn asks more than 60%% of hooker's subproblems: %v", asked)
	}
}
