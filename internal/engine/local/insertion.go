package local

import (
	"math"
	"sort"
)

// An insertion is where a slot fits into a plan.
type insertion struct {
	slot, machine int32
	near          *region // if not nil, the only part of the window that is looked at
	prev, next    [2]int32
	cost          float64 // the time that it takes from the others
}

// A weights weighs the costs of an insertion beside its duration and its setups.
type weights struct {
	delay float64 // of the next task
	idle  float64 // time that is left between it and the nearer neighbour
}

// place finds the cheapest insertion for the slot and the machine that at names, and reports whether
// there is one.
func (p *plan) place(at *insertion, t weights) bool {
	slot, line, visits := &p.in.Slots[at.slot], p.lines[at.machine], p.visits
	task, duration := int32(slot.Task), slot.Duration
	from, to := slot.Release+duration, slot.Deadline-duration
	if at.near != nil {
		from, to = max(from, at.near.from), min(to, at.near.to)
	}
	first, high := 0, len(line)
	for first < high {
		if middle := int(uint(first+high) / 2); visits[line[middle]].latest < from {
			first = middle + 1
		} else {
			high = middle
		}
	}
	at.cost = math.Inf(1)
	k, prev, free := first, int32(none), int64(0)
	if k > 0 {
		prev, free = line[k-1], visits[line[k-1]].end()
	}
	for ; free <= to; k++ {
		if k == len(line) {
			p.try(at, t, task, prev, none)
			break
		}
		next := &visits[line[k]]
		// The neighbours alone rule out most positions.
		if free+duration <= next.latest && max(free+p.setup(prev, task), slot.Release)+duration+p.setup(task, line[k]) <= next.latest {
			p.try(at, t, task, prev, line[k])
		}
		prev, free = line[k], next.end()
	}
	p.work += 25 + 5*int64(k-first)
	return at.cost < math.Inf(1)
}

// try makes at the insertion between two neighbours, if the task fits there and costs less.
func (p *plan) try(at *insertion, t weights, task, prev, next int32) {
	slot := &p.in.Slots[at.slot]
	cost := float64(slot.Duration + max(p.detour(prev, task, next), 0))
	if p.work += 8; cost >= at.cost {
		return
	}
	ready, due := p.ready(prev, task), p.due(task, next)
	from, to := max(ready, slot.Release), min(due, slot.Deadline)
	holder, claimant := int32(none), int32(none)
	if line := p.resourceLine(task); line != none && from+slot.Duration <= to {
		holder, claimant, from, to = p.share(p.lines[line], task, prev, next, from, to, slot.Duration)
	}
	if p.work += 15; from+slot.Duration > to {
		return
	}
	cost += t.idle * float64(min(from-ready, due-to, slot.Duration))
	if next != none {
		cost += t.delay * float64(max(from+slot.Duration+p.setup(task, next)-p.visits[next].earliest, 0))
	}
	if cost < at.cost {
		at.prev, at.next, at.cost = [2]int32{prev, holder}, [2]int32{next, claimant}, cost
	}
}

// share finds the first two holders of a resource between which a task fits, and what they leave of
// its time. If there are none, that time is too short.
func (p *plan) share(holders []int32, task, prev, next int32, from, to, duration int64) (holder, claimant int32, _, _ int64) {
	k := sort.Search(len(holders), func(k int) bool { return p.claimed(task, holders[k]) >= from+duration })
	for holder = none; k <= len(holders); k++ {
		if claimant = none; k < len(holders) {
			claimant = holders[k]
		}
		if k > 0 {
			holder = holders[k-1]
		}
		start, end := max(from, p.released(holder, task)), min(to, p.claimed(task, claimant))
		if p.work += 25; start+duration > to {
			break
		}
		if start+duration <= end && !p.mayLead(claimant, prev) && !p.mayLead(next, holder) {
			return holder, claimant, start, end
		}
	}
	return none, none, to + 1, to
}

// mayLead reports whether the lines may already keep one task ahead of another, which an insertion
// between the other and the one would close to a cycle.
func (p *plan) mayLead(a, b int32) bool {
	if a == none || b == none {
		return false
	}
	return a == b || p.visits[a].end()-p.in.Tasks[a].Cooldown <= p.visits[b].earliest+p.in.Tasks[b].Warmup
}

// costBeside returns the least that an insertion for a slot can cost right before or after a visit.
func (p *plan) costBeside(task, index int32) float64 {
	v, slot := &p.visits[task], &p.in.Slots[index]
	if p.work += 8; slot.Release > v.latest+v.duration+p.in.Tasks[task].Reach || slot.Deadline < v.earliest-p.in.Tasks[slot.Task].Reach {
		return math.Inf(1)
	}
	detour := min(p.detour(v.prev[onMachine], int32(slot.Task), task), p.detour(task, int32(slot.Task), v.next[onMachine]))
	return float64(slot.Duration + max(detour, 0))
}
