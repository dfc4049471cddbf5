package pricing

import (
	"context"
	"math/bits"
	"slices"
)

// Fix is reduced-cost fixing. It returns the ranges of a query less the starts that, at its prices, no schedule worth
// aim uses.
func (f *Pricer) Fix(ctx context.Context, q Query, aim float64) ([]Range, error) {
	bound, err := f.Bound(ctx, q)
	if err != nil {
		return nil, err
	}
	fixed := slices.Repeat([]Range{Closed}, len(q.Ranges))
	suffixes, heads := &f.tables[0], &f.tables[1]
	for _, s := range f.blocks {
		if len(f.blocks) > 1 { // or else the bound has left them
			if err := suffixes.fill(ctx, s, &q); err != nil {
				return nil, err
			}
		}
		if err := heads.fill(ctx, s, &q); err != nil {
			return nil, err
		}
		least := suffixes.best().value - (bound - aim)
		for k, slot := range s.slots {
			if q.Ranges[slot].Open() {
				fixed[slot] = f.fix(&q, &s.graphs[0].vertices[k], &s.graphs[1].vertices[k], least)
			}
		}
	}
	return fixed, ctx.Err()
}

// fix returns the starts of a slot that some path worth least may use. Later starts have better
// heads and worse suffixes, so each half of a range is bounded by its two ends.
func (f *Pricer) fix(q *Query, forward, backward *vertex, least float64) Range {
	slot := &f.in.Slots[forward.slot]
	var find func(r Range, profit float64, last bool, depth int) (int64, bool)
	find = func(r Range, profit float64, last bool, depth int) (int64, bool) {
		if f.tables[1].after(backward, f.in.Span-r.Last-slot.Duration)+profit+f.tables[0].after(forward, r.First) < least {
			return 0, false
		}
		middle := r.First + (r.Last-r.First)/2
		halves, end := [2]Range{{r.First, middle}, {middle + 1, r.Last}}, r.First
		if last {
			halves, end = [2]Range{halves[1], halves[0]}, r.Last
		}
		if depth == 0 || r.First == r.Last {
			return end, true
		}
		if start, ok := find(halves[0], profit, last, depth-1); ok {
			return start, true
		}
		return find(halves[1], profit, last, depth-1)
	}
	kept := Closed
	pieces := f.Points.pieces(nil, slot, q.Ranges[forward.slot], float64(slot.Prize)-q.Prices[slot.Task])
	if q.Charge != nil {
		pieces = q.Charge(pieces[:0], forward.slot, q.Ranges[forward.slot])
	}
	depth := max(tuning.halvings-bits.Len(uint(len(pieces)-1)), 0)
	for _, p := range pieces {
		if last, ok := find(p.Range, p.Profit, true, depth); ok {
			kept.Last = last
			for _, p := range slices.Backward(pieces) {
				if kept.First, ok = find(p.Range, p.Profit, false, depth); ok {
					return kept
				}
			}
		}
	}
	return Closed
}
