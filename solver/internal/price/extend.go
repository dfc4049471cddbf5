package price

import (
	"slices"
	"sort"

	"prizecut/internal/model"
)

// How a state takes one more run.

// An extension holds the state that is being made.
type extension struct {
	next  state
	set   []uint64
	first int // the word that the set begins with
	notes []note

	lane     *model.Lane
	bare     model.Lane
	exits    map[int32]int64 // the last clock after each family
	excesses map[[2]int32]int64
	clearAt  int64 // no next run of the state in hand need start from then on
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
		s.active = slices.Insert(s.active, sort.Search(len(s.active), func(k int) bool {
			return s.active[k].takes > c.takes
		}), c)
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
	for k := range s.active {
		if c := &s.active[k]; c.top >= need && !has(set, int(c.rank)-64*l.first) {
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
	if only := s.m.Jobs[n.Job].Machine; n.last < from.time ||
		only != none && only != own.machine-s.m.Lanes[own.lane].First {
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
			start = s.lane.Stocks[t.Index].Fits(notes[at].value, start+n.Warmup, n.last+n.Warmup,
				t.At(length-n.Duration)) - n.Warmup
		}
	}
	return start
}

func (s *sweep) tryRun(from *state, l *layer, c *candidate, start, extra int64, cost float64) {
	index := c.index
	n, own := &s.nodes[index], &s.legs[s.leg]
	end, rest := start+n.length+extra, from.rest
	timely := float64(n.Value(start, n.length+extra)-n.Prize-n.Rate*(n.length+extra-n.Duration)) - cost -
		s.charges[index]
	credit := from.credit + s.worths[index].value + s.worths[index].rate*float64(extra) + timely - s.loose[n.Job]
	s.w.Work += 40
	switch {
	case n.free: // it may have paid for the machine, which the best path that is left pays for as well
		rest += cost
	case credit+c.rest+own.later < s.least:
		return
	default:
		var barred uint64
		for _, job := range s.memory.neighbours[n.Job] {
			if rank := s.ranks[job]; rank >= from.expired && has(s.setOf(from, l), int(rank)-64*l.first) {
				barred |= s.memory.bits[job]
			}
		}
		rest = own.rest(index, start, end, barred, s.least-credit-own.later)
		s.w.Work += int64(40 + 3*len(s.memory.neighbours[n.Job]))
	}
	unpaid := credit
	for k := 0; k < len(n.holds) && credit+rest+own.later >= s.least; k++ {
		if s.isKept(n.holds[k]) {
			credit -= s.held(n.holds[k:k+1], start, end)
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
	next.value += float64(n.Prize+n.Rate*(n.length+extra-n.Duration)) + timely - s.untracked[index].value -
		s.untracked[index].rate*float64(extra)
	next.credit, next.rest, next.time, next.paid = credit, rest, end, from.paid+unpaid-credit
	next.last = step{index, int32(own.machine), int32(len(s.trail) - 1), start, n.length + extra}
	s.bar(n.Job, false)
	if !s.takeRows(n) || !s.takeTies(n) {
		return
	}
	s.takeOrder(n, index)
	if !s.expire(s.leg, end) || next.credit+rest+own.later < s.least {
		return
	}
	if own.after != nil {
		next.rest = own.after(end, s.frees())
	}
	next.bound = min(next.credit+next.rest+own.later-s.wasted(), s.bound)
	if next.bound < s.least {
		return
	}
	s.w.Work += int64(60 + 10*len(s.notes))
	s.offer(to)
}
