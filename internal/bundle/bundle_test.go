package bundle

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Blocks that choose among single rows are an assignment, whose least bound is its optimum.
func TestPricesReachTheBestAssignment(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		rows, counts := 2+random.IntN(5), []int{1, 1 + random.IntN(2), 1}
		prizes := make([][]float64, len(counts))
		var choosers [][]float64
		for block, count := range counts {
			for range rows {
				prizes[block] = append(prizes[block], float64(random.IntN(20)))
			}
			choosers = append(choosers, slices.Repeat(prizes[block:block+1], count)...)
		}
		want := bestAssignment(choosers, 0)

		b := New[int](make([]float64, rows), make([]float64, rows), slices.Repeat([]float64{20}, rows), counts)
		show := func(prices []float64) {
			for block := range counts {
				best := 0
				for row := range rows {
					if prizes[block][row]-prices[row] > prizes[block][best]-prices[best] {
						best = row
					}
				}
				b.Add(block, Column[int]{Prize: prizes[block][best], Rows: []int32{int32(best)}})
			}
		}
		for range 60 {
			show(b.Trial)
			b.Propose(want)
		}
		show(b.Centre)
		var mixed float64
		for c := range b.Columns {
			mixed += c.Share * c.Prize
		}
		if bound := b.Model(b.Centre); bound < want-1e-9 || bound > want+0.01 || mixed < want-0.1 || mixed > want+0.1 {
			t.Errorf("seed %d: the bound is %v and the mix earns %v, want %v", seed, bound, mixed, want)
		}
	}
}

func bestAssignment(choosers [][]float64, taken uint) float64 {
	if len(choosers) == 0 {
		return 0
	}
	best := bestAssignment(choosers[1:], taken)
	for row, prize := range choosers[0] {
		if taken&(1<<row) == 0 {
			best = max(best, prize+bestAssignment(choosers[1:], taken|1<<row))
		}
	}
	return best
}

// Each row is required and each column lacks one, so the bound falls without end, but slowly.
func TestAValleyIsFollowedFar(t *testing.T) {
	const rows = 40
	fall := func(direction []float64) float64 {
		b := New[int](slices.Repeat([]float64{-1}, rows), slices.Repeat([]float64{math.Inf(-1)}, rows), make([]float64, rows), []int{1})
		b.SetValley(direction)
		for left := range int32(rows) {
			var c Column[int]
			for row := range int32(rows) {
				if row != left {
					c.Rows = append(c.Rows, row)
				}
			}
			b.Add(0, c)
		}
		first := b.Model(b.Centre)
		for range 10 {
			b.Propose(first - 1)
		}
		return first - b.Model(b.Centre)
	}
	if plain, along := fall(nil), fall(slices.Repeat([]float64{1}, rows)); plain <= 0 || along < 100*plain {
		t.Errorf("the bound fell by %v along the valley, and by %v without", along, plain)
	}
}

// Each column repeats a row, so the bound is least where the gains are none. Kept at their sum, they must even out.
func TestSteepGainsKeepTheirSum(t *testing.T) {
	b := New[int]([]float64{7, 9}, slices.Repeat([]float64{math.Inf(-1)}, 2), []float64{10, 10}, []int{1})
	b.Add(0, Column[int]{Prize: 30, Rows: []int32{0, 0, 1}})
	b.Add(0, Column[int]{Prize: 30, Rows: []int32{0, 1, 1}})
	b.Steepen(100)
	for range 60 {
		b.Propose(0)
	}
	if math.Abs(b.Centre[0]+190) > 1 || math.Abs(b.Centre[1]+190) > 1 {
		t.Errorf("the prices are %v, want -190 each", b.Centre)
	}
}
