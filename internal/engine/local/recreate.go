package local

import (
	"math"
	"slices"

	"prizecut/internal/core"
)

// A candidate is a slot that fits on a machine, with what it is worth to this move.
type candidate struct {
	insertion
	task  int32
	worth float64
	fresh bool // the insertion is of the present plan
}

// A ranking says how one move ranks its candidates.
type ranking struct {
	weights
	discount float64 // of λ on a prize
	power    int     // 0 to 2: the prize counts to the power of 1, 1.5 or 2
}

// recreate inserts the candidate that is worth most for its time, until none fits.
func (s *Search) recreate(t weights) {
	p := s.plan
	s.gather(ranking{t, s.random.Float64(), s.random.IntN(3)})
	for len(s.candidates) > 0 {
		best, bestRate := 0, -1.0
		for k := range s.candidates {
			if c := &s.candidates[k]; c.worth > bestRate*(c.cost+1) {
				best, bestRate = k, c.worth/(c.cost+1)
			}
		}
		p.work += 2 * int64(len(s.candidates))
		c := &s.candidates[best]
		if !c.fresh { // an insertion mostly makes the others dearer, so only the best needs a second look
			if c.fresh = p.place(&c.insertion, t); !c.fresh {
				*c, s.candidates = s.candidates[len(s.candidates)-1], s.candidates[:len(s.candidates)-1]
			}
			continue
		}
		p.insert(&c.insertion)
		task, machine, kept := c.task, c.machine, s.candidates[:0]
		for _, other := range s.candidates {
			// Under a matrix, a new neighbour can also make a slot cheaper.
			if other.fresh = false; other.task != task && other.machine == machine && p.in.HasMatrix() {
				other.cost = min(other.cost, p.costBeside(task, other.slot))
			}
			if other.task != task {
				kept = append(kept, other)
			}
		}
		s.candidates = kept
		p.work += 4 * int64(len(kept))
	}
}

// gather lists the candidates: the removed tasks anywhere, and the others in the regions.
func (s *Search) gather(g ranking) {
	p, machines := s.plan, len(s.in.Machines)
	s.candidates = s.candidates[:0]
	for _, e := range p.edits {
		for task, slot := &s.in.Tasks[e.task], s.in.Tasks[e.task].First; slot < task.End && !p.holds(int(e.task)); slot++ {
			s.consider(slot, g, true)
		}
	}
	for _, r := range s.regions {
		index := len(s.in.Lanes) + int(r.line) - machines
		if int(r.line) < machines {
			index = s.in.Machines[r.line].Lane
		}
		near := s.nearby[index].between(r.from, r.to)
		// A crowd is sampled, at a cost that does not grow with it.
		at, quota := s.random.IntN(len(near)+1), tuning.crowd
		for seen := 0; seen < len(near) && quota > 0; seen, at = seen+1, at+1 {
			if at >= len(near) {
				at = 0
			}
			if e := &near[at]; e.deadline > r.from && p.visits[e.task].slot == none {
				s.consider(int(e.slot), g, false)
				quota--
			}
			p.work += 3
		}
	}
}

// consider tries a slot on the machines of its lane that have a region, and on one more if wander is set.
func (s *Search) consider(index int, g ranking, wander bool) {
	p, slot := s.plan, &s.in.Slots[index]
	if s.listed[index] == p.move {
		return
	}
	s.listed[index] = p.move
	lane, first := s.in.Lanes[slot.Lane], len(s.candidates)
	wide := float64(slot.Deadline-slot.Release) > tuning.wideWindow*s.meanLoad
	try := func(machine int32, near *region) {
		c := candidate{insertion: insertion{slot: int32(index), machine: machine}, task: int32(slot.Task), fresh: true}
		if wide {
			c.near = near
		} else if slices.ContainsFunc(s.candidates[first:], func(other candidate) bool { return other.machine == machine }) {
			return
		}
		if p.place(&c.insertion, g.weights) {
			s.candidates = append(s.candidates, c)
		}
	}
	if !wide && (lane.Count == 1 || wander) {
		try(s.machineFor(slot), nil)
	}
	for k := 0; k < len(s.regions) && (lane.Count > 1 || wide); k++ {
		if r := &s.regions[k]; uint(int(r.line)-lane.First) < uint(lane.Count) && r.from <= slot.Deadline && slot.Release <= r.to {
			try(r.line, r)
		}
	}
	if first == len(s.candidates) {
		return
	}
	worth := s.worth(slot, g)
	for k := first; k < len(s.candidates); k++ {
		s.candidates[k].worth = worth
	}
}

func (s *Search) worth(slot *core.Slot, g ranking) float64 {
	worth := float64(slot.Prize)
	if s.prices != nil {
		worth = max(worth-g.discount*s.prices[slot.Task], 0.02*worth)
	}
	switch worth = worth/s.meanPrize + 1e-3; g.power {
	case 1:
		worth *= math.Sqrt(worth)
	case 2:
		worth *= worth
	}
	luck := s.random.Float64()
	if s.plan.work += 25; s.in.Tasks[slot.Task].Required {
		return (1 + worth) * 1e9 * (0.1 + luck)
	} else if luck < tuning.blink { // it goes last
		return worth * 1e-9
	}
	return worth * (1 + tuning.noise*luck)
}
