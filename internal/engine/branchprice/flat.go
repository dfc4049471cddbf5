package branchprice

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/core"
)

// flatPrices returns the first prices, and their bound: those of one knapsack for all machines' time.
func flatPrices(in *core.Instance) (prices []float64, bound float64) {
	var capacity float64
	slots := slices.SortedFunc(slices.Values(in.Slots), func(a, b core.Slot) int { return cmp.Or(a.Lane-b.Lane, cmp.Compare(a.Release, b.Release)) })
	until := make([]int64, len(in.Lanes))
	for _, slot := range slots {
		capacity += float64(in.Lanes[slot.Lane].Count) * float64(max(slot.Deadline-max(slot.Release, until[slot.Lane]), 0))
		until[slot.Lane] = max(until[slot.Lane], slot.Deadline)
	}
	// at sets the prices for a price of time, and returns their bound and the time that they take.
	prices = make([]float64, len(in.Tasks))
	at := func(rate float64) (bound, load float64) {
		for i := range in.Tasks {
			var gain, duration float64
			for _, slot := range in.SlotsOf(i) {
				if own := float64(slot.Prize) - rate*float64(slot.Duration); own > gain {
					gain, duration = own, float64(slot.Duration)
				}
			}
			prices[i], bound, load = gain, bound+gain, load+duration
		}
		return bound + rate*capacity, load
	}
	_, most := in.PrizeRange()
	low, high := 1e-4*float64(most+1)/(capacity+1), 1e4*float64(most+1)/(capacity+1)
	for range 12 {
		middle := math.Sqrt(low * high)
		if _, load := at(middle); load > capacity {
			low = middle
		} else {
			high = middle
		}
	}
	bound, _ = at(high)
	bound += (bound + float64(most)) * float64(len(slots)+16) * 0x1p-48 // for rounding
	// Windows waste time, and prices that leave no gain would show no paths.
	at(max(high, 0.2*float64(most)/(capacity+1)))
	return prices, bound
}
