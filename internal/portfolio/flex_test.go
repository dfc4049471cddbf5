package portfolio

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

// busy draws an instance with varying rules that is too large for the oracle.
func busy(seed uint64) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 6))
	in := &problem.Instance{Name: fmt.Sprint("busy-", seed), Machines: []string{"a", "b"}[:2*(r.IntN(3)/2)]}
	for i := range 8 {
		release, duration := r.Int64N(10), 1+r.Int64N(5)
		in.Tasks = append(in.Tasks, problem.Task{ID: fmt.Sprint(i), Duration: duration, Prize: r.Int64N(20) - 1, Warmup: r.Int64N(4) / 3,
			Windows: []problem.Window{{Release: release, Deadline: release + duration + r.Int64N(9)}}, Modes: make([]problem.Mode, 1)})
	}
	if seed%4 == 3 {
		testkit.Tie(in, r, r.Uint64())
	}
	return testkit.Flex(in, r, seed)
}

func TestEnginesAgreeOnBusyVaryingRules(t *testing.T) {
	t.Parallel()
	for seed := range uint64(200) {
		k := known{source: busy(seed)}
		if core.Compile(k.source).Ties == nil {
			continue
		}
		outcome, _ := k.solve(t, only("clause-learning"))
		k.optimum, k.feasible = outcome.Objective, outcome.HasSchedule
		others := hasty
		others.Without, others.MaxWork = []string{"clause-learning", "benders"}, 3*millisecond
		coarse := others
		coarse.MemoryLimit = 40_000 // which leaves the grid few cells
		for _, settings := range []Settings{others, coarse} {
			outcome, in := k.solve(t, settings)
			if k.judge(t, in, outcome); k.feasible && k.boundsBelow(t, settings) {
				t.Fatalf("%s: a bound is below the optimum %d", k.source.Name, k.optimum)
			}
		}
	}
}

func TestLengthsAreProvedOnAFineGrid(t *testing.T) {
	const unit = 1_000_003
	in := &problem.Instance{Name: "fine"}
	for i := range int64(4) {
		in.Tasks = append(in.Tasks, problem.Task{ID: fmt.Sprint(i), WholeWindow: true, Windows: []problem.Window{{Release: 8*i*unit + i, Deadline: (8*i + 12) * unit}},
			Flex: problem.Flex{MinDuration: new(int64(5 * unit)), Rate: 1}})
	}
	k := known{in, 36 * unit, true}
	outcome, compiled := k.solve(t, hasty)
	if k.judge(t, compiled, outcome); outcome.ProvedBy == "" {
		t.Error("it is not proved")
	}
}

func TestBendersNamesTheRuleThatItCannotTake(t *testing.T) {
	in := &problem.Instance{Tasks: []problem.Task{{Duration: 5, Windows: []problem.Window{{Deadline: 9}}, Flex: problem.Flex{MinDuration: new(int64(2)), Rate: 1}}}}
	settings := hasty
	settings.Method = "benders"
	_, err := Solve(t.Context(), core.Compile(in), settings, time.Now())
	testkit.Holds(t, fmt.Sprint(err), "benders cannot take min_duration")
}
