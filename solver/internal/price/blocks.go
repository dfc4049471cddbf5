package price

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/internal/util/whole"
	"prizecut/problem"
	"prizecut/solver/internal/clauses"
)

// Blocks bounds a model by ever larger blocks of time, for as long as those beat the prices. Prices are weak only on
// resources, which they let runs share in fractions. Where a machine's order matters, its time has no price.
func Blocks(w *shared.Worker) {
	ordered := func(l model.Lane) bool { return l.Ordered() || l.Whole() }
	if len(w.Model.Resources) == 0 || slices.ContainsFunc(w.Model.Lanes, ordered) {
		return
	}
	var g *guide
	for size := tuning.firstBlock; 3*size < 2*len(w.Model.Jobs); size += size / 2 {
		for g = latestGuide(w, g); g == nil; g = latestGuide(w, g) {
			w.Wait()
		}
		bound := newBlocks(g, size, w).bound(max(2*w.Work, 100*shared.Millisecond))
		w.Tighten(bound)
		if float64(bound) >= g.bound {
			return
		}
	}
}

// latestGuide returns the shared guide if its prices are of use to blocks, and else an earlier one.
func latestGuide(w *shared.Worker, earlier *guide) *guide {
	if prices := w.Prices(); prices != nil {
		if g := prices.Detail.(*guide); g.former == nil && g.margin < 1 {
			return g
		}
	}
	return earlier
}

// blocks cut the nodes of a guide into groups by time. A row that only one block counts in is kept exactly there, and
// the others keep their prices y. A plan keeps each of those others, so as in a relaxation:
//
//	value <= y * limits + the sum over the blocks of (the best value of the block's runs, less their charges).
//
// Each block also keeps all capacities among its own runs, which prices alone cannot do.
type blocks struct {
	pricing
	m      *model.Model
	w      *shared.Worker
	margin float64 // against rounding: twice the guide's, since each value here is a prize less some prices
	groups [][]node
	owners []int     // of each row: the only block that counts in it, counted from 1; or several, or 0
	shares []float64 // of each block: the price of what its own rows offer, which is its part of the guide's bound
	scale  int64     // of the blocks' values, so that a charge loses little by being rounded
}

const several = -1

// newBlocks gives each about so many jobs.
func newBlocks(g *guide, size int, w *shared.Worker) *blocks {
	own := *g.rows
	own.limits, own.sizes, own.profiles = slices.Clip(own.limits), slices.Clip(own.sizes), slices.Clip(own.profiles)
	b := &blocks{pricing: pricing{rows: &own, prices: slices.Clone(g.prices)}, m: g.m, w: w, margin: 2 * g.margin}
	nodes := slices.Clone(g.nodes)
	for _, l := range g.legs {
		if l.timed && l.machine == g.m.Lanes[l.lane].First {
			b.priceTime(l, nodes)
		}
	}
	b.divide(nodes, max(len(g.m.Jobs)/size, 2))
	b.findOwners()
	b.pricing = newPricing(b.rows, b.prices)
	least, most := g.m.ValueRange()
	b.scale = max(tuning.blockValue*int64(len(g.m.Jobs))/(most-least+1), 1)
	return b
}

// priceTime makes the machines of a leg a resource. A stretch of time costs what the best path loses by waiting it out.
func (b *blocks) priceTime(l leg, nodes []node) {
	var bounds []int64
	for _, index := range l.nodes {
		n := &nodes[index]
		n.holds = append(slices.Clip(n.holds), model.Hold{Resource: len(b.profiles), Amount: 1})
		step := max((n.deadline-n.first)/tuning.blockSteps/b.m.Grain, 1) * b.m.Grain
		for time := n.first; time < n.deadline+step; time += step {
			bounds = append(bounds, time)
		}
	}
	bounds = thinned(append(bounds, slices.Max(bounds)+1), 0)
	b.profiles = append(b.profiles, newTimeRows(len(b.limits), bounds))
	for k := range len(bounds) - 1 {
		size := float64(bounds[k+1] - bounds[k])
		b.limits, b.sizes = append(b.limits, size*float64(b.m.Lanes[l.lane].Count)), append(b.sizes, size)
		b.prices = append(b.prices, (l.rest(0, 0, bounds[k], 0, 0)-l.rest(0, 0, bounds[k+1], 0, 0))/size)
	}
	b.w.Spend(100 * len(bounds))
}

// divide makes so many groups of about equal size, by the middles of their jobs' windows. A task's jobs stay together.
func (b *blocks) divide(nodes []node, count int) {
	middles := make([]int64, len(b.m.Jobs))
	for j := range middles {
		extent := b.m.Extent(j)
		middles[j] = extent.First + extent.LastEnd
		if j > 0 && b.m.Jobs[j-1].Next == j {
			middles[j] = middles[j-1]
		}
	}
	slices.SortStableFunc(nodes, func(x, y node) int {
		return cmp.Or(cmp.Compare(middles[x.Job], middles[y.Job]), x.index-y.index)
	})
	for ; len(nodes) > 0; count-- {
		size := max(len(nodes)/count, 1)
		for size < len(nodes) && b.m.Jobs[nodes[size].Job].Task == b.m.Jobs[nodes[size-1].Job].Task {
			size++
		}
		b.groups, nodes = append(b.groups, nodes[:size]), nodes[size:]
	}
}

// findOwners also takes the price off each row that has one.
func (b *blocks) findOwners() {
	b.owners, b.shares = make([]int, len(b.prices)), make([]float64, len(b.groups))
	for k, group := range b.groups {
		claim := func(first, last int32) {
			for row := first; row <= last; row++ {
				if b.owners[row] == 0 {
					b.owners[row] = k + 1
				} else if b.owners[row] != k+1 {
					b.owners[row] = several
				}
			}
			b.w.Spend(20 + 3*int(last-first))
		}
		for _, n := range group {
			for _, t := range n.terms {
				claim(t.row, t.row)
			}
			for _, h := range n.holds {
				cells := &b.profiles[h.Resource]
				claim(cells.at(n.first-h.Before), cells.at(n.deadline+h.After-1))
			}
		}
	}
	for row, owner := range b.owners {
		if owner > 0 {
			b.shares[owner-1] += b.prices[row] * b.limits[row]
			b.prices[row] = 0
		}
	}
}

// bound gives each block so much work. The engine's share follows what the blocks so far let it expect of all.
func (b *blocks) bound(work int64) int64 {
	total, gain := float64(b.m.Base), 0.0
	for row, price := range b.prices {
		total += price * b.limits[row]
	}
	for k, group := range b.groups {
		own := float64(b.solve(group, work)) / float64(b.scale)
		total, gain = total+own, gain+b.shares[k]-own
		expected := gain * float64(len(b.groups)) / float64(k+1) / float64(b.w.Bound()-b.w.Target()+b.m.Unit)
		b.w.Promise = min(max(tuning.blockPromise*expected, 0.3), 6)
	}
	return b.m.Floor(total + b.margin)
}

// solve returns a bound on one block. Most fall to clause learning at once, and the others get prices first.
func (b *blocks) solve(group []node, work int64) int64 {
	var slots []model.Slot
	for k := range group {
		slots = append(slots, b.slot(&group[k]))
	}
	state := shared.New(b.m.Scaled(slots, b.scale))
	state.Fault = b.w.Fault
	w := b.w.On(state)
	w.Within(work/50, clauses.Run)
	if !w.Closed() && len(w.Model.Slots) > 0 {
		w.Within(work/10, Run)
		w.Within(work, clauses.Run)
	}
	return w.Bound()
}

// slot returns a node as one whose value is less its charges, and rounded up. What depends on the start is a curve.
func (b *blocks) slot(n *node) model.Slot {
	s, scale := *n.Slot, float64(b.scale)
	s.Narrow(whole.CeilDiv(n.first, b.m.Lattice)*b.m.Lattice, n.last)
	charge, slope := n.charge(b.prices)
	s.Prize, s.Rate, s.Fine = n.Prize*b.scale, n.Rate*b.scale-int64(math.Floor(slope*scale)), n.Fine*b.scale
	s.Terms = slices.DeleteFunc(slices.Clone(n.Terms), func(t model.Term) bool {
		return b.owners[b.ofRow[t.Index]] == several
	})
	var points problem.Curve
	step := max((n.last-n.first)/tuning.blockSteps/b.m.Lattice, 1) * b.m.Lattice
	for first := s.Release; first <= n.last; first += step {
		last := min(first+step-1, n.last)
		held := b.held(n.holds, last-last%b.m.Lattice, first+n.length)
		value := int64(math.Ceil(scale * (n.peak(first, last) - charge - held)))
		points = append(points, problem.Point{Start: first, Prize: value}, problem.Point{Start: last, Prize: value})
		b.w.Spend(30 + 60*len(n.holds))
	}
	s.Curve = model.NewCurve(slices.Compact(points))
	return s
}
