package portfolio

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

func drawSuite(count uint64, draw func(uint64) *problem.Instance) func() []known {
	return sync.OnceValue(func() (all []known) {
		for seed := range count {
			in := draw(seed)
			if err := in.Validate(); err != nil {
				panic(fmt.Sprint(in.Name, err))
			}
			optimum, feasible := testkit.Oracle(in)
			all = append(all, known{in, optimum, feasible})
		}
		return all
	})
}

var tiedSuite, flexibleSuite = drawSuite(900, testkit.Tied), drawSuite(1000, testkit.Flexible)

func TestBendersKeepsTiesWithEverySchedulerAndStrengthener(t *testing.T) {
	for _, search := range []string{"tree", "loop"} {
		t.Run(search, func(t *testing.T) {
			t.Parallel()
			cuts := 0
			for n, k := range slices.Concat(tiedSuite(), flexibleSuite()) {
				if core.Compile(k.source).Rules()&core.Varying != 0 {
					continue
				}
				s := hasty
				s.Method, s.Search, s.Without = "benders", search, []string{insertion.name, "timetable"}
				s.Strengthen, s.Subproblem = []string{"hooker", "random", "sorted", "marco"}[n/4%4], []string{"bnb", "mip"}[n/2%2]
				outcome, in := k.solve(t, s)
				if k.judge(t, in, outcome); outcome.ProvedBy == "" {
					t.Errorf("%s is not proved", k.source.Name)
				}
				cuts += outcome.Stats.Cuts
			}
			if cuts < 20 {
				t.Errorf("only %d cuts were made", cuts)
			}
		})
	}
}

// crowded draws an instance with ties that is too large for the oracle, and that takes some search.
func crowded(seed uint64) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 5))
	in := &problem.Instance{Name: fmt.Sprint("crowded-", seed), Machines: []string{"a", "b"}[:2*r.IntN(2)]}
	for i := range 11 {
		release, duration := r.Int64N(12), r.Int64N(6)+int64(seed%5+3)/4
		in.Tasks = append(in.Tasks, problem.Task{ID: strconv.Itoa(i), Duration: duration, Prize: r.Int64N(30) - 2, Warmup: r.Int64N(4) / 3,
			Windows: []problem.Window{{Release: release, Deadline: release + duration + r.Int64N(12)}}, Modes: make([]problem.Mode, 1)})
	}
	for i := 0; i < len(in.Tasks) && seed%3 == 0; i++ {
		in.Setups = append(in.Setups, make([]int64, len(in.Tasks)))
		for j := range in.Tasks {
			in.Setups[i][j] = r.Int64N(4)
		}
	}
	return testkit.Tie(in, r, 2*seed+1)
}

func TestExactEnginesAgreeOnCrowdedTies(t *testing.T) {
	t.Parallel()
	for seed := range uint64(150) {
		k := known{source: crowded(seed)}
		outcome, _ := k.solve(t, only("benders"))
		k.optimum, k.feasible = outcome.Objective, outcome.HasSchedule
		for _, settings := range []Settings{only("clause-learning"), hasty} {
			if outcome, in := k.solve(t, settings); in.Ties != nil {
				k.judge(t, in, outcome)
			}
		}
	}
}

func TestACycleOfLinksEndsAtOnceOnAFineGrid(t *testing.T) {
	in := &problem.Instance{Name: "cycle", Links: []problem.Link{{From: "a", To: "b", Min: -5}, {From: "b", To: "c", Min: -5}, {From: "c", To: "a", Min: -4}}, Machines: []string{"1", "2", "3"}}
	for _, id := range []string{"a", "b", "c"} {
		in.Tasks = append(in.Tasks, problem.Task{ID: id, Duration: 5, Prize: 1, Windows: []problem.Window{{Deadline: 1e13}, {Release: 1e13, Deadline: 2e13}}})
	}
	for _, name := range []string{"clause-learning", "benders"} {
		k := known{in, 2, true}
		outcome, compiled := k.solve(t, only(name))
		if k.judge(t, compiled, outcome); outcome.Engine != name || compiled.Rules()&core.Tied == 0 {
			t.Errorf("%s: proved by %q", name, outcome.Engine)
		}
	}
}

func everyKnown() []known { return slices.Concat(suite(), tiedSuite(), flexibleSuite()) }
