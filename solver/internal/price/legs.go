package price

import (
	"math"
	"slices"
)

// How states enter a leg, and what they pay as its time passes.

// begin adds the empty plan.
func (s *sweep) begin() {
	s.next = state{time: -never, credit: s.bound, last: step{node: none}, family: none, kind: none}
	s.set, s.excesses = make([]uint64, s.words), map[[2]int32]int64{}
	if len(s.legs) > 0 {
		s.next.credit -= s.legs[0].best + s.legs[0].later
	}
	s.enter(0)
}

// enter adds the state that is being made to the first layer of a leg, or to the finished plans.
func (s *sweep) enter(leg int) {
	if !s.expire(leg, -never) {
		return
	}
	next := &s.next
	next.time, next.clock, next.family, next.kind, next.rest, next.bound =
		-never, 0, none, none, 0, s.base+next.value+s.margin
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
	s.lane, s.exits = &s.m.Lanes[l.lane], map[int32]int64{}
	if s.arrays[l.lane] && !s.lane.Thinnable() {
		s.lane = &s.bare
	}
	clear(s.excesses)
	for _, index := range l.nodes {
		n := &s.nodes[index]
		if n.Family != none && n.Exit < never {
			s.exits[int32(n.Family)] = n.Exit - n.Paused - n.Cooldown
		}
	}
	s.w.Spend(100 * len(l.nodes))
}
