package clauses

import (
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/util/whole"
)

// An encoding states a model as variables and constraints.
type encoding struct {
	*engine
	m        *model.Model
	maxBytes int64
	places   []int // of each job, or 0: those that have one run in that order. It may be nil.

	intervals []interval
	jobs      []job
	pairs     []pair
	orders    map[[2]int]view // of the pairs that a machine asks about
	circuits  []*circuit

	objective view
	costs     sum // the objective and all costs are at most the model's base
}

// An interval is a slot on one machine, or on any of a lane whose machines only count.
type interval struct {
	*model.Slot
	index, machine int
	on             view
	start, end     point
	extra          point   // its length beyond the least; 0 if it is absent
	rank           point   // its place among the runs without length at one instant
	arcCosts       []point // on each of its machines
}

// A job has some intervals. Its own times are there only if it has links.
type job struct {
	on          view
	first, end  int
	start, stop point
}

// errTooLarge unwinds an encoding that does not fit in memory.
type errTooLarge struct{}

// encode returns nil if the model takes more than so much memory.
func encode(e *engine, m *model.Model, places []int, maxBytes int64) (c *encoding) {
	defer func() {
		if cause := recover(); cause == (errTooLarge{}) {
			c = nil
		} else if cause != nil {
			panic(cause)
		}
	}()
	c = &encoding{engine: e, m: m, places: places, maxBytes: maxBytes, orders: map[[2]int]view{},
		costs: sum{limit: m.Base}}
	e.implied = map[[2]view]bool{}
	least, most := m.ValueRange()
	c.objective = e.newVariable(least, max(least, most), always)
	c.costs.add(point{view: c.objective}, 1)
	c.addJobs()
	c.addLinks()
	c.addPairs()
	c.addCapacities()
	c.addMachines()
	c.addRows()
	c.addValues()
	e.addLinear(c.costs, always)
	e.refuted = e.refuted || !e.follow(e.pending)
	e.pending = nil
	return c
}

// reserve ends the encoding unless there is memory for so many more conditions, with their edges and clauses.
func (c *encoding) reserve(conditions int) {
	const bytesPerCondition = 1200
	if int64(len(c.choices)+conditions)*bytesPerCondition > c.maxBytes {
		panic(errTooLarge{})
	}
}

// newTime returns a variable for a time, which is a multiple of the lattice.
func (c *encoding) newTime(first, last int64, presence view) point {
	step := c.m.Lattice
	first, last = whole.CeilDiv(first, step)*step, whole.FloorDiv(last, step)*step
	if first > last {
		c.require(presence.neg().holds())
	}
	v := c.newVariable(first, max(first, last), presence)
	c.steps[v/2] = step
	return point{view: v}
}

// distinct returns for each lane how many of its machines the first job may take: one if they are all alike. Each later
// job may take one more.
func distinct(m *model.Model) []int {
	counts := slices.Repeat([]int{1}, len(m.Lanes))
	for i := range m.Slots {
		s := &m.Slots[i]
		uneven := func(t model.Term) bool {
			rows := m.Rows[t.Index:][:m.Rows[t.Index].Copies]
			return slices.ContainsFunc(rows, func(r model.Row) bool { return r.Max != rows[0].Max })
		}
		if s.Lane != none && (m.Jobs[s.Job].Machine != none || slices.ContainsFunc(s.Terms, uneven)) {
			counts[s.Lane] = m.Lanes[s.Lane].Count
		}
	}
	return counts
}

func (c *encoding) addJobs() {
	pools, allowed := c.m.Pooled(), distinct(c.m)
	for j := range c.m.Jobs {
		own := job{on: always, first: len(c.intervals)}
		var lanes []int
		for i, s := range c.m.OpenSlots(j) {
			first, end := c.m.MachinesFor(s)
			if s.Lane != none && pools[s.Lane] {
				first, end = none, 0
			} else if s.Lane != none {
				end, lanes = min(end, c.m.Lanes[s.Lane].First+allowed[s.Lane]), append(lanes, s.Lane)
			}
			for machine := first; machine < end; machine++ {
				c.intervals = append(c.intervals, interval{Slot: s, index: i, machine: machine})
			}
		}
		for _, lane := range slices.Compact(lanes) {
			allowed[lane]++
		}
		own.end = len(c.intervals)
		c.reserve(2 * (own.end - own.first))
		if !c.m.Jobs[j].Required {
			own.on = c.newCondition()
		}
		var options []view
		for k := own.first; k < own.end; k++ {
			on := own.on
			if own.end-own.first > 1 {
				on = c.newCondition()
				c.implied[[2]view{on, own.on}] = true
			}
			options = append(options, on)
			c.addTimes(&c.intervals[k], on)
		}
		if len(options) != 1 {
			c.chooseOne(own.on, options)
		}
		c.jobs = append(c.jobs, own)
	}
}

func (c *encoding) addTimes(v *interval, on view) {
	c.meter.Spend(500)
	v.on, v.start = on, c.newTime(v.Release, v.Latest, on)
	v.end = v.start.plus(v.Duration)
	if v.Own(v.Duration) == 0 && v.Lane != none {
		v.rank.view = c.newVariable(0, int64(len(c.m.Jobs)), on)
	}
	if v.Extra == 0 {
		return
	}
	v.end, v.extra.view =
		c.newTime(v.Release+v.Duration, v.Deadline, on), c.newVariable(0, v.Extra/c.m.Lattice*c.m.Lattice, always)
	c.steps[v.extra.view/2] = c.m.Lattice
	c.imply(on.neg(), v.extra.atMost(0))
	for _, sign := range []int64{1, -1} {
		length := sum{limit: sign * v.Duration}
		length.add(v.end, sign)
		length.add(v.start, -sign)
		length.add(v.extra, -sign)
		c.addLinear(length, on)
	}
}

func (c *encoding) intervalsOf(job int) []interval {
	return c.intervals[c.jobs[job].first:c.jobs[job].end]
}

// timeOf returns a time of whichever interval of a job runs.
func (c *encoding) timeOf(job int, time func(*interval) point) point {
	own := c.intervalsOf(job)
	if len(own) == 1 {
		return time(&own[0])
	}
	var options, mirror []option
	first, last := model.Never, -model.Never
	for k := range own {
		p := time(&own[k])
		options, mirror = append(options, option{own[k].on, p}), append(mirror, option{own[k].on, p.neg()})
		first, last = min(first, c.least(p)), max(last, c.most(p))
	}
	result := c.newTime(first, last, c.jobs[job].on)
	c.raiseTo(result.view, options)
	c.raiseTo(result.view.neg(), mirror)
	return result
}

func (c *encoding) addLinks() {
	for j := range c.jobs {
		own, intervals := &c.jobs[j], c.intervalsOf(j)
		for _, needed := range c.m.Jobs[j].Needs {
			c.implied[[2]view{own.on, c.jobs[needed].on}] = true
			c.imply(own.on, c.jobs[needed].on.holds())
		}
		if len(c.m.Jobs[j].Links) == 0 || len(intervals) == 0 {
			continue
		}
		own.start = c.timeOf(j, func(v *interval) point { return v.start })
		own.stop = own.start.plus(intervals[0].Duration)
		if slices.ContainsFunc(intervals, func(v interval) bool {
			return v.Extra > 0 || v.Duration != intervals[0].Duration
		}) {
			own.stop = c.timeOf(j, func(v *interval) point { return v.end })
		}
	}
	for _, l := range c.m.Links {
		from, to := c.jobs[l.From], c.jobs[l.To]
		if from.first == from.end || to.first == to.end {
			continue
		}
		c.precede(from.stop.plus(l.Min), to.start, always)
		guard := always
		if l.Max < model.Never && l.Unless != none {
			guard = c.newVariable(0, 1, always)
			c.require(from.on.neg().holds(), to.on.neg().holds(), c.jobs[l.Unless].on.holds(), guard.holds())
		}
		if l.Max < model.Never {
			c.precede(to.start, from.stop.plus(l.Max), guard)
		}
	}
}

func (c *encoding) addRows() {
	type entry struct {
		on     view
		weight int64
	}
	sums, entries := make([]sum, len(c.m.Rows)), make([][]entry, len(c.m.Rows))
	for j, own := range c.jobs {
		var rows []int
		for _, v := range c.intervalsOf(j) {
			for _, t := range v.Terms {
				row := c.m.RowOf(t, v.machine)
				sums[row].add(v.extra, t.Slope)
				rows, entries[row] = append(rows, row), append(entries[row], entry{v.on, t.Weight})
			}
		}
		for _, row := range rows {
			// A weight that all intervals share is the job's, and so counts before the choice among them.
			var shared int64
			if len(entries[row]) == own.end-own.first {
				shared = slices.MinFunc(entries[row], func(a, b entry) int {
					return int(max(a.weight, -a.weight) - max(b.weight, -b.weight))
				}).weight
			}
			sums[row].addIf(own.on, shared)
			for _, en := range entries[row] {
				sums[row].addIf(en.on, en.weight-shared)
			}
			entries[row] = entries[row][:0]
		}
	}
	for row, s := range sums {
		s.limit += c.m.Rows[row].Max
		c.addSoft(s, c.m.Rows[row].Rate)
	}
}

// addSoft adds a sum for which each unit above its limit costs a rate, or which is hard if that is 0.
func (c *encoding) addSoft(s sum, rate int64) {
	most := -s.limit
	for _, t := range s.terms {
		most += t.weight * c.upper(t.view)
	}
	if rate > 0 && most > 0 {
		over := point{view: c.newVariable(0, min(most, model.Never/rate), always)}
		s.add(over, -1)
		c.costs.add(over, rate)
	}
	c.addLinear(s, always)
}

func (c *encoding) addValues() {
	for j, own := range c.jobs {
		var options []option
		for k := own.first; k < own.end; k++ {
			options = append(options, option{c.intervals[k].on, c.costOf(&c.intervals[k])})
		}
		differs := func(o option) bool { return o.view/2 != zero || o.point != options[0].point }
		if len(options) > 0 && !slices.ContainsFunc(options, differs) {
			c.costs.addIf(own.on, options[0].offset)
			continue
		}
		if !c.m.Jobs[j].Required {
			options = append(options, option{on: own.on.neg()})
		}
		c.costs.add(c.oneOf(options, always), 1)
	}
}

// costOf returns a point that is at least what an interval's run and the arcs to it take off the objective.
func (c *encoding) costOf(v *interval) point {
	parts := sum{limit: v.Prize}
	parts.add(v.extra, -v.Rate)
	if v.Fine > 0 && v.Deadline > v.Due {
		late := c.newTime(0, v.Deadline-v.Due+c.m.Grain, v.on)
		c.precede(v.end.plus(-v.Due), late, always)
		parts.add(late, v.Fine)
	}
	if v.Curve != nil {
		least, most := v.Curve.Between(v.Release, v.Latest)
		value := c.newVariable(least, most, v.on)
		c.register(&curve{v.Curve, value, v.start.view}, cheap, value, value.neg(), v.start.view, v.start.view.neg())
		parts.add(point{view: value}, -1)
	}
	for _, cost := range v.arcCosts {
		parts.add(cost, 1)
	}
	if len(parts.terms) == 0 {
		return point{zero, -parts.limit}
	}
	if t := parts.terms[0]; len(parts.terms) == 1 && t.weight == 1 && c.presence[t.view/2] == v.on {
		return point{t.view, -parts.limit}
	}
	low, high := -parts.limit, -parts.limit
	for _, t := range parts.terms {
		low, high = low+t.weight*c.lower[t.view], high+t.weight*c.upper(t.view)
	}
	cost := point{view: c.newVariable(low, high, v.on)}
	parts.add(cost, -1)
	c.addLinear(parts, v.on)
	return cost
}
