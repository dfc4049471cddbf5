package sweep

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/relax"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

// Small instances close before the stronger relaxations come in, so this test puts each in by hand.
// It demands the optimum, which leaves the fixings no room for error.
func TestEveryRelaxationKeepsTheOptimum(t *testing.T) {
	grid := func(coarser int) func(*Sweep) *relax.Pricer {
		return func(s *Sweep) *relax.Pricer {
			return relax.NewGrid(s.in, max(bits.Len64(uint64(s.in.Span))-7, 0)+coarser, s.pricer)
		}
	}
	holds := func(s *Sweep) *relax.Pricer { return relax.NewHolds(s.pricer, s.least, 1<<20) }
	table := func(s *Sweep) *relax.Pricer { return relax.NewTable(relax.NewGrid(s.in, 0, s.pricer)) }
	queues := func(s *Sweep) *relax.Pricer { return relax.NewQueues(s.pricer) }
	finer := func(s *Sweep) *relax.Pricer { return s.pricer.Stronger(relax.Budget{Size: 1 << 20, Work: 1 << 40}) }
	route := func(s *Sweep) *relax.Pricer { return relax.NewRoute(s.in, s.pricer, 1<<20) }
	for name, stages := range map[string][]func(*Sweep) *relax.Pricer{
		"flat": nil, "grid": {grid(0)}, "refined grid": {grid(2), grid(0)}, "holds": {grid(0), holds}, "route": {route},
		"queues": {grid(0), queues}, "refined queues": {grid(2), queues, finer}, "table": {table},
	} {
		searched := 0
		for seed := range uint64(6000) {
			source := testkit.Small(seed, 8)
			best, feasible := testkit.Best(source)
			in := core.Compile(source)
			b := testkit.Board(in, best, feasible && seed%3 > 0)
			if !feasible || b.Closed() || name == "table" && (in.Resources == 0 || in.Span > 200) {
				continue
			}
			s := New(in, b, seed%2 == 1, 1<<30)
			if s.last = true; s.backward {
				s.in = in.Mirror()
			}
			s.pricer = relax.NewFlat(s.in)
			testkit.Must(t, s.price(t.Context()))
			for _, stage := range stages {
				s.pricer = stage(s)
				for range 2 {
					testkit.Must(t, s.price(t.Context()))
				}
			}
			limit, floor := s.limit(), b.Floor()
			for s.width = 1; !b.Closed(); searched++ {
				if seed%5 < 2 { // just below the optimum, or at it
					below := (best-in.SourcePrize(0))/(in.SourcePrize(1)-in.SourcePrize(0)) - int64(seed%5)
					if b.Bound() > below {
						testkit.Must(t, s.summit(t.Context(), below, math.MaxInt64))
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
				if limit.Sum -= limit.Weights[p.Task]; limit.Sum < 0 && schedule.Prize() > floor {
					t.Fatalf("%s, %s: the optimum breaks the prices' limit by %g", name, source.Name, -limit.Sum)
				}
			}
		}
		if searched < 1000 {
			t.Errorf("%s: only %d searches", name, searched)
		}
	}
}

// The grid lets a rich task run twice half of the time, which no queue does.
func TestQueuesBoundRoomsBelowTheGrid(t *testing.T) {
	lower := 0
	for seed := range uint64(40) {
		source, err := generate.Instance("rooms", 8, seed)
		testkit.Must(t, err)
		for i := range source.Tasks {
			source.Tasks[i].Resource.Name = strconv.Itoa(i % 3)
		}
		best, _ := testkit.Best(source)
		in := core.Compile(source)
		s := New(in, testkit.Board(in, best, true), false, 1<<30)
		converge := func(p *relax.Pricer) int64 {
			s.pricer, s.lastSearch = p, 3_000_000
			testkit.Must(t, s.price(t.Context()))
			return in.SourcePrize(s.Bound())
		}
		converge(relax.NewFlat(s.in))
		grid := converge(relax.NewGrid(s.in, 2, s.pricer))
		if queues := converge(relax.NewQueues(s.pricer)); queues < best {
			t.Fatalf("%s: the bound %d is below the optimum %d", source.Name, queues, best)
		} else if queues < grid {
			lower++
		}
	}
	if t.Log(lower); lower < 10 {
		t.Errorf("the queues were lower only %d times", lower)
	}
}

func TestCutLowersTheBound(t *testing.T) {
	// a and b clash by their setups alone, which the knapsack does not see.
	day := []problem.Window{{Release: 0, Deadline: 10}}
	in := core.Compile(&problem.Instance{
		Tasks:  []problem.Task{{Duration: 1, Prize: 9, Windows: day}, {Duration: 1, Prize: 5, Windows: day}, {Duration: 1, Prize: 1, Windows: day}},
		Setups: [][]int64{{0, 9, 0}, {9, 0, 0}, {0, 0, 0}},
	})
	for _, c := range []struct {
		cut  []core.Slot
		want int64
	}{{in.Slots[:2], 10}, {[]core.Slot{in.Slots[0], {Task: 1, Release: 0, Deadline: 5, Duration: 1}}, 15}} {
		b := board.New(in, "", nil)
		b.AddCut(c.cut)
		testkit.Must(t, New(in, b, false, 1<<30).reprice(t.Context()))
		if b.Bound() != c.want {
			t.Errorf("with the cut %v the bound is %d, want %d", c.cut, b.Bound(), c.want)
		}
	}
}

func TestBinsAgreeWithSorting(t *testing.T) {
	random, p := rand.New(rand.NewPCG(1, 2)), (&pass{room: new(room)})
	for range 2000 {
		labels, values := make([]label, 1+random.IntN(4*binned)), 1+random.IntN(300)
		unit := []float64{1, 0.1, 1e13, math.SmallestNonzeroFloat64}[random.IntN(4)]
		for i := range labels {
			labels[i] = label{rank: unit * float64(random.IntN(values)), link: link{prize: random.Int64N(3)}}
		}
		want := slices.SortedFunc(slices.Values(labels), byRank)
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
			labels[i].rank = float64(random.IntN(12))
		}
		k, sorted := random.IntN(len(labels)), slices.SortedFunc(slices.Values(labels), byRank)
		partition(labels, k)
		slices.SortFunc(labels[:k], byRank)
		if slices.SortFunc(labels[k+1:], byRank); !slices.Equal(labels, sorted) {
			t.Fatalf("at %d: got %v", k, labels)
		}
	}
}

// At the same prices, the two are the same bound.
func TestDearHoldsGiveWayToATable(t *testing.T) {
	source, err := generate.Instance("dense", 50, 3)
	testkit.Must(t, err)
	in := core.Compile(source)
	s := New(in, board.New(in, "", nil), false, 1<<30)
	s.board.Demand(230) // a tenth below the optimum
	s.pricer, s.lastSearch = relax.NewFlat(in), 5_000_000
	testkit.Must(t, s.price(t.Context()))
	s.pricer = relax.NewGrid(s.in, 0, s.pricer)
	testkit.Must(t, s.price(t.Context()))
	s.pricer = relax.NewHolds(s.pricer, s.least, 1<<20)
	testkit.Must(t, s.price(t.Context()))
	holds := s.pricer
	if holds.Stronger(relax.Budget{Size: 1 << 23}) != holds {
		t.Error("a table came before any work")
	}
	table := holds.Stronger(relax.Budget{Size: 1 << 23, Work: 1 << 40})
	if testkit.Must(t, table.Settle(t.Context())); table == holds || math.Abs(table.Bound-holds.Bound) > 0.01 {
		t.Errorf("got a %T at %.2f, from holds at %.2f", table.Relaxation, table.Bound, holds.Bound)
	}
}
