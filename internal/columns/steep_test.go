package columns

import (
	"context"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/highs"
	"prizecut/internal/native"
	"prizecut/internal/testkit"
)

// Paths this short never get steep prices by themselves. Where those give no proof, the branches must.
func TestSteepPricesKeepTheOptimumAndGiveWayToBranches(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	ended := map[grade]int{}
	for seed := range uint64(1200) {
		source := testkit.Small(seed, 8)
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		b := testkit.Board(in, best, feasible && seed%3 > 0)
		s := New(in, b, 1<<30, func(context.Context) bool { return seed%2 == 0 })
		testkit.Close(t, source, in, b, func() {
			begun := s.finder != nil
			if testkit.Must(t, s.Step(t.Context())); begun || s.node == nil || s.finder.Points.Len() > 0 {
				return
			}
			if p := newProximal(s); p.refunds {
				s.pricer = p
				testkit.Must(t, p.steepen(t.Context()))
			}
		})
		s.Close()
		ended[s.grade]++
	}
	if t.Log(ended); ended[steep] < 300 || ended[mildAgain] < 30 {
		t.Errorf("only %d searches ended on steep prices, and %d after them", ended[steep], ended[mildAgain])
	}
}
