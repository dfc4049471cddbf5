package price

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/model"
)

// maxHeld is the most resources that a path keeps exactly.
const maxHeld = 4

// holds finds the best path of a single machine's grid that keeps its unary resources exactly, so that those need no
// prices. It goes backward, and keeps for each cell the tails that no other beats.
//
// The resources' former prices still serve to drop the tails that no plan from the target on can have.
type holds struct {
	*grid
	earlier pricing // the former prices

	charged []float64 // the value of each arc under the former prices of its holds
	needs   []need    // of each arc: when its holds begin
	frees   []need    // and when they end
	busiest []need    // of each cell: no run that ends by then holds a resource any longer

	tails  []tail
	from   []int32 // the tails of a cell are those from the next cell's entry up to its own, the richest first
	fresh  []tail
	used   []bool // for each arc: a tail that was not too poor began with it
	work   int
	failed bool // the tails were too many, so the last solve was the grid's own
}

// A need has a time for each resource, with the former price of holding that until then.
type need struct {
	times  [maxHeld]int64
	prices [maxHeld]float64
}

// A tail is a path from some cell on, which needs each resource from some time on.
type tail struct {
	need
	value     float64
	arc, rest int32 // its first arc, or none, and the tail after that
}

func (n *need) allows(free *need) bool {
	return n.times[0] >= free.times[0] && n.times[1] >= free.times[1] && n.times[2] >= free.times[2] &&
		n.times[3] >= free.times[3]
}

// lower takes the earlier time of each resource.
func (n *need) lower(other *need) {
	for r, time := range other.times {
		if time < n.times[r] {
			n.times[r], n.prices[r] = time, other.prices[r]
		}
	}
}

// keepsHolds reports whether a model's resources are few, and all that ties its one machine's runs in time.
func keepsHolds(m *model.Model) bool {
	return len(m.Machines) == 1 && len(m.Resources) > 0 && len(m.Resources) <= maxHeld && !m.Lanes[0].Ordered() &&
		m.Lanes[0].Cost == 0 &&
		!slices.ContainsFunc(m.Resources, func(r model.Resource) bool { return !r.Unary }) &&
		!slices.ContainsFunc(m.Slots, func(s model.Slot) bool { return s.Extra > 0 })
}

// keeping returns rows in which the resources have no prices, as paths keep them for the plans from a target on.
func (r *rows) keeping(former []float64, target func() int64) *rows {
	twin := *r
	twin.former, twin.target, twin.highest = slices.Clone(former), target, slices.Clone(r.highest)
	for _, cells := range r.profiles {
		clear(twin.highest[cells.first:][:max(len(cells.bounds)-1, min(len(cells.bounds), 1))])
	}
	return &twin
}

func newHolds(g *grid) *holds {
	h := &holds{grid: g, from: make([]int32, len(g.points)+2), busiest: make([]need, len(g.points)+1)}
	h.earlier = newPricing(g.rows, g.former)
	at := func(n *need, resource int, time int64) {
		n.times[resource], n.prices[resource] = time, h.earlier.until(g.profiles[resource].place(time))
	}
	unused, forever := need{times: [maxHeld]int64{-never, -never, -never, -never}},
		need{times: [maxHeld]int64{never, never, never, never}}
	for cell := range h.busiest {
		h.busiest[cell] = unused
	}
	for cell := range int32(len(g.points)) {
		for k := g.firstArc[cell]; k < g.firstArc[cell+1]; k++ {
			n, begins, ends := &g.nodes[g.arcs[k].node], forever, unused
			first, last := g.starts(n, cell)
			for _, own := range n.holds {
				at(&begins, own.Resource, last-own.Before)
				at(&ends, own.Resource, first+n.length+own.After)
				if busiest := &h.busiest[g.arcs[k].head]; last+n.length+own.After > busiest.times[own.Resource] {
					at(busiest, own.Resource, last+n.length+own.After)
				}
			}
			h.needs, h.frees = append(h.needs, begins), append(h.frees, ends)
			h.charged = append(h.charged, g.fixed[k]-h.earlier.held(n.holds, last, first+n.length))
		}
	}
	for cell := 1; cell < len(h.busiest); cell++ {
		for r, time := range h.busiest[cell-1].times {
			if own := &h.busiest[cell]; time > own.times[r] {
				own.times[r], own.prices[r] = time, h.busiest[cell-1].prices[r]
			}
		}
	}
	g.meter.Spend(200 * len(g.arcs))
	return h
}

func (h *holds) size() int { return h.grid.size() + h.work }

func (h *holds) bytes() int { return h.grid.bytes() + 140*len(h.arcs) + 80*len(h.tails) }

func (h *holds) tailsOf(cell int32) []tail { return h.tails[h.from[cell+1]:h.from[cell]] }

// solve needs the relaxation's bound to hold all but this path.
func (h *holds) solve(path []visit, exact bool) (float64, []visit) {
	least, before, cells :=
		float64(h.target())-h.bound-(math.Abs(h.bound)+h.magnitude)*0x1p-30-0.5, h.meter.Work, int32(len(h.points))
	ahead := make([]float64, cells+1) // the best value until each cell, under the former prices
	for cell := range cells {
		ahead[cell+1] = max(ahead[cell+1], ahead[cell])
		for k := h.firstArc[cell]; k < h.firstArc[cell+1]; k++ {
			a := h.arcs[k]
			ahead[a.head] = max(ahead[a.head], ahead[cell]+h.worths[a.node].value+h.charged[k])
		}
	}
	h.used = append(h.used[:0], make([]bool, len(h.arcs))...)
	h.tails, h.from[cells] = append(h.tails[:0], tail{need: h.busiest[cells], arc: none}), 1
	for cell := cells - 1; cell >= 0; cell-- {
		h.gather(cell, least-ahead[cell])
		h.keep(cell)
		h.work = int(h.meter.Work - before)
		h.failed = h.work > tuning.maxSize
		if h.failed {
			return h.grid.solve(path, exact)
		}
	}
	if len(h.tailsOf(0)) == 0 {
		return least, path
	}
	for t := h.tailsOf(0)[0]; t.arc != none; t = h.tails[t.rest] {
		cell, _ := slices.BinarySearch(h.firstArc, t.arc+1)
		v := visit{node: h.arcs[t.arc].node}
		v.first, v.last = h.starts(&h.nodes[v.node], int32(cell-1))
		v.end = v.first + h.nodes[v.node].length
		path = append(path, v)
	}
	return max(h.tailsOf(0)[0].value, least), path
}

// gather lists the tails of a cell that reach some value, with the former price of the time that they leave to others.
func (h *holds) gather(cell int32, least float64) {
	h.fresh = h.fresh[:0]
	add := func(t tail) bool {
		t.lower(&h.busiest[cell])
		reaches := t.value+t.prices[0]+t.prices[1]+t.prices[2]+t.prices[3] >= least
		if reaches {
			h.fresh = append(h.fresh, t)
		}
		return reaches
	}
	for _, t := range h.tailsOf(cell + 1) {
		add(t)
	}
	for k := h.firstArc[cell]; k < h.firstArc[cell+1]; k++ {
		a := h.arcs[k]
		for index := h.from[a.head+1]; index < h.from[a.head]; index++ {
			if rest := &h.tails[index]; rest.allows(&h.frees[k]) {
				own := tail{rest.need, rest.value + h.worths[a.node].value + h.fixed[k], k, index}
				own.lower(&h.needs[k])
				h.used[k] = add(own) || h.used[k]
			}
		}
		h.meter.Work += int64(10 + 12*(h.from[a.head]-h.from[a.head+1]))
	}
}

// keep drops the fresh tails that a richer one beats.
func (h *holds) keep(cell int32) {
	slices.SortFunc(h.fresh, func(a, b tail) int { return cmp.Compare(b.value, a.value) })
	first := len(h.tails)
	for k := range h.fresh {
		beaten := false
		for other := first; other < len(h.tails) && !beaten; other++ {
			beaten = h.tails[other].allows(&h.fresh[k].need)
		}
		if !beaten {
			h.tails = append(h.tails, h.fresh[k])
		}
	}
	h.from[cell] = int32(len(h.tails))
	h.meter.Spend(len(h.fresh) * (100 + len(h.tails) - first))
}

func (h *holds) fix(gap float64, keep func(node int32, first, last int64, loss float64)) {
	if h.failed {
		h.used = slices.Repeat([]bool{gap >= 0}, len(h.arcs))
	}
	for cell := range int32(len(h.points)) {
		for k := h.firstArc[cell]; k < h.firstArc[cell+1]; k++ {
			if first, last := h.starts(&h.nodes[h.arcs[k].node], cell); h.used[k] {
				keep(h.arcs[k].node, first, last, 0)
			}
		}
	}
}

func (h *holds) completion() completion {
	best := math.Inf(-1)
	for cell := int32(len(h.points)) - 1; cell >= 0 && !h.failed; cell-- {
		if tails := h.tailsOf(cell); len(tails) > 0 {
			best = max(best, tails[0].value)
		}
		h.back[cell] = best
	}
	return h.grid.completion()
}

// after returns what gives the most that a path can earn after an end, with the resources free from some times on.
func (h *holds) after() func(end int64, free need) float64 {
	cells, tails, from, busiest := h.cells, slices.Clone(h.tails), slices.Clone(h.from), h.busiest
	return func(end int64, free need) float64 {
		cell := cells.find(end)
		free.lower(&busiest[cell])
		for k := from[cell+1]; k < from[cell]; k++ {
			if tails[k].allows(&free) {
				return tails[k].value
			}
		}
		return math.Inf(-1)
	}
}
