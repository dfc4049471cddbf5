package price

import (
	"math"
	"slices"

	"prizecut/internal/util/queue"
	"prizecut/internal/util/whole"
)

// A grid finds the best path of a stretch whose order costs nothing. Its points cut time into cells. An arc stands for
// all runs of a node that start in one cell, has the value of the best of them, and leads to the cell
// of their first end.
type grid struct {
	*relaxation
	points []int64
	cells  ruler
	step   int64 // all starts of some best plan are multiples of this

	arcs     []arc
	firstArc []int32 // of each point
	longs    []long
	firstRun []int32 // of each point's longs
	flexible []flexible

	// Of the arcs, and then of the longs' starts and ends: the values without any prices, and with those of the holds.
	fixed, values []float64
	holds         []heldAt

	back []float64 // the best value from each point on
}

type arc struct{ node, head int32 }

// A heldAt adds a multiple of the price until some place to a value.
type heldAt struct {
	value  int32
	amount float64
	place
}

// A long stands for the runs of a node that start in one cell and are longer than they must be. They end in the cells
// from first to last, or at their full length in the next.
type long struct {
	flexible    int32
	value       int32 // the index of that of its start
	first, last int32
	full        bool
	from        int64 // its first end

	best float64 // of the paths that begin with it
	head int32
}

// A flexible holds the ends that a node can have.
type flexible struct {
	node, first int32 // the first cell
	value       int32 // the index of that cell's
	// The best ends among those in reach of the last long, the latest and best first, and the first that has been seen.
	queue []ending
	front int
	seen  int32
}

type ending struct {
	cell  int32
	value float64
}

// lastOf returns the last time of a cell.
func (g *grid) lastOf(cell int32) int64 {
	if int(cell)+1 == len(g.points) {
		return math.MaxInt64
	}
	return (whole.CeilDiv(g.points[cell+1], g.step) - 1) * g.step
}

// starts returns those of a node in a cell.
func (g *grid) starts(n *node, cell int32) (first, last int64) {
	first = max(n.first, g.points[cell])
	return first, max(min(n.last, g.lastOf(cell)), first)
}

// newGrid needs nodes in the order of their first starts, none of them shorter than the spacing.
func newGrid(r *relaxation, nodes []int32, spacing int64) *grid {
	g := &grid{relaxation: r, step: r.m.Lattice}
	g.placePoints(nodes, spacing)
	g.cells = newRuler(g.points)
	var active []int32
	var heads []int32 // of their last arcs
	for cell := range int32(len(g.points)) {
		for ; len(nodes) > 0 && r.nodes[nodes[0]].first <= g.points[cell]; nodes = nodes[1:] {
			active, heads = append(active, nodes[0]),
				append(heads, g.cells.find(r.nodes[nodes[0]].first+r.nodes[nodes[0]].length))
		}
		g.firstArc = append(g.firstArc, int32(len(g.arcs)))
		kept := 0
		for k, index := range active {
			n, head := &r.nodes[index], heads[k]
			if n.last < g.points[cell] {
				continue
			}
			first, last := g.starts(n, cell)
			for int(head)+1 < len(g.points) && g.points[head+1] <= first+n.length {
				head++
			}
			active[kept], heads[kept], kept = index, head, kept+1
			g.arcs = append(g.arcs, arc{index, head})
			g.addValue(n, n.peak(first, last)-n.fine(first+n.length), last, first+n.length)
		}
		active, heads = active[:kept], heads[:kept]
		r.meter.Spend(20 + 15*kept)
	}
	g.firstArc = append(g.firstArc, int32(len(g.arcs)))
	g.addLongs()
	g.values, g.back = slices.Clone(g.fixed), make([]float64, len(g.points)+1)
	return g
}

// placePoints puts one at each first start. The others are where runs end that start at points, or at even distances
// where a run may gain by waiting. Those keep about some spacing.
func (g *grid) placePoints(nodes []int32, spacing int64) {
	var times queue.Queue[bool] // each says whether it must be a point
	restless := false
	for _, index := range nodes {
		n := &g.nodes[index]
		times.Push(n.first, true)
		restless = restless || len(n.holds) > 0 || n.Curve != nil || n.extra > 0
	}
	var active []int32
	for times.Len() > 0 {
		time, must := times.Pop()
		if last := len(g.points) - 1; last >= 0 && (time == g.points[last] || !must && time < g.points[last]+spacing) {
			g.coarse = g.coarse || time != g.points[last]
			continue
		}
		g.points = append(g.points, time)
		for ; len(nodes) > 0 && g.nodes[nodes[0]].first <= time; nodes = nodes[1:] {
			active = append(active, nodes[0])
		}
		kept, moves := active[:0], false
		for _, index := range active {
			n := &g.nodes[index]
			if time == n.first || time <= n.last && !restless {
				times.Push(time+n.length, false)
			}
			if until := max(n.last, n.deadline*min(n.extra, 1)); time <= until {
				kept, moves = append(kept, index), moves || n.first < until
			}
		}
		active = kept
		if restless && moves {
			times.Push((whole.FloorDiv(time, spacing)+1)*spacing, true)
			g.coarse = g.coarse || spacing > g.step
		}
		g.meter.Spend(60 + 40*len(active))
	}
}

// addValue adds one that pays for a node's holds from a start until an end. Never leaves out that side.
func (g *grid) addValue(n *node, value float64, start, end int64) int32 {
	index := int32(len(g.fixed))
	g.fixed = append(g.fixed, value)
	for _, h := range n.holds {
		cells := &g.profiles[h.Resource]
		if start != never && end != never && end+h.After <= start-h.Before {
			continue
		}
		if start != never {
			g.holds = append(g.holds, heldAt{index, float64(h.Amount), cells.place(start - h.Before)})
		}
		if end != never {
			g.holds = append(g.holds, heldAt{index, -float64(h.Amount), cells.place(end + h.After)})
		}
		g.meter.Work += 60
	}
	return index
}

func (g *grid) addLongs() {
	indices := map[int32]int32{}
	for cell := range int32(len(g.points)) {
		g.firstRun = append(g.firstRun, int32(len(g.longs)))
		for _, a := range g.arcs[g.firstArc[cell]:g.firstArc[cell+1]] {
			n := &g.nodes[a.node]
			if n.extra == 0 {
				continue
			}
			if _, known := indices[a.node]; !known {
				indices[a.node] = int32(len(g.flexible))
				g.flexible = append(g.flexible, flexible{node: a.node, first: a.head, value: int32(len(g.fixed))})
				for end, last := a.head, g.cells.find(n.deadline); end <= last; end++ {
					first := max(g.points[end], n.first+n.length)
					g.addValue(n, -n.fine(first), never, first)
				}
			}
			first, last := g.starts(n, cell)
			l := long{flexible: indices[a.node], value: g.addValue(n, n.peak(first, last), last, never), first: a.head,
				from: first + n.length}
			l.last = g.cells.find(min(l.from+n.extra, n.deadline))
			if min(g.lastOf(l.last), n.deadline) > l.from+n.extra {
				l.last--
			}
			next := int(l.last) + 1
			l.full = next < len(g.points) && g.points[next] <= min(n.deadline, last+n.length+n.extra)
			g.longs = append(g.longs, l)
			g.meter.Work += 100
		}
	}
	g.firstRun = append(g.firstRun, int32(len(g.longs)))
}

func (g *grid) size() int {
	return len(g.arcs) + len(g.holds) + 4*len(g.longs) + len(g.points)
}

func (g *grid) bytes() int { return 40 * g.size() }
