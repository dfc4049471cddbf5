package knapsack

import (
	"math/rand/v2"
	"testing"
)

func bruteForce(items []Item, capacity int64) float64 {
	if len(items) == 0 {
		return 0
	}
	best := bruteForce(items[1:], capacity)
	if items[0].Weight <= capacity {
		best = max(best, items[0].Value+bruteForce(items[1:], capacity-items[0].Weight))
	}
	return best
}

func TestTablesAreExactWhenSmallAndBoundWhenLarge(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		scale := []int64{5, 300, 1 << 40}[random.IntN(3)]
		items := make([]Item, random.IntN(9))
		for k := range items {
			items[k] = Item{random.Int64N(scale), float64(random.IntN(30) - 10)}
		}
		most := random.Int64N(4 * scale)
		table := New(items, most)

		first, capacity := random.IntN(len(items)+1), random.Int64N(most+1)
		got, want := table.Best(first, capacity), bruteForce(items[first:], capacity)
		if rounded := int64(len(items)) * (most/Cells + 1); got < want || most <= Cells && got > want || got > bruteForce(items[first:], capacity+rounded) {
			t.Fatalf("%v from %d in %d of %d: got %v, want %v", items, first, capacity, most, got, want)
		}

		var sum Item
		for _, k := range table.Chosen() {
			sum = Item{sum.Weight + items[k].Weight, sum.Value + items[k].Value}
		}
		if sum.Value != table.Best(0, most) || most <= Cells && sum.Weight > most {
			t.Fatalf("%v in %d: chose %v, where the best is %v", items, most, sum, table.Best(0, most))
		}
	}
}
