package squeeze

import (
	"cmp"
	"math"
	"slices"
)

const (
	shortRun   = 3  // stops
	longRun    = 30 // enough to swap the rest of two nights
	maxTurned  = 12 // stops
	nearTasks  = 40 // in a task's list
	nearStops  = 7  // of those that are in the route, to choose from
	changeOdds = 0.4
	turnOdds   = 0.2
	longOdds   = 0.15
)

// propose returns some edits in order, or nil, and the prize after them. Each move brings near tasks together.
func (s *Search) propose() (edits []edit, prize int64) {
	s.edits[0].stops, s.edits[1].stops = s.edits[0].stops[:0], s.edits[1].stops[:0]
	ahead := s.random.IntN(2) == 0
	switch {
	case s.random.Float64() < changeOdds:
		edits = s.change(ahead)
	case s.random.Float64() < turnOdds:
		edits = s.turn(ahead)
	default:
		edits = s.swap(ahead)
	}
	if len(edits) == 2 && edits[1].to <= edits[0].from {
		edits[0], edits[1] = edits[1], edits[0]
	}
	if len(edits) == 2 && edits[0].to > edits[1].from {
		return nil, 0
	}
	prize, required, count := s.prize, 0, len(s.stops)
	tally := func(stops []stop, sign int) {
		for i := range stops {
			task := &s.in.Tasks[stops[i].task]
			if prize, count = prize+int64(sign)*task.Prize, count+sign; task.Required {
				required += sign
			}
		}
	}
	for i := range edits {
		tally(s.stops[edits[i].from:edits[i].to], -1)
		tally(edits[i].stops, 1)
	}
	if required < 0 || count == 0 {
		return nil, 0
	}
	return edits, prize
}

// change drops a task, mostly if it can spare it. Or it takes one on, and perhaps takes on or drops another.
func (s *Search) change(ahead bool) []edit {
	a, b := &s.edits[0], &s.edits[1]
	task := s.anyTask()
	if place := s.places[task]; place >= 0 {
		if s.prize <= s.target && s.random.IntN(8) > 0 {
			return nil
		}
		a.from, a.to = place, place+1
		return s.edits[:1]
	}
	s.takeOn(a, task, ahead, s.random.IntN(shortRun))
	switch other := s.anyTask(); {
	case other == task || s.random.IntN(4) == 0:
		return s.edits[:1]
	case s.places[other] >= 0:
		b.from, b.to = s.places[other], s.places[other]+1
	default:
		s.takeOn(b, other, ahead, s.random.IntN(2))
	}
	return s.edits[:]
}

func (s *Search) anyTask() int { return s.tasks[s.random.IntN(len(s.tasks))] }

// takeOn makes an edit put a task beside a near one, in place of some stops.
func (s *Search) takeOn(e *edit, task int, ahead bool, count int) {
	near := s.nearStop(task)
	e.from, e.to = s.run(beside(near, ahead), ahead, count, math.MaxInt64)
	e.stops = append(e.stops, s.stopNear(task, s.stops[near].start))
}

// turn reverses the stops between two that are near.
func (s *Search) turn(ahead bool) []edit {
	a, first := &s.edits[0], s.random.IntN(len(s.stops))
	near := s.nearStop(s.stops[first].task)
	if a.from, a.to = beside(min(first, near), ahead), beside(max(first, near), ahead); a.to-a.from < 2 || a.to-a.from > maxTurned {
		return nil
	}
	s.copyRun(a, a, s.stops[a.from].start, true)
	return s.edits[:1]
}

// swap moves a run beside a stop that is near its first, and what was there to its place.
func (s *Search) swap(ahead bool) []edit {
	a, b, first := &s.edits[0], &s.edits[1], s.random.IntN(len(s.stops))
	near := s.nearStop(s.stops[first].task)
	count, turned := 1+s.random.IntN(shortRun), s.random.IntN(3) == 0
	if s.random.Float64() < longOdds {
		count, turned = 1+s.random.IntN(longRun), false
	}
	back := ahead != turned
	a.from, a.to = s.run(beside(first, !back), back, count, math.MaxInt64)
	if count > shortRun || s.random.IntN(3) > 0 {
		b.from, b.to = s.run(beside(near, ahead), ahead, longRun, s.stops[a.to-1].end-s.stops[a.from].start)
	} else {
		b.from, b.to = s.run(beside(near, ahead), ahead, s.random.IntN(2), math.MaxInt64)
	}
	if a.from <= near && near < a.to || b.from == b.to && (b.from == a.from || b.from == a.to) && !turned {
		return nil
	}
	s.copyRun(a, b, s.stops[a.from].start, count <= shortRun && s.random.IntN(3) == 0)
	at := s.stops[near].start
	if b.from < b.to {
		at = s.stops[b.from].start
	}
	s.copyRun(b, a, at, turned)
	return s.edits[:]
}

// beside returns the place ahead of a stop, or behind it.
func beside(stop int, ahead bool) int {
	if ahead {
		return stop
	}
	return stop + 1
}

// run returns up to count stops from a place on, or back from it, that take about a span of time at most.
func (s *Search) run(place int, back bool, count int, span int64) (from, to int) {
	for from, to = place, place; to-from < count; {
		next, last := to, to-1
		if back {
			next, last = from-1, from
		}
		if next < 0 || next == len(s.stops) || from < to && s.stops[max(next, last)].start-s.stops[min(next, last)].end > s.pause {
			break
		}
		wider, widerTo := min(from, next), max(to, next+1)
		if s.stops[widerTo-1].end-s.stops[wider].start-(s.stops[next].end-s.stops[next].start)/2 > span {
			break
		}
		from, to = wider, widerTo
	}
	return from, to
}

// copyRun gives an edit the tasks that another takes out, in their slots from about a time on.
func (s *Search) copyRun(into, of *edit, at int64, turned bool) {
	for k := of.from; k < of.to; k++ {
		stop := &s.stops[k]
		if turned {
			stop = &s.stops[of.from+of.to-1-k]
		}
		into.stops, at = append(into.stops, s.stopNear(stop.task, at)), at+stop.end-stop.start
	}
	s.work += 10 * int64(of.to-of.from)
}

// nearStop returns the index of a stop that is near a task, the nearer the likelier.
func (s *Search) nearStop(task int) int {
	if s.near[task] == nil {
		s.near[task] = s.nearest(task)
	}
	skip := s.random.IntN(nearStops)
	if s.random.IntN(2) == 0 {
		skip = s.random.IntN(skip + 1)
	}
	for _, other := range s.near[task] {
		if place := s.places[other]; place >= 0 {
			if skip--; skip < 0 {
				return place
			}
		}
	}
	return s.random.IntN(len(s.stops))
}

// nearest lists the tasks with the least time between them and one task, in either order.
func (s *Search) nearest(task int) []int {
	apart := make([]int64, len(s.in.Tasks))
	for _, other := range s.tasks {
		wait := int64(math.MaxInt64)
		for _, a := range s.in.SlotsOf(task) {
			for _, b := range s.in.SlotsOf(other) {
				wait, s.work = min(wait, max(b.Release-a.Deadline, a.Release-b.Deadline)), s.work+3
			}
		}
		apart[other] = max(wait, min(s.in.Setup(task, other), s.in.Setup(other, task)))
	}
	others := slices.DeleteFunc(slices.Clone(s.tasks), func(other int) bool { return other == task })
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(apart[a], apart[b]) })
	s.work += 100 * int64(len(others))
	return slices.Clone(others[:min(len(others), nearTasks)])
}
