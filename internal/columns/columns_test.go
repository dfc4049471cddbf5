package columns

import (
	"context"
	"testing"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/highs"
	"prizecut/internal/native"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

// Two runs in three demand the optimum, which leaves the trimming no room for error.
func TestEveryStepKeepsTheOptimumAndTheLastProvesIt(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	branched, bundled := map[bool]int{}, 0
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
		})
		if s.Close(); s.bytes > 0 {
			branched[exact]++
		}
	}
	if t.Log(branched, bundled); branched[true] < 100 || branched[false] < 30 || bundled < 100 {
		t.Errorf("too few searches had to branch (%v), or had a bundle (%d)", branched, bundled)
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
