package sweep

import (
	"math"
	"math/bits"
	"slices"

	"prizecut/internal/bound/lagrange"
	"prizecut/internal/util/bitset"
)

// state is all that follows from the label in hand.
type state struct {
	lagrange.Position
	open    bitset.Set // the entries that have not run and still can
	members []int32    // those within the horizon
	starts  []int64    // for each of them, its earliest start
	worth   worth      // of all that are open
	key     uint32

	// Of the open entries, leader is the first to be done with all its setups, at clearAt.
	leader  int32
	clearAt int64

	released []int64 // for each resource, the end of its last hold
	ready    []int64 // with a matrix: for each entry, the end of its setups
}

// A worth is the prizes and the prices of some entries.
type worth struct {
	prize int64
	price float64
}

const never = math.MaxInt64 / 4

func (p *pass) resetState() {
	s, n := &p.state, len(p.entries)
	*s = state{open: bitset.New(n), starts: make([]int64, n), ready: make([]int64, n), released: make([]int64, p.in.Resources)}
	s.Free = make([]int64, p.in.Resources)
}

// enter derives the state of a label and tightens its bound. It reports false if the required tasks
// can no longer all run.
func (p *pass) enter(l *label) bool {
	if l.parent < 0 {
		copy(p.open, p.whole.near)
		for _, e := range p.entries {
			p.worth = worth{p.worth.prize + e.prize, p.worth.price + e.price}
		}
	} else {
		copy(p.open, p.kept.open(l.parent))
		p.worth = p.kept.at(l.parent).worth
		p.close(l.entry)
	}
	// After an idle time, an entry beyond the horizon may come next.
	if !p.survey(l.link, &p.horizon) || p.clearAt > p.horizon.next && !p.survey(l.link, &p.whole) || p.demands && p.overloaded(l.end) {
		return false
	}
	p.key = uint32(p.open.Hash())
	if l.entry >= 0 {
		l.bound = min(l.bound, float64(l.prize)+p.worth.price+p.bounds.Rest(&p.Position))
	}
	return true
}

func (p *pass) close(k int32) {
	p.open.Remove(k)
	p.worth.prize -= p.entries[k].prize
	p.worth.price -= p.entries[k].price
}

// survey finds when the open entries within a horizon can start, and closes those that no longer can. It reports
// false if one of those is required.
func (p *pass) survey(l link, h *horizon) bool {
	members := p.members[:0]
	for k := range p.open.Within(h.near) {
		members = append(members, k)
	}
	p.members, members = members, members[:0]
	p.work += 20 + 8*int64(len(p.members)) + int64(len(p.open))
	p.recall(l)
	copy(p.Free, h.free)
	free, next, clearAt := p.Free, h.next, int64(never)
	for _, k := range p.members {
		e := &p.entries[k]
		start := max(l.end, p.ready[k])
		if e.resource >= 0 {
			start = max(start, p.released[e.resource]+e.before)
		}
		if start > e.last {
			if e.required {
				return false
			}
			p.close(k)
			continue
		}
		if start <= e.latest {
			start = max(start, e.release)
		} else {
			start, _ = p.in.EarliestStart(int(e.task), start)
		}
		members, p.starts[k], next = append(members, k), start, min(next, start)
		if e.resource >= 0 {
			free[e.resource] = min(free[e.resource], start-e.before)
		}
		if done := start + e.duration + e.reach; done < clearAt {
			clearAt, p.leader = done, k
		}
	}
	p.members, p.Next, p.clearAt = members, next, clearAt
	return true
}

// overloaded reports whether the required entries that are open need more of the machine than there is from some time on.
func (p *pass) overloaded(from int64) bool {
	busy, due := from, from // the entries so far need the machine until busy, and must end by due
	for k := range p.open.Within(p.required) {
		e := &p.entries[k]
		p.work += 2
		if busy, due = busy+e.duration, max(due, e.last+e.duration); busy > due {
			return true
		}
	}
	return false
}

// recall sets released and ready from the label's tasks whose setups still reach past its end.
func (p *pass) recall(l link) {
	for r := range p.released {
		p.released[r] = -never
	}
	matrix := p.in.HasMatrix()
	for k := 0; k < len(p.members) && matrix; k++ {
		p.ready[p.members[k]] = 0
	}
	for now := l.end; l.entry >= 0 && l.end+p.reach > now; l = p.kept.at(l.parent).link {
		switch e := &p.entries[l.entry]; {
		case l.end+e.reach <= now:
		case matrix:
			setups := p.in.SetupsFrom(int(e.task))
			for _, k := range p.members {
				p.ready[k] = max(p.ready[k], l.end+setups[p.entries[k].task])
			}
			p.work += int64(len(p.members))
		default:
			p.released[e.resource] = max(p.released[e.resource], l.end+e.after)
		}
	}
}

// dominated reports whether a kept label is at least as good as the one in hand. It looks only at
// the newest of those with the same open set.
func (p *pass) dominated(l label) bool {
	for index, tries := *p.kept.first(p.key), 0; index >= 0 && tries < 64; index, tries = p.kept.at(index).older, tries+1 {
		if p.dominates(index, l) {
			return true
		}
	}
	return false
}

// dominates reports whether a kept label a is at least as good as the label b in hand. Any completion of b can follow a,
// once it skips the tasks that are no longer open in a. That needs a's setups to be over by the time that b's are, and
//
//	prize(a) >= prize(b) + the prizes of the tasks that are open in b and not in a
func (p *pass) dominates(index int32, l label) bool {
	a := p.kept.at(index)
	p.work += 4
	if a.prize < l.prize || a.end > p.Next {
		return false
	}
	lead := a.prize - l.prize
	for w, word := range p.kept.open(index) {
		if word&^p.open[w]&p.required[w] != 0 {
			return false
		}
		for lost := p.open[w] &^ word; lost != 0; lost &= lost - 1 {
			if lead -= p.entries[64*w+bits.TrailingZeros64(lost)].prize; lead < 0 {
				return false
			}
		}
	}
	for ; a.entry >= 0 && a.end+p.reach > p.Next; a = p.kept.at(a.parent) {
		switch e := &p.entries[a.entry]; {
		case a.end+e.reach <= p.Next:
		case p.in.HasMatrix():
			setups := p.in.SetupsFrom(int(e.task))
			if slices.ContainsFunc(p.members, func(k int32) bool { return a.end+setups[p.entries[k].task] > p.starts[k] }) {
				return false
			}
		case a.end+e.after > p.Free[e.resource]:
			return false
		}
	}
	return true
}
