package columns

import (
	"context"
	"testing"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/highs"
	"prizecut/internal/native"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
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

func TestPricesThatLeaveNoGainsStillGrowSteep(t *testing.T) {
	source, err := generate.Instance("accept", 12, 1)
	testkit.Must(t, err)
	in := core.Compile(source)
	s := New(in, board.New(in, "", nil), 1<<30, func(context.Context) bool { return false })
	testkit.Must(t, s.Step(t.Context()))
	for i, task := range in.Tasks {
		s.root.prices[i] = float64(task.Prize)
	}
	testkit.Must(t, newProximal(s).steepen(t.Context()))
	for i, task := range in.Tasks {
		if gain := float64(task.Prize) - s.root.prices[i]; gain < float64(task.Duration) {
			t.Errorf("task %d gains only %g in %d units of time", i, gain, task.Duration)
		}
	}
}
