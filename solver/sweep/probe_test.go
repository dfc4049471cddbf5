package sweep

import (
	"testing"

	"prizecut/internal/bound/lagrange"
	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

// Probes alone come down to the optimum that the searches prove, and no budget takes them below it.
func TestProbesComeDownToTheOptimum(t *testing.T) {
	for seed := range uint64(12) {
		source, err := generate.Instance([]string{"rooms", "dense"}[seed%2], 30, seed)
		testkit.Must(t, err)
		in := core.Compile(source)
		proved := optimum(t, in)
		s := New(in, shared.New(in, nil), false, 1<<30)
		s.shared.Demand(proved * 9 / 10)
		s.dual, s.lastSearch = lagrange.NewFlat(in), 10_000_000
		testkit.Must(t, s.price(t.Context()))
		s.dual = lagrange.NewGrid(s.in, 0, s.dual)
		testkit.Must(t, s.price(t.Context()))
		for budget := int64(1000); budget < 1<<40 && !s.shared.Closed(); budget *= 2 {
			if testkit.Must(t, s.lower(t.Context(), func() int64 { return budget })); s.shared.Bound() < proved {
				t.Fatalf("%s: the bound %d is below the optimum %d", source.Name, s.shared.Bound(), proved)
			}
		}
		if s.shared.Incumbent() != proved || !s.shared.Closed() {
			t.Errorf("%s: got %d to %d, want %d", source.Name, s.shared.Incumbent(), s.shared.Bound(), proved)
		}
	}
}

func optimum(t *testing.T, in *core.Instance) int64 {
	b := shared.New(in, nil)
	for s := New(in, b, false, 1<<30); !b.Closed(); {
		testkit.Must(t, s.Step(t.Context()))
	}
	return b.Incumbent()
}
