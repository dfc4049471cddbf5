// Package timed finds each machine's best path over a grid of time, at given prices. Lengths, lateness, curves and setups
// between neighbours are all values of its arcs. A path remembers a few of the tasks near each of its own, as ng-routes
// do, and may repeat the others.
package timed

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// A Grid holds the lanes of an instance with a Flex. Its cells are Step long. If Blur is not 0, a time may lie so much
// after the beginning of its cell, and every length is rounded in the paths' favour.
type Grid struct {
	Step, Blur int64

	in    *core.Instance
	lanes []*lane
	brief []node // that may take less than a cell, and so are in no path
	work  int64

	gains   []float64 // room for one lane at a time
	entries []entry
	labels  []label
	pulled  []entry
}

// A node is a slot in cells.
type node struct {
	slot, task  int
	first, last int // of its start
	least, most int // of its length
	end         int // its last

	group     *group
	onward    []arc // by rising changeover
	firstAs   int   // its first start as the lane's first run
	lastAs    int   // its last end as the last
	from, to  float64
	cooldown  int64
	paused    int64
	own, near memory // its task's bit, and those that it remembers

	search
}

// A group is the nodes that all others reach by the same setup.
type group struct {
	groupKey
	first, last int // of their starts
	task        int // of all of them, or -1
	slot        int // of one

	lists
}

type groupKey struct {
	family                int
	warmup, paused, opens int64
}

type arc struct {
	*group
	changeover int64
	last, task int32 // the group's, which rule most arcs out
}

type lane struct {
	nodes   []node // by falling last start
	groups  []*group
	count   int     // of the like lanes that it stands for
	warmup  int64   // the longest
	cost    float64 // of a unit of changeover
	top     []float64
	offset  int // the cell of top[0]
	bits    map[int]memory
	started []*node
}

// New returns the finest grid that has at most about so many cells in all.
func New(in *core.Instance, cells float64) *Grid {
	g := &Grid{in: in, Step: divisor(in)}
	needed := float64(in.Span) * float64(len(in.Ties.Capacities)) / 8
	families, twins := map[[2]int]bool{}, in.Twins()
	for i, slot := range in.Slots {
		if twins[slot.Lane] == 0 {
			continue
		}
		needed += float64(slot.Deadline - slot.Release - slot.Duration + 1)
		families[[2]int{slot.Lane, in.Flex().Shapes[i].Family}] = true
	}
	needed += min(needed, float64(len(families))*float64(in.Span)) / 8
	if step := int64(needed/cells) + 1; step > g.Step {
		g.Step, g.Blur = step, step-1
	}
	byLane, shared := make([][]node, len(in.Lanes)), make([]bool, len(in.Lanes))
	for i, slot := range in.Slots {
		n := g.node(i)
		for _, seat := range in.Flex().Shapes[i].Seats {
			shared[seat.Lane] = shared[seat.Lane] || seat.Lane != slot.Lane || n.least == 0
		}
		if n.least == 0 {
			g.brief = append(g.brief, n)
		} else {
			byLane[slot.Lane] = append(byLane[slot.Lane], n)
		}
	}
	for k, nodes := range byLane {
		// A run that is not in a lane's paths may shorten the way between two that are, unless setups bind all pairs.
		if len(nodes) > 0 && twins[k] > 0 {
			g.lanes = append(g.lanes, g.newLane(k, nodes, !shared[k] || in.Rules()&core.Neighbours == 0))
			g.lanes[len(g.lanes)-1].count = twins[k]
		}
	}
	return g
}

// divisor returns one of all times, on whose multiples some best path then lies.
func divisor(in *core.Instance) (step int64) {
	f := in.Flex()
	add := func(times ...int64) {
		for _, t := range times {
			if -core.NoMax/2 < t && t < core.NoMax/2 {
				step = whole.GCD(step, t)
			}
		}
	}
	for i, slot := range in.Slots {
		s := &f.Shapes[i]
		if add(slot.Release, slot.Deadline, slot.Duration, s.Extra, s.LastStart, s.Due, in.TaskOf(i).Warmup, in.TaskOf(i).Cooldown); s.Curve != nil || s.Fills != nil {
			return 1
		}
		for _, h := range in.Ties.Holds[i] {
			add(h.From, h.To)
		}
		for _, seat := range s.Seats {
			add(seat.Paused, seat.Opens, seat.First, seat.Last, f.ChangeoverUnit(seat.Lane))
		}
	}
	return max(step, 1)
}

// Cell returns that of a time.
func (g *Grid) Cell(time int64) int { return int(whole.FloorDiv(time, g.Step)) }

// Work counts the steps so far, each of about a nanosecond.
func (g *Grid) Work() int64 { return g.work }

// Whole reports whether the grid loses nothing of any slot.
func (g *Grid) Whole() bool { return g.Blur == 0 && len(g.brief) == 0 }

func (g *Grid) node(i int) node {
	slot, s := &g.in.Slots[i], &g.in.Flex().Shapes[i]
	n := node{slot: i, task: slot.Task, first: g.Cell(slot.Release), last: g.Cell(s.LastStart), least: g.Cell(slot.Duration), end: g.Cell(slot.Deadline),
		cooldown: g.in.TaskOf(i).Cooldown}
	if n.most, n.lastAs = n.least, n.end; s.Extra > 0 {
		n.most = g.Cell(slot.Duration + s.Extra + g.Blur)
	}
	return n
}

// newLane makes one with or without its setups. It goes without them too if they are too many.
func (g *Grid) newLane(index int, nodes []node, setups bool) *lane {
	f := g.in.Flex()
	slices.SortStableFunc(nodes, func(a, b node) int { return b.last - a.last })
	l, groups, families := &lane{nodes: nodes, offset: nodes[0].first, bits: map[int]memory{}}, map[groupKey]*group{}, map[int][]arc{}
	setups = setups && (f.LongestChangeover(index) > 0 || g.in.Rules()&core.Neighbours != 0)
	for k := range nodes {
		n, key := &nodes[k], groupKey{opens: -core.NoMax}
		if s := &f.Shapes[n.slot]; setups {
			seat := s.Seats[0]
			key, l.cost = groupKey{s.Family, g.in.TaskOf(n.slot).Warmup, seat.Paused, seat.Opens}, float64(f.SetupCost)
			n.firstAs, n.lastAs, n.from, n.to, n.paused = g.Cell(seat.First), g.Cell(seat.Last), l.cost*float64(seat.From), l.cost*float64(seat.To), seat.Paused
			families[s.Family] = nil
		}
		if groups[key] == nil {
			groups[key] = &group{groupKey: key, first: n.first, last: n.last, task: n.task, slot: n.slot}
			l.groups = append(l.groups, groups[key])
		}
		if n.group = groups[key]; n.group.task != n.task {
			n.group.task = -1
		}
		n.group.first, l.offset, l.warmup = min(n.group.first, n.first), min(l.offset, n.first), max(l.warmup, key.warmup)
	}
	if setups && len(families)*len(groups) > tuning.maxArcs/len(g.in.Lanes) {
		for k := range nodes {
			nodes[k] = g.node(nodes[k].slot)
		}
		return g.newLane(index, nodes, false)
	}
	for k := range nodes {
		n := &nodes[k]
		if families[n.group.family] == nil {
			families[n.group.family] = l.arcsFrom(f, index, n.slot, setups)
		}
		n.onward = families[n.group.family]
	}
	l.top = make([]float64, nodes[0].last-l.offset+1)
	g.work += 30*int64(len(families)*len(groups)) + 300*int64(len(nodes))
	return l
}

func (l *lane) arcsFrom(f *core.Flex, index, slot int, setups bool) (arcs []arc) {
	for _, to := range l.groups {
		if arcs = append(arcs, arc{group: to, last: int32(to.last), task: int32(to.task)}); setups {
			arcs[len(arcs)-1].changeover = f.Changeover(index, slot, to.slot)
		}
	}
	slices.SortStableFunc(arcs, func(a, b arc) int { return cmp.Compare(a.changeover, b.changeover) })
	return arcs
}

// Charges are what prices take from the runs of a slot.
type Charges interface {
	// Flat returns what they take from its shortest run, and from each unit by which that is longer.
	Flat(slot int) (charge, slope float64)
	// Timed takes off what depends on the time, from the gains of the starts and of the ends from some cells on. That
	// must not be negative in sum, but for slots that change a stock.
	Timed(slot, start, end int, starts, ends []float64)
}

// value writes what a node gains by each start and by each end, and reports whether it can gain anything.
func (g *Grid) value(n *node, charges Charges, always bool) bool {
	slot, s := &g.in.Slots[n.slot], &g.in.Flex().Shapes[n.slot]
	charge, slope := charges.Flat(n.slot)
	rate := float64(s.Rate) - slope
	if g.work += 20; !always && s.Fills == nil && float64(slot.Prize-max(s.Rate*s.Extra, 0))+max(rate*float64(s.Extra), 0) <= charge {
		return false
	}
	n.starts, n.ends = g.take(n.last-n.first+1), g.take(n.end-n.first-n.least+1)
	base, step := float64(s.Prize)-charge, float64(g.Step)
	if s.Extra == 0 {
		rate = 0
	} else { // a run of n cells is within Blur of their length
		base += rate*float64(int64(n.least)*g.Step-slot.Duration) + max(rate, -rate)*float64(g.Blur)
	}
	for k := range n.starts {
		n.starts[k] = base - rate*step*float64(k)
	}
	for k := 0; k < len(n.starts) && s.Curve != nil; k++ {
		n.starts[k] += float64(highest(s.Curve, max(int64(n.first+k)*g.Step, slot.Release), min(int64(n.first+k)*g.Step+g.Blur, s.LastStart)) * g.in.Parts())
	}
	for k := range n.ends {
		n.ends[k] = rate*step*float64(k) - float64(s.Penalty*max(int64(n.first+n.least+k)*g.Step-s.Due, 0))
	}
	charges.Timed(n.slot, n.first, n.first+n.least, n.starts, n.ends)
	g.work += 3 * int64(len(n.starts)+len(n.ends))
	return true
}

func highest(curve problem.Curve, first, last int64) int64 {
	if first == last {
		return curve.At(first)
	}
	_, most := curve.Between(first, last)
	return most
}

func (g *Grid) take(count int) []float64 {
	if len(g.gains)+count > cap(g.gains) {
		g.gains = make([]float64, 0, 2*cap(g.gains)+count)
	}
	g.gains = g.gains[:len(g.gains)+count]
	return g.gains[len(g.gains)-count:]
}
