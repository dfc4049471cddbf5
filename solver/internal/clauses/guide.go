package clauses

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/shared"
)

// What passes between the encoding and the shared state: plans, narrowed slots and prices.

// plan returns the one that all decisions have fixed.
func (c *encoding) plan() model.Plan {
	var running []*interval
	for k := range c.intervals {
		if c.isTrue(c.intervals[k].on) {
			running = append(running, &c.intervals[k])
		}
	}
	slices.SortStableFunc(running, func(a, b *interval) int {
		return cmp.Or(cmp.Compare(c.least(a.start), c.least(b.start)), cmp.Compare(c.least(a.rank), c.least(b.rank)))
	})
	plan := make(model.Plan, len(running))
	for k, v := range running {
		plan[k] = model.Run{Slot: v.index, Machine: v.machine, Start: c.least(v.start),
			Length: c.least(v.end) - c.least(v.start)}
	}
	c.m.AssignMachines(plan)
	return plan
}

// guide sets the phases to those of a plan, or to good guesses without one, and writes the script.
func (c *encoding) guide(plan model.Plan) (phases []int64) {
	starts, chosen := make([]int64, len(c.intervals)), make([]bool, len(c.intervals))
	prefer := func(v view, value int64) { c.choices[v/2].phase = value }
	for k, v := range c.intervals {
		starts[k] = v.Release
		if v.Curve != nil {
			starts[k] = v.Curve.Peak(v.Release, v.Latest)
		}
		prefer(v.on, 0)
		prefer(v.extra.view, v.Extra*int64(cmp.Compare(v.Rate, 0)))
	}
	for _, own := range c.jobs {
		prefer(own.on, int64(1-min(len(plan), 1)))
	}
	for _, r := range plan {
		own := c.jobs[c.m.Slots[r.Slot].Job]
		prefer(own.on, 1)
		for k := own.first; k < own.end; k++ {
			v := &c.intervals[k]
			starts[k] = r.Start
			if v.index == r.Slot && (v.machine == r.Machine || v.machine == none) {
				chosen[k] = true
				prefer(v.on, 1)
				prefer(v.extra.view, r.Length-v.Duration)
			}
		}
	}
	for k, v := range c.intervals {
		prefer(v.start.view, starts[k])
	}
	for _, p := range c.pairs {
		prefer(p.order, int64(max(cmp.Compare(starts[p.second], starts[p.first]), 0)))
	}
	c.writeScript(starts, chosen)
	for _, own := range c.choices {
		phases = append(phases, own.phase)
	}
	c.meter.Spend(400*len(c.intervals) + 40*len(c.choices))
	return phases
}

// writeScript decides the jobs, the richest first, then their intervals, their neighbours and their times.
func (c *encoding) writeScript(starts []int64, chosen []bool) {
	c.script, c.cursor = c.script[:0], 0
	worth, order := make([]float64, len(c.intervals)), make([]int, len(c.intervals))
	for k, v := range c.intervals {
		_, most := v.Range()
		worth[k], order[k] = float64(most)/float64(v.Duration+c.m.Grain), k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(worth[b], worth[a]) })
	for _, k := range order {
		if chosen[k] {
			c.script = append(c.script, step{c.jobs[c.intervals[k].Job].on &^ 1, toPhase},
				step{c.intervals[k].on &^ 1, toPhase})
		}
	}
	for _, k := range order {
		c.script = append(c.script, step{c.intervals[k].on, toTrue})
	}
	for _, own := range c.circuits {
		c.scriptCircuit(own, starts, chosen)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(starts[a], starts[b]) })
	for _, k := range order {
		v, kind := &c.intervals[k], toLeast
		if v.Curve != nil {
			kind = byHalves
		}
		c.script = append(c.script, step{v.start.view, kind}, step{v.extra.view, byHalves})
	}
	for _, p := range c.pairs {
		c.script = append(c.script, step{p.order, toPhase})
	}
}

// scriptCircuit takes the arcs of the guiding plan first, and then those that leave the least time unused.
func (c *encoding) scriptCircuit(own *circuit, starts []int64, chosen []bool) {
	tour := slices.DeleteFunc(slices.Clone(own.members), func(k int) bool { return !chosen[k] })
	slices.SortStableFunc(tour, func(a, b int) int { return cmp.Compare(starts[a], starts[b]) })
	next, last := map[int]int{}, none
	for _, k := range append(tour, none) {
		next[last], last = k, k
	}
	arcs := make([]ranked, len(own.arcs))
	for index, a := range own.arcs {
		arcs[index], c.choices[a.taken/2].phase = ranked{model.Never, index}, 0
		if to, known := next[a.from]; known && to == a.to && len(tour) > 0 {
			arcs[index].key, c.choices[a.taken/2].phase = -1, 1
		} else if a.from != none && a.to != none {
			arcs[index].key = max(starts[a.to]-starts[a.from], 4*(starts[a.from]-starts[a.to]))
		}
	}
	slices.SortStableFunc(arcs, func(a, b ranked) int { return cmp.Compare(a.key, b.key) })
	for _, a := range arcs {
		c.script = append(c.script, step{own.arcs[a.item].taken, toTrue})
	}
	c.meter.Spend(200 * len(arcs))
}

// narrow takes over the slots of a narrowed form of the model.
func (c *encoding) narrow(m *model.Model) {
	for k := range c.intervals {
		v := &c.intervals[k]
		s := &m.Slots[v.index]
		c.state(v.start.atLeast(s.Release))
		c.state(v.start.atMost(s.Latest))
		c.state(v.end.atMost(s.Deadline))
	}
	for j, own := range c.jobs {
		if m.Jobs[j].Required {
			c.state(own.on.holds())
		}
	}
	c.meter.Spend(30 * len(c.intervals))
}

// addPrices adds the row: objective + the prices of the jobs that are left out <= the prices' bound. It scales them to
// whole numbers, and rounds so that the row only gets weaker.
func (c *encoding) addPrices(p *shared.Prices) *linear {
	size := max(math.Abs(p.Bound), math.Abs(float64(c.lower[c.objective])), math.Abs(float64(c.upper(c.objective))), 1)
	scale := min(math.Exp2(math.Floor(math.Log2(0x1p56/size/float64(len(c.jobs)+1)))), 1<<10)
	if scale < 1 {
		return nil
	}
	row := sum{limit: int64(math.Ceil(p.Bound * scale))}
	row.add(point{view: c.objective}, int64(scale))
	for j, price := range p.Jobs {
		row.addIf(c.jobs[j].on.neg(), int64(min(max(price, 0), 4*size)*scale))
	}
	return c.addLinear(row, always)
}
