package clauses

import (
	"cmp"
	"slices"
)

// A demand takes an amount of a capacity from its start to its end, which are at least a length apart.
type demand struct {
	on             view
	start, end     point
	length, amount int64
}

// mirrored returns some demands with time running backward.
func mirrored(demands []demand) []demand {
	mirror := slices.Clone(demands)
	for k, d := range demands {
		mirror[k].start, mirror[k].end = d.end.neg(), d.start.neg()
	}
	return mirror
}

// A ranking keeps some items in the order of keys that change little from one call to the next.
type ranking []ranked

type ranked struct {
	key  int64
	item int
}

func newRanking(count int) ranking {
	r := make(ranking, count)
	for k := range r {
		r[k].item = k
	}
	return r
}

// sort moves each item to its place, unless that turns out to be more work than a full sort.
func (r ranking) sort() {
	for k, moves := 1, 0; k < len(r); k++ {
		at, own := k, r[k]
		for ; at > 0 && r[at-1].key > own.key; at-- {
			r[at] = r[at-1]
		}
		r[at], moves = own, moves+k-at
		if moves > 32*len(r) {
			slices.SortStableFunc(r, func(a, b ranked) int { return cmp.Compare(a.key, b.key) })
			return
		}
	}
}

// A timetable keeps a capacity by the compulsory parts of its demands: the times from their last starts to their
// first ends (Schutt and others, 2011).
type timetable struct {
	capacity     int64
	sides        [2][]demand // as they are, and mirrored
	starts, ends ranking     // of the compulsory parts
	parts        []part
	profile      []part // the stretches in which some demand could be too much
	heaviest     int64
}

// A part takes an amount for some time.
type part struct{ from, to, amount int64 }

func (p part) mirrored() part { return part{-p.to, -p.from, p.amount} }

func (e *engine) addTimetable(demands []demand, capacity int64) {
	t := &timetable{capacity: capacity, sides: [2][]demand{demands, mirrored(demands)},
		starts: newRanking(len(demands)), ends: newRanking(len(demands)), parts: make([]part, len(demands))}
	var views []view
	for _, d := range demands {
		views, t.heaviest = append(views, d.on, d.start.view.neg(), d.end.view), max(t.heaviest, d.amount)
	}
	e.register(t, costly, views...)
}

func (t *timetable) propagate(e *engine) bool {
	e.meter.Work += int64(25 * len(t.parts))
	if !t.build(e) {
		return false
	}
	for side := 0; side < 2 && len(t.profile) > 0; side++ {
		for k := range t.parts {
			if !t.push(e, t.sides[side], k) {
				return false
			}
		}
		slices.Reverse(t.profile)
		for k, p := range t.profile {
			t.profile[k] = p.mirrored()
		}
		for k, p := range t.parts {
			t.parts[k] = p.mirrored()
		}
	}
	return true
}

// build makes the profile, and reports false if it is too high.
func (t *timetable) build(e *engine) bool {
	for k, d := range t.sides[0] {
		t.parts[k] = part{from: e.most(d.start), to: e.least(d.end)}
		if t.parts[k].from < t.parts[k].to && e.isTrue(d.on) {
			t.parts[k].amount = d.amount
		}
	}
	for k := range t.parts {
		t.starts[k].key, t.ends[k].key = t.parts[t.starts[k].item].from, t.parts[t.ends[k].item].to
	}
	t.starts.sort()
	t.ends.sort()
	t.profile = t.profile[:0]
	var since, height int64
	for started, ended := 0, 0; ended < len(t.ends); {
		time, change := t.ends[ended].key, -t.parts[t.ends[ended].item].amount
		if started < len(t.starts) && t.starts[started].key < time {
			time, change = t.starts[started].key, t.parts[t.starts[started].item].amount
			started++
		} else {
			ended++
		}
		if change == 0 {
			continue
		}
		if time > since && height > t.capacity {
			from, middle := len(e.stored), since+(time-since)/2
			t.cover(e, t.sides[0], part{middle, middle + 1, height}, t.capacity)
			return e.exclude(always, from)
		}
		if time > since && height > 0 && height+t.heaviest > t.capacity {
			t.profile = append(t.profile, part{since, time, height})
		}
		since, height = time, height+change
	}
	return true
}

// push starts a demand after each stretch that has no room for it, and that it cannot end before.
func (t *timetable) push(e *engine, demands []demand, index int) bool {
	d, own := &demands[index], t.parts[index]
	start := e.least(d.start)
	if e.isFalse(d.on) || own.amount > 0 && start == own.from && d.start.view == d.end.view {
		return true
	}
	first, _ := slices.BinarySearchFunc(t.profile, start+1, func(p part, time int64) int {
		return cmp.Compare(p.to, time)
	})
	for _, p := range t.profile[first:] {
		end := e.least(d.end)
		if p.from >= end || e.isFalse(d.on) {
			break
		}
		if p.amount+d.amount <= t.capacity || own.amount > 0 && own.from <= p.from && p.to <= own.to {
			continue
		}
		if d.length == 0 { // it may lie inside the stretch, if it takes no time
			p.to = min(p.to, end)
		}
		p.to = min(p.to, max(e.most(d.start), p.from)+1)
		p.from = min(p.to, end) - 1
		from := len(e.stored)
		t.cover(e, demands, p, t.capacity-d.amount)
		e.stored = append(e.stored, d.end.atLeast(p.from+1))
		if !e.infer(d.start.atLeast(p.to), from) {
			return false
		}
	}
	return true
}

// cover stores the reasons why the compulsory parts take more than some room throughout a stretch of the profile.
func (t *timetable) cover(e *engine, demands []demand, stretch part, room int64) {
	spare := stretch.amount - room - 1
	for k, p := range t.parts {
		switch d := &demands[k]; {
		case p.amount == 0 || p.from > stretch.from || p.to < stretch.to:
		case p.amount <= spare:
			spare -= p.amount
		default:
			e.stored = append(e.stored, d.on.holds(), d.start.atMost(stretch.from), d.end.atLeast(stretch.to))
		}
	}
	e.meter.Work += int64(2 * len(t.parts))
}
