package price

import (
	"math"
	"slices"
)

// What the last run of a state takes: jobs, rows, resources and its place in the order.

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
	case !n.free && (!s.exact || l.Slew != nil && n.Pointing != nil):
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

// frees returns when the state that is being made leaves each resource free.
func (s *sweep) frees() need {
	free := need{times: [maxHeld]int64{-never, -never, -never, -never}}
	for _, own := range s.notes {
		if own.key&kindMask == heldUntil {
			free.times[own.key-heldUntil] = own.value - s.leads[own.key-heldUntil]
		}
	}
	s.w.Work += 60
	return free
}

// wasted returns the price of the tracked resources' time that the state which is being made has let pass unused. A
// bound counts that time as earned, but no later run can have it.
func (s *sweep) wasted() float64 {
	const maxResources = 32 // that each state can afford to look at
	wasted := -s.next.paid - s.margin
	for resource, lead := range s.leads[:min(len(s.leads), maxResources)] {
		free := s.next.time
		if at, found := find(s.notes, heldUntil+int32(resource)); found {
			free = s.notes[at].value
		}
		if cells := &s.profiles[resource]; s.tracked[cells.first] {
			wasted += s.until(cells.place(free - lead))
			s.w.Work += 20
		}
	}
	return max(wasted, 0)
}
