package sweep

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

// Tasks are short and their windows far apart, but a few setups reach across many of them.
func TestSetupsThatReachFarKeepTheOptimum(t *testing.T) {
	for seed := range uint64(3000) {
		const tasks = 7
		random, source := rand.New(rand.NewPCG(seed, 0)), &problem.Instance{Name: strconv.FormatUint(seed, 10)}
		for i := range tasks {
			release := random.Int64N(20)
			source.Tasks = append(source.Tasks, problem.Task{ID: strconv.Itoa(i), Duration: 1, Prize: 1 + random.Int64N(3),
				Windows: []problem.Window{{Release: release, Deadline: release + 1 + random.Int64N(5)}}})
			row := make([]int64, tasks)
			for j := range row {
				row[j] = random.Int64N(3) / 2 * random.Int64N(20)
			}
			source.Setups = append(source.Setups, row)
		}
		best, _ := testkit.Best(source)
		in := core.Compile(source)
		s := New(in, testkit.State(in, best, seed%2 == 0), false, 1<<30)
		testkit.Close(t, source, in, s.shared, func() { testkit.Must(t, s.Step(t.Context())) })
	}
}
