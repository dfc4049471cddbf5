package columns

import (
	"context"
	"math/rand/v2"
	"testing"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/highs"
	"prizecut/internal/native"
	"prizecut/internal/paths"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

// Two runs in three demand the optimum, which leaves the trimming no room for error.
func TestEveryStepKeepsTheOptimumAndTheLastProvesIt(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	branched, bundled, refunded := map[bool]int{}, 0, 0
	for seed := range uint64(3000) {
		source := []func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet, testkit.Fleet, testkit.Fleet}[seed%4](seed, 8)
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		b := testkit.Board(in, best, feasible && seed%3 > 0)
		exact := seed%5 > 0
		s := New(in, b, 1<<30, func(context.Context) bool { return exact })
		testkit.Close(t, source, in, b, func() {
			begun := s.finder != nil
			testkit.Must(t, s.Step(t.Context()))
			if !begun && seed%8 == 0 && s.node != nil && s.finder.Points.Len() == 0 { // paths this short never get it by themselves
				s.pricer = newProximal(s)
				bundled++
			}
			refunded += min(len(s.forgone), 1)
		})
		if s.Close(); s.bytes > 0 {
			branched[exact]++
		}
	}
	if t.Log(branched, bundled, refunded); branched[true] < 100 || branched[false] < 30 || bundled < 100 || refunded < 100 {
		t.Errorf("too few searches had to branch (%v), or had a bundle (%d) or a refund (%d)", branched, bundled, refunded)
	}
}

func TestAMatrixInPlaceOfResourcesKeepsTheSchedules(t *testing.T) {
	held := 0
	for seed := range uint64(6000) {
		source := testkit.Small(seed, 7)
		if in := core.Compile(source); !in.HasMatrix() && in.Resources > 0 {
			b := testkit.Board(in, 0, false)
			s := New(in.AsMatrix(), b, 1<<30, func(context.Context) bool { return false })
			testkit.Close(t, source, in, b, func() { testkit.Must(t, s.Step(t.Context())) })
			held++
		}
	}
	if held < 500 {
		t.Errorf("only %d instances had resources", held)
	}
}

// The optimum is demanded, so that a refund too small, or a task too many left out of the knapsack, would lose it.
func TestPricesOfAnySignBoundAndTrimAroundTheOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(2000) {
		source := []func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet}[seed%2](seed, 7)
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		if !feasible || len(in.Slots) == 0 {
			continue
		}
		b := testkit.Board(in, best, true)
		s := New(in, b, 1<<30, func(context.Context) bool { return false })
		s.begin()
		prices := make([]float64, len(in.Tasks)+s.finder.Points.Len())
		for i, task := range in.Tasks {
			prices[i] = float64(task.Prize) * (1 - 1.5*random.Float64())
		}
		s.node, s.root.prices = s.root, prices
		bound, err := s.price(t.Context(), paths.Query{Prices: prices})
		testkit.Must(t, err)
		trimmed, err := s.trim(t.Context(), s.root, s.whole)
		testkit.Must(t, err)
		if copy(s.whole, trimmed); in.SourcePrize(board.Whole(bound)) < best {
			t.Fatalf("%s: the bound %v at %v is below the optimum %d", source.Name, bound, prices, best)
		}
		s.restrict(s.root)
		testkit.Close(t, source, in, b, func() { testkit.Must(t, s.Step(t.Context())) })
	}
}

func TestLittleMemoryOnlyWeakensTheBound(t *testing.T) {
	weaker := 0
	for seed := range uint64(12) {
		source, err := generate.Instance([]string{"lines", "bays", "matrix"}[seed%3], 14, seed)
		testkit.Must(t, err)
		in := core.Compile(source)
		exact := board.New(in, "", nil)
		for s := New(in, exact, 1<<30, func(context.Context) bool { return false }); !exact.Closed(); {
			testkit.Must(t, s.Step(t.Context()))
		}
		b := board.New(in, "", nil)
		s := New(in, b, 40_000, func(context.Context) bool { return false })
		for step := 0; step < 200 && !b.Closed() && s.Step(t.Context()) == nil; step++ {
		}
		if b.Bound() < exact.Floor() {
			t.Errorf("%s: the bound %d is below the optimum %d", source.Name, b.Bound(), exact.Floor())
		} else if b.Bound() > exact.Floor() {
			weaker++
		}
	}
	if weaker == 0 {
		t.Error("the memory was always enough")
	}
}
