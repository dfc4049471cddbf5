package price

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/model"
)

// A guide is what the search by labels takes from a relaxation under some prices. It does not change.
//
// A label keeps some rows exactly, and those are tracked. The others only charge their prices, so the search finds the
// optimum of a relaxation that lies between the paths' and the model.
type guide struct {
	pricing
	m         *model.Model
	nodes     []node
	legs      []leg
	bound     float64
	margin    float64   // against rounding
	base      float64   // the value of the empty plan, with the prices of the untracked rows
	loose     []float64 // of each job
	memory    *memory
	untracked []worth // what each node pays to those rows
}

// A leg is one stretch on one machine. A plan passes through the legs in their order.
type leg struct {
	stretch
	machine int
	timed   bool // its rest depends on nothing but the end
	rest    completion
	after   func(end int64, free need) float64 // a closer one, where the paths keep the resources
	later   float64                            // the values of the best paths of all later legs
}

// track marks the rows that labels keep exactly: the jobs' and the limits', the stocks', and on a single machine those
// of unary resources and of links that only delay. Anything with a run on no machine is left out.
func (r *rows) track(m *model.Model) {
	r.tracked = make([]bool, len(r.limits))
	mark := func(cells timeRows, tracked bool) {
		for k := 0; cells.bounds != nil && k < max(len(cells.bounds)-1, 1); k++ {
			r.tracked[int(cells.first)+k] = tracked
		}
	}
	for row := range m.Jobs {
		r.tracked[row] = true
	}
	for _, row := range r.ofRow {
		r.tracked[row] = true
	}
	for k, resource := range m.Resources {
		mark(r.profiles[k], resource.Unary && len(m.Machines) == 1)
	}
	for lane, stocks := range r.stocks {
		for _, cells := range stocks {
			mark(cells, !r.arrays[lane])
		}
	}
	for k := range m.Links {
		r.keptLinks = append(r.keptLinks, isTracked(m, &m.Links[k]))
		for row := r.firstOfLink[k]; row < r.firstOfLink[k+1]; row++ {
			r.tracked[row] = r.keptLinks[k]
		}
	}
	for i := range m.Slots {
		if s := &m.Slots[i]; s.Lane == none {
			r.tracked[s.Job] = false
			for _, t := range s.Terms {
				r.tracked[r.ofRow[t.Index]] = false
			}
		}
	}
}

func isTracked(m *model.Model, l *model.Link) bool {
	lasts := func(job int) bool {
		return !slices.ContainsFunc(m.SlotsOf(job), func(s model.Slot) bool {
			return s.Lane == none || s.Own(s.Duration) == 0
		})
	}
	from, to := m.SlotsOf(l.From), m.SlotsOf(l.To)
	return len(m.Machines) == 1 && l.Max == never && lasts(l.From) && lasts(l.To) && len(from) > 0 && len(to) > 0 &&
		l.Min+from[0].Cooldown+to[0].Warmup >= 0
}

// newGuide needs a relaxation that has just been fixed.
func newGuide(r *relaxation) *guide {
	g := &guide{m: r.m, nodes: r.nodes, bound: r.bound, margin: r.margin, base: r.constant,
		loose: slices.Clone(r.loose), memory: r.memory.snapshot(),
		pricing: pricing{r.rows, slices.Clone(r.prices), slices.Clone(r.before), slices.Clone(r.worths)}}
	untracked := slices.Clone(r.prices)
	for row, tracked := range r.tracked {
		if tracked {
			untracked[row] = 0
			continue
		}
		g.base += r.prices[row] * r.limits[row]
		if row < len(r.loose) {
			g.base += r.loose[row]
		}
	}
	for _, l := range r.levels {
		g.base += l.gain(untracked) * l.most
	}
	for k := range r.nodes {
		var own worth
		for _, t := range r.nodes[k].terms {
			own = worth{own.value + untracked[t.row]*t.weight, own.rate + untracked[t.row]*t.slope}
		}
		g.untracked = append(g.untracked, own)
	}
	for _, s := range r.stretches {
		own := leg{stretch: stretch{lane: s.lane, nodes: s.nodes, best: s.best},
			rest: func(int32, int64, int64, uint64, float64) float64 { return 0 }}
		_, own.timed = s.paths.(*grid)
		if s.paths != nil {
			own.rest = s.completion()
		}
		if kept, is := s.paths.(*holds); is && !kept.failed {
			own.after = kept.after()
		}
		for k := range r.m.Lanes[s.lane].Count {
			own.machine = r.m.Lanes[s.lane].First + k
			g.legs = append(g.legs, own)
		}
	}
	slices.SortStableFunc(g.legs, func(a, b leg) int { return a.machine - b.machine })
	for k := len(g.legs) - 2; k >= 0; k-- {
		g.legs[k].later = g.legs[k+1].later + g.legs[k+1].best
	}
	r.meter.Spend(30 * len(r.nodes))
	return g
}

// A course holds what a search by labels looks up about a guide.
type course struct {
	*guide
	whole *model.Model // before any narrowing

	// Each job has a bit, in the order in which their last starts pass. A label holds so many words of them.
	ranks    []int32
	expiries []expiry
	words    int

	required []uint64 // the bits of the required jobs
	closed   []int32  // how many of the first jobs close rows
	exact    bool     // the labels keep all rules

	candidates []candidate // for each node
	further    []float64   // the highest top of it and the later nodes of its stretch
	charges    []float64   // the least that its untracked holds cost
	leads      []int64     // of each resource: the most that a hold begins ahead of its run
	falls      []bool      // of each of the model's rows: some run lowers it
}

// An expiry is the last start of a job, with the rows that it is the last to count in.
type expiry struct {
	job, leg int
	time     int64
	loss     float64 // if it has not run
	rows     []int
}

func (e *expiry) isPast(leg int, time int64) bool {
	return e.leg < leg || e.leg == leg && e.time < time
}

func newCourse(g *guide, whole *model.Model) *course {
	c := &course{guide: g, whole: whole, ranks: make([]int32, len(g.m.Jobs)), leads: make([]int64, len(g.m.Resources)),
		falls: make([]bool, len(g.m.Rows)), candidates: make([]candidate, len(g.nodes)),
		further: make([]float64, len(g.nodes)),
		charges: make([]float64, len(g.nodes))}
	for job := range g.m.Jobs {
		own := expiry{job: job, leg: none}
		if g.tracked[job] {
			own.loss = g.prices[job] + g.loose[job]
		}
		if g.tracked[job] && g.m.Jobs[job].Required {
			own.loss = math.Inf(1)
		}
		c.expiries = append(c.expiries, own)
	}
	for k := range g.legs {
		c.measure(k)
	}
	slices.SortStableFunc(c.expiries, func(a, b expiry) int { return cmp.Or(a.leg-b.leg, cmp.Compare(a.time, b.time)) })
	c.required, c.closed = make([]uint64, len(c.ranks)/64+2), make([]int32, len(c.ranks)+1)
	for rank, e := range c.expiries {
		c.ranks[e.job] = int32(rank)
		if math.IsInf(e.loss, 1) {
			c.required[rank/64] |= 1 << (rank % 64)
		}
	}
	c.placeRows()
	c.findHarmless()
	c.exact = !slices.Contains(g.tracked, false) && !slices.Contains(g.keptLinks, false) &&
		!slices.ContainsFunc(g.m.Jobs, func(j model.Job) bool { return j.Team != none }) &&
		!slices.ContainsFunc(g.m.Lanes, func(l model.Lane) bool { return l.Idle || len(l.Spans) > 0 })
	for k, l := range g.legs {
		width := c.width(k)
		for _, index := range l.nodes {
			n := &g.nodes[index]
			highest := c.ranks[n.Job]
			for _, link := range g.m.Jobs[n.Job].Links {
				highest = max(highest, c.ranks[g.m.Links[link].From])
			}
			c.words = max(c.words, int(highest)/64-c.expiredBy(k, n.first-width)/64+1)
		}
	}
	return c
}

// expiredBy counts the jobs whose last start is before some time of a leg.
func (c *course) expiredBy(leg int, time int64) int {
	count, _ := slices.BinarySearchFunc(c.expiries, 0, func(e expiry, _ int) int {
		if e.isPast(leg, time) {
			return -1
		}
		return 1
	})
	return count
}

// width returns that of a leg's layers: about half a run, but not so little that there are very many.
func (c *course) width(leg int) int64 {
	nodes := c.legs[leg].nodes
	first, middle, last := &c.nodes[nodes[0]], &c.nodes[nodes[len(nodes)/2]], &c.nodes[nodes[len(nodes)-1]]
	return max((first.length+middle.length+last.length)/6, (last.deadline-first.first)/int64(8*len(nodes)), 1)
}

func (c *course) measure(index int) {
	l, further := &c.legs[index], math.Inf(-1)
	for _, k := range slices.Backward(l.nodes) {
		n := &c.nodes[k]
		e, only := &c.expiries[n.Job], c.m.Jobs[n.Job].Machine
		if (only == none || only == l.machine-c.m.Lanes[l.lane].First) && e.isPast(index, n.last) {
			e.leg, e.time = index, n.last
		}
		value, v := c.best(k, n)
		own := &c.candidates[k]
		own.top = math.Inf(1)
		if !n.free {
			own.rest = max(l.rest(k, n.first, n.first+n.length, 0, 0), -math.MaxFloat32)
			own.top = value + n.peak(n.first, n.last) - n.fine(n.first+n.length) + own.rest
		}
		further = max(further, own.top)
		c.further[k] = further
		if slices.ContainsFunc(n.holds, func(h model.Hold) bool { return !c.isKept(h) }) {
			c.charges[k] = c.held(slices.DeleteFunc(slices.Clone(n.holds), c.isKept), v.last, v.end)
		}
		for _, h := range n.Holds {
			c.leads[h.Resource] = max(c.leads[h.Resource], h.Before)
		}
	}
}

func (c *course) isKept(h model.Hold) bool { return c.tracked[c.profiles[h.Resource].first] }

// findHarmless sets how long each such node takes. Such a node earns as much as its job can, and no
// rule misses the job elsewhere. It earns more than nothing, or the state before it would beat the
// one that it leads to.
func (c *course) findHarmless() {
	most, pauses := make([]int64, len(c.m.Jobs)), make([]bool, len(c.m.Lanes)) // a setup of the lane may pause
	for i := range c.whole.Slots {
		s := &c.whole.Slots[i]
		job := &c.whole.Jobs[s.Job]
		_, own := s.Range()
		if s.Lane == none || len(s.Terms)+len(s.With)+len(s.Changes)+len(job.Links) > 0 || job.Team != none ||
			job.Break || job.Machine != none {
			own = never
		} else if l := &c.m.Lanes[s.Lane]; !l.Thinnable() || l.Whole() || l.Idle || c.arrays[s.Lane] {
			own = never
		}
		most[s.Job] = max(most[s.Job], own)
		if s.Lane != none && s.Paused != 0 && c.m.Lanes[s.Lane].Setups != nil {
			pauses[s.Lane] = true
		}
	}
	for k, n := range c.nodes {
		own := &c.candidates[k]
		own.index, own.rank, own.takes = int32(k), c.ranks[n.Job], never
		if !n.Varies() && n.Prize >= max(most[n.Job], 1) && n.length == n.Duration && !pauses[n.Lane] &&
			!slices.ContainsFunc(n.holds, func(h model.Hold) bool { return !c.isKept(h) }) {
			own.takes = max(n.length+c.m.Reach(n.Slot), 1)
		}
	}
}

// placeRows gives each tracked row of the model to the last job that counts in it.
func (c *course) placeRows() {
	last := make([]int32, len(c.m.Rows))
	for _, n := range c.nodes {
		for _, t := range n.Terms {
			for row := t.Index; row < t.Index+c.m.Rows[t.Index].Copies; row++ {
				last[row], c.falls[row] =
					max(last[row], c.ranks[n.Job]), c.falls[row] || min(t.Weight, t.At(n.Extra)) < 0
			}
		}
	}
	for row, rank := range last {
		if c.tracked[c.ofRow[row]] {
			c.expiries[rank].rows = append(c.expiries[rank].rows, row)
		}
	}
	for rank, e := range c.expiries {
		c.closed[rank+1] = c.closed[rank] + int32(min(len(e.rows), 1))
	}
}
