package solver_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
	"prizecut/solver"
)

// BenchmarkAutoFloor reports the most that a prediction could give auto, as parts of its time without
// the network: if every subproblem were free, and if it were told which tasks the best schedule
// drops. Only the instances that it proves count.
func BenchmarkAutoFloor(b *testing.B) {
	for _, kind := range strings.Fields("ovens-25 ovens-35 crew-25 crew-50 queue-25 queue-100 imaging-25 imaging-60") {
		b.Run(kind, func(b *testing.B) {
			family, size, _ := strings.Cut(kind, "-")
			tasks, err := strconv.Atoi(size)
			testkit.Must(b, err)
			for b.Loop() {
				var proved, free, told float64
				for seed := range uint64(20) {
					in, err := generate.Instance(family, tasks, 4_000_000+seed)
					testkit.Must(b, err)
					options := solver.Options{Threads: 1, TimeLimit: 2 * time.Second, Without: []string{"network"}}
					plain, err := solver.Solve(b.Context(), in, options)
					if testkit.Must(b, err); plain.Status != solver.Optimal {
						continue
					}
					whole := plain.Stats.Elapsed.Seconds()
					proved, free, told = proved+1, free+math.Log(1-plain.Stats.Subproblem.Seconds()/whole),
						told+math.Log(toldTime(b, in, plain.Schedule, options)/whole)
				}
				b.ReportMetric(proved, "proved")
				b.ReportMetric(math.Exp(free/proved), "free/auto")
				b.ReportMetric(math.Exp(told/proved), "told/auto")
			}
		})
	}
}

// toldTime returns the seconds to schedule just the tasks of the best schedule, and then to solve the whole from that.
func toldTime(b *testing.B, in *problem.Instance, best problem.Schedule, options solver.Options) float64 {
	kept := *in
	kept.Tasks = slices.Clone(in.Tasks)
	for i := range kept.Tasks {
		if !slices.ContainsFunc(best, func(p problem.Placement) bool { return p.Task == i }) {
			kept.Tasks[i].Windows, kept.Tasks[i].Modes = nil, nil
		}
	}
	first, err := solver.Solve(b.Context(), &kept, options)
	testkit.Must(b, err)
	options.Start = first.Schedule
	second, err := solver.Solve(b.Context(), in, options)
	testkit.Must(b, err)
	return (first.Stats.Elapsed + second.Stats.Elapsed).Seconds()
}
