package sweep

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"prizecut/internal/board"
	"prizecut/internal/columns"
	"prizecut/internal/core"
	"prizecut/internal/paths"
	"prizecut/internal/testkit"
)

// Each outlook gets a board of its own, so that the labels must find the optimum by themselves. They
// go from one outlook to another at random, and half of the searches aim above the best prize.
// Two runs in three demand it, which leaves the bounds no room for error.
func TestLabelsProveTheOptimumOnEveryOutlook(t *testing.T) {
	searched, random := 0, rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(4000) {
		source := testkit.Small(seed, 8)
		if source.Setups == nil {
			continue
		}
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		newBoard := func() *board.Board { return testkit.Board(in, best, feasible && seed%3 > 0) }
		shown := newBoard()
		s := columns.New(in, shown, 1<<30, func(context.Context) bool { return false })
		var outlooks []*paths.Outlook
		anyOutlook := func() *paths.Outlook { return outlooks[random.IntN(len(outlooks))] }
		s.Show = func(o *paths.Outlook) {
			b, width := newBoard(), 1
			b.SetGuide(shown.Guide())
			outlooks = append(outlooks, o)
			testkit.Close(t, source, in, b, func() {
				aim := b.Floor() + 1 + random.Int64N(2)*random.Int64N(b.Bound()-b.Floor())
				_, err := Guided(t.Context(), b, anyOutlook, aim, width, 1<<30)
				testkit.Must(t, err)
				width, searched = min(3*width, 1<<20), searched+1
			})
		}
		// Until the paths find the optimum, their ranges hold every optimal one.
		for step := 0; step < 30 && !shown.Closed() && (!feasible || shown.Floor() < 0 || in.SourcePrize(shown.Floor()) < best); step++ {
			testkit.Must(t, s.Step(t.Context()))
		}
		s.Close()
	}
	if t.Log(searched); searched < 1000 {
		t.Errorf("only %d searches had an outlook", searched)
	}
}

func TestLabelsProveTheOptimumAtPricesOfAnySign(t *testing.T) {
	searched, random := 0, rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(6000) {
		source := testkit.Small(seed, 8)
		if source.Setups == nil {
			continue
		}
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		q := paths.Query{Ranges: paths.Ranges(in), ShowBelow: math.Inf(1)}
		finder := paths.New(in, q.Ranges, 1<<30)
		q.Prices = make([]float64, len(in.Tasks)+finder.Points.Len())
		for i, task := range in.Tasks {
			q.Prices[i] = float64(task.Prize) * (1 - 1.5*random.Float64())
		}
		q.Show = func(o *paths.Outlook) {
			b := testkit.Board(in, best, feasible && seed%3 > 0)
			testkit.Close(t, source, in, b, func() {
				_, err := Guided(t.Context(), b, func() *paths.Outlook { return o }, 0, 1<<20, 1<<30)
				testkit.Must(t, err)
			})
			searched++
		}
		_, err := finder.Bound(t.Context(), q)
		testkit.Must(t, err)
	}
	if t.Log(searched); searched < 500 {
		t.Errorf("only %d searches had an outlook", searched)
	}
}
