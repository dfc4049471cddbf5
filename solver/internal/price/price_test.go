package price

import (
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/model"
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

// Whatever the prices and the size of the blocks, their bound holds. Often it is below that of the prices.
func TestBlocksBoundTheOptimumUnderEveryRule(t *testing.T) {
	var tried, lower int
	for seed := range uint64(2500) {
		in := testkit.Any(seed)
		if in.Validate() != nil {
			continue
		}
		m, random := testkit.Model(t, in), rand.New(rand.NewPCG(seed, 1))
		if len(m.Slots) == 0 || slices.ContainsFunc(m.Lanes, func(l model.Lane) bool {
			return l.Ordered() || l.Whole()
		}) {
			continue
		}
		best, feasible := testkit.Oracle(in)
		for try := 0; try < 4 && feasible; try++ {
			w, rows := shared.Alone(t.Context(), shared.New(m), "", seed), newRows(m, false)
			w.Fault = func(err error) { t.Errorf("%s: %v", in.Name, err) }
			r := newRelaxation(m, rows, newMemory(len(m.Jobs)), m.Lattice*int64(1+try%2), w.Meter)
			prices := make([]float64, len(rows.limits))
			for row := range prices {
				prices[row] = min(float64(m.Unit)*random.Float64(), rows.highest[row])
			}
			d := newDescent(r, newStride(r, prices), prices)
			for d.pace = float64(m.Unit); d.steps < 30*try; {
				d.round(-never)
			}
			d.recentre()
			bound := newBlocks(newGuide(r), 1+try/2, w).bound(shared.Millisecond)
			if m.Prize(bound) < best {
				t.Fatalf("%s: the bound %d is below the optimum %d, in try %d", in.Name, m.Prize(bound), best, try)
			}
			tried++
			if bound < m.Floor(r.bound) {
				lower++
			}
		}
	}
	if tried < 1000 || lower < 300 {
		t.Errorf("of %d bounds, only %d were below that of the prices", tried, lower)
	}
}
