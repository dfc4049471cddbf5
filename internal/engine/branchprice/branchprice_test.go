package branchprice

import (
	"context"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/portfolio/shared"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

// Two runs in three demand the optimum, which leaves the fixing no room for error.
func TestEveryStepKeepsTheOptimumAndTheLastProvesIt(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	branched, bundled := map[bool]int{}, 0
	for seed := range uint64(3000) {
		source := []func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet, testkit.Fleet, testkit.Fleet}[seed%4](seed, 8)
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		b := testkit.State(in, best, feasible && seed%3 > 0)
		exact := seed%5 > 0
		s := New(in, b, 1<<30, func(context.Context) bool { return exact })
		testkit.Close(t, source, in, b, func() {
			begun := s.pricer != nil
			testkit.Must(t, s.Step(t.Context()))
			if !begun && seed%8 == 0 && s.node != nil && s.pricer.Points.Len() == 0 { // paths this short never get it by themselves
				s.dual = newProximal(s)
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

func TestAMatrixInPlaceOfResourcesKeepsTheSchedules(t *testing.T) {
	held := 0
	for seed := range uint64(6000) {
		source := testkit.Small(seed, 7)
		if in := core.Compile(source); !in.HasMatrix() && in.Resources > 0 {
			b := testkit.State(in, 0, false)
			s := New(in.AsMatrix(), b, 1<<30, func(context.Context) bool { return false })
			testkit.Close(t, source, in, b, func() { testkit.Must(t, s.Step(t.Context())) })
			held++
		}
	}
	if held < 500 {
		t.Errorf("only %d instances had resources", held)
	}
}

func TestLittleMemoryOnlyWeakensTheBound(t *testing.T) {
	weaker := 0
	for seed := range uint64(12) {
		source, err := generate.Instance([]string{"lines", "bays", "matrix"}[seed%3], 14, seed)
		testkit.Must(t, err)
		in := core.Compile(source)
		exact := shared.New(in, nil)
		for s := New(in, exact, 1<<30, func(context.Context) bool { return false }); !exact.Closed(); {
			testkit.Must(t, s.Step(t.Context()))
		}
		b := shared.New(in, nil)
		s := New(in, b, 40_000, func(context.Context) bool { return false })
		for step := 0; step < 200 && !b.Closed() && s.Step(t.Context()) == nil; step++ {
		}
		if b.Bound() < exact.Incumbent() {
			t.Errorf("%s: the bound %d is below the optimum %d", source.Name, b.Bound(), exact.Incumbent())
		} else if b.Bound() > exact.Incumbent() {
			weaker++
		}
	}
	if weaker == 0 {
		t.Error("the memory was always enough")
	}
}
