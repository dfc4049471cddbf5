package price

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"prizecut/internal/model"
)

// How a state takes one more run.

// A note is something that a state's runs ask of later ones. A lower value asks less.
type note struct {
	key   int32 // a kind, and an index of that kind
	value int64
}

// The kinds of note.
const (
	rowSum    = iota << 27 // of a row that is still open; without a note it is 0
	stockMark              // of the machine
	heldUntil              // when the next run that holds a resource can start at the latest; likewise for a job, by its links
	linkedAt
	farSetup // the clock after a run of some family, whose setups reach past its neighbour
	aimedAt  // the end of the last node with pointing
	kindMask = 7 << 27
)

// An extension holds the state that is being made.
type extension struct {
	next  state
	set   []uint64
	first int // the word that the set begins with
	notes []note

	lane     *model.Lane
	bare     model.Lane
	exits    map[int32]int64    // the last clock after each family
	outlooks map[int32]*outlook // after each family
	excesses map[[2]int32]int64
	sorted   []int32 // nodes by deadline, if all runs from sortedAt on can be in that order
	clearAt  int64   // no next run of the state in hand need start from then on
	sortedAt int64
	places   []int32 // of each node: how many of those come before it
}

func find(notes []note, key int32) (at int, found bool) {
	for at < len(notes) && notes[at].key < key {
		at++
	}
	return at, at < len(notes) && notes[at].key == key
}

// noteOf returns the value of a note of the state that is being made, which it adds with some value if it is new.
func (s *sweep) noteOf(key int32, value int64) *int64 {
	at, found := find(s.notes, key)
	if !found {
		s.notes = slices.Insert(s.notes, at, note{key, value})
	}
	return &s.notes[at].value
}

// asksLess reports whether some notes ask no more than those of a state at some time.
func (s *sweep) asksLess(own, other []note, time int64) bool {
	k := 0
	for _, n := range own {
		for ; k < len(other) && other[k].key < n.key; k++ {
			if other[k].key&kindMask == rowSum && other[k].value < 0 {
				return false
			}
		}
		least := -never
		switch kind := n.key & kindMask; {
		case k < len(other) && other[k].key == n.key:
			least = other[k].value
			k++
		case kind == rowSum:
			least = 0
		case kind == heldUntil || kind == linkedAt:
			least = time
		}
		if n.value > least {
			return false
		}
	}
	return !slices.ContainsFunc(other[k:], func(n note) bool { return n.key&kindMask == rowSum && n.value < 0 })
}

// begin adds the empty plan.
func (s *sweep) begin() {
	s.next = state{time: -never, credit: s.bound, last: step{node: none}, family: none, kind: none}
	s.places = make([]int32, len(s.nodes))
	s.set, s.excesses = make([]uint64, s.words), map[[2]int32]int64{}
	if len(s.legs) > 0 {
		s.next.credit -= s.legs[0].best + s.legs[0].later
	}
	s.enter(0)
}

// enter adds the state that is being made to the first layer of a leg, or to the finished plans.
func (s *sweep) enter(leg int) {
	next := &s.next
	if !s.expire(leg, -never) {
		return
	}
	next.time, next.clock, next.family, next.kind, next.rest, next.bound = -never, 0, none, none, 0, s.base+next.value+s.margin
	same := leg > 0 && leg < len(s.legs) && s.legs[leg].machine == s.legs[leg-1].machine
	s.notes = slices.DeleteFunc(s.notes, func(n note) bool {
		kind := n.key & kindMask
		return kind != rowSum && (!same || kind >= farSetup)
	})
	if leg < len(s.legs) {
		l := &s.legs[leg]
		next.rest, next.bound = l.best, next.credit+l.best+l.later
		for k := 0; k < len(s.m.Lanes[l.lane].Stocks) && !s.arrays[l.lane]; k++ {
			s.noteOf(stockMark+int32(k), s.m.Lanes[l.lane].Stocks[k].Mark)
		}
	}
	s.offer(s.entry)
}

// offer adds the state that is being made to a layer, if its bound is high enough.
func (s *sweep) offer(to *layer) {
	switch bound := s.next.bound; {
	case bound < s.least:
	case bound <= to.cutoff:
		s.dropped = max(s.dropped, bound)
	default:
		s.add(to, &s.next, s.set, s.first, s.notes)
		if len(to.states) > 4*s.width+64 {
			s.thin(to)
		}
	}
}

// expire lets the state that is being made pay for the jobs and the rows that it can no longer serve, and reports
// whether it can do without them.
func (s *sweep) expire(leg int, time int64) bool {
	next := &s.next
	for ; int(next.expired) < len(s.expiries) && s.expiries[next.expired].isPast(leg, time); next.expired++ {
		e := &s.expiries[next.expired]
		if !has(s.set, int(next.expired)-64*s.first) {
			next.credit -= e.loss
		}
		for _, index := range e.rows {
			row, sum := &s.m.Rows[index], int64(0)
			if at, found := find(s.notes, rowSum+int32(index)); found {
				sum = s.notes[at].value
				s.notes = slices.Delete(s.notes, at, at+1)
			}
			if row.Rate == 0 && sum > row.Max {
				return false
			}
			cost := float64(row.Rate) * float64(row.Over(sum))
			next.value, next.credit = next.value-cost, next.credit-cost-s.prices[s.ofRow[index]]*float64(row.Max-sum)
		}
		s.w.Work += 4
	}
	return !math.IsInf(next.credit, -1)
}

// prepareLeg looks up what the states of the present leg need.
func (s *sweep) prepareLeg() {
	l := &s.legs[s.leg]
	s.lane, s.exits, s.sorted, s.sortedAt = &s.m.Lanes[l.lane], map[int32]int64{}, s.sorted[:0], -never
	if s.arrays[l.lane] && !s.lane.Thinnable() {
		s.lane = &s.bare
	}
	clear(s.excesses)
	s.outlooks = map[int32]*outlook{}
	plain := !s.lane.Ordered() && !s.lane.Whole() && !s.arrays[l.lane]
	for _, index := range l.nodes {
		n := &s.nodes[index]
		if n.Family != none && n.Exit < never {
			s.exits[int32(n.Family)] = n.Exit - n.Paused - n.Cooldown
		}
		whole := &s.whole.Slots[n.index]
		plain = plain && !whole.Varies() && whole.Extra == 0 && len(n.holds)+len(s.m.Jobs[n.Job].Links) == 0
		s.sortedAt = max(s.sortedAt, whole.Release)
		if len(s.m.SlotsOf(n.Job)) == 1 && s.expiries[s.ranks[n.Job]].leg == s.leg {
			s.sorted = append(s.sorted, index)
		}
	}
	if !plain || s.w.Without["ordered"] {
		s.sortedAt = never
	}
	slices.SortFunc(s.sorted, s.byDeadline)
	for k := 0; k < len(l.nodes) && s.sortedAt < never; k++ {
		place, _ := slices.BinarySearchFunc(s.sorted, l.nodes[k], s.byDeadline)
		s.places[l.nodes[k]] = int32(place)
	}
	s.w.Spend(100 * len(l.nodes))
}

func (s *sweep) byDeadline(a, b int32) int {
	first, second := s.nodes[a].index, s.nodes[b].index
	return cmp.Or(cmp.Compare(s.whole.Slots[first].Deadline, s.whole.Slots[second].Deadline), first-second)
}

// A candidate is a node with what decides at once whether it may come next. The values are from some layer on.
type candidate struct {
	top, rest   float64 // the most that a path earns which begins with it, and after it
	takes       int64   // how long it is in others' way, if running it never does harm; or else never
	index, rank int32
}

// activate lists the nodes that have opened by a layer's time, and are not over.
func (s *sweep) activate(own *layer) {
	nodes := s.legs[s.leg].nodes
	for ; s.opened < len(nodes) && s.nodes[nodes[s.opened]].first <= own.from; s.opened++ {
		c := s.candidates[nodes[s.opened]]
		s.active = slices.Insert(s.active, sort.Search(len(s.active), func(k int) bool { return s.active[k].takes > c.takes }), c)
	}
	s.active = slices.DeleteFunc(s.active, func(c candidate) bool { return s.nodes[c.index].last < own.from })
	for k := range s.active {
		c := &s.active[k]
		if n, first := &s.nodes[c.index], &s.candidates[c.index]; !n.free {
			c.rest = s.legs[s.leg].rest(c.index, own.from, own.from+n.length, 0, 0)
			c.top = first.top - first.rest + c.rest
		}
	}
	s.w.Work += int64(50 * len(s.active))
}

// resume makes the state that is being made a copy of another.
func (s *sweep) resume(from *state, l *layer) {
	s.next, s.first = *from, l.first
	s.next.age = 0
	s.set, s.notes = append(s.set[:0], s.setOf(from, l)...), append(s.notes[:0], l.notesOf(from)...)
}

// extend offers each state that has one more run than another, and the one that ends its leg there.
func (s *sweep) extend(from *state, l *layer) {
	own, set := &s.legs[s.leg], s.setOf(from, l)
	s.trail = append(s.trail, from.last)
	need := s.least - own.later - from.credit // of the next run and all after it
	s.clearAt = never
	for k := 0; k < len(s.active) && from.time+s.active[k].takes < s.clearAt && s.active[k].takes < never; k++ {
		s.lead(from, l, &s.active[k])
	}
	tops := s.topsAfter(from)
	for k := range s.active {
		c := &s.active[k]
		if c.top < need || tops != nil && tops[c.index-own.nodes[0]] < need || has(set, int(c.rank)-64*l.first) {
			continue
		}
		if tops == nil || s.lower(&tops[c.index-own.nodes[0]], from, c.index) >= need {
			s.tryNode(from, l, c)
		}
	}
	expired, loss := max(int(from.expired), 64*l.first), 0.0
	for _, index := range own.nodes[s.opened:] {
		n := &s.nodes[index]
		for ; expired < len(s.expiries) && s.expiries[expired].isPast(s.leg, n.first); expired++ {
			if !has(set, expired-64*l.first) {
				loss += s.expiries[expired].loss
			}
		}
		s.w.Work += 6
		if min(s.further[index], from.rest)-loss < need || n.first >= s.clearAt {
			break
		}
		c := &s.candidates[index]
		s.lead(from, l, c)
		if c.top-loss >= need && !has(set, int(c.rank)-64*l.first) {
			s.tryNode(from, l, c)
		}
	}
	s.w.Spend(50 + 2*len(s.active))
	if exit, binds := s.exits[from.family]; binds && from.clock > exit || s.clearAt < never {
		return
	}
	if back := float64(s.lane.Arc(int(from.family), none)); -back-loss >= need {
		s.resume(from, l)
		s.next.value, s.next.credit = s.next.value-back, s.next.credit-back
		s.enter(s.leg + 1)
	}
}

// An outlook holds the top of each node of the leg after some family, at some time and clock or before those.
type outlook struct {
	time, clock int64
	tops        []float64
}

// topsAfter returns those that hold for a state, or nil. States come in the order of time, so most tops are only a little stale.
func (s *sweep) topsAfter(from *state) []float64 {
	const maxNodes = 1500 // whose square a leg can afford
	nodes := s.legs[s.leg].nodes
	if from.family == none || s.lane.Slew != nil || len(nodes) > maxNodes || s.width < 32 {
		return nil
	}
	o := s.outlooks[from.family]
	if o == nil {
		o = &outlook{tops: slices.Repeat([]float64{math.Inf(1)}, len(nodes)), clock: -never}
		s.outlooks[from.family] = o
	}
	if from.time < o.time || from.clock < o.clock {
		return nil
	}
	o.time, o.clock = from.time, from.clock
	return o.tops
}

// lower brings the top of a node up to date with a state, apart from its notes, and returns it.
func (s *sweep) lower(top *float64, from *state, index int32) float64 {
	n, c := &s.nodes[index], &s.candidates[index]
	start, cost := s.ready(from, nil, n)
	switch {
	case start > n.last:
		*top = math.Inf(-1)
	case !n.free:
		rest := s.legs[s.leg].rest(index, start, start+n.length, 0, 0)
		*top = c.top - c.rest + rest - cost - n.fine(start+n.length) + n.fine(n.first+n.length)
	}
	s.w.Work += 50
	return *top
}

// lead lowers clearAt to the time by which a node could be over after a state, and in nobody's way. A plan that waits
// until then is no better than the one that runs that node first, and leaves it out later.
func (s *sweep) lead(from *state, l *layer, c *candidate) {
	n := &s.nodes[c.index]
	if max(from.time, n.first)+c.takes >= s.clearAt || has(s.setOf(from, l), int(c.rank)-64*l.first) {
		return
	}
	s.w.Work += int64(20 + 3*from.count)
	if start, _ := s.ready(from, l.notesOf(from), n); start <= n.last {
		s.clearAt = min(s.clearAt, start+c.takes)
	}
}

// ready returns the first start of a node after a state, and what its arc costs.
func (s *sweep) ready(from *state, notes []note, n *node) (start int64, cost float64) {
	l := s.lane
	start = max(n.first, from.time)
	if from.kind == none && !s.m.Jobs[n.Job].Break {
		cost = float64(l.Cost)
	}
	if n.Family != none {
		cost += float64(l.Arc(int(from.family), n.Family))
	}
	if shift, family := n.Paused-n.Warmup, int(from.family); n.Family != none && l.Setups != nil {
		if family == none {
			start, family = max(start, n.Entry+from.clock), l.From
		} else {
			start = max(start, from.clock+l.Setups.At(family, n.Family)+shift)
		}
		if family != none && l.Setups.At(family, n.Family) > 0 {
			start = max(start, n.SetupFrom+l.Setups.At(family, n.Family)+shift)
		}
	}
	aimed := false
	for _, own := range notes {
		switch index := int(own.key &^ kindMask); own.key & kindMask {
		case heldUntil:
			for _, h := range n.Holds {
				if h.Resource == index {
					start = max(start, own.value-s.leads[index]+h.Before)
				}
			}
		case linkedAt:
			if index == n.Job {
				start = max(start, own.value)
			}
		case farSetup:
			if n.Family != none {
				start = max(start, own.value+l.Setups.At(index, n.Family)+n.Paused-n.Warmup)
			}
		case aimedAt:
			aimed = true
			if n.Pointing != nil && start <= n.last {
				start = l.Slew.Ready(&s.m.Slots[index], own.value, n.Slot, start)
				s.w.Work += 150
			}
		}
	}
	if !aimed && n.Pointing != nil && l.Slew != nil {
		start = max(start, n.FirstAim)
	}
	return start, cost
}

// tryNode offers a state with a node after it: at its first start and at each later one that its curve makes better,
// with each length.
func (s *sweep) tryNode(from *state, l *layer, c *candidate) {
	n, own := &s.nodes[c.index], &s.legs[s.leg]
	if only := s.m.Jobs[n.Job].Machine; n.last < from.time || only != none && only != own.machine-s.m.Lanes[own.lane].First {
		return
	}
	if s.patient && !n.free { // a beam would drop most of them
		bound := min(from.credit+c.top+own.later, from.bound)
		if bound <= s.layerAt(max(from.time, n.first)+n.length).cutoff {
			s.dropped = max(s.dropped, bound)
			return
		}
	}
	first, cost := s.ready(from, l.notesOf(from), n)
	s.w.Work += int64(25 + 3*from.count)
	if first >= s.clearAt {
		return
	}
	step := s.m.Lattice
	choices := n.extra / step
	if n.Curve != nil {
		choices = (choices + 1) * max(n.last-first, 1) / step
	}
	if choices > tuning.maxChoices {
		step, s.dropped = (choices/tuning.maxChoices+1)*step, max(s.dropped, from.bound)
	}
	for extra := int64(0); extra <= n.extra && first+n.length+extra <= n.deadline; extra += step {
		start, last := s.fitStocks(l.notesOf(from), n, first, n.length+extra), min(n.last, n.deadline-n.length-extra)
		for best := -never; start <= last; start += step {
			if value := n.Value(start, n.length+extra); value > best {
				best = value
				s.tryRun(from, l, c, start, extra, cost)
			}
			if n.Curve == nil {
				break
			}
			s.w.Work += 20
		}
	}
}

// fitStocks returns the first start from some time on at which the stocks have room for a run, or one after its last.
func (s *sweep) fitStocks(notes []note, n *node, start, length int64) int64 {
	for _, t := range n.Changes {
		if at, found := find(notes, stockMark+int32(t.Index)); found {
			start = s.lane.Stocks[t.Index].Fits(notes[at].value, start+n.Warmup, n.last+n.Warmup, t.At(length-n.Duration)) - n.Warmup
		}
	}
	return start
}

func (s *sweep) tryRun(from *state, l *layer, c *candidate, start, extra int64, cost float64) {
	index := c.index
	n, own := &s.nodes[index], &s.legs[s.leg]
	end, rest := start+n.length+extra, from.rest
	timely := float64(n.Value(start, n.length+extra)-n.Prize-n.Rate*(n.length+extra-n.Duration)) - cost - s.charges[index]
	credit := from.credit + s.worths[index].value + s.worths[index].rate*float64(extra) + timely - s.loose[n.Job]
	s.w.Work += 40
	if !n.free && credit+c.rest+own.later >= s.least {
		var barred uint64
		for _, job := range s.memory.neighbours[n.Job] {
			if rank := s.ranks[job]; rank >= from.expired && has(s.setOf(from, l), int(rank)-64*l.first) {
				barred |= s.memory.bits[job]
			}
		}
		rest = own.rest(index, start, end, barred, s.least-credit-own.later)
		s.w.Work += int64(40 + 3*len(s.memory.neighbours[n.Job]))
	} else if !n.free {
		return
	}
	var paid float64
	for k := 0; k < len(n.holds) && credit+rest+own.later >= s.least; k++ {
		if s.isKept(n.holds[k]) {
			charge := s.held(n.holds[k:k+1], start, end)
			credit, paid = credit-charge, paid+charge
			s.w.Work += 30
		}
	}
	bound := credit + rest + own.later
	if bound < s.least {
		return
	}
	to := s.layerAt(end)
	if bound <= to.cutoff {
		s.dropped = max(s.dropped, bound)
		return
	}
	s.resume(from, l)
	next := &s.next
	next.value += float64(n.Prize+n.Rate*(n.length+extra-n.Duration)) + timely - s.untracked[index].value - s.untracked[index].rate*float64(extra)
	next.credit, next.rest, next.time, next.paid = credit, rest, end, next.paid+paid
	next.last = step{index, int32(own.machine), int32(len(s.trail) - 1), start, n.length + extra}
	s.bar(n.Job, false)
	if !s.takeRows(n) || !s.takeTies(n) {
		return
	}
	s.takeOrder(n, index)
	if start >= s.sortedAt && !s.barEarlier(from, index) {
		return
	}
	if !s.expire(s.leg, end) || !s.barUnreachable() || next.credit+rest+own.later < s.least {
		return
	}
	next.bound = min(next.credit+rest+own.later-s.wasted(), s.bound)
	if next.bound < s.least {
		return
	}
	s.dropIdleHolds()
	s.w.Work += int64(60 + 10*len(s.notes))
	s.offer(to)
}

// bar lets the state that is being made never run a job. If it could have, it may have to pay for that.
func (s *sweep) bar(job int, pays bool) {
	bit := int(s.ranks[job]) - 64*s.first
	if s.ranks[job] < s.next.expired || has(s.set, bit) {
		return
	}
	for len(s.set) <= bit>>6 {
		s.set = append(s.set, 0)
	}
	s.set[bit>>6] |= 1 << (bit & 63)
	if pays {
		s.next.credit -= s.expiries[s.ranks[job]].loss
	}
}

// barUnreachable bars the jobs that the state which is being made keeps from their last starts, whatever runs before
// them. It reports whether it can do without them.
func (s *sweep) barUnreachable() bool {
	next, horizon := &s.next, s.next.time
	for _, own := range s.notes {
		if kind := own.key & kindMask; kind == heldUntil || kind == linkedAt {
			horizon = max(horizon, own.value)
		}
	}
	if s.lane.Pairs && s.lane.Setups != nil && s.lane.Slew == nil {
		horizon = max(horizon, next.time+s.lane.Setups.LargestPossible)
	} else if s.lane.Ordered() {
		return true
	}
	for rank := int(next.expired); rank < len(s.expiries) && s.expiries[rank].isPast(s.leg, horizon); rank++ {
		e := &s.expiries[rank]
		s.w.Work += 4
		if e.before >= next.time || has(s.set, rank-64*s.first) {
			continue
		}
		s.w.Work += int64(20 + 3*len(s.notes))
		if start, _ := s.ready(next, s.notes, &s.nodes[e.node]); start > e.time {
			s.bar(e.job, true)
		}
	}
	return !math.IsInf(next.credit, -1)
}

// dropIdleHolds forgets each hold that is in the way of no job that is left.
func (s *sweep) dropIdleHolds() {
	s.notes = slices.DeleteFunc(s.notes, func(own note) bool {
		if own.key&kindMask != heldUntil {
			return false
		}
		holders := s.holders[own.key-heldUntil]
		k := sort.Search(len(holders), func(k int) bool { return holders[k].last >= s.next.time })
		for ; k < len(holders) && holders[k].soonest < own.value; k++ {
			s.w.Work += 4
			if h := &holders[k]; h.first < own.value && !has(s.set, int(h.rank)-64*s.first) {
				return false
			}
		}
		return true
	})
}

// barEarlier bars the jobs with earlier deadlines, and reports whether the bound bears that. Once all windows are open,
// and nothing but those depends on the order, the runs of any plan can be put in the order of their deadlines
// (Jackson, 1955).
func (s *sweep) barEarlier(from *state, index int32) bool {
	need, first := s.least-s.next.rest-s.legs[s.leg].later, 0
	if from.last.node != none && from.last.start >= s.sortedAt && from.time > -never {
		first = int(s.places[from.last.node])
	}
	for k := first; k < int(s.places[index]) && s.next.credit >= need; k++ {
		s.bar(s.nodes[s.sorted[k]].Job, true)
		s.w.Work += 8
	}
	return s.next.credit >= need
}

// takeRows adds the last run to the rows and the stocks, and reports whether they can still hold.
func (s *sweep) takeRows(n *node) bool {
	run := s.next.last
	for _, t := range n.Terms {
		index := s.m.RowOf(t, int(run.machine))
		if row := &s.m.Rows[index]; s.tracked[s.ofRow[index]] {
			sum := s.noteOf(rowSum+int32(index), 0)
			*sum += t.At(run.length - n.Duration)
			if row.Rate == 0 && *sum > row.Max && !s.falls[index] {
				return false
			}
		}
	}
	for k := range s.notes {
		own := &s.notes[k]
		if own.key&kindMask != stockMark {
			continue
		}
		stock := &s.lane.Stocks[own.key-stockMark]
		for _, t := range n.Changes {
			if t.Index == int(own.key-stockMark) {
				own.value, _ = stock.Change(own.value, run.start+n.Warmup, t.At(run.length-n.Duration))
			}
		}
		own.value = max(own.value, stock.Drained(s.next.time))
	}
	return true
}

// takeTies notes what the last run's tracked holds and links ask, and reports whether they can still hold.
func (s *sweep) takeTies(n *node) bool {
	next := &s.next
	for _, h := range n.holds {
		if s.isKept(h) {
			*s.noteOf(heldUntil+int32(h.Resource), 0) = next.time + h.After + s.leads[h.Resource]
		}
	}
	for _, k := range s.m.Jobs[n.Job].Links {
		switch l := &s.m.Links[k]; {
		case !s.keptLinks[k]:
		case l.To == n.Job:
			s.bar(l.From, true)
		case l.Min > 0:
			ready := s.noteOf(linkedAt+int32(l.To), -never)
			*ready = max(*ready, next.time+l.Min)
		}
	}
	s.notes = slices.DeleteFunc(s.notes, func(own note) bool {
		kind := own.key & kindMask
		return kind == rowSum && own.value == 0 || (kind == heldUntil || kind == linkedAt) && own.value <= next.time
	})
	return !math.IsInf(next.credit, -1)
}

// takeOrder moves the machine on to the last run's family and pointing.
func (s *sweep) takeOrder(n *node, index int32) {
	next, l := &s.next, s.lane
	if !l.Ordered() && l.Cost == 0 {
		return
	}
	if n.Family == none {
		next.clock += n.Own(next.last.length)
	} else {
		if l.Far && next.family != none {
			*s.noteOf(farSetup+next.family, 0) = next.clock
		}
		next.family, next.clock = int32(n.Family), next.time-n.Cooldown-n.Paused
	}
	s.notes = slices.DeleteFunc(s.notes, func(own note) bool {
		switch own.key & kindMask {
		case farSetup:
			return own.value+s.excess(own.key-farSetup, next.family) <= next.clock
		case aimedAt:
			return n.Pointing != nil
		}
		return false
	})
	if l.Slew != nil && n.Pointing != nil {
		s.noteOf(aimedAt+int32(n.index), next.time)
	}
	// The completion bounds know only arcs that some true plan may take. So a state can stand for one that ends in
	// another node only if all that it can go on to is true plans.
	switch {
	case s.m.Jobs[n.Job].Break && next.kind == none:
	case !s.exact && !n.free || l.Slew != nil && n.Pointing != nil:
		next.kind = index + 1<<28
	case n.Family != none || next.kind == none:
		next.kind = next.family + 1
	}
}

// excess returns the most by which a setup from one family exceeds that from another to the same third.
func (s *sweep) excess(from, other int32) int64 {
	most, known := s.excesses[[2]int32{from, other}]
	if !known {
		most = -never
		for _, index := range s.legs[s.leg].nodes {
			if to := s.nodes[index].Family; to != none {
				most = max(most, s.lane.Setups.At(int(from), to)-s.lane.Setups.At(int(other), to))
			}
		}
		s.excesses[[2]int32{from, other}] = most
		s.w.Work += int64(4 * len(s.legs[s.leg].nodes))
	}
	s.w.Work += 20
	return most
}

// wasted returns the price of the tracked resources' time that the state which is being made has let pass unused.
func (s *sweep) wasted() float64 {
	if s.passed == nil {
		return 0
	}
	mark := min(s.next.time>>s.passedShift, int64(len(s.passed)-1))
	wasted := s.passed[mark] - s.next.paid
	for _, own := range s.notes {
		if own.key&kindMask == heldUntil {
			cells, lead := &s.profiles[own.key-heldUntil], s.leads[own.key-heldUntil]
			wasted += s.until(cells.place(own.value-lead)) - s.until(cells.place(mark<<s.passedShift-lead))
			s.w.Work += 20
		}
	}
	return max(wasted-s.margin, 0)
}
