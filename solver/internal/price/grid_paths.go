package price

import (
	"math"
	"slices"
)

// The best path through a grid, and the starts that no better plan has.

func (g *grid) solve(path []visit, _ bool) (float64, []visit) {
	g.meter.Spend(100 + 3*g.size()/2 + 4*len(g.points))
	if len(g.holds) > 0 {
		copy(g.values, g.fixed)
		for k := range g.holds {
			h := &g.holds[k]
			g.values[h.value] += h.amount * g.until(h.place)
		}
	}
	for k := range g.flexible {
		f := &g.flexible[k]
		f.queue, f.front, f.seen = f.queue[:0], 0, math.MaxInt32
	}
	back, worths, best := g.back, g.worths, 0.0
	for cell := len(g.points) - 1; cell >= 0; cell-- {
		first, end := g.firstArc[cell], g.firstArc[cell+1]
		// Floats that are not negative are in the order of their bits, whose maximum takes no branch.
		values, bits := g.values[first:end], int64(math.Float64bits(best))
		for k, a := range g.arcs[first:end] {
			bits = max(bits, int64(math.Float64bits(worths[a.node].value+values[k]+back[a.head])))
		}
		best = math.Float64frombits(uint64(bits))
		for k := g.firstRun[cell]; k < g.firstRun[cell+1]; k++ {
			best = max(best, g.solveLong(&g.longs[k]))
		}
		back[cell] = best
	}
	return best, g.trace(path)
}

// ending returns what a run of a flexible node gains by ending in a cell, from some earlier end.
func (g *grid) ending(f *flexible, cell int32, from int64) float64 {
	extra := min(g.lastOf(cell), g.nodes[f.node].deadline) - from
	return g.worths[f.node].rate*float64(extra) + g.values[f.value+cell-f.first]
}

// solveLong finds the best end by a sliding maximum. The longs of a node must come from the last to the first.
func (g *grid) solveLong(l *long) float64 {
	f := &g.flexible[l.flexible]
	w, n := g.worths[f.node], &g.nodes[f.node]
	l.best = math.Inf(-1)
	if w.rate <= 0 {
		return l.best
	}
	for f.seen = min(f.seen, l.last+1); f.seen > l.first; {
		f.seen--
		own := ending{f.seen, g.ending(f, f.seen, n.first) + g.back[f.seen]}
		for len(f.queue) > f.front && f.queue[len(f.queue)-1].value <= own.value {
			f.queue = f.queue[:len(f.queue)-1]
		}
		f.queue = append(f.queue, own)
	}
	for f.front < len(f.queue) && f.queue[f.front].cell > l.last {
		f.front++
	}
	if f.front < len(f.queue) {
		l.best, l.head = f.queue[f.front].value-w.rate*float64(l.from-n.first), f.queue[f.front].cell
	}
	if next := l.last + 1; l.full {
		if value := w.rate*float64(n.extra) + g.values[f.value+next-f.first] + g.back[next]; value > l.best {
			l.best, l.head = value, next
		}
	}
	l.best += w.value + g.values[l.value]
	return l.best
}

// trace appends the best path.
func (g *grid) trace(path []visit) []visit {
	for cell := int32(0); g.back[cell] > 0; {
		next := cell + 1
		if g.back[next] < g.back[cell] {
			var v visit
			v, next = g.bestFrom(cell)
			path = append(path, v)
		}
		cell = next
	}
	return path
}

func (g *grid) bestFrom(cell int32) (v visit, head int32) {
	best := math.Inf(-1)
	for k := g.firstArc[cell]; k < g.firstArc[cell+1]; k++ {
		a := g.arcs[k]
		if value := g.worths[a.node].value + g.values[k] + g.back[a.head]; value > best {
			best, v.node, head = value, a.node, a.head
		}
	}
	isLong := false
	for _, l := range g.longs[g.firstRun[cell]:g.firstRun[cell+1]] {
		if l.best > best {
			best, v.node, head, isLong = l.best, g.flexible[l.flexible].node, l.head, true
		}
	}
	n := &g.nodes[v.node]
	v.first, v.last = g.starts(n, cell)
	v.end = v.first + n.length
	if isLong {
		v.extra, v.end = min(min(g.lastOf(head), n.deadline)-v.end, n.extra), max(v.end, g.points[head])
	}
	return v, head
}

// fix drops each arc whose best path loses more than a gap, and reports the starts of the others.
func (g *grid) fix(gap float64, keep func(node int32, first, last int64, loss float64)) {
	ahead := make([]float64, len(g.points)+1) // the best value until each point
	moved, kept := make([]int32, len(g.arcs)), int32(0)
	for cell := range int32(len(g.points)) {
		ahead[cell+1] = max(ahead[cell+1], ahead[cell])
		report := func(node int32, value float64) bool {
			loss := g.back[0] - ahead[cell] - value
			if loss <= gap {
				first, last := g.starts(&g.nodes[node], cell)
				keep(node, first, last, loss)
			}
			return loss <= gap
		}
		first := g.firstArc[cell]
		g.firstArc[cell] = kept
		for k := first; k < g.firstArc[cell+1]; k++ {
			a := g.arcs[k]
			value := g.worths[a.node].value + g.values[k]
			moved[k] = none
			// Under other prices the arc of a flexible node stands for its longs.
			if report(a.node, value+g.back[a.head]) || g.nodes[a.node].extra > 0 {
				ahead[a.head] = max(ahead[a.head], ahead[cell]+value)
				moved[k], g.arcs[kept], g.fixed[kept], g.values[kept] = kept, a, g.fixed[k], g.values[k]
				kept++
			}
		}
		for _, l := range g.longs[g.firstRun[cell]:g.firstRun[cell+1]] {
			if report(g.flexible[l.flexible].node, l.best) {
				g.spread(ahead, cell, &l)
			}
		}
		g.meter.Spend(20 + 12*int(g.firstArc[cell+1]-first))
	}
	g.arcs, g.firstArc[len(g.points)] = g.arcs[:kept], kept
	for k, h := range g.holds {
		if int(h.value) < len(moved) {
			g.holds[k].value = moved[h.value]
		}
	}
	g.holds = slices.DeleteFunc(g.holds, func(h heldAt) bool { return h.value == none })
}

// spread carries the best value until a cell to each end of one of its longs.
func (g *grid) spread(ahead []float64, cell int32, l *long) {
	f := &g.flexible[l.flexible]
	value := ahead[cell] + g.worths[f.node].value + g.values[l.value]
	for end := l.first; end <= l.last; end++ {
		ahead[end] = max(ahead[end], value+g.ending(f, end, l.from))
	}
	if next := l.last + 1; l.full {
		ahead[next] = max(ahead[next],
			value+g.worths[f.node].rate*float64(g.nodes[f.node].extra)+g.values[f.value+next-f.first])
	}
	g.meter.Work += 8 * int64(l.last-l.first)
}

func (g *grid) completion() completion {
	cells, back := g.cells, slices.Clone(g.back)
	return func(_ int32, _, end int64, _ uint64, _ float64) float64 { return back[cells.find(end)] }
}

func (g *grid) learn([]visit) bool { return false }
