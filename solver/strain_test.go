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
				result := solve(b, generated(b, "avionics", 20, 6_000_000+seed), solver.Options{Method: "benders", Search: search, Strengthen: "hooker", Threads: 1})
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
	for _, family := range []string{"avionics", "dense", "network"} {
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
