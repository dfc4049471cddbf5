package price

import (
	"cmp"
	"slices"

	"prizecut/internal/model"
)

// routes finds the best path of a stretch with setups, as an ng-route (Baldacci, Mingozzi and Roberti, 2011): a path
// remembers a job for as long as each stop that it passes has that job as a neighbour, and does not return to it then.
//
// Its times are open times, so closed stretches and breaks need no thought. Each search runs forward, or in a mirror.
type routes struct {
	*relaxation
	lane        *model.Lane
	stops       []stop
	sides       [2]side
	spacing     int64 // of the starts that the mirror tells apart under a fine
	step, reach int64 // the model's lattice, and the longest setup or slew
	arcs        int   // how many it began with
	groups      int   // of the hubs

	values   []float64 // of each stop, apart from its fine
	visits   []visit
	queue    calendar
	hubs     []label
	work     int // of the last exact search
	estimate int // and of the last other

	sieve

	// An estimate follows only the likely arcs, and lets a label beat the others of its bucket if it is better once
	// time is worth the density.
	estimating bool
	likely     side // it has only arcs
	anyLikely  bool
	density    float64
}

// A stop is a node in a route.
type stop struct {
	*node
	id         int32
	bit        uint64 // of its job
	neighbours uint64
	timely     []float64 // its curve less its fine, for each so many starts; nil without either
	bucket     int32     // its first in the sieve
	group      int32     // of its hub: its family, or 0 if the family does not matter there
}

// A side is one direction of time.
type side struct {
	windows   []window
	arcs      [][]link
	recalling [][]link // those of them along which a label's memory matters
	byFirst   []int32  // the stops in the order of their first starts
	byLeave   []int32  // and of the times from which they go on through a hub

	labels []label   // of the last search
	fronts [][]int32 // for each stop: its labels, by time
	spares [][]label // for each stop with a curve: all that the sieve has admitted
	memos  [][]memo  // for each stop: the best value so far of each memory that no other beats
}

// A window holds the times of a stop in one direction.
type window struct {
	first, last, length int64
	// Each stop that starts from leave on can follow it at once. It has no arcs to those, but goes through a hub.
	leave       int64
	entry, exit int64 // its first start as the first stop, and its last as the last
	enter, back float64
	hubless     bool // it comes after no hub
}

// A link is an arc to a stop.
type link struct {
	to          int32
	bars        bool  // the stop that it comes from has that job's bit for that job
	gap         int64 // from start to start
	first, last int64 // of the stop that it leads to
	bucket      int32 // likewise
	floor       int64 // forward: no start of the later stop is before this
	cost        float64
	shared      uint64 // the neighbours of both
}

// A label is a path up to a stop, with that stop's value.
type label struct {
	time         int64
	value        float64
	memory       uint64
	stop, parent int32
	before       float64 // its value without that stop
}

type memo struct {
	memory uint64
	value  float64
}

const forward, backward = 0, 1

func (r *routes) bytes() int { return 300*r.arcs + 300*len(r.sides[forward].labels) + 32*len(r.floors) }

func (r *routes) size() int {
	if r.work > 0 {
		return r.work
	}
	return 20 * r.estimate
}

// start returns that of a stop at a time of one direction, in real time.
func (s *stop) start(direction int, time int64) int64 {
	if direction == backward {
		time = -time - s.length
	}
	return time + s.paused
}

// own returns what a stop earns at a time of one direction. Where waiting can gain, that is the best
// within the spacing.
func (r *routes) own(direction int, index int32, time int64) float64 {
	switch s := &r.stops[index]; {
	case s.timely == nil:
		return r.values[index]
	case direction == forward && s.Curve == nil:
		return r.values[index] - s.fine(time+s.paused+s.length)
	default:
		return r.values[index] + s.timely[(s.start(direction, time)-s.first)/r.spacing]
	}
}

// wait returns a label at the next time at which its stop earns more. What a stop earns rises, and then falls for good.
func (r *routes) wait(direction int, l label) (later label, gains bool) {
	s := &r.stops[l.stop]
	now := (s.start(direction, l.time) - s.first) / r.spacing
	for cell, step := now, int64(1-2*direction); cell >= 0 && cell < int64(len(s.timely)) &&
		s.timely[cell] >= s.timely[now]; cell += step {
		if s.timely[cell] == s.timely[now] {
			continue
		}
		l.time, l.value = s.first+cell*r.spacing-s.paused, l.value+s.timely[cell]-s.timely[now]
		if direction == backward {
			l.time = -(l.time + r.spacing - r.step) - s.length
		}
		return l, true
	}
	return l, false
}

// arrive returns the start of a stop after an arc from a label, which is beyond its window if there is none.
func (r *routes) arrive(direction int, from *label, a *link) int64 {
	w := &r.sides[direction].windows[a.to]
	time := max(from.time+a.gap, w.first)
	if direction == forward {
		time = max(time, a.floor)
	} else if -from.time-r.stops[from.stop].length < a.floor {
		return never
	}
	if r.lane.Slew == nil || time > w.last {
		return time
	}
	return r.slew(direction, from, &r.stops[a.to], time)
}

func (r *routes) slew(direction int, from *label, to *stop, time int64) int64 {
	own := &r.stops[from.stop]
	if own.Pointing == nil || to.Pointing == nil || time-from.time-own.length >= r.lane.Slew.Longest {
		return time
	}
	r.meter.Work += 150
	if direction == forward {
		return r.lane.Slew.Ready(own.Slot, from.time+own.paused+own.length, to.Slot, time+to.paused) - to.paused
	}
	return to.paused - r.lane.Slew.LatestEnd(to.Slot, to.paused-time, own.Slot, own.paused-from.time-own.length)
}

func (s *stop) waits(direction int) bool {
	return s.timely != nil && (direction == backward || s.Curve != nil)
}

func (r *routes) solve(path []visit, exact bool) (float64, []visit) {
	for k, s := range r.stops {
		r.values[k], r.visits[k] = r.best(s.id, s.node)
	}
	before := r.meter.Work
	r.estimating = !exact && (r.work == 0 && r.arcs > tuning.manyArcs || r.work > tuning.cheapSearch*len(r.stops))
	if r.estimating && !r.anyLikely {
		r.chooseLikely()
	}
	best, last := r.search(forward)
	r.estimated = r.estimated || r.estimating
	r.meter.Work += int64(30 * len(r.stops))
	first := len(path)
	for ; last != none; last = r.sides[forward].labels[last].parent {
		l := r.sides[forward].labels[last]
		v, s := r.visits[l.stop], &r.stops[l.stop]
		if len(s.holds) == 0 {
			v.first, v.last, v.end = l.time+s.paused, l.time+s.paused, l.time+s.paused+s.length
		}
		path = append(path, v)
	}
	slices.Reverse(path[first:])
	if r.estimating {
		r.estimate = int(r.meter.Work - before)
	} else {
		r.work, r.anyLikely = int(r.meter.Work-before), false
	}
	r.measureDensity(path[first:])
	return best, path
}

// measureDensity moves it toward what a path earns in each unit of time.
func (r *routes) measureDensity(path []visit) {
	var earned, taken float64
	for k := 1; k < len(path); k++ {
		a, b := &r.nodes[path[k-1].node], &r.nodes[path[k].node]
		earned += r.worths[path[k].node].value - b.fine(path[k].end) - float64(r.lane.Arc(a.Family, b.Family))
		taken += float64(min(path[k].end-path[k-1].end, b.length+r.lane.Trip(a.Family, b.Family)))
	}
	r.density = (cmp.Or(r.density, earned/max(taken, 1)) + max(earned/max(taken, 1), 0)) / 2
}
