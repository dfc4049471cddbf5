package solver_test

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/format"
	"prizecut/solver"
)

// memory reads a figure of /proc/self/status, in kB. It counts C's memory as well as Go's.
func memory(t testing.TB, field string) int {
	debug.FreeOSMemory()
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		t.Skip("there is no /proc")
	}
	_, rest, _ := strings.Cut(string(status), field+":")
	size, err := strconv.Atoi(strings.Fields(rest)[0])
	testkit.Must(t, err)
	return size
}

func TestLongRunOfSolvesLeaksNothing(t *testing.T) {
	testkit.Long(t)
	ways := everyWay()
	run := func(solves int) int {
		for i := range solves {
			solve(t, testkit.Small(uint64(i%97), 6), ways[i%len(ways)])
		}
		return memory(t, "VmRSS")
	}
	before := run(2000)
	if grown := run(10_000) - before; grown > 10_000 { // one HiGHS model left behind is some 100 kB
		t.Errorf("memory grew by %d kB", grown)
	}
}

// BenchmarkTreeAgainstLoop reports how many times faster the tree is, and its peak memory.
func BenchmarkTreeAgainstLoop(b *testing.B) {
	const instances = 30
	for b.Loop() {
		var logRatio float64
		for _, search := range []string{"tree", "loop"} {
			for seed := range uint64(instances) {
				result := solve(b, generated(b, "avionics", 20, 6_000_000+seed),
					solver.Options{Method: "benders", Search: search, Strengthen: "hooker", Threads: 1})
				logRatio += map[string]float64{"tree": -1, "loop": 1}[search] * math.Log(result.Stats.Elapsed.Seconds())
			}
			if search == "tree" {
				b.ReportMetric(float64(memory(b, "VmHWM"))/1024, "tree-peak-MB")
			}
		}
		b.ReportMetric(math.Exp(logRatio/instances), "loop/tree")
	}
}

// BenchmarkLarge reports, as parts of the limit, when the first schedule came and when the solve
// ended. Peak memory is the process's, so run one case at a time.
func BenchmarkLarge(b *testing.B) {
	const limit = 20 * time.Second
	for _, family := range []string{"avionics", "dense", "network", "budget", "crew", "ovens", "queue", "imaging"} {
		for _, tasks := range []int{1000, 10_000} {
			b.Run(fmt.Sprintf("%s-%d", family, tasks), func(b *testing.B) {
				for b.Loop() {
					result := solve(b, generated(b, family, tasks, 6_000_000), solver.Options{TimeLimit: limit})
					first := slices.IndexFunc(result.History, func(p solver.Progress) bool { return p.Objective > 0 })
					b.ReportMetric(result.History[first].Elapsed.Seconds()/limit.Seconds(), "first/limit")
					b.ReportMetric(result.Stats.Elapsed.Seconds()/limit.Seconds(), "end/limit")
					b.ReportMetric(100*result.Gap(), "gap-%")
					b.ReportMetric(float64(memory(b, "VmHWM"))/1024, "peak-MB")
				}
			})
		}
	}
}

func strained(t *testing.T, name string) *problem.Instance {
	in, err := format.ReadFile(testkit.Shared(t, "strain/"+name+".json"), format.Options{})
	testkit.Must(t, err)
	return in
}

func TestAnEngineOutOfMemoryRetiresAlone(t *testing.T) {
	result := solve(t, strained(t, "small-memory"), solver.Options{Threads: 4, MemoryLimit: 40 << 20, WorkLimit: 2})
	if result.Stopped == "memory limit" || !result.HasSchedule() || result.Objective > 467 || result.Bound < 467 {
		t.Errorf("got %s %d, stopped %q", result.Status, result.Objective, result.Stopped)
	}
	result = solve(t, strained(t, "small-memory"), solver.Options{Threads: 1, MemoryLimit: 64 << 20, WorkLimit: 20})
	if result.Status != solver.Optimal || result.Objective != 467 {
		t.Errorf("with 64 MB, got %s %d", result.Status, result.Objective)
	}
}

func TestAnInstanceTooLargeForItsMemoryIsRefused(t *testing.T) {
	_, err := solver.Solve(t.Context(), strained(t, "many-pairs"), solver.Options{MemoryLimit: 128 << 20})
	testkit.Holds(t, fmt.Sprint(err), "does not fit in the memory limit", "give a higher one")
}

func TestOneOddEntryKeepsTheProof(t *testing.T) {
	for name, want := range map[string]int64{"one-setup": 480, "far-window": 657, "any-time": 71} {
		if result := solve(t, strained(t, name+"-after"), solver.Options{Threads: 1,
			TimeLimit: time.Minute}); result.Status != solver.Optimal || result.Objective != want {
			t.Errorf("%s: got %s %d", name, result.Status, result.Objective)
		}
	}
}

// A limit of work, and not of time, shows that no engine goes on without counting.
func TestStrainEndsWithAPlan(t *testing.T) {
	for _, name := range strings.Fields("one-required all-required hang-clause hang-1117 min-duration-0 memory-month200") {
		result := solve(t, strained(t, name),
			solver.Options{Threads: 1, WorkLimit: 0.5, MemoryLimit: 200 << 20, Seed: 56})
		if len(result.Schedule) == 0 {
			t.Errorf("%s: got %s, stopped %q", name, result.Status, result.Stopped)
		}
	}
}

// Labels meet the breaks of a lane's earlier machines, whose bits they have dropped.
func TestManyLikeMachinesWithBreaks(t *testing.T) {
	in, err := format.ReadFile(testkit.Shared(t, "costs/vans-300-1.json"), format.Options{})
	testkit.Must(t, err)
	if result := solve(t, in, solver.Options{Method: "sweep", Threads: 1, WorkLimit: 4}); !result.HasSchedule() {
		t.Errorf("got %s", result.Status)
	}
}
