package squeeze

import (
	"slices"

	"prizecut/internal/core"
)

// A route is a sequence of tasks on one machine that need not fit. A task that comes too late starts at its
// last start all the same, and the time so gained is the route's warp (Nagata, Bräysy and Dullaert).
type route struct {
	in     *core.Instance
	stops  []stop
	places []int // for each task, its index among the stops, or -1
	prize  int64
	spare  []stop
	work   int64
}

type stop struct {
	task            int
	release, latest int64 // of its slot
	start, end      int64
	warp            int64 // up to and with this stop
}

// An edit replaces the stops from one index up to another.
type edit struct {
	from, to int
	stops    []stop
}

func (r *route) warp() int64 {
	if len(r.stops) == 0 {
		return 0
	}
	return r.stops[len(r.stops)-1].warp
}

// stopNear returns a task in its slot that is nearest to a time.
func (r *route) stopNear(task int, at int64) stop {
	t := &r.in.Tasks[task]
	slot := t.First
	for slot+1 < t.End && r.in.Slots[slot+1].Release-at < at-r.in.Latest(slot) {
		slot++
	}
	return stop{task: task, release: r.in.Slots[slot].Release, latest: r.in.Latest(slot)}
}

// A cursor is where a walk along some stops has come to.
type cursor struct {
	task      int // or -1
	end, warp int64
}

func (r *route) after(index int) cursor {
	if index < 0 {
		return cursor{task: -1}
	}
	s := &r.stops[index]
	return cursor{s.task, s.end, s.warp}
}

func (r *route) visit(c cursor, s *stop) cursor {
	start := s.release
	if c.task >= 0 {
		start = max(start, c.end+r.in.Setup(c.task, s.task))
	}
	return cursor{s.task, min(start, s.latest) + r.in.Tasks[s.task].Duration, c.warp + max(start-s.latest, 0)}
}

// within reports whether the route's warp would be at most a limit after some edits, which are in order.
func (r *route) within(limit int64, edits []edit) bool {
	c := r.after(edits[0].from - 1)
	for k := range edits {
		e, until := &edits[k], len(r.stops)
		if k+1 < len(edits) {
			until = edits[k+1].from
		}
		for i := range e.stops {
			c = r.visit(c, &e.stops[i])
		}
		for i := e.to; i < until && c.warp <= limit; i++ {
			r.work += 4
			if c = r.visit(c, &r.stops[i]); c.end == r.stops[i].end { // the rest is as it was
				more := c.warp - r.stops[i].warp
				c, i = r.after(until-1), until
				c.warp += more
			}
		}
		if c.warp > limit {
			return false
		}
	}
	return true
}

// apply makes some edits, which are in order.
func (r *route) apply(edits []edit) {
	stops, from := r.spare[:0], 0
	for _, e := range edits {
		stops, from = append(append(stops, r.stops[from:e.from]...), e.stops...), e.to
		for _, s := range r.stops[e.from:e.to] {
			r.places[s.task] = -1
		}
	}
	r.stops, r.spare, r.prize = append(stops, r.stops[from:]...), r.stops, 0
	c := r.after(-1)
	for i := range r.stops {
		s := &r.stops[i]
		c = r.visit(c, s)
		task := &r.in.Tasks[s.task]
		s.start, s.end, s.warp, r.places[s.task], r.prize = c.end-task.Duration, c.end, c.warp, i, r.prize+task.Prize
	}
	r.work += 8 * int64(len(r.stops))
}

func newRoute(in *core.Instance) route {
	return route{in: in, places: slices.Repeat([]int{-1}, len(in.Tasks))}
}
