package price

import (
	"cmp"
	"math"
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

// beaten reports whether a stop has had a label that is worth as much as another, and remembers no more.
func (d *side) beaten(stop int32, memory uint64, value float64) bool {
	for _, m := range d.memos[stop] {
		if m.value < value {
			return false
		}
		if m.memory&^memory == 0 {
			return true
		}
	}
	return false
}

// accept keeps the memos of a stop in falling order of value.
func (d *side) accept(l label) int32 {
	memos := slices.DeleteFunc(d.memos[l.stop], func(m memo) bool {
		return m.value <= l.value && l.memory&^m.memory == 0
	})
	at := 0
	for at < len(memos) && memos[at].value > l.value {
		at++
	}
	d.memos[l.stop], d.labels = slices.Insert(memos, at, memo{l.memory, l.value}), append(d.labels, l)
	d.fronts[l.stop] = append(d.fronts[l.stop], int32(len(d.labels)-1))
	return int32(len(d.labels) - 1)
}

// search takes the labels of one direction in the order of time, and returns the best path's value and last label.
func (r *routes) search(direction int) (best float64, last int32) {
	d := &r.sides[direction]
	d.labels, r.hubs, last = d.labels[:0], r.hubs[:0], none
	for k := range r.stops {
		d.memos[k], d.fronts[k], d.spares[k] = d.memos[k][:0], d.fronts[k][:0], d.spares[k][:0]
		r.bars[k] = slices.Grow(r.bars[k][:0], 2*len(d.arcs[k]))[:2*len(d.arcs[k])]
		for n := range r.bars[k] {
			r.bars[k][n] = math.Inf(-1)
		}
	}
	r.clearSieve()
	if !r.estimating && d.recalling == nil {
		r.tellArcs(d)
	}
	r.queue.begin(d.windows[d.byFirst[0]].first)
	for range r.groups {
		r.hubs = append(r.hubs, label{parent: none})
	}
	for opened, left := 0, 0; opened < len(r.stops) || r.queue.waiting+r.queue.today.Len() > 0; {
		if opened < len(r.stops) && d.windows[d.byFirst[opened]].first <= r.queue.now() {
			for ; left < len(d.byLeave) &&
				d.windows[d.byLeave[left]].leave <= d.windows[d.byFirst[opened]].first; left++ {
				r.joinHub(d, d.byLeave[left])
			}
			r.open(direction, d.byFirst[opened])
			opened++
			continue
		}
		if r.queue.today.Len() == 0 {
			r.turnDay(direction)
			continue
		}
		_, l := r.queue.today.Pop()
		r.meter.Work += int64(60 + 6*len(d.memos[l.stop]))
		if d.beaten(l.stop, l.memory, l.value) {
			continue
		}
		isBest := len(d.memos[l.stop]) == 0 || l.value > d.memos[l.stop][0].value
		index, w := d.accept(l), &d.windows[l.stop]
		if l.time <= w.exit && l.value-w.back > best {
			best, last = l.value-w.back, index
		}
		r.extend(direction, &l, index, isBest)
	}
	return best, last
}

// turnDay goes on to the next, and drops its labels that have been beaten while they waited.
func (r *routes) turnDay(direction int) {
	c, d := &r.queue, &r.sides[direction]
	c.day++
	for k := range c.days[c.day] {
		l := &c.days[c.day][k]
		s, since := &r.stops[l.stop], l.time-d.windows[l.stop].first
		overtaken := !s.waits(direction) && r.isOvertaken(s.bucket, since, l.before, l.memory&^s.bit)
		if !overtaken && !d.beaten(l.stop, l.memory, l.value) {
			c.today.Push(l.time, *l)
		}
	}
	r.meter.Work += int64(5 + 20*len(c.days[c.day]))
	c.days[c.day], c.waiting = c.days[c.day][:0], c.waiting-len(c.days[c.day])
}

func (r *routes) joinHub(d *side, stop int32) {
	for _, index := range d.fronts[stop] {
		if hub, l := &r.hubs[r.stops[stop].group], d.labels[index]; hub.parent == none || l.value > hub.value {
			*hub, hub.parent = l, index
		}
	}
}

// open gives a stop its first labels: as the first of a path, and after the best of each hub.
func (r *routes) open(direction int, stop int32) {
	d := &r.sides[direction]
	w, best := &d.windows[stop], label{value: math.Inf(-1)}
	if w.entry <= w.last {
		r.push(direction, label{w.entry, -w.enter, r.stops[stop].bit, stop, none, 0})
	}
	for k := range r.hubs {
		hub := &r.hubs[k]
		if hub.parent == none || w.hubless {
			continue
		}
		a, possible := r.connect(direction, hub.stop, stop)
		time := w.first
		if direction == forward {
			time = max(time, a.floor)
		}
		next := label{time, hub.value - a.cost, r.stops[stop].bit, stop, hub.parent, 0}
		switch {
		case r.groups > 1 && !possible || time > w.last:
		case time > w.first:
			r.push(direction, next)
		case next.value > best.value:
			best = next
		}
	}
	if !math.IsInf(best.value, -1) {
		r.push(direction, best)
	}
	r.meter.Spend(50 + 25*len(r.hubs))
}

// push queues a label that is worth some value before its own stop, unless another beats it.
func (r *routes) push(direction int, l label) {
	d := &r.sides[direction]
	r.meter.Work += 15
	if !r.admit(r.stops[l.stop].bucket, l.time-d.windows[l.stop].first, l.value, l.memory&^r.stops[l.stop].bit) {
		return
	}
	l.before, l.value = l.value, l.value+r.own(direction, l.stop, l.time)
	// a label that loses by its curve may have the better rest
	if direction == backward && r.stops[l.stop].Curve != nil {
		d.spares[l.stop] = append(d.spares[l.stop], l)
	}
	if !d.beaten(l.stop, l.memory, l.value) {
		r.queue.push(l)
	}
}

// extend follows the arcs from a label. One that is not the best of its stop so far needs only those
// where memory matters.
func (r *routes) extend(direction int, l *label, index int32, isBest bool) {
	d := &r.sides[direction]
	lists := d
	if r.estimating {
		lists = &r.likely
	}
	arcs, bars := lists.recalling[l.stop], r.bars[l.stop][len(d.arcs[l.stop]):]
	if isBest {
		arcs, bars = lists.arcs[l.stop], r.bars[l.stop]
	}
	floors, shift, density, tried := r.floors, r.shift&63, r.slope, 0
	for k, bar := range bars[:len(arcs)] {
		if l.value <= bar {
			continue
		}
		a := &arcs[k]
		tried++
		time := max(l.time+a.gap, a.first)
		if time > a.last {
			break // the arcs are in the order in which they end
		}
		since, value := time-a.first, l.value-a.cost
		bars[k] = floors[int64(a.bucket)+since>>shift] + density*float64(since) + a.cost
		if l.value <= bars[k] || a.bars && l.memory&r.stops[a.to].bit != 0 {
			continue
		}
		if time = r.arrive(direction, l, a); time <= a.last {
			r.push(direction, label{time, value, l.memory&a.shared | r.stops[a.to].bit, a.to, index, 0})
		}
	}
	r.meter.Spend(80 + len(arcs)/2 + 8*tried)
	if s := &r.stops[l.stop]; s.waits(direction) {
		if later, gains := r.wait(direction, *l); gains {
			r.queue.push(later)
		}
	}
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
