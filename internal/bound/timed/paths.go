package timed

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// The search goes back in time. A node that starts in some cell takes the best entries of the groups that can follow it.

// A Stop is a slot in a path, with the cells of its start and its end.
type Stop struct{ Slot, Start, End int }

// search is what a node holds during one.
type search struct {
	starts, ends []float64 // its gains
	floor        float64   // the value of its best entry that remembers only itself
	endings      []ending  // if it stretches: by falling cell and value, those that a start may still reach
	nextEnd      int       // the last that has not been looked at
}

type ending struct {
	cell int
	entry
}

type label struct {
	node       *node
	start, end int
	next       int32
}

// lists holds a group's entries for the starts from each cell on.
type lists struct {
	byCell  []span
	current span // for the cells before filled
	filled  int
	floor   float64 // the value of the current entry that remembers nothing
}

type span struct{ from, to int32 }

const none = -1

// Solve returns the sum of the values of the best paths, and visits their stops. Under augment it forbids their cycles
// from now on.
func (g *Grid) Solve(ctx context.Context, charges Charges, augment bool, visit func(Stop)) (total float64, err error) {
	for k := range g.brief {
		g.gains = g.gains[:0]
		if value, stop := g.bestAlone(&g.brief[k], charges); value > 0 {
			total += value
			visit(stop)
		}
	}
	var path []*node
	for _, l := range g.lanes {
		best, err := g.solve(ctx, l, charges)
		if total, path = total+float64(l.count)*best.value, path[:0]; err != nil {
			return 0, err
		}
		for at := best.label; at != none; at = g.labels[at].next {
			own := &g.labels[at]
			path = append(path, own.node)
			for range l.count {
				visit(Stop{own.node.slot, own.start, own.end})
			}
		}
		if augment {
			l.augment(path)
		}
	}
	return total, nil
}

func (g *Grid) bestAlone(n *node, charges Charges) (best float64, stop Stop) {
	if !g.value(n, charges, false) {
		return 0, stop
	}
	for a, gain := range n.starts {
		for b := a; b <= a+n.most && b < len(n.ends); b++ {
			if g.work++; gain+n.ends[b] > best {
				best, stop = gain+n.ends[b], Stop{n.slot, n.first + a, n.first + b}
			}
		}
	}
	return best, stop
}

func (g *Grid) solve(ctx context.Context, l *lane, charges Charges) (best entry, err error) {
	g.gains, g.entries, g.labels, l.started = g.gains[:0], g.entries[:0], g.labels[:0], l.started[:0]
	for _, own := range l.groups {
		if own.byCell == nil {
			own.byCell = make([]span, own.last-own.first+1)
		}
		own.current, own.filled, own.floor = span{}, own.last+1, math.Inf(-1)
	}
	best.label = none
	next, top := 0, math.Inf(-1)
	for cell := l.offset + len(l.top) - 1; cell >= l.offset; cell-- {
		for ; next < len(l.nodes) && l.nodes[next].last == cell; next++ {
			// Where there are setups, a node without gain may still be a shortcut.
			if n := &l.nodes[next]; g.value(n, charges, len(l.groups) > 1 || l.cost > 0 || n.firstAs > n.first || n.lastAs < n.end || n.onward[0].changeover > 0) {
				n.floor, n.endings, n.nextEnd, l.started = math.Inf(-1), n.endings[:0], n.end, append(l.started, n)
			}
		}
		kept := 0
		for _, n := range l.started {
			for _, e := range g.begin(l, n, cell) {
				if top = max(top, e.value); cell >= n.firstAs && e.value-n.from > best.value {
					best = entry{value: e.value - n.from, label: e.label}
				}
			}
			if n.first < cell {
				l.started[kept], kept = n, kept+1
			}
		}
		l.started, l.top[cell-l.offset], g.work = l.started[:kept], top, g.work+3+35*int64(kept)
		if cell%64 == 0 && kept > 0 && ctx.Err() != nil {
			return best, ctx.Err()
		}
	}
	return best, nil
}

// topFrom returns the value of the best path that starts in some cell or later.
func (l *lane) topFrom(cell int) float64 {
	if cell-l.offset >= len(l.top) {
		return math.Inf(-1)
	}
	return l.top[max(cell-l.offset, 0)]
}

// begin starts a node in a cell. It returns the paths from there that may beat those from later cells.
func (g *Grid) begin(l *lane, n *node, cell int) []entry {
	gain, floor, end := n.starts[cell-n.first], max(n.floor, n.group.floor), cell+n.least
	if n.most == n.least {
		gain += n.ends[cell-n.first]
		g.pull(l, n, end, floor-gain, n.near)
	} else if end = g.stretch(l, n, cell); len(g.pulled) > 0 && g.pulled[0].value+gain <= floor {
		return nil
	}
	for k := range g.pulled {
		e := &g.pulled[k]
		g.labels = append(g.labels, label{n, cell, end, e.label})
		if e.value, e.label = e.value+gain, int32(len(g.labels)-1); e.empty() {
			n.floor = max(n.floor, e.value)
		}
		e.memory = e.or(n.own)
	}
	if len(g.pulled) > 0 {
		g.record(n.group, cell)
	}
	return g.pulled
}

// stretch leaves in pulled the best way on for a node whose length is a choice, and returns its end. That remembers nothing.
func (g *Grid) stretch(l *lane, n *node, cell int) (end int) {
	for n.nextEnd = min(n.nextEnd, cell+n.most); n.nextEnd >= cell+n.least; n.nextEnd-- {
		if g.pull(l, n, n.nextEnd, math.Inf(-1), memory{}); len(g.pulled) == 0 {
			continue
		}
		e := ending{n.nextEnd, g.pulled[0]}
		e.value += n.ends[e.cell-n.first-n.least]
		for len(n.endings) > 0 && n.endings[len(n.endings)-1].value <= e.value {
			n.endings = n.endings[:len(n.endings)-1]
		}
		n.endings = append(n.endings, e)
	}
	for len(n.endings) > 0 && n.endings[0].cell > cell+n.most {
		n.endings = n.endings[1:]
	}
	if g.pulled = g.pulled[:0]; len(n.endings) == 0 {
		return 0
	}
	g.pulled = append(g.pulled, n.endings[0].entry)
	return n.endings[0].cell
}

// pull leaves in pulled the ways on from a node that ends in a cell, as far as they are worth more than a floor.
func (g *Grid) pull(l *lane, n *node, end int, floor float64, near memory) {
	if g.pulled = g.pulled[:0]; end <= n.lastAs && -n.to > floor {
		g.pulled, floor = append(g.pulled, entry{value: -n.to, label: none}), -n.to
	}
	for _, to := range n.onward {
		if g.work += 2; int(to.last) < end || int(to.task) == n.task {
			continue
		}
		cost := l.cost * float64(to.changeover)
		if g.work += 15; l.topFrom(end+g.cells(to.changeover-n.cooldown-l.warmup))-cost <= floor {
			break
		}
		start := end + g.cells(max(to.changeover-n.cooldown-to.warmup, 0)+max(to.paused-n.paused, 0))
		if to.opens > -core.NoMax {
			start = max(start, g.cells(to.opens+to.changeover))
		}
		for _, e := range g.from(to.group, start) {
			if e.value -= cost; e.value <= floor {
				break
			} else if !e.and(n.own).empty() {
				continue
			}
			e.memory, g.work = e.and(near), g.work+10
			if g.pulled, _ = insert(g.pulled, e); e.empty() {
				floor = e.value
			}
		}
	}
}

// cells returns how many a length spans at least.
func (g *Grid) cells(length int64) int {
	if length = max(length, 0); g.Step == 1 {
		return int(length)
	}
	return int(length / g.Step)
}

// from returns the entries of a group's starts from some cell on.
func (g *Grid) from(own *group, cell int) []entry {
	if cell > own.last {
		return nil
	} else if cell < own.filled {
		return g.entries[own.current.from:own.current.to]
	}
	at := own.byCell[cell-own.first]
	return g.entries[at.from:at.to]
}

// record adds what has been pulled to a group's entries from a cell on.
func (g *Grid) record(own *group, cell int) {
	from := len(g.entries)
	g.entries = slices.Grow(g.entries, tuning.maxEntries+1)
	list, changed := g.entries[from:], false
	list = append(list, g.entries[own.current.from:own.current.to]...)
	for _, e := range g.pulled {
		var added bool
		list, added = insert(list, e)
		changed, g.work = changed || added, g.work+25
	}
	if !changed {
		return
	}
	for ; own.filled > cell+1; own.filled-- {
		own.byCell[own.filled-1-own.first] = own.current
	}
	g.entries = g.entries[:from+len(list)]
	if own.current = (span{int32(from), int32(len(g.entries))}); list[len(list)-1].empty() {
		own.floor = list[len(list)-1].value
	}
}

// A Completion bounds what the rest of a schedule on one machine earns, less the prices of its tasks.
type Completion struct {
	Step   int64
	Prices []float64 // of the tasks
	Bound  float64   // on the value of any schedule
	Margin float64   // above the rounding error of any sum of these

	after  [][]float64 // for each slot and each of its ends
	first  []int       // the cell of the first of those
	top    []float64
	offset int
}

// Completion returns that of the last Solve, on a whole grid with one lane.
func (g *Grid) Completion() *Completion {
	l := g.lanes[0]
	c := &Completion{Step: g.Step, after: make([][]float64, len(g.in.Slots)), first: make([]int, len(g.in.Slots)), top: slices.Clone(l.top), offset: l.offset}
	for k := range l.nodes {
		n := &l.nodes[k]
		c.first[n.slot], c.after[n.slot] = n.first+n.least, slices.Repeat([]float64{math.Inf(-1)}, n.end-n.first-n.least+1)
		for at := range c.after[n.slot] {
			if g.pull(l, n, n.first+n.least+at, math.Inf(-1), memory{}); len(g.pulled) > 0 {
				c.after[n.slot][at] = g.pulled[0].value
			}
		}
	}
	return c
}

// After returns the bound for the schedules that go on from a slot with some end.
func (c *Completion) After(slot int, end int64) float64 {
	if c.Step > 1 {
		end /= c.Step
	}
	return c.after[slot][int(end)-c.first[slot]]
}

// From returns the bound for those whose next run starts at some time or later.
func (c *Completion) From(start int64) float64 {
	if c.Step > 1 {
		start /= c.Step
	}
	return max(c.top[min(max(int(start)-c.offset, 0), len(c.top)-1)], 0)
}
