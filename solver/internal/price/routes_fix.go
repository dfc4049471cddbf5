package price

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"prizecut/internal/model"
)

// What routes tell about the rest of a path: completion bounds, and the starts that no better plan has.

// A rest is what a path can earn after a stop which starts by some time, and the jobs that it remembers there.
type rest struct {
	until       int64
	value, most float64 // most is the highest value of this one and the later ones
	memory      uint64
}

// rests returns those of each stop from the last search in the mirror, the latest first.
func (r *routes) rests() [][]rest {
	d, all := &r.sides[backward], make([][]rest, len(r.stops))
	for k, front := range d.fronts {
		most, labels := math.Inf(-1), d.spares[k]
		slices.SortFunc(labels, func(a, b label) int { return cmp.Compare(a.time, b.time) })
		for n := 0; n < len(front) && r.stops[k].Curve == nil; n++ {
			labels = append(labels, d.labels[front[n]])
		}
		for _, l := range labels {
			most = max(most, l.before)
			all[k] = append(all[k], rest{-l.time - r.stops[k].length, l.before, most, l.memory &^ r.stops[k].bit})
		}
	}
	return all
}

// restAt returns the most that a path can earn after a start without any barred job, or less than
// some value if it is so.
func restAt(rests []rest, start int64, barred uint64, least float64) float64 {
	const maxSteps = 48
	low, high := 0, len(rests)
	for low < high {
		if middle := (low + high) / 2; rests[middle].until >= start {
			low = middle + 1
		} else {
			high = middle
		}
	}
	best := math.Inf(-1)
	for k := low - 1; k >= 0 && rests[k].most > best; k-- {
		if rests[k].most < least || barred == 0 || low-k > maxSteps {
			return rests[k].most
		}
		if rests[k].memory&barred == 0 {
			best = max(best, rests[k].value)
		}
	}
	return best
}

func (r *routes) completion() completion {
	rests, first := r.rests(), r.stops[0].id
	dense, paused := make([]int, r.stops[len(r.stops)-1].id-first+1), make([]int64, len(r.stops))
	for k, s := range r.stops {
		dense[s.id-first], paused[k] = k, s.paused
	}
	return func(node int32, start, _ int64, barred uint64, least float64) float64 {
		k := dense[node-first]
		return restAt(rests[k], start-paused[k], barred, least)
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
	r.estimating = false
	r.search(backward)
	rests := r.rests()
	for k := range r.stops {
		s, useful := &r.stops[k], make([]bool, len(ahead.arcs[k]))
		first, last, least := model.Never, -model.Never, math.Inf(1)
		for _, index := range ahead.fronts[k] {
			l := &ahead.labels[index]
			loss := best - l.value - restAt(rests[k], l.time, l.memory&^s.bit, best-l.value-gap)
			if loss > gap {
				continue
			}
			first, least = min(first, l.time), min(least, loss)
			last = max(last, l.time, lastStart(rests[k], gap-best+l.value))
			for n := range ahead.arcs[k] {
				a := &ahead.arcs[k][n]
				if useful[n] || a.bars && l.memory&r.stops[a.to].bit != 0 {
					continue
				}
				time := r.arrive(forward, l, a)
				useful[n] = time <= ahead.windows[a.to].last &&
					best-l.value+a.cost-r.most(a.to, time)-restAt(rests[a.to], time, 0, 0) <= gap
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

// most returns what a stop can earn from some time on.
func (r *routes) most(index int32, time int64) float64 {
	if s := &r.stops[index]; s.Curve != nil {
		return r.values[index] + s.peak(time+s.paused, s.last)
	}
	return r.own(forward, index, time)
}

// lastStart returns that of the last rest which loses no more than is spare. A fine takes nothing off for a later
// start, since a label also stands for later ones whose paths earned more before they paid it.
func lastStart(rests []rest, spare float64) int64 {
	k := sort.Search(len(rests), func(k int) bool { return spare+rests[k].most >= 0 })
	return rests[min(k, len(rests)-1)].until
}
