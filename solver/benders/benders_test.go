package benders

import (
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/portfolio/shared"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
	"prizecut/schedule"
	"prizecut/solver/cut"
	"prizecut/solver/sweep"
)

func load(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
}

// The masters here are HiGHS's own, which shares no search with the filter.
func TestStrongCutsSufficeAndEachIsNeeded(t *testing.T) {
	load(t)
	total := 0
	for seed := range uint64(60) {
		source, err := generate.Instance("avionics", 14, seed)
		testkit.Must(t, err)
		in := core.Compile(source)
		rounds, err := Rounds(t.Context(), in, rand.New(rand.NewPCG(seed, 0)), 0)
		testkit.Must(t, err)
		var all, strong [][]int
		for _, round := range rounds {
			all, strong = append(all, round.Cuts...), append(strong, round.Strong...)
		}
		optimum := func(cuts [][]int) int64 {
			m := newMaster(in)
			defer m.close()
			m.add(cuts)
			slots, _, err := m.solve(t.Context())
			testkit.Must(t, err)
			return prizeOf(in, slots)
		}
		want := optimum(all)
		if got := optimum(strong); got != want {
			t.Errorf("%s: the strong cuts give %d, and all cuts %d", source.Name, got, want)
		}
		for i := range strong {
			if total++; optimum(slices.Concat(strong[:i], strong[i+1:])) == want {
				t.Errorf("%s: %v is not needed", source.Name, strong[i])
			}
		}
	}
	if total < 60 {
		t.Errorf("only %d strong cuts", total)
	}
}

func TestTreeKeepsTheOptimumUnderTheSweepsFixingsAndEarlierCuts(t *testing.T) {
	load(t)
	for seed := range uint64(1500) {
		source := testkit.Small(seed, 8)
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		if !feasible || shared.New(in, nil).Closed() {
			continue
		}
		b := shared.New(in, nil)
		run := func(b *shared.State, on *core.Instance, prepare func(*Tree)) {
			tree := NewTree(Parts{on, b, schedule.NewBranchAndBound(on), cut.Deletion(slices.Sort[[]int]), new(Stats)})
			defer tree.Close()
			for prepare(tree); !b.Closed(); {
				testkit.Must(t, tree.Step(t.Context()))
			}
			if schedule, _ := b.Best(); in.SourcePrize(schedule.Prize()) != best {
				t.Fatalf("%s: got %v, want a prize of %d", source.Name, schedule, best)
			}
		}
		run(b, in, func(*Tree) {})

		again := shared.New(in, nil)
		again.Demand(b.Incumbent())
		for _, c := range b.Cuts() {
			again.AddCut(c)
		}
		weights, limit, err := sweep.New(in, again, false, 1<<30).Converge(t.Context(), 100_000)
		testkit.Must(t, err)
		run(again, again.AfterFixing(), func(tree *Tree) { tree.Limit(weights, limit) })
	}
}
