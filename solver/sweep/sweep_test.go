package sweep

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/bound/lagrange"
	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

// Small instances close before the stronger relaxations come in, so this test puts each in by hand.
// It demands the optimum, which leaves the fixings no room for error.
func TestEveryRelaxationKeepsTheOptimum(t *testing.T) {
	grid := func(coarser int) func(*Sweep) *lagrange.Dual {
		return func(s *Sweep) *lagrange.Dual {
			return lagrange.NewGrid(s.in, max(bits.Len64(uint64(s.in.Span))-7, 0)+coarser, s.dual)
		}
	}
	holds := func(s *Sweep) *lagrange.Dual { return lagrange.NewHolds(s.dual, s.least, 1<<20) }
	for name, stages := range map[string][]func(*Sweep) *lagrange.Dual{
		"flat": nil, "grid": {grid(0)}, "refined grid": {grid(2), grid(0)}, "holds": {grid(0), holds},
	} {
		searched := 0
		for seed := range uint64(6000) {
			source := testkit.Small(seed, 8)
			best, feasible := testkit.Best(source)
			in := core.Compile(source)
			b := testkit.State(in, best, feasible && seed%3 > 0)
			if !feasible || b.Closed() {
				continue
			}
			s := New(in, b, seed%2 == 1, 1<<30)
			if s.last = true; s.backward {
				s.in = in.Mirror()
			}
			s.dual = lagrange.NewFlat(s.in)
			testkit.Must(t, s.price(t.Context()))
			for _, stage := range stages {
				s.dual = stage(s)
				for range 2 {
					testkit.Must(t, s.price(t.Context()))
				}
			}
			limit, incumbent := s.limit(), b.Incumbent()
			for s.width = 1; !b.Closed(); searched++ {
				if seed%5 < 2 { // just below the optimum, or at it
					below := (best-in.SourcePrize(0))/(in.SourcePrize(1)-in.SourcePrize(0)) - int64(seed%5)
					if b.Bound() > below {
						testkit.Must(t, s.probe(t.Context(), below, math.MaxInt64))
					}
				}
				if in.SourcePrize(b.Bound()) < best {
					t.Fatalf("%s, %s: the bound %d is below the optimum %d", name, source.Name, in.SourcePrize(b.Bound()), best)
				}
				testkit.Must(t, s.search(t.Context()))
			}
			schedule, found := b.Best()
			if !found || in.SourcePrize(schedule.Prize()) != best {
				t.Fatalf("%s, %s: got %v, want a prize of %d", name, source.Name, schedule, best)
			}
			testkit.Must(t, problem.Verify(source, in.SourceSchedule(source, schedule)))
			for _, p := range schedule {
				if limit.Sum -= limit.Weights[p.Task]; limit.Sum < 0 && schedule.Prize() > incumbent {
					t.Fatalf("%s, %s: the optimum breaks the prices' limit by %g", name, source.Name, -limit.Sum)
				}
			}
		}
		if searched < 1000 {
			t.Errorf("%s: only %d searches", name, searched)
		}
	}
}

func TestBinsAgreeWithSorting(t *testing.T) {
	random, p := rand.New(rand.NewPCG(1, 2)), (&pass{room: new(room)})
	for range 2000 {
		labels, values := make([]label, 1+random.IntN(4*binned)), 1+random.IntN(300)
		unit := []float64{1, 0.1, 1e13, math.SmallestNonzeroFloat64}[random.IntN(4)]
		for i := range labels {
			labels[i] = label{bound: unit * float64(random.IntN(values)), link: link{prize: random.Int64N(3)}}
		}
		want := slices.SortedFunc(slices.Values(labels), byBound)
		if got := slices.Collect(p.sorted(labels)); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestPartitionAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		labels := make([]label, 1+random.IntN(40))
		for i := range labels {
			labels[i].bound = float64(random.IntN(12))
		}
		k, sorted := random.IntN(len(labels)), slices.SortedFunc(slices.Values(labels), byBound)
		partition(labels, k)
		slices.SortFunc(labels[:k], byBound)
		if slices.SortFunc(labels[k+1:], byBound); !slices.Equal(labels, sorted) {
			t.Fatalf("at %d: got %v", k, labels)
		}
	}
}
