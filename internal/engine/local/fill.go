package local

import (
	"context"
	"sort"

	"prizecut/internal/core"
)

// Fill inserts what fits into a schedule, until the context ends: first the given slots, in their
// order, and then any. It starts each task as early as it can, and ends the run in hand.
func (s *Search) Fill(ctx context.Context, schedule core.Schedule, slots ...int) core.Schedule {
	s.plan.load(schedule)
	displaces := s.in.Plain() && len(slots) == 0
	for i, misses := 0, 0; i < len(slots)+len(s.order) && (i%16 != 0 || ctx.Err() == nil); i++ {
		if i < len(slots) {
			s.add(slots[i], slots[i]+1)
		} else if task := &s.in.Tasks[s.order[i-len(slots)]]; !s.add(task.First, task.End) && displaces && misses < tuning.patience {
			if misses++; s.displace(task) {
				misses = 0
			}
		}
		s.plan.commit()
	}
	return s.plan.schedule()
}

// add inserts a task where it earns most for its time, in one of its slots from first up to end. It reports
// whether the plan then holds it.
func (s *Search) add(first, end int) bool {
	if s.plan.holds(s.in.Slots[first].Task) {
		return true
	}
	var best insertion
	bestRate := -1.0
	for slot := first; slot < end; slot++ {
		lane := s.in.Lanes[s.in.Slots[slot].Lane]
		for machine := lane.First; machine < lane.First+lane.Count; machine++ {
			at := insertion{slot: int32(slot), machine: int32(machine)}
			if !s.plan.place(&at, weights{delay: 1, idle: 0.3}) {
				continue
			}
			if rate := (1 + float64(s.in.Slots[slot].Prize)) / (s.meanLoad + at.cost); rate > bestRate {
				best, bestRate = at, rate
			}
		}
	}
	if bestRate >= 0 {
		s.plan.insert(&best)
	}
	return bestRate >= 0
}

// displace inserts a task on one machine in place of one that can go to another window, and reports whether it did.
func (s *Search) displace(task *core.Task) bool {
	p := s.plan
	for slot := task.First; slot < task.End; slot++ {
		window := &s.in.Slots[slot]
		first := sort.Search(len(p.lines[0]), func(k int) bool {
			v := &p.visits[p.lines[0][k]]
			return v.latest+v.duration > window.Release
		})
		for k := first; k < min(first+tuning.maxDisplaced, len(p.lines[0])) && p.visits[p.lines[0][k]].earliest < window.Deadline; k++ {
			if other := &s.in.Tasks[p.lines[0][k]]; other.End-other.First > 1 {
				if p.remove(p.lines[0][k]); s.add(slot, slot+1) && s.add(other.First, other.End) {
					return true
				}
				p.undo()
			}
		}
	}
	return false
}
