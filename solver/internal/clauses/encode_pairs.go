package clauses

import (
	"cmp"
	"slices"

	"prizecut/internal/model"
)

// What keeps runs apart: an order for each two that cannot overlap, and capacities.

// A pair of intervals has a condition under which the first is the earlier.
type pair struct {
	first, second int
	order         view
}

// machineOf returns that of one of an interval's seats, or none in a pool.
func (c *encoding) machineOf(v *interval, seat *model.Seat) int {
	return c.m.MachineOf(model.Run{Slot: v.index, Machine: v.machine}, seat)
}

// lag returns the least time from the end of one interval to the start of a later one, and whether they need an order.
func (c *encoding) lag(a, b *interval) (lag int64, ordered bool) {
	return c.m.Lag(a.Slot, b.Slot, a.machine == b.machine && a.machine != none)
}

// place returns that of an interval's job, or 0.
func (c *encoding) place(k int) int {
	if c.places == nil {
		return 0
	}
	return c.places[c.intervals[k].Job]
}

// addPairs orders the intervals that come near each other on a machine or on a resource.
func (c *encoding) addPairs() {
	type reach struct {
		from, to int64
		interval int
	}
	groups := make([][]reach, len(c.m.Machines)+len(c.m.Resources))
	for k := range c.intervals {
		v := &c.intervals[k]
		for seat := range v.Seats {
			own := reach{v.Release - seat.Paused, v.Deadline - seat.Paused, k}
			if l := &c.m.Lanes[seat.Lane]; l.Pairs && l.Setups != nil {
				own.to += l.Setups.Largest
			}
			if machine := c.machineOf(v, seat); machine != none {
				groups[machine] = append(groups[machine], own)
			}
		}
		for _, h := range v.Holds {
			group := &groups[len(c.m.Machines)+h.Resource]
			*group = append(*group, reach{v.Release - h.Before, v.Deadline + h.After, k})
		}
	}
	near, count := make([][]int32, len(c.intervals)), 0
	for _, group := range groups {
		slices.SortStableFunc(group, func(a, b reach) int { return cmp.Compare(a.from, b.from) })
		for k, a := range group {
			for n := k + 1; n < len(group) && group[n].from <= a.to; n++ {
				first, second := min(a.interval, group[n].interval), max(a.interval, group[n].interval)
				c.meter.Spend(40)
				if _, ordered := c.lag(&c.intervals[first], &c.intervals[second]); ordered {
					near[first], count = append(near[first], int32(second)), count+1
				}
			}
			c.reserve(count / 2)
		}
	}
	for first, others := range near {
		slices.Sort(others)
		for _, second := range slices.Compact(others) {
			c.addPair(first, int(second))
		}
		c.reserve(0)
	}
}

func (c *encoding) addPair(first, second int) {
	a, b := &c.intervals[first], &c.intervals[second]
	if a.Job == b.Job {
		return
	}
	ahead, _ := c.lag(a, b)
	behind, _ := c.lag(b, a)
	var order view
	mayLead, mayFollow := c.least(a.end)+ahead <= c.most(b.start), c.least(b.end)+behind <= c.most(a.start)
	if c.place(first) > 0 && c.place(second) > 0 {
		mayLead, mayFollow = mayLead && c.place(first) < c.place(second), mayFollow && c.place(first) > c.place(second)
	}
	switch {
	case mayLead && mayFollow:
		order = c.newCondition()
		c.choices[order/2].scope, c.pairs = [2]view{a.on, b.on}, append(c.pairs, pair{first, second, order})
	case mayLead:
		order = always
	case mayFollow:
		order = never
	default:
		c.require(a.on.neg().holds(), b.on.neg().holds())
		return
	}
	if l := &c.m.Lanes[a.Lane]; !l.Simple || l.Whole() || len(a.With) > 0 {
		c.orders[[2]int{first, second}] = order
	}
	c.precede(a.end.plus(ahead), b.start, order)
	c.precede(b.end.plus(behind), a.start, order.neg())
	if a.rank.view != zero && b.rank.view != zero {
		c.precede(a.rank.plus(1), b.rank, order)
		c.precede(b.rank.plus(1), a.rank, order.neg())
	}
}

// before returns the condition under which one interval is earlier than another on their machine, if both run.
func (c *encoding) before(a, b int) view {
	if a > b {
		return c.before(b, a).neg()
	}
	if order, known := c.orders[[2]int{a, b}]; known {
		return order
	}
	if c.intervals[a].Release <= c.intervals[b].Release {
		return always
	}
	return never
}

func (c *encoding) addCapacities() {
	machines, pools := make([][]demand, len(c.m.Machines)), make([][]demand, len(c.m.Lanes))
	resources := make([][]demand, len(c.m.Resources))
	for k := range c.intervals {
		v := &c.intervals[k]
		own := demand{v.on, v.start, v.end, v.Duration, 1}
		for seat := range v.Seats {
			if machine := c.machineOf(v, seat); machine == none {
				pools[seat.Lane] = append(pools[seat.Lane], own)
			} else {
				machines[machine] = append(machines[machine], own)
			}
		}
		for _, h := range v.Holds {
			held := demand{v.on, v.start.plus(-h.Before), v.end.plus(h.After), h.Before + v.Duration + h.After,
				h.Amount}
			resources[h.Resource] = append(resources[h.Resource], held)
		}
	}
	for _, demands := range machines {
		c.addEnergy(demands, 1)
	}
	for lane, demands := range pools {
		c.addCapacity(demands, int64(c.m.Lanes[lane].Count))
	}
	for k, demands := range resources {
		if r := &c.m.Resources[k]; r.Unary {
			c.addEnergy(demands, 1)
		} else {
			c.addCapacity(append(demands, c.shortfalls(r, demands)...), r.Capacity)
		}
	}
	c.addFleet()
}

func (c *encoding) addCapacity(demands []demand, capacity int64) {
	var total int64
	for _, d := range demands {
		total += d.amount
	}
	if total <= capacity {
		return
	}
	for _, d := range demands {
		if start := &c.choices[d.start.view/2]; d.start.view != zero {
			start.free, start.scope = true, [2]view{d.on, always}
		}
	}
	c.addTimetable(demands, capacity)
	c.addEnergy(demands, capacity)
}

// shortfalls returns a fixed demand for each time in which a resource has less than its highest capacity.
func (c *encoding) shortfalls(r *model.Resource, demands []demand) (fixed []demand) {
	time, last := model.Never, -model.Never
	for _, d := range demands {
		time, last = min(time, c.least(d.start)), max(last, c.most(d.end))
	}
	for time < last {
		capacity, until := r.LevelAt(time)
		until = min(until, last)
		if capacity < r.Capacity {
			fixed = append(fixed, demand{always, point{zero, time}, point{zero, until}, until - time,
				r.Capacity - capacity})
		}
		time = until
	}
	return fixed
}

// addFleet lets all machines together be one capacity, on which a job with links counts before it has a machine.
func (c *encoding) addFleet() {
	var demands []demand
	open, needed := false, make([]bool, len(c.m.Lanes))
	for j, own := range c.jobs {
		intervals := c.intervalsOf(j)
		if len(intervals) == 0 || len(c.m.Jobs[j].Links) == 0 || intervals[0].Lane == none {
			continue
		}
		shortest := slices.MinFunc(intervals, func(a, b interval) int { return cmp.Compare(a.Duration, b.Duration) })
		demands = append(demands, demand{own.on, own.start, own.stop, shortest.Duration, 1})
		open = open || intervals[0].machine != intervals[len(intervals)-1].machine
		for _, v := range intervals {
			needed[v.Lane] = needed[v.Lane] || shortest.Duration > 0
		}
	}
	var machines int64
	for lane, l := range c.m.Lanes {
		if needed[lane] {
			machines += int64(l.Count)
		}
	}
	if open && machines > 0 {
		c.addEnergy(demands, machines)
	}
}
