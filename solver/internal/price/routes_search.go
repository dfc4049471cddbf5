package price

import (
	"math"
	"slices"
)

// One search of routes: how labels open, wait in order of time, and go on along arcs.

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
