package sweep

import (
	"math/rand/v2"
	"testing"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/relax"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

// leaning searches once at the sweep's prices.
func leaning(t *testing.T, s *Sweep, b *board.Board, width int, mix []core.Use) {
	p := s.newPass(width)
	p.floor, p.offer, p.mix = b.Floor, b.Offer, mix
	testkit.Must(t, p.run(t.Context()))
	b.Tighten(board.Whole(p.cutOff+p.margin), name)
}

func TestAnyLeanKeepsTheOptimum(t *testing.T) {
	for seed := range uint64(4000) {
		source, random := testkit.Small(seed, 8), rand.New(rand.NewPCG(seed, 0))
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		b := testkit.Board(in, best, feasible && seed%3 == 0)
		if b.Closed() {
			continue
		}
		s := New(in, b, false, 1<<30)
		s.pricer = relax.NewFlat(in)
		testkit.Must(t, s.pricer.Settle(t.Context()))
		mix := make([]core.Use, 20)
		for k := range mix {
			mix[k] = core.Use{Task: random.IntN(len(in.Tasks)), Start: random.Int64N(in.Span + 1), Share: random.Float64()}
		}
		width := 1
		testkit.Close(t, source, in, b, func() {
			leaning(t, s, b, width, mix)
			width *= 2
		})
	}
}

func TestLeanTowardTheMixFindsRicherSchedules(t *testing.T) {
	var plain, leaned int64
	for seed := range uint64(12) {
		source, err := generate.Instance("dense", 80, seed)
		testkit.Must(t, err)
		in := core.Compile(source)
		s := New(in, board.New(in, "", nil), false, 1<<30)
		s.board.Demand(4 * in.Span / 3)
		s.pricer, s.work, s.lastSearch = relax.NewFlat(in), leanWork, 10_000_000
		testkit.Must(t, s.price(t.Context()))
		s.pricer = relax.NewGrid(s.in, 0, s.pricer)
		testkit.Must(t, s.price(t.Context()))
		without, with := board.New(in, "", nil), board.New(in, "", nil)
		leaning(t, s, without, 20, nil)
		leaning(t, s, with, 20, s.pricer.Mix())
		plain, leaned = plain+without.Floor(), leaned+with.Floor()
	}
	if t.Log(plain, leaned); leaned < plain+12 {
		t.Errorf("the prizes sum to %d with the lean, and to %d without", leaned, plain)
	}
}
