package price

import (
	"math"
	"slices"
)

// What routes learn from a search: the arcs worth an estimate, and the jobs that paths must remember.

// chooseLikely lets estimates follow the arcs that the last search has had a label by, and the shortest of each stop.
func (r *routes) chooseLikely() {
	d := &r.sides[forward]
	length := func(a link, from int) float64 {
		wait := max(d.windows[a.to].first-d.windows[from].last-a.gap, 0)
		return a.cost + max(r.density, 1e-9)*float64(a.gap+wait)
	}
	used := make([][]int32, len(r.stops))
	for _, l := range d.labels {
		if l.parent != none {
			used[d.labels[l.parent].stop] = append(used[d.labels[l.parent].stop], l.stop)
		}
	}
	r.likely.arcs, r.anyLikely = make([][]link, len(r.stops)), true
	marked := make([]int, len(r.stops))
	var lengths []float64
	entries := make([][2]float64, len(r.stops)) // the two shortest arcs to each stop
	for k := range entries {
		entries[k] = [2]float64{math.Inf(1), math.Inf(1)}
	}
	for from, arcs := range d.arcs {
		for _, a := range arcs {
			own, best := length(a, from)-max(r.density, 1e-9)*float64(r.stops[from].length), &entries[a.to]
			*best = [2]float64{min(best[0], own), min(best[1], max(best[0], own))}
		}
	}
	for from, arcs := range d.arcs {
		for _, to := range used[from] {
			marked[to] = from + 1
		}
		lengths = append(lengths[:0], math.Inf(1))
		for _, a := range arcs {
			lengths = append(lengths, length(a, from))
		}
		slices.Sort(lengths)
		for _, a := range arcs {
			own := length(a, from)
			if marked[a.to] == from+1 || own <= lengths[min(tuning.likelyArcs+r.sharpness, len(arcs))] ||
				own-max(r.density, 1e-9)*float64(r.stops[from].length) <= entries[a.to][1] {
				r.likely.arcs[from] = append(r.likely.arcs[from], a)
			}
		}
		r.meter.Spend(60*len(arcs) + 5*len(used[from]))
	}
	r.tellArcs(&r.likely)
}

// updateMemory tells each stop its neighbours. The arcs of an exact search learn of them only when they are needed.
func (r *routes) updateMemory() {
	for k := range r.stops {
		s := &r.stops[k]
		s.bit, s.neighbours = r.memory.bits[s.Job], r.memory.mask(s.Job, none)
	}
	r.sides[forward].recalling, r.sides[backward].recalling = nil, nil
	if r.anyLikely {
		r.tellArcs(&r.likely)
	}
}

// tellArcs tells each arc what its two stops both remember.
func (r *routes) tellArcs(d *side) {
	d.recalling = make([][]link, len(r.stops))
	known := r.known
	for from, s := range r.stops {
		for _, job := range append(slices.Clip(r.memory.neighbours[s.Job]), s.Job) {
			known[job] = true
		}
		for k := range d.arcs[from] {
			a := &d.arcs[from][k]
			to := &r.stops[a.to]
			a.bars, a.shared = known[to.Job], 0
			for n := 0; n < len(r.memory.neighbours[to.Job]) && s.neighbours&to.neighbours != 0; n++ {
				if job := r.memory.neighbours[to.Job][n]; known[job] {
					a.shared |= r.memory.bits[job]
				}
			}
			if a.bars || a.shared&^s.bit != 0 {
				d.recalling[from] = append(d.recalling[from], *a)
			}
		}
		for _, job := range append(slices.Clip(r.memory.neighbours[s.Job]), s.Job) {
			known[job] = false
		}
		r.meter.Spend(40 * len(d.arcs[from]))
	}
}

// learn makes each job that a path returns to a neighbour of the stops in between, if those are few.
func (r *routes) learn(path []visit) (learnt bool) {
	for k, v := range path {
		job := r.nodes[v.node].Job
		between := path[k+1 : min(k+1+tuning.longestCycle, len(path))]
		again := slices.IndexFunc(between, func(other visit) bool { return r.nodes[other.node].Job == job })
		for _, other := range between[:max(again, 0)] {
			at := r.nodes[other.node].Job
			if known := len(r.memory.neighbours[at]); known < tuning.maxNeighbours && r.memory.remember(at, job) {
				learnt = learnt || len(r.memory.neighbours[at]) > known
			}
		}
	}
	return learnt
}
