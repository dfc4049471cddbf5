// Package knapsack bounds the value of the items that fit a capacity.
package knapsack

import "slices"

// An Item without a positive value is never chosen.
type Item struct {
	Weight int64
	Value  float64
}

// Cells is the capacity up to which a table is exact. Beyond it, weights are rounded down to so many steps.
const Cells = 1024

// A Table holds the best values of the items from each one on, for each capacity. A nil table has no items.
type Table struct {
	items []Item
	unit  int64
	best  [][]float64 // items that are never chosen share the next one's row
	cells int64       // in all rows
}

// New returns the table of some items up to a capacity, or nil if none has a value.
func New(items []Item, capacity int64) *Table {
	if !slices.ContainsFunc(items, func(item Item) bool { return item.Value > 0 }) {
		return nil
	}
	capacity = max(capacity, 0)
	t := &Table{items: items, unit: max(capacity-1, 0)/Cells + 1, best: make([][]float64, len(items)+1)}
	row := make([]float64, capacity/t.unit+1)
	t.best[len(items)] = row
	for k, item := range slices.Backward(items) {
		if weight := item.Weight / t.unit; item.Value > 0 && weight < int64(len(row)) {
			without := row
			row, t.cells = slices.Clone(without), t.cells+int64(len(row))
			for c, with := range row[weight:] {
				row[int(weight)+c] = max(with, without[c]+item.Value)
			}
		}
		t.best[k] = row
	}
	return t
}

// Work counts the steps that the table took, each of about a nanosecond.
func (t *Table) Work() int64 {
	if t == nil {
		return 0
	}
	return 2 * t.cells
}

// Best bounds the value of the items from first on that fit a capacity, which is at most the table's.
func (t *Table) Best(first int, capacity int64) float64 {
	if t == nil {
		return 0
	}
	return t.best[first][max(capacity, 0)/t.unit]
}

// Chosen lists the items that have the best value at the table's capacity.
func (t *Table) Chosen() (chosen []int) {
	if t == nil {
		return nil
	}
	c := len(t.best[0]) - 1
	for k, item := range t.items {
		if t.best[k][c] > t.best[k+1][c] {
			chosen, c = append(chosen, k), c-int(item.Weight/t.unit)
		}
	}
	return chosen
}
