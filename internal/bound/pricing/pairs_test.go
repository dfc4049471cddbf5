package pricing

import (
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

// Learning at no prices mostly ends at the optimum itself, so an arc that is too long would show.
func TestLearnedPairsKeepTheOptimum(t *testing.T) {
	paired, exact := 0, 0
	for seed := range uint64(12_000) {
		source := testkit.Small(seed, 8)
		if source.Setups == nil {
			continue
		}
		for i := range source.Tasks {
			source.Tasks[i].Required = false
			source.Tasks[i].Duration /= 3 // so that many can slip between two others
		}
		in := core.Compile(source)
		f := New(in, Ranges(in), 1<<30)
		best, _ := testkit.Best(source)
		var bound int64
		for learned := true; learned; {
			var found []Path
			value, err := f.Bound(t.Context(), Query{Ranges: Ranges(in), Prices: make([]float64, len(in.Tasks)+f.Points.Len()),
				Most: 8, Found: func(p Path) { found = append(found, p) }})
			testkit.Must(t, err)
			if bound = in.SourcePrize(int64(value)); bound < best {
				t.Fatalf("%s: the bound %d is below the optimum %d", source.Name, bound, best)
			}
			learned = false
			for _, p := range found {
				learned = f.Augment(p) || learned
			}
		}
		for _, s := range f.blocks {
			if s.paired > 0 {
				if paired++; bound == best {
					exact++
				}
				break
			}
		}
	}
	if t.Log(paired, exact); exact < 100 {
		t.Errorf("of %d instances with pairs, only %d came down to the optimum", paired, exact)
	}
}

func TestAPathCannotSlipATaskIntoALongSetup(t *testing.T) {
	task := func(release, deadline int64) problem.Task {
		return problem.Task{Duration: 1, Prize: 1, Windows: []problem.Window{{Release: release, Deadline: deadline}}}
	}
	in := core.Compile(&problem.Instance{
		Tasks:  []problem.Task{task(0, 1), task(1, 3), task(2, 3)},
		Setups: [][]int64{{0, 0, 2}, {0, 0, 0}, {0, 0, 0}},
	})
	f := New(in, Ranges(in), 1<<30)
	for _, want := range []int64{3, 2} {
		var best Path
		bound, err := f.Bound(t.Context(), Query{Ranges: Ranges(in), Prices: make([]float64, 3), Most: 1, Found: func(p Path) { best = p }})
		if testkit.Must(t, err); int64(bound) != want {
			t.Fatalf("the bound is %v, want %d", bound, want)
		}
		if evades := want == 3; f.Augment(best) != evades || f.Forbids(best) != evades {
			t.Errorf("with %v, want learned and forbidden to be %v", best, evades)
		}
	}
}
