package sweep

import (
	"testing"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/relax"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

// Summits alone come down to the optimum that the searches prove, and no budget takes them below it.
func TestSummitsComeDownToTheOptimum(t *testing.T) {
	for seed := range uint64(12) {
		source, err := generate.Instance([]string{"rooms", "dense"}[seed%2], 30, seed)
		testkit.Must(t, err)
		in := core.Compile(source)
		proved := optimum(t, in)
		s := New(in, board.New(in, "", nil), false, 1<<30)
		s.board.Demand(proved * 9 / 10)
		s.pricer, s.lastSearch = relax.NewFlat(in), 10_000_000
		testkit.Must(t, s.price(t.Context()))
		s.pricer = relax.NewGrid(s.in, 0, s.pricer)
		testkit.Must(t, s.price(t.Context()))
		s.pricer = relax.NewQueues(s.pricer)
		testkit.Must(t, s.price(t.Context()))
		for budget := int64(1000); budget < 1<<40 && !s.board.Closed(); budget *= 2 {
			if testkit.Must(t, s.lower(t.Context(), func() int64 { return budget })); s.board.Bound() < proved {
				t.Fatalf("%s: the bound %d is below the optimum %d", source.Name, s.board.Bound(), proved)
			}
		}
		if s.board.Floor() != proved || !s.board.Closed() {
			t.Errorf("%s: got %d to %d, want %d", source.Name, s.board.Floor(), s.board.Bound(), proved)
		}
	}
}

func optimum(t *testing.T, in *core.Instance) int64 {
	b := board.New(in, "", nil)
	for s := New(in, b, false, 1<<30); !b.Closed(); {
		testkit.Must(t, s.Step(t.Context()))
	}
	return b.Floor()
}
