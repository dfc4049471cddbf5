package tied

import (
	"slices"

	"prizecut/internal/bound/timed"
	"prizecut/internal/core"
)

// Prices over time, on a grid.

// A tariff prices the whole capacity of a resource in each of some stretches of equal width.
type tariff struct {
	rough         bool // it is of a lane, and goes once the paths take over
	capacity      float64
	first, count  int       // among the prices
	offset, width int       // in cells
	sums          []float64 // for each cell, the price of a unit before it
}

// newTariffs returns one for each lane and resource, and where their prices end. A lane keeps its own only if it is a
// further machine of some array, since paths keep the others.
func newTariffs(in *core.Instance, grid *timed.Grid, capacities []int64, holds [][]core.Hold, first int) ([]tariff, int) {
	type extent struct {
		from, to      int64
		length, count int64
		priced        bool
	}
	extents := slices.Repeat([]extent{{from: core.NoMax, to: -core.NoMax}}, len(capacities))
	for i, slot := range in.Slots {
		for k, h := range holds[i] {
			e := &extents[h.Resource]
			*e = extent{min(e.from, slot.Release+min(h.From, h.To)), max(e.to, slot.Deadline+max(h.From, h.To-slot.Duration)),
				e.length + min(h.To-h.From+in.Flex().Shapes[i].Extra/2, in.Span), e.count + 1, e.priced || k > 0}
		}
	}
	tariffs := make([]tariff, len(capacities))
	for k, e := range extents {
		// A hold may reach far beyond all slots, where the grid has no room for it.
		if from, to := grid.Cell(e.from)-1, grid.Cell(e.to)+3; e.count > 1 && e.to-e.from <= 4*in.Span+4 {
			width := max(grid.Cell(e.length/e.count/tuning.stretchesPerHold), 1)
			count := (to-from)/width + 1
			tariffs[k], first = tariff{!e.priced, float64(capacities[k]), first, count, from, width, make([]float64, count*width+1)}, first+count
		}
	}
	return tariffs, first
}

// sum sets the sums, and returns the price of the whole capacity at all times.
func (t *tariff) sum(prices []float64) (total float64) {
	for k, price := range prices[t.first:][:t.count] {
		before, each := total/t.capacity, price/t.capacity/float64(t.width)
		for j := 1; j <= t.width; j++ {
			t.sums[k*t.width+j] = before + each*float64(j)
		}
		total += price
	}
	return total
}

// charge takes the price of an amount off the gains of starts and ends, whose holds reach from and to some cells on.
func (t *tariff) charge(amount float64, from, to int, starts, ends []float64) {
	for k, sum := range t.sums[from-t.offset:][:len(starts)] {
		starts[k] += amount * sum
	}
	for k, sum := range t.sums[to-t.offset:][:len(ends)] {
		ends[k] -= amount * sum
	}
}

// between returns the price of a unit from one cell until another.
func (t *tariff) between(from, to int) float64 {
	if t.count == 0 || to <= from {
		return 0
	}
	return t.sums[to-t.offset] - t.sums[from-t.offset]
}

func (t *tariff) use(amount float64, from, to int, slopes []float64) {
	if t.count == 0 || to <= from {
		return
	}
	from, to = from-t.offset, to-t.offset
	for k := from / t.width; k*t.width < to; k++ {
		slopes[t.first+k] += amount / t.capacity * float64(min(to, (k+1)*t.width)-max(from, k*t.width)) / float64(t.width)
	}
}

// A ledger prices a stock in periods. The level at the end of each, from 0 to the maximum, is at least that at the end
// of the last plus what the period's runs add.
type ledger struct {
	core.Stock
	first int   // among the prices
	cells []int // where each period begins
	unit  float64
}

// newLedgers begins a period wherever a run that lowers the stock may start, and after it must have.
func newLedgers(in *core.Instance, grid *timed.Grid, first int) ([]ledger, int) {
	ledgers := make([]ledger, len(in.Flex().Stocks))
	for i, shape := range in.Flex().Shapes {
		for _, fill := range shape.Fills {
			if l := &ledgers[fill.Index]; fill.Weight < 0 {
				l.cells = append(l.cells, grid.Cell(in.Slots[i].Release), grid.Cell(shape.LastStart)+1)
			}
		}
	}
	for k := range ledgers {
		l := &ledgers[k]
		l.Stock, l.first, l.cells = in.Flex().Stocks[k], first, slices.Compact(slices.Sorted(slices.Values(append(l.cells, 0))))
		first += len(l.cells)
	}
	return ledgers, first
}

func (l *ledger) periodOf(cell int) int {
	k, _ := slices.BinarySearch(l.cells, cell+1)
	return k - 1
}

// settle gives each level its best value at some prices, sets the slopes by that, and returns what it adds to the bound.
func (l *ledger) settle(prices, slopes []float64) (total float64) {
	prices, level := prices[l.first:][:len(l.cells)], float64(l.Initial)/l.unit
	for k, price := range prices {
		before := level
		if level = float64(l.Max) / l.unit; k+1 < len(prices) && prices[k+1] > price {
			level = 0
		}
		total, slopes[l.first+k] = total+price*(level-before), before-level
	}
	return total
}
