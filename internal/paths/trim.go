package paths

import (
	"context"
	"math/bits"
	"slices"
)

// Trim returns the ranges of a query less the starts that, at its prices, no schedule worth floor uses.
func (f *Finder) Trim(ctx context.Context, q Query, floor float64) ([]Range, error) {
	bound, err := f.Bound(ctx, q)
	if err != nil {
		return nil, err
	}
	trimmed := slices.Repeat([]Range{Closed}, len(q.Ranges))
	tails, heads := &f.tables[0], &f.tables[1]
	for _, s := range f.stretches {
		if len(f.stretches) > 1 { // or else the bound has left them
			if err := tails.fill(ctx, s, &q); err != nil {
				return nil, err
			}
		}
		if err := heads.fill(ctx, s, &q); err != nil {
			return nil, err
		}
		least := tails.best().value - (bound - floor)
		for k, slot := range s.slots {
			if q.Ranges[slot].Open() {
				trimmed[slot] = f.trim(&q, &s.ways[0].jobs[k], &s.ways[1].jobs[k], least)
			}
		}
	}
	return trimmed, ctx.Err()
}

// trim returns the starts of a slot that some path worth least may use. Later starts have better
// heads and worse tails, so each half of a range is bounded by its two ends.
func (f *Finder) trim(q *Query, forward, backward *job, least float64) Range {
	const halvings = 5
	slot := &f.in.Slots[forward.slot]
	var find func(r Range, gain float64, last bool, depth int) (int64, bool)
	find = func(r Range, gain float64, last bool, depth int) (int64, bool) {
		if f.tables[1].after(backward, f.in.Span-r.Last-slot.Duration)+gain+f.tables[0].after(forward, r.First) < least {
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
		if start, ok := find(halves[0], gain, last, depth-1); ok {
			return start, true
		}
		return find(halves[1], gain, last, depth-1)
	}
	kept := Closed
	pieces := f.Points.pieces(nil, slot, q.Ranges[forward.slot], float64(slot.Prize)-q.Prices[slot.Task])
	depth := max(halvings-bits.Len(uint(len(pieces)-1)), 0)
	for _, p := range pieces {
		if last, ok := find(p.Range, p.gain, true, depth); ok {
			kept.Last = last
			for _, p := range slices.Backward(pieces) {
				if kept.First, ok = find(p.Range, p.gain, false, depth); ok {
					return kept
				}
			}
		}
	}
	return Closed
}
