package local

import (
	"slices"
	"sort"

	"prizecut/internal/core"
)

// move makes room around a random slot and in a few related places, and fills that room again.
func (s *Search) move() {
	p, seed := s.plan, s.seed()
	slot := &s.in.Slots[seed]
	task, machine, start := int32(slot.Task), s.machineFor(slot), s.startIn(slot)
	if v := &p.visits[task]; v.slot != none {
		s.clear(v.line[onMachine], v.earliest)
	}
	s.clear(machine, start)
	if line := p.resourceLine(task); line != none && s.random.IntN(2) == 0 {
		s.clear(line, start)
	}
	for range s.random.IntN(tuning.maxRuns) {
		if len(p.edits) > 0 { // where a removed task could go instead
			slots := s.in.SlotsOf(int(p.edits[s.random.IntN(len(p.edits))].task))
			other := &slots[s.random.IntN(len(slots))]
			s.clear(s.machineFor(other), s.startIn(other))
		}
	}
	t := weights{delay: tuning.maxWeight * s.random.Float64(), idle: tuning.maxWeight * s.random.Float64()}
	s.survey()
	at := insertion{slot: int32(seed), machine: machine}
	if float64(slot.Deadline-slot.Release) > tuning.wideWindow*s.meanLoad {
		at.near = &region{machine, start - int64(4*s.meanLoad), start + int64(4*s.meanLoad)}
	}
	if s.random.Float64() < tuning.forcing && !p.holds(slot.Task) && p.place(&at, t) {
		p.insert(&at)
	}
	s.recreate(t)
	p.work += 300
}

// seed draws a slot, and prefers those that the relaxation uses and the plan does not.
func (s *Search) seed() (slot int) {
	guided := len(s.favoured) > 0 && s.random.Float64() < tuning.guiding
	for range 2 {
		if guided {
			slot = s.favoured[s.random.IntN(len(s.favoured))]
		} else {
			task := &s.in.Tasks[s.order[s.random.IntN(len(s.order))]]
			slot = task.First + s.random.IntN(task.End-task.First)
		}
		if v := &s.plan.visits[s.in.Slots[slot].Task]; v.slot == none || guided && int(v.slot) != slot {
			break
		}
	}
	return slot
}

func (s *Search) machineFor(slot *core.Slot) int32 {
	lane := s.in.Lanes[slot.Lane]
	return int32(lane.First + s.random.IntN(lane.Count))
}

func (s *Search) startIn(slot *core.Slot) int64 {
	return slot.Release + s.random.Int64N(slot.Latest()-slot.Release+1)
}

// clear removes a short run of tasks from a line, around a time.
func (s *Search) clear(line int32, around int64) {
	p, length := s.plan, 1+s.random.IntN(tuning.shortRun)
	if s.random.IntN(10) == 0 {
		length = 1 + s.random.IntN(tuning.longRun)
	}
	tasks := p.lines[line]
	at := sort.Search(len(tasks), func(k int) bool {
		v := &p.visits[tasks[k]]
		return v.earliest/2+v.latest/2+v.duration > around
	})
	first := max(min(at-s.random.IntN(length), len(tasks)-1), 0)
	for p.work += 60; length > 0 && first < len(p.lines[line]); length-- {
		p.remove(p.lines[line][first])
	}
}

// A region is a stretch of a line in which a move has made room.
type region struct {
	line     int32
	from, to int64
}

// survey lists the regions of the removals so far.
func (s *Search) survey() {
	p := s.plan
	s.regions = s.regions[:0]
	for _, e := range p.edits {
		for kind, line := range e.was.line {
			if line == none {
				continue
			}
			// The room reaches as far as the neighbours can now give way.
			r := region{line, e.was.earliest, e.was.latest + e.was.duration}
			if prev := e.was.prev[kind]; prev != none && kind == onMachine {
				r.from = min(r.from, p.visits[prev].earliest)
			}
			if next := e.was.next[kind]; next != none && kind == onMachine {
				r.to = max(r.to, p.visits[next].latest+p.visits[next].duration)
			}
			if task := &s.in.Tasks[e.task]; kind == onResource {
				r.from, r.to = r.from-task.Before, r.to+task.After
			}
			k := slices.IndexFunc(s.regions, func(other region) bool { return other.line == line && other.from <= r.to && r.from <= other.to })
			if k < 0 {
				s.regions = append(s.regions, r)
			} else {
				s.regions[k] = region{line, min(r.from, s.regions[k].from), max(r.to, s.regions[k].to)}
			}
		}
	}
}
