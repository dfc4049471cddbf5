package tied

import (
	"fmt"
	"math/rand/v2"
	"sort"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

// nearlyFull draws a day that holds all of its tasks, or all but one. No detour is shorter than its setup.
func nearlyFull(seed uint64) *problem.Instance {
	const tasks = 7
	r, in, day := rand.New(rand.NewPCG(seed, 1)), &problem.Instance{}, int64(2*tasks-2)
	for i := range tasks {
		in.Tasks = append(in.Tasks, problem.Task{ID: fmt.Sprint(i), Duration: 5 + r.Int64N(10), Prize: 10 + r.Int64N(30)})
		in.Setups, day = append(in.Setups, nil), day+in.Tasks[i].Duration
		for range tasks {
			in.Setups[i] = append(in.Setups[i], 2+r.Int64N(3))
		}
	}
	for i := range in.Tasks {
		in.Tasks[i].Windows = []problem.Window{{Release: r.Int64N(3), Deadline: day}}
	}
	return in
}

func TestAimingRefutesMoreButNeverTheOptimum(t *testing.T) {
	const seeds = 9
	plain, aimed := 0, 0
	for seed := range uint64(seeds) {
		source := nearlyFull(seed)
		optimum, _ := testkit.Best(source)
		source.SetupRule = problem.Next
		in := core.Compile(source)
		value := int64(sort.Search(1<<20, func(value int) bool { return in.SourcePrize(int64(value)) >= optimum }))
		bound := func(aim int64) float64 {
			g := NewGridded(in, 1<<24)
			g.Aim(aim)
			for range 600 {
				testkit.Must(t, g.Step(t.Context()))
			}
			return g.Value()
		}
		if got := bound(value); got < float64(value) {
			t.Errorf("seed %d: the bound %v is below the optimum %d", seed, got, value)
		}
		if bound(0) < float64(value+1) {
			plain++
		}
		if bound(value+1) < float64(value+1) {
			aimed++
		}
	}
	if t.Log(plain, aimed); aimed < plain+seeds/3 {
		t.Errorf("it closed %d with an aim, and %d without", aimed, plain)
	}
}
