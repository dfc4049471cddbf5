package price

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/solver/internal/search"
)

// A state is a plan up to some time of some leg, in which no job runs twice.
type state struct {
	time  int64
	clock int64 // the open time at which the next setup can begin
	// value is that of its runs and arcs. credit + rest + the later legs' paths is a bound on all
	// plans that begin with it.
	value, credit, rest, bound float64
	paid                       float64 // for its tracked holds

	last    step
	family  int32 // of the last run that has one, or none
	kind    int32 // only states of one kind can stand for each other
	expired int32
	age     int32 // how many layers ago it was extended; 0 if it has not been

	set          int32 // where its layer has the bits of the jobs that it cannot run any more
	notes, count int32 // likewise, what else its runs ask of later ones
}

// A step is a run after some others.
type step struct {
	node, machine, parent int32
	start, length         int64
}

// A layer holds the states of one leg whose times are close.
type layer struct {
	states []state
	sets   []uint64
	notes  []note
	kept   []int32 // the states that its last sifting has left
	first  int     // the word that its sets begin with
	from   int64   // its first time
	cutoff float64 // no state at or below this bound gets in
}

// A sweep extends states layer by layer. Of two with the same jobs ahead of them it keeps the better, and of all only
// so many with the highest bounds. So all plans are worth at most the best that it finds, or the highest bound that it
// has dropped.
type sweep struct {
	*course
	w            *shared.Worker
	width        int
	least        float64 // the bound that a state needs
	dropped      float64
	patient      bool  // it goes on after it has dropped a state
	began, limit int64 // its work

	leg    int
	step   int64 // of the leg's layers
	layers []*layer
	entry  *layer      // the first of the next leg
	active []candidate // by the time that they take
	opened int

	extension
	*room
}

// A room holds the memory that one sweep leaves to the next.
type room struct {
	spare        []*layer
	trail        []step
	table, chain []int32
	order        []entry
	bounds       []float64
	bytes        int64 // of all layers
}

// An entry is what a state is sorted by.
type entry struct {
	time  int64
	value float64
	index int32
}

// run reports whether it has dropped no state.
func (s *sweep) run(filler search.Filler) (whole bool) {
	if 4*s.bytes > s.w.MaxBytes {
		*s.room = room{}
	}
	s.dropped, s.entry, s.trail = math.Inf(-1), s.newLayer(0, -never), s.trail[:0]
	s.begin()
	for s.leg = 0; s.leg < len(s.legs); s.leg++ {
		if !s.sweepLeg() {
			return false
		}
	}
	best := s.least - 1
	slices.SortFunc(s.entry.states, func(a, b state) int { return cmp.Compare(b.value, a.value) })
	for k, end := range s.entry.states[:min(len(s.entry.states), 8)] {
		best = max(best, s.base+end.value+s.margin)
		if plan := s.plan(end.last); s.base+end.value+s.margin >= float64(s.w.Target()) && !s.w.Propose(plan) &&
			k == 0 {
			filler.Fill(plan)
		}
	}
	s.w.Tighten(s.m.Floor(max(best, s.dropped, math.Ceil(s.least)-1)))
	return math.IsInf(s.dropped, -1)
}

func (s *sweep) plan(last step) (plan model.Plan) {
	for ; last.node != none; last = s.trail[last.parent] {
		plan = append(plan, model.Run{Slot: s.nodes[last.node].index, Machine: int(last.machine), Start: last.start,
			Length: last.length})
	}
	slices.Reverse(plan)
	return plan
}

// newLayer returns an empty one for the states of a leg from some time on.
func (s *sweep) newLayer(leg int, from int64) *layer {
	own := new(layer)
	if last := len(s.spare) - 1; last >= 0 {
		own, s.spare = s.spare[last], s.spare[:last]
	}
	*own = layer{states: own.states[:0], sets: own.sets[:0], notes: own.notes[:0], kept: own.kept[:0],
		first: s.expiredBy(leg, from) / 64, from: from,
		cutoff: math.Inf(-1)}
	s.w.Work += 150
	return own
}

// layerAt returns that of a time of the present leg.
func (s *sweep) layerAt(time int64) *layer {
	begins := s.nodes[s.legs[s.leg].nodes[0]].first
	index := int(min((time-begins)/s.step, int64(16*len(s.legs[s.leg].nodes))))
	for len(s.layers) <= index {
		s.layers = append(s.layers, nil)
	}
	if s.layers[index] == nil {
		s.layers[index] = s.newLayer(s.leg, begins+int64(index)*s.step)
	}
	return s.layers[index]
}

// sweepLeg reports whether the sweep goes on.
func (s *sweep) sweepLeg() bool {
	s.step, s.layers, s.active, s.opened = s.course.width(s.leg), s.layers[:0], s.active[:0], 0
	s.prepareLeg()
	own, ghosts := s.entry, (*layer)(nil)
	s.entry = s.newLayer(s.leg+1, -never)
	for index := 0; ; {
		if own != nil && len(own.states) > 0 {
			s.least = max(s.least, float64(s.w.Target()))
			ghosts = s.sweepLayer(own, ghosts)
		}
		if !s.patient && !math.IsInf(s.dropped, -1) || s.isSpent() ||
			s.w.Work > s.began+shared.Millisecond && s.isOutdated(s.w) {
			return false
		}
		// A short run may have ended in the layer that it began in.
		for index < len(s.layers) && s.layers[index] == nil {
			index++
		}
		if index == len(s.layers) {
			return true
		}
		own, s.layers[index] = s.layers[index], nil
	}
}

// sweepLayer extends the states that are worth it. Those of some layers before still beat the ones that are no better.
func (s *sweep) sweepLayer(own, ghosts *layer) *layer {
	const lifetime = 3
	if ghosts != nil {
		for _, k := range ghosts.kept {
			if ghost := &ghosts.states[k]; ghost.age < lifetime && s.canAge(ghost, ghosts, own) {
				s.copyInto(own, ghost, ghosts).age++
			}
		}
		s.spare = append(s.spare, ghosts)
	}
	s.sift(own)
	s.activate(own)
	for _, k := range own.kept {
		if from := &own.states[k]; from.age == 0 && !s.isSpent() {
			from.age = 1
			s.extend(from, own)
		}
	}
	return own
}

// isSpent reports whether the sweep has used up its work or its memory.
func (s *sweep) isSpent() bool {
	return s.w.Work > s.limit || s.bytes+int64(32*cap(s.trail)) > s.w.MaxBytes
}

// canAge reports whether a state has run all required jobs that a later layer has no bits for.
func (s *sweep) canAge(ghost *state, from, to *layer) bool {
	for rank := max(int(ghost.expired), 64*from.first); rank < 64*to.first; rank++ {
		if math.IsInf(s.expiries[rank].loss, 1) && !has(s.setOf(ghost, from), rank-64*from.first) {
			return false
		}
	}
	return true
}

func (s *sweep) setOf(own *state, l *layer) []uint64 { return l.sets[own.set:][:s.words] }

func (l *layer) notesOf(own *state) []note { return l.notes[own.notes:][:own.count] }

// has reports whether a job is barred. One before the set's first bit has expired, as the break of an earlier machine
// of the lane has.
func has(set []uint64, bit int) bool {
	return bit < 0 || bit>>6 < len(set) && set[bit>>6]>>(bit&63)&1 != 0
}

// add appends a state with a set that begins at some word.
func (s *sweep) add(to *layer, own *state, set []uint64, first int, notes []note) *state {
	if len(to.states) == cap(to.states) {
		to.states = slices.Grow(to.states, len(to.states))
		bytes := int64(len(to.states) * (128 + 10*s.words + 20*len(notes)))
		s.bytes, s.w.Work = s.bytes+bytes, s.w.Work+2*bytes // fresh memory is slow
	}
	to.states = append(to.states, *own)
	added := &to.states[len(to.states)-1]
	added.set, added.notes, added.count = int32(len(to.sets)), int32(len(to.notes)), int32(len(notes))
	for k := to.first - first; k < to.first-first+s.words; k++ {
		var word uint64
		if k >= 0 && k < len(set) {
			word = set[k]
		}
		to.sets = append(to.sets, word)
	}
	to.notes = append(to.notes, notes...)
	s.w.Work += int64(40 + 3*s.words + 3*len(notes))
	return added
}

func (s *sweep) copyInto(to *layer, own *state, from *layer) *state {
	return s.add(to, own, s.setOf(own, from), from.first, from.notesOf(own))
}

// sift keeps the states that no other beats, and of those that are not extended yet only as many as the width allows.
func (s *sweep) sift(own *layer) {
	order, expired := s.order[:0], int32(0)
	for k := range own.states {
		if st := &own.states[k]; st.age > 0 || st.bound >= s.least {
			order, expired = append(order, entry{st.time, st.value, int32(k)}), max(expired, st.expired)
		}
	}
	slices.SortFunc(order, func(a, b entry) int {
		if a.time != b.time {
			return cmp.Compare(a.time, b.time)
		}
		return cmp.Compare(b.value, a.value)
	})
	size := 2 << bits.Len(uint(len(order)))
	s.table, s.chain = append(s.table[:0], make([]int32, size)...),
		append(s.chain[:0], make([]int32, len(own.states))...)
	s.order, s.bounds, own.kept = order, s.bounds[:0], own.kept[:0]
	for _, e := range order {
		st := &own.states[e.index]
		head := &s.table[s.hash(st, own, int(expired))&uint64(size-1)]
		if st.age > 0 || !s.isBeaten(st, own, *head) {
			s.chain[e.index], *head, own.kept = *head, e.index+1, append(own.kept, e.index)
			if st.age == 0 {
				s.bounds = append(s.bounds, st.bound)
			}
		}
	}
	s.w.Spend(len(order) * (120 + 4*s.words))
	if len(s.bounds) > s.width {
		s.keepBest(own)
	}
}

func (s *sweep) keepBest(own *layer) {
	slices.Sort(s.bounds)
	own.cutoff = s.bounds[len(s.bounds)-s.width-1]
	s.dropped = max(s.dropped, own.cutoff)
	above, _ := slices.BinarySearch(s.bounds, math.Nextafter(own.cutoff, math.Inf(1)))
	ties := s.width - (len(s.bounds) - above) // how many may stay at the cutoff
	own.kept = slices.DeleteFunc(own.kept, func(index int32) bool {
		st := &own.states[index]
		if st.age == 0 && st.bound == own.cutoff {
			ties--
		}
		return st.age == 0 && (st.bound < own.cutoff || st.bound == own.cutoff && ties < 0)
	})
	s.w.Work += int64(60 * len(s.bounds))
}

// thin frees the room of the states that a sifting drops.
func (s *sweep) thin(own *layer) {
	s.sift(own)
	next := s.newLayer(0, 0)
	next.first, next.from, next.cutoff = own.first, own.from, own.cutoff
	for _, index := range own.kept {
		s.copyInto(next, &own.states[index], own)
	}
	*own, *next = *next, *own
	s.spare = append(s.spare, next)
}

// hash leaves out the bits of so many jobs that expire.
func (s *sweep) hash(own *state, l *layer, expired int) uint64 {
	hash := uint64(own.kind)
	for k, word := range s.setOf(own, l) {
		if skipped := expired - 64*(l.first+k); skipped > 0 {
			word >>= min(skipped, 64)
		}
		hash = (hash ^ word) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	return hash
}

// isBeaten reports whether one of a chain of states, none of them later, can go on as another can, and earn no less.
func (s *sweep) isBeaten(own *state, l *layer, head int32) bool {
	const maxTries = 24
	for tries := 0; head > 0 && tries < maxTries; head, tries = s.chain[head-1], tries+1 {
		other := &l.states[head-1]
		s.w.Work += 8
		if other.value >= own.value && other.kind == own.kind && other.family == own.family &&
			other.clock <= own.clock && s.isFreer(other, own, l) &&
			s.asksLess(l.notesOf(other), l.notesOf(own), own.time) {
			return true
		}
	}
	return false
}

// isFreer reports whether an earlier state has each job ahead of it that a later one has, and no further required one.
func (s *sweep) isFreer(a, b *state, l *layer) bool {
	setA, setB := s.setOf(a, l), s.setOf(b, l)
	for rank := max(int(a.expired), 64*l.first); rank < int(b.expired); rank++ {
		if e := &s.expiries[rank]; math.IsInf(e.loss, 1) && !has(setA, rank-64*l.first) {
			return false
		}
	}
	if s.closed[a.expired] != s.closed[b.expired] { // the one has yet to pay for some rows
		return false
	}
	for k := range setA {
		differ, skipped := setA[k]^setB[k], int(b.expired)-64*(l.first+k)
		if skipped > 0 {
			differ = differ >> min(skipped, 64) << min(skipped, 63)
		}
		if differ&setA[k] != 0 || differ&s.required[min(l.first+k, len(s.required)-1)] != 0 {
			return false
		}
	}
	return true
}
