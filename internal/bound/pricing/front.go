package pricing

import (
	"math/bits"
	"slices"
)

// A front is the suffixes of a group that no other dominates, by falling start.
type front struct {
	suffixes []suffix
	richest  []float64 // for each memory, the best suffix so far with the same high bits, and no other low ones
	active   []int32   // the vertices that may start in the cell in hand
	grown    int       // the suffixes of the last cell
	cycle    memory    // the bit here of the task in hand
}

// A suffix is a backward label: a slot at its latest start, and all that follows it on a path.
type suffix struct {
	start       int64
	value, best float64 // its own, and the highest of its front so far
	next        ref
	vertex      int32
	memory      memory
}

// A ref names a suffix. A group of -1 is the end of a path.
type ref struct{ group, index int32 }

// lowBits splits a memory, so that neither raising nor beating a front goes through all its subsets.
const lowBits memory = 15

// admits reports whether a value beats every suffix so far that remembers no more.
func (f *front) admits(value float64, m memory) bool {
	low, high := m&lowBits, m&^lowBits
	for subset := high; value > f.richest[subset|low]; subset = (subset - 1) & high {
		if subset == 0 {
			return true
		}
	}
	return false
}

// raise makes a front turn away the suffixes up to a value that remember no less.
func (f *front) raise(value float64, m memory) {
	for superset, end := int(m), min(int(m|lowBits)+1, len(f.richest)); superset < end; superset = (superset + 1) | int(m) {
		if value > f.richest[superset] {
			f.richest[superset] = value
		}
	}
}

// startingFrom counts the suffixes that start no sooner than a time, of which there are at least low.
func (f *front) startingFrom(start int64, low int) int {
	for high := len(f.suffixes); low < high; {
		if middle := int(uint(low+high) / 2); f.suffixes[middle].start >= start {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// richestFrom returns the best of the first suffixes that remembers none of some tasks, or -1.
func (f *front) richestFrom(count int, forbidden memory) int {
	best, value := -1, 0.0
	for k := count - 1; k >= 0 && f.suffixes[k].best > value; k-- {
		if f.suffixes[k].memory&forbidden == 0 && f.suffixes[k].value > value {
			best, value = k, f.suffixes[k].value
		}
	}
	return best
}

// A sieve sorts the new suffixes of one cell into buckets of time, so that few are left to compare.
type sieve struct {
	fresh    []candidate
	heads    [64]int32 // for each bucket that is in use, its newest
	inUse    uint64
	from, to int64
	shift    int
	left     []int32 // of one bucket
}

type candidate struct {
	suffix
	older int32 // in its bucket, or -1
}

func (s *sieve) begin(from, cell int64) {
	s.fresh, s.from, s.to, s.shift = s.fresh[:0], from, from+cell, max(bits.Len64(uint64(cell-1))-6, 0)
}

// add sets a suffix's fields one by one. To build it first and then copy it stalls the processor.
func (s *sieve) add(start int64, value float64, next ref, vertex int32, m memory) {
	b, older := (start-s.from)>>s.shift&63, int32(-1)
	if s.inUse&(1<<b) != 0 {
		older = s.heads[b]
		if other := &s.fresh[older]; other.start >= start && other.value >= value && other.memory&^m == 0 {
			return
		}
	}
	s.heads[b], s.inUse, s.fresh = int32(len(s.fresh)), s.inUse|1<<b, append(s.fresh, candidate{})
	c := &s.fresh[len(s.fresh)-1]
	c.start, c.value, c.next, c.vertex, c.memory, c.older = start, value, next, vertex, m, older
}

// keep adds to a front the new suffixes for which no kept one starts as late, remembers no more and is as
// rich, give or take some part of its value.
func (s *sieve) keep(f *front, tolerance float64, coarse bool) {
	var best float64
	if len(f.suffixes) > 0 {
		best = f.suffixes[len(f.suffixes)-1].best
	}
	for s.inUse != 0 {
		b := bits.Len64(s.inUse) - 1
		s.inUse, s.left = s.inUse&^(1<<b), s.left[:0]
		for k := s.heads[b]; k >= 0; k = s.fresh[k].older {
			if t := &s.fresh[k].suffix; f.admits(t.value, t.memory) {
				if s.left = append(s.left, k); coarse {
					t.start = min(s.from+int64(b+1)<<s.shift, s.to) - 1
				}
			}
		}
		if len(s.left) > 1 {
			slices.SortFunc(s.left, func(i, j int32) int {
				if a, b := &s.fresh[i], &s.fresh[j]; a.start > b.start || a.start == b.start && a.value > b.value {
					return -1
				}
				return 1
			})
		}
		for n, k := range s.left {
			if t := &s.fresh[k].suffix; n == 0 || f.admits(t.value, t.memory) {
				f.raise(t.value*(1+tolerance), t.memory)
				if f.suffixes = append(f.suffixes, *t); t.value > best {
					best = t.value
				}
				f.suffixes[len(f.suffixes)-1].best = best
			}
		}
	}
}
