package paths

import (
	"context"
	"math"
	"slices"
)

// The mirror's pairs are others, so it learns them anew: in so many rounds, from so many paths each.
const mirrorRounds, mirrorPaths = 16, 60

// Mirror returns an outlook of the instance's mirror at the same prices and memories, or nil if its tails do not
// fit, and the work that it took.
func (o *Outlook) Mirror(ctx context.Context, maxBytes int64) (mirror *Outlook, work int64, err error) {
	f, learned := o.mirrorFinder(maxBytes), true
	q := Query{Ranges: f.ranges, Prices: slices.Concat(o.prices, make([]float64, f.Points.Len())), Refund: o.refund,
		Most: mirrorPaths, Found: func(p Path) { learned = f.learn(p, 0, func(int, ...int) bool { return true }) || learned },
		ShowBelow: math.Inf(1), Show: func(shown *Outlook) { mirror = shown }}
	for round, bound := 0, math.Inf(1); round < mirrorRounds && learned && bound > o.Bound+o.Margin; round++ {
		learned = false
		if bound, err = f.Bound(ctx, q); err != nil {
			return nil, f.work, err
		}
	}
	if mirror != nil {
		mirror.Mirrored, mirror.Steepness, mirror.Level = true, o.Steepness, o.Level+(mirror.Bound-o.Bound)/o.Steepness
	}
	return mirror, f.work, nil
}

// mirrorFinder returns one in which each task watches those that it watches here.
func (o *Outlook) mirrorFinder(maxBytes int64) *Finder {
	in, ranges := o.in.Mirror(), make([]Range, len(o.ranges))
	for slot, r := range o.ranges {
		end := in.Span - o.in.Slots[slot].Duration
		ranges[o.in.MirrorSlot(slot)] = Range{end - r.Last, end - r.First}
	}
	f := New(in, ranges, maxBytes)
	for _, s := range f.stretches {
		v := o.viewAt(in.Span - in.Slots[s.slots[0]].Deadline)
		for g := 0; v != nil && g < len(v.tasks); g++ {
			for _, other := range v.fronts[g].watched {
				if s.groupOf[v.tasks[g]] > 0 && s.groupOf[other] > 0 {
					s.watch(v.tasks[g], other)
				}
			}
		}
	}
	return f
}
