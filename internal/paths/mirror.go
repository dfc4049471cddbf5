package paths

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// The mirror's pairs are others, so it learns them anew: in so many rounds, from so many paths each.
const mirrorRounds, mirrorPaths = 16, 60

// Mirror returns an outlook of the instance's mirror at the same prices and memories, or nil if its tails do not
// fit, and the work that it took. It begins with the pairs of an earlier mirror, which may be nil.
func (o *Outlook) Mirror(ctx context.Context, earlier *Outlook, maxBytes int64) (mirror *Outlook, work int64, err error) {
	f, learned := o.finder(true, maxBytes), true
	f.adoptPairs(earlier)
	q := Query{Ranges: f.ranges, Prices: f.pricesOf(o), Refund: o.refund,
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

// finder returns one for the outlook's instance or its mirror, in which each task watches those that it watches here.
func (o *Outlook) finder(mirrored bool, maxBytes int64) *Finder {
	in, ranges, twin := o.in, o.ranges, func(slot int) int { return slot }
	if mirrored {
		in, ranges, twin = o.in.Mirror(), make([]Range, len(o.ranges)), o.in.MirrorSlot
		for slot, r := range o.ranges {
			ranges[twin(slot)] = r.mirror(o.in, slot)
		}
	}
	f := New(in, ranges, maxBytes)
	for _, s := range f.stretches {
		v := o.viewAt(o.in.Slots[twin(s.slots[0])].Release)
		if v == nil || s.loose {
			continue
		}
		for g, task := range v.tasks {
			for _, other := range v.fronts[g].watched {
				if s.groupOf[task] > 0 && s.groupOf[other] > 0 {
					s.watch(task, other)
				}
			}
		}
	}
	return f
}

// adoptPairs takes those of an outlook in the finder's direction, which may be nil.
func (f *Finder) adoptPairs(o *Outlook) {
	for _, s := range f.stretches {
		if o != nil && !s.loose {
			s.pairs = o.viewAt(s.from).pairs
		}
	}
}

// pricesOf returns an outlook's λ, and no μ.
func (f *Finder) pricesOf(o *Outlook) []float64 {
	return slices.Concat(o.prices, make([]float64, f.Points.Len()))
}

// mirror returns a slot's range as it is in an instance's mirror.
func (r Range) mirror(in *core.Instance, slot int) Range {
	end := in.Span - in.Slots[slot].Duration
	return Range{end - r.Last, end - r.First}
}
