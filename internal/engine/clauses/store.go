package clauses

import (
	"cmp"
	"slices"
)

// A nogood is facts that cannot all hold in a schedule that beats the best. Its first two are watched.
type nogood struct {
	facts  []fact
	levels int  // that its facts came from; 0 if it must be kept
	used   bool // since the last purge
}

// A watch wakes a nogood once a variable reaches some value.
type watch struct {
	least   int64
	blocker fact // while this holds, the nogood cannot be broken
	*nogood
}

// A store holds the nogoods.
type store struct {
	*trail
	nogoods []*nogood
	watches [][]watch // for each variable
	bytes   int64
}

// add takes two facts or more, of which the first two are the last to hold.
func (s *store) add(levels int, facts ...fact) {
	for len(s.watches) < len(s.values) {
		s.watches = append(s.watches, nil)
	}
	n := &nogood{facts: slices.Clone(facts), levels: levels, used: true}
	s.nogoods, s.bytes = append(s.nogoods, n), s.bytes+n.bytes()
	s.watch(n, 0)
	s.watch(n, 1)
}

// keepNogood adds one that is by falling level, unless it is a single fact. It returns the level at which it has a say.
func (s *store) keepNogood(facts []fact) (level int) {
	if len(facts) == 1 {
		return 0
	}
	levels := make([]int32, len(facts))
	for k, f := range facts {
		levels[k] = s.entries[s.origin(f)].level
	}
	level = int(levels[1])
	s.add(len(slices.Compact(levels)), facts...)
	return level
}

func (s *store) watch(n *nogood, k int) {
	f := n.facts[k]
	s.watches[f.variable] = append(s.watches[f.variable], watch{f.least, s.not(n.facts[1-k]), n})
}

// wake visits the nogoods that an entry brings nearer to being broken.
func (s *store) wake(e entry) bool {
	if int(e.variable) >= len(s.watches) {
		return true
	}
	watches := s.watches[e.variable]
	s.work += 3 * int64(len(watches))
	for i := len(watches) - 1; i >= 0; i-- {
		w := &watches[i]
		if w.least > e.least || w.least <= e.old || s.holds(w.blocker) {
			continue
		}
		facts := w.facts
		if facts[0].variable == e.variable {
			facts[0], facts[1] = facts[1], facts[0]
		}
		if w.blocker = s.not(facts[0]); s.holds(w.blocker) {
			continue
		}
		k := 2
		for k < len(facts) && s.holds(facts[k]) {
			k++
		}
		if s.work += 20 + int64(k); k < len(facts) {
			facts[1], facts[k] = facts[k], facts[1]
			s.watch(w.nogood, 1)
			*w, watches = watches[len(watches)-1], watches[:len(watches)-1]
			s.watches[e.variable] = watches
		} else if w.used = true; s.holds(facts[0]) {
			return s.fail(facts...)
		} else if !s.refute(facts[0], facts[1:]...) {
			return false
		}
	}
	return true
}

// purge forgets the worse half of the nogoods. Those that span few levels stay in any case.
func (s *store) purge() {
	slices.SortStableFunc(s.nogoods, func(a, b *nogood) int { return cmp.Compare(a.cost(), b.cost()) })
	kept := len(s.nogoods) / 2
	for kept < len(s.nogoods) && s.nogoods[kept].cost() <= tuning.glue {
		kept++
	}
	for _, n := range s.nogoods[kept:] {
		s.bytes -= n.bytes()
	}
	clear(s.nogoods[kept:])
	s.nogoods = s.nogoods[:kept]
	for v := range s.watches {
		s.watches[v] = s.watches[v][:0]
	}
	for _, n := range s.nogoods {
		n.used = false
		s.watch(n, 0)
		s.watch(n, 1)
	}
	s.work += 200 * int64(kept)
}

func (n *nogood) cost() int {
	if n.used {
		return n.levels
	}
	return 2 * n.levels
}

// bytes counts its watches too, with their room to grow.
func (n *nogood) bytes() int64 { return 200 + 16*int64(len(n.facts)) }
