package price

import (
	"math"
	"slices"
	"sort"

	"prizecut/internal/model"
	"prizecut/internal/util/queue"
	"prizecut/internal/util/whole"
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
	groups      int   // of the hubs

	values []float64 // of each stop, apart from its fine
	visits []visit
	queue  queue.Queue[label]
	hubs   []label
	work   int // of the last exact search

	// The sieve holds the best label that waits in each bucket of time of each stop, and turns away those that it beats.
	sieve []pending
	shift int // from a time to its bucket

	// An estimate follows only the likely arcs, and lets a label beat the others of its bucket if it is better once time
	// is worth the density.
	estimating bool
	likely     [][]link
	density    float64
}

// A stop is a node in a route.
type stop struct {
	*node
	id         int32
	bit        uint64 // of its job
	neighbours uint64
	bucket     int32 // its first in the sieve
	group      int32 // of its hub: its family, or 0 if the family does not matter there
}

// A side is one direction of time.
type side struct {
	windows []window
	arcs    [][]link
	byFirst []int32 // the stops in the order of their first starts
	byLeave []int32 // and of the times from which they go on through a hub

	labels []label   // of the last search
	fronts [][]int32 // for each stop: its labels, by time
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
	to     int32
	bars   bool  // the stop that it comes from has that job's bit for that job
	gap    int64 // from start to start
	floor  int64 // forward: no start of the later stop is before this
	cost   float64
	shared uint64 // the neighbours of both
}

// A label is a path up to a stop, with that stop's value.
type label struct {
	time         int64
	value        float64
	memory       uint64
	stop, parent int32
}

type pending struct {
	time   int64
	value  float64
	memory uint64
}

type memo struct {
	memory uint64
	value  float64
}

const forward, backward = 0, 1

func (r *routes) size() int { return r.work }

// own returns what a stop earns at a time of one direction. In the mirror that is the best within the spacing.
func (r *routes) own(direction int, index int32, time int64) float64 {
	s := &r.stops[index]
	if s.Fine == 0 {
		return r.values[index]
	}
	if direction == backward {
		time = max(whole.FloorDiv(-time-s.length, r.spacing)*r.spacing, s.first-s.paused)
	}
	return r.values[index] - s.fine(time+s.paused+s.length)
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
	memos := slices.DeleteFunc(d.memos[l.stop], func(m memo) bool { return m.value <= l.value && l.memory&^m.memory == 0 })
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
		d.memos[k], d.fronts[k] = d.memos[k][:0], d.fronts[k][:0]
	}
	for k := range r.sieve {
		r.sieve[k].value = math.Inf(-1)
	}
	for range r.groups {
		r.hubs = append(r.hubs, label{parent: none})
	}
	for opened, left := 0, 0; opened < len(r.stops) || r.queue.Len() > 0; {
		if opened < len(r.stops) && (r.queue.Len() == 0 || d.windows[d.byFirst[opened]].first <= r.queue.Least()) {
			for ; left < len(d.byLeave) && d.windows[d.byLeave[left]].leave <= d.windows[d.byFirst[opened]].first; left++ {
				r.joinHub(d, d.byLeave[left])
			}
			r.open(direction, d.byFirst[opened])
			opened++
			continue
		}
		_, l := r.queue.Pop()
		r.meter.Work += 70
		if d.beaten(l.stop, l.memory, l.value) || r.estimating && r.isSifted(d, &l, true) {
			continue
		}
		index, w := d.accept(l), &d.windows[l.stop]
		if l.time <= w.exit && l.value-w.back > best {
			best, last = l.value-w.back, index
		}
		r.extend(direction, &l, index)
	}
	return best, last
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
		r.push(d, label{w.entry, r.own(direction, stop, w.entry) - w.enter, r.stops[stop].bit, stop, none})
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
		next := label{time, hub.value - a.cost + r.own(direction, stop, time), r.stops[stop].bit, stop, hub.parent}
		switch {
		case r.groups > 1 && !possible || time > w.last:
		case time > w.first:
			r.push(d, next)
		case next.value > best.value:
			best = next
		}
	}
	if !math.IsInf(best.value, -1) {
		r.push(d, best)
	}
	r.meter.Spend(50 + 25*len(r.hubs))
}

func (r *routes) push(d *side, l label) {
	if r.isSifted(d, &l, false) || d.beaten(l.stop, l.memory, l.value) {
		return
	}
	if own := r.bucket(d, &l); l.value > own[1].value+r.handicap(l.time-own[1].time) {
		own[1] = pending{l.time, l.value, l.memory}
	}
	r.queue.Push(l.time, l)
}

// bucket returns that of a label, after the one before it.
func (r *routes) bucket(d *side, l *label) []pending {
	return r.sieve[int64(r.stops[l.stop].bucket)-1+(l.time-d.windows[l.stop].first)>>r.shift:][:2]
}

// handicap returns what an estimate takes off a label that is some time later than another.
func (r *routes) handicap(later int64) float64 {
	if r.estimating {
		return r.density * float64(later)
	}
	return 0
}

// isSifted reports whether the sieve has a label that beats another. That is never the label itself if it must be better.
func (r *routes) isSifted(d *side, l *label, better bool) bool {
	own := r.bucket(d, l)
	if own[0].value >= l.value && (own[0].memory&^l.memory == 0 || r.estimating && own[0].value-l.value > r.handicap(2<<r.shift)) {
		return true
	}
	lead := own[1].value + r.handicap(l.time-own[1].time) - l.value
	return (lead > 0 || lead == 0 && !better) && own[1].memory&^l.memory == 0 && (r.estimating || own[1].time <= l.time)
}

func (r *routes) extend(direction int, l *label, index int32) {
	d := &r.sides[direction]
	arcs := d.arcs[l.stop]
	if r.estimating {
		arcs = r.likely[l.stop]
	}
	r.meter.Spend(60 + 10*len(arcs))
	for k := range arcs {
		a := &arcs[k]
		to := &r.stops[a.to]
		if l.time+a.gap > d.windows[a.to].last {
			break // the arcs are in the order in which they end
		}
		memory := l.memory&a.shared | to.bit
		if a.bars && l.memory&to.bit != 0 {
			continue
		}
		if r.lane.Slew != nil && d.beaten(a.to, memory, l.value-a.cost+r.values[a.to]) { // which spares timing the slew
			continue
		}
		if time := r.arrive(direction, l, a); time <= d.windows[a.to].last {
			r.push(d, label{time, l.value - a.cost + r.own(direction, a.to, time), memory, a.to, index})
		}
	}
	// In the mirror a stop with a fine gains by waiting.
	if s := &r.stops[l.stop]; direction == backward && s.Fine > 0 {
		later := *l
		later.time = r.step - whole.FloorDiv(-l.time-s.length, r.spacing)*r.spacing - s.length
		later.value += r.own(direction, l.stop, later.time) - r.own(direction, l.stop, l.time)
		if later.time <= d.windows[l.stop].last && later.value > l.value {
			r.queue.Push(later.time, later)
		}
	}
}

func (r *routes) solve(path []visit, exact bool) (float64, []visit) {
	for k, s := range r.stops {
		r.values[k], r.visits[k] = r.best(s.id, s.node)
	}
	before := r.meter.Work
	r.estimating = !exact && len(r.likely) > 0
	best, last := r.search(forward)
	r.estimated = r.estimated || r.estimating
	r.meter.Work += int64(30*len(r.stops) + len(r.sieve))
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
	if !r.estimating {
		r.work = int(r.meter.Work - before)
		r.prepareEstimates(path[first:])
	}
	return best, path
}

// prepareEstimates follows an exact search, unless that is cheap enough.
func (r *routes) prepareEstimates(path []visit) {
	const cheap = 1500 // for each stop
	var earned, taken float64
	for k := 1; k < len(path); k++ {
		a, b := &r.nodes[path[k-1].node], &r.nodes[path[k].node]
		earned += r.worths[path[k].node].value - b.fine(path[k].end) - float64(r.lane.Arc(a.Family, b.Family))
		taken += float64(min(path[k].end-path[k-1].end, b.length+r.lane.Trip(a.Family, b.Family)))
	}
	r.density, r.likely = max(earned/max(taken, 1), 0), r.likely[:0]
	if r.work > cheap*len(r.stops) {
		r.chooseLikely()
	}
}

// A rest is the most that a path can earn after a stop which starts by some time.
type rest struct {
	until int64
	value float64
}

// rests returns those of each stop from the last search in the mirror, the latest and least first.
func (r *routes) rests() [][]rest {
	d, all := &r.sides[backward], make([][]rest, len(r.stops))
	for k, front := range d.fronts {
		for _, index := range front {
			l := &d.labels[index]
			own := rest{-l.time - r.stops[k].length, l.value - r.own(backward, int32(k), l.time)}
			if len(all[k]) == 0 || own.value > all[k][len(all[k])-1].value {
				all[k] = append(all[k], own)
			}
		}
	}
	return all
}

func restAt(rests []rest, start int64) float64 {
	if k := sort.Search(len(rests), func(k int) bool { return rests[k].until < start }); k > 0 {
		return rests[k-1].value
	}
	return math.Inf(-1)
}

func (r *routes) completion() completion {
	rests, first := r.rests(), r.stops[0].id
	dense, paused := make([]int, r.stops[len(r.stops)-1].id-first+1), make([]int64, len(r.stops))
	for k, s := range r.stops {
		dense[s.id-first], paused[k] = k, s.paused
	}
	return func(node int32, start, _ int64) float64 {
		k := dense[node-first]
		return restAt(rests[k], start-paused[k])
	}
}

// fix joins the labels of both directions. A label stands for its own start and all later ones, so a stop keeps the
// starts from its first label that is in a good path until the last start of its last such rest.
func (r *routes) fix(gap float64, keep func(node int32, first, last int64, loss float64)) {
	ahead := &r.sides[forward]
	best := 0.0
	for _, l := range ahead.labels {
		if w := &ahead.windows[l.stop]; l.time <= w.exit {
			best = max(best, l.value-w.back)
		}
	}
	r.search(backward)
	rests := r.rests()
	for k := range r.stops {
		s, useful := &r.stops[k], make([]bool, len(ahead.arcs[k]))
		first, last, least := model.Never, -model.Never, math.Inf(1)
		for _, index := range ahead.fronts[k] {
			l := &ahead.labels[index]
			loss := best - l.value - restAt(rests[k], l.time)
			if loss > gap {
				continue
			}
			first, least = min(first, l.time), min(least, loss)
			last = max(last, r.lastStart(s, l, rests[k], gap-best+l.value))
			for n := range ahead.arcs[k] {
				a := &ahead.arcs[k][n]
				if useful[n] || a.bars && l.memory&r.stops[a.to].bit != 0 {
					continue
				}
				time := r.arrive(forward, l, a)
				useful[n] = time <= ahead.windows[a.to].last && best-l.value+a.cost-r.own(forward, a.to, time)-restAt(rests[a.to], time) <= gap
			}
			r.meter.Spend(50 + 25*len(useful))
		}
		kept := ahead.arcs[k][:0]
		for n, a := range ahead.arcs[k] {
			if useful[n] {
				kept = append(kept, a)
			}
		}
		ahead.arcs[k] = kept
		if first <= last {
			keep(s.id, first+s.paused, last+s.paused, least)
		} else {
			ahead.windows[k].entry = never
		}
	}
	r.mirrorArcs()
}

// lastStart returns that at which a label's stop can lose no more than is spare, by its fine and in the rest.
func (r *routes) lastStart(s *stop, l *label, rests []rest, spare float64) int64 {
	last := l.time
	for _, own := range slices.Backward(rests) {
		if own.until < l.time {
			continue
		}
		if spare+own.value < 0 {
			break
		}
		if s.Fine > 0 {
			late := max(l.time, s.Due-s.length-s.paused)
			own.until = min(own.until, late+int64(min((spare+own.value)/float64(s.Fine), 1<<58)))
		}
		last = max(last, own.until)
	}
	return last
}
