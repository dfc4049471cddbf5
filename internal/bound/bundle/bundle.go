// Package bundle lowers a Lagrangian bound by a proximal bundle method. It keeps the relaxed optima that it
// is shown, and proposes the prices that would be best if there were no others, within reach of the best
// prices so far. Near the end that takes far fewer evaluations than subgradient steps or a linear master.
//
// It only proposes prices, so no bound rests on it.
package bundle

import (
	"math/rand/v2"
	"slices"
)

// A Column is a choice of one block. It pays the price of a row each time that it lists the row.
type Column[T any] struct {
	Item  T
	Prize float64
	Rows  []int32
	Share float64 // in the fractional solution that the last proposal stands for
	idle  int     // proposals since it had a share
}

func (c *Column[T]) worth(prices []float64) float64 {
	worth := c.Prize
	for _, row := range c.Rows {
		worth -= prices[row]
	}
	return worth
}

// A Bundle models a bound that is the sum of all prices and of each block's best columns at those prices.
type Bundle[T any] struct {
	Centre []float64 // the best prices so far
	Trial  []float64 // the last proposal
	Hope   float64   // how far the model falls from the centre to it

	lower, upper []float64
	blocks       [][]Column[T] // each begins with an empty column
	counts       []int         // how often each block chooses
	reach        float64       // how far a price moves for each unit of overuse
	misses       int
	work         int64

	unlimited []float64 // the trial prices, before their limits
	excess    []float64 // room for the difference of two columns
	random    *rand.Rand
}

// New returns a bundle without columns, for prices within limits.
func New[T any](prices, lower, upper []float64, counts []int) *Bundle[T] {
	b := &Bundle[T]{Centre: slices.Clone(prices), Trial: slices.Clone(prices), lower: lower, upper: upper, counts: counts,
		unlimited: make([]float64, len(prices)), excess: make([]float64, len(prices)), random: rand.New(rand.NewPCG(0, 0))}
	for _, count := range counts {
		b.blocks = append(b.blocks, []Column[T]{{Share: float64(count)}})
	}
	return b
}

// Charge returns the work since its last call, in steps of about a nanosecond.
func (b *Bundle[T]) Charge() (work int64) {
	work, b.work = b.work, 0
	return work
}

// Add shows the bundle a column, and sorts its rows.
func (b *Bundle[T]) Add(block int, c Column[T]) {
	slices.Sort(c.Rows)
	if !slices.ContainsFunc(b.blocks[block], func(old Column[T]) bool { return old.Prize == c.Prize && slices.Equal(old.Rows, c.Rows) }) {
		b.blocks[block] = append(b.blocks[block], c)
	}
}

// Columns yields those that it has been shown and still keeps.
func (b *Bundle[T]) Columns(yield func(*Column[T]) bool) {
	for _, block := range b.blocks {
		for k := 1; k < len(block); k++ {
			if !yield(&block[k]) {
				return
			}
		}
	}
}

// Drop forgets the columns for which unwanted holds.
func (b *Bundle[T]) Drop(unwanted func(*Column[T]) bool) {
	for n, block := range b.blocks {
		kept := block[:1]
		for k := 1; k < len(block); k++ {
			if unwanted(&block[k]) {
				block[0].Share += block[k].Share
			} else {
				kept = append(kept, block[k])
			}
		}
		b.blocks[n] = kept
	}
}

// Model returns the bound at some prices, as far as the columns show it.
func (b *Bundle[T]) Model(prices []float64) float64 {
	var bound float64
	for _, price := range prices {
		bound += price
	}
	for n, block := range b.blocks {
		var best float64
		for k := range block {
			best, b.work = max(best, block[k].worth(prices)), b.work+int64(len(block[k].Rows))
		}
		bound += float64(b.counts[n]) * best
	}
	return bound
}

// Propose judges the last trial by the columns shown since, and sets the next. The first aims at a target.
func (b *Bundle[T]) Propose(target float64) {
	centre := b.Model(b.Centre)
	if gain := centre - b.Model(b.Trial); b.reach == 0 {
		b.reach = tuning.firstAim * max(centre-target, 1) / float64(len(b.Centre))
	} else if gain > tuning.leastGain*b.Hope && gain > 0 {
		if gain > tuning.goodGain*b.Hope && b.Hope > 0 {
			b.reach *= tuning.widening
		}
		copy(b.Centre, b.Trial)
		centre, b.misses = centre-gain, 0
	} else if b.misses++; b.misses%tuning.maxMisses == 0 && gain < -b.Hope {
		b.reach *= tuning.narrowing
	}
	b.solve(centre)
	b.Drop(func(c *Column[T]) bool {
		if c.idle++; c.Share > 0 {
			c.idle = 0
		}
		return c.idle > tuning.maxIdle
	})
}
