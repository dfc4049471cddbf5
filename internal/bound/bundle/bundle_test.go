package bundle

import (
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
