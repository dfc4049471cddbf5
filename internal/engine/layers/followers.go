package layers

import (
	"math"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/util/bitset"
)

// followers caches, for a last entry and a cell of time, which entries have a slot bound near the best. Most
// labels have next to no bound to spare, and so need look at only a few.
type followers struct {
	completion *pricing.Completion
	nodes      []node
	sets       bitset.Set // for each node and level, the entries that are within so many steps of its best
	step       float64    // between two levels

	coarseBounds []float64 // room
	found        bitset.Set
}

type node struct {
	nodeKey
	best float64
}

type nodeKey struct {
	cell        int64
	track, last int32 // that entry is counted from 1
}

const (
	levels = 8
)

// reset empties the cache for another completion bound.
func (f *followers) reset(s *Search) {
	if words := len(s.required); f.nodes == nil {
		count := min(8*s.Width, tuning.cacheWords/levels/words)
		f.nodes, f.sets, f.found = make([]node, count), make(bitset.Set, count*levels*words), make(bitset.Set, words)
	}
	clear(f.nodes)
	f.completion, f.step = s.completion, max(s.gap/tuning.levelsInGap, 1e-3)
}

// candidates returns those of a label's entries on a track whose slot bound may reach need.
func (w *worker) candidates(v view, t int, need float64) bitset.Set {
	f, h := &w.followers, &v.heads[t]
	if h.entry < 0 {
		return v.on(t)
	} else if f.completion != w.completion {
		f.reset(w.Search)
	}
	key := nodeKey{h.end >> w.shift, int32(t), h.entry + 1}
	place := int(((uint64(key.cell)*uint64(len(w.tracks))+uint64(t))*uint64(len(w.entries)) + uint64(h.entry)) % uint64(len(f.nodes)))
	n, sets := &f.nodes[place], f.sets[place*levels*v.words:][:levels*v.words]
	if n.nodeKey != key {
		*n = node{key, w.grade(t, h.entry, key.cell<<w.shift, sets)}
	}
	level := max(n.best-need, 0) / f.step
	if level >= levels {
		return v.on(t)
	}
	for i, word := range v.on(t) {
		f.found[i] = word & sets[int(level)*v.words+i]
	}
	return f.found
}

// grade fills the sets of a node, and returns its best slot bound.
func (w *worker) grade(t int, last int32, end int64, sets bitset.Set) float64 {
	f, words, best := &w.followers, len(w.required), math.Inf(-1)
	f.coarseBounds = f.coarseBounds[:0]
	setups := w.in.SetupsFrom(w.entries[last].task)
	for k, c := range w.tracks[t].choices {
		coarse, ready := math.Inf(-1), end+setups[w.entries[k].task]
		for i := len(c.slots) - 1; i >= 0 && c.slots[i].latest >= ready && k != int(last); i-- {
			coarse = max(coarse, c.slots[i].slotBound.Coarse(max(ready, c.slots[i].release)))
		}
		best, f.coarseBounds = max(best, coarse), append(f.coarseBounds, coarse)
	}
	clear(sets)
	for k, coarse := range f.coarseBounds {
		if level := (best - coarse) / f.step; level < levels {
			sets[int(level)*words:].Add(int32(k))
		}
	}
	for i := words; i < len(sets); i++ {
		sets[i] |= sets[i-words]
	}
	w.work += 8 * int64(len(w.entries))
	return best
}
