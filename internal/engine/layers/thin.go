package layers

import (
	"math"
	"math/bits"
	"slices"
)

// A sieve is room for thinning a pile.
type sieve struct {
	newest  []int32 // for each remainder of a key, a label counted from 1
	older   []int32 // likewise, for each label
	keys    []uint32
	dropped []bool
	bounds  []float64
	bins    []int32
}

// thin drops the labels that are dominated, and then the lowest in bound of those beyond its part of the width.
func (w *worker) thin(l *pile) {
	s, count, width := &w.sieve, l.count, w.Width/w.shards
	size := 1 << bits.Len(uint(count))
	s.newest, s.older = append(s.newest[:0], make([]int32, size)...), append(s.older[:0], make([]int32, count)...)
	s.dropped = append(s.dropped[:0], make([]bool, count)...)
	for i := range count {
		v := l.at(i)
		first := &s.newest[int(v.key)&(size-1)]
		s.keys = append(s.keys[:i], v.key)
		s.dropped[i] = v.bound < w.least
		for at, tries := first, 0; *at > 0 && !s.dropped[i] && tries < tuning.maxTries; tries++ {
			k := int(*at - 1)
			if s.keys[k] == v.key && slices.Equal(l.at(k).open(), v.open()) {
				other := l.at(k)
				if s.dropped[i] = w.dominates(other, v); !s.dropped[i] && w.dominates(v, other) {
					s.dropped[k], *at = true, s.older[k]
					continue
				}
			}
			at = &s.older[k]
		}
		if !s.dropped[i] {
			s.older[i], *first = *first, int32(i+1)
		}
	}
	l.filter(func(i int) bool { return !s.dropped[i] })
	if w.work += 40 * int64(count); l.count > width {
		w.cut(l, width)
	}
}

// dominates reports whether a label can take on every completion of another with the same open entries, and end no poorer.
func (w *worker) dominates(a, b view) bool {
	if w.work += 10; a.prize < b.prize {
		return false
	}
	for t := 0; t < len(a.heads) && len(a.heads) > 1; t++ {
		if a.heads[t].end > b.heads[t].end { // most likely not; on several tracks, this is asked very often
			return false
		}
	}
	for t := range a.heads {
		x, y := &a.heads[t], &b.heads[t]
		if x.entry == y.entry && x.end <= y.end && x.quiet <= y.end {
			continue
		}
		for k := range b.on(t).Members() {
			w.work += 6
			if ready, other := w.ready(x, k), w.ready(y, k); ready > other && ready > w.tracks[t].choices[k].slotFrom(other).release {
				return false
			}
		}
	}
	return true
}

// cut keeps about the highest bounds: it counts them in as many bins as there are labels.
func (w *worker) cut(l *pile, width int) {
	s := &w.sieve
	s.bounds = s.bounds[:0]
	for i := range l.count {
		s.bounds = append(s.bounds, l.at(i).bound)
	}
	high := slices.Max(s.bounds)
	scale := float64(len(s.bounds)) / max(high-slices.Min(s.bounds), w.margin, math.SmallestNonzeroFloat32)
	bin := func(i int) int { return int((high - s.bounds[i]) * scale) }
	s.bins = append(s.bins[:0], make([]int32, len(s.bounds)+1)...)
	for i := range s.bounds {
		s.bins[bin(i)]++
	}
	last, left := 0, int32(width)
	for ; s.bins[last] < left; last++ {
		left -= s.bins[last]
	}
	l.cutAt = max(l.cutAt, high-float64(last+1)/scale)
	l.filter(func(i int) bool {
		if b := bin(i); b < last {
			return true
		} else if b == last && left > 0 {
			left--
			return true
		}
		w.cutOff = max(w.cutOff, l.at(i).bound)
		return false
	})
	w.work += 20 * int64(len(s.bounds))
}
