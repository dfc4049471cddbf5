package clauses

import "math"

// An energy compares the work that must be done between two times with what the capacity can do, and delays a demand
// that does not fit in beside that work (edge finding). Other constraints imply it, so it rests while it finds nothing.
type energy struct {
	capacity     int64
	sides        [2][]demand
	starts, ends [2]ranking
	works, rooms []int64 // in the order of the starts
	lasts        []int64 // the last ends, likewise
	rest, rested int
}

func (e *engine) addEnergy(demands []demand, capacity int64) {
	var views []view
	var work, reach float64
	for _, d := range demands {
		views = append(views, d.on, d.start.view, d.end.view.neg())
		work += float64(d.length) * float64(d.amount)
		reach = max(reach, math.Abs(float64(e.least(d.start))), math.Abs(float64(e.most(d.end))))
	}
	if len(demands) < 3 || max(work, reach*float64(capacity)) > 1<<60 {
		return
	}
	count := len(demands)
	n := &energy{capacity: capacity, sides: [2][]demand{demands, mirrored(demands)},
		works: make([]int64, count), rooms: make([]int64, count), lasts: make([]int64, count)}
	for side := range n.sides {
		n.starts[side], n.ends[side] = newRanking(count), newRanking(count)
	}
	e.register(n, dearest, views...)
}

func (n *energy) propagate(e *engine) bool {
	const longestRest = 200
	n.rested++
	if n.rested <= n.rest && len(e.levels) > 1 {
		return true
	}
	events := len(e.trail)
	consistent := n.sweep(e, 0) && n.sweep(e, 1)
	switch n.rested = 0; {
	case !consistent:
		n.rest /= 4
	case len(e.trail) > events:
		n.rest -= n.rest / 4
	default:
		n.rest = min(n.rest+1, longestRest)
	}
	return consistent
}

func (n *energy) sweep(e *engine, side int) bool {
	demands, starts, ends := n.sides[side], n.starts[side], n.ends[side]
	for k := range demands {
		starts[k].key, ends[k].key = e.least(demands[starts[k].item].start), e.most(demands[ends[k].item].end)
	}
	starts.sort()
	ends.sort()
	var largest int64
	for k, s := range starts {
		d := &demands[s.item]
		n.works[k], n.lasts[k] = 0, e.most(d.end)
		if e.isTrue(d.on) {
			n.works[k] = d.length * d.amount
		}
		largest = max(largest, d.length*d.amount)
	}
	count, until := 0, int64(math.MinInt64)
	for _, end := range ends {
		if end.key == until || !e.isTrue(demands[end.item].on) {
			continue
		}
		until = end.key
		for count < len(starts) && starts[count].key < until {
			count++
		}
		e.meter.Spend(20 + 3*count)
		var work int64
		tightest := largest
		for k := count - 1; k >= 0; k-- {
			n.rooms[k] = largest
			if n.works[k] > 0 && n.lasts[k] <= until {
				work += n.works[k]
				n.rooms[k] = n.capacity*(until-starts[k].key) - work
				tightest = min(tightest, n.rooms[k])
			}
			if n.rooms[k] < 0 {
				from := len(e.stored)
				n.blame(e, side, k, count, starts[k].key, until+(-n.rooms[k]-1)/n.capacity, until)
				return e.exclude(always, from)
			}
		}
		if tightest < largest && !n.delay(e, side, count, until) {
			return false
		}
	}
	return true
}

// delay looks at the first demands in the order of the starts. One that starts within a stretch with some room has at
// most room/amount of its length there.
func (n *energy) delay(e *engine, side, count int, until int64) bool {
	starts, tightest := n.starts[side], 0
	for k := range count {
		if n.rooms[k] <= n.rooms[tightest] {
			tightest = k
		}
		d, room := &n.sides[side][starts[k].item], n.rooms[tightest]
		if d.length*d.amount <= room || n.works[k] > 0 && n.lasts[k] <= until || e.isFalse(d.on) {
			continue
		}
		if start := until - room/d.amount; start > e.least(d.start) {
			from := len(e.stored)
			n.blame(e, side, tightest, count, starts[tightest].key, until, until)
			e.stored = append(e.stored, d.start.atLeast(starts[tightest].key))
			if !e.infer(d.start.atLeast(start), from) {
				return false
			}
		}
	}
	return true
}

// blame stores that the demands at some places in the order of the starts, which end by some time, lie in a stretch.
func (n *energy) blame(e *engine, side, first, end int, from, to, until int64) {
	for k := first; k < end; k++ {
		if d := &n.sides[side][n.starts[side][k].item]; n.works[k] > 0 && n.lasts[k] <= until {
			e.stored = append(e.stored, d.on.holds(), d.start.atLeast(from), d.end.atMost(to))
		}
	}
	e.meter.Work += int64(4 * (end - first))
}
