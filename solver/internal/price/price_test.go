package price

import (
	"math/rand/v2"
	"testing"

	"prizecut/internal/shared"
	"prizecut/internal/testkit"
)

// Whatever the prices and the spacing, the bound holds.
func TestAnyPricesBoundTheOptimumUnderEveryRule(t *testing.T) {
	var routed, kept int
	for seed := range uint64(1500) {
		in := testkit.Any(seed)
		if in.Validate() != nil {
			continue
		}
		best, feasible := testkit.Oracle(in)
		if !feasible {
			continue
		}
		m, random := testkit.Model(t, in), rand.New(rand.NewPCG(seed, 1))
		w := shared.Alone(t.Context(), shared.New(m), "", seed)
		for try := range int64(6) {
			rows := newRows(m, false)
			prices := make([]float64, len(rows.limits))
			for row := range prices {
				prices[row] = min(float64(try*m.Unit)*random.Float64(), rows.highest[row])
			}
			if try%2 == 1 && keepsHolds(m) {
				rows = rows.keeping(prices, w.Target)
				for row := range prices {
					prices[row] = min(prices[row], rows.highest[row])
				}
				kept++
			}
			r := newRelaxation(m, rows, newMemory(len(m.Jobs)), m.Lattice*(1+try%3), w.Meter)
			r.evaluate(prices, true)
			if bound := m.Prize(m.Floor(r.bound)); bound < best {
				t.Fatalf("%s: the bound %d is below the optimum %d, at the prices %v", in.Name, bound, best, prices)
			}
			for _, s := range r.stretches {
				if _, is := s.paths.(*routes); is {
					routed++
				}
			}
		}
	}
	if routed < 500 || kept < 50 {
		t.Errorf("only %d relaxations had routes, and %d kept holds", routed, kept)
	}
}
