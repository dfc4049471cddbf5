package price

import (
	"cmp"
	"slices"

	"prizecut/internal/model"
)

// How the stops and arcs of routes are made.

// isRouted reports whether the order of a lane's nodes is worth following, and can be. Each lane can have a grid in
// place of routes, which leaves its setups out.
func (r *relaxation) isRouted(lane int, nodes []node) bool {
	l := &r.m.Lanes[lane]
	if l.Setups == nil && l.Costs == nil && l.Slew == nil && l.Cost == 0 && !r.holdsAreSetups(nodes) {
		return false
	}
	if r.arrays[lane] && !l.Thinnable() { // an array's run is in no path here
		return false
	}
	var pieces int64
	var instants []*node
	for k := range nodes {
		n := &nodes[k]
		pieces += r.pieces(n)
		if n.length == 0 && !r.isIdle(n) {
			instants = append(instants, n)
		}
	}
	return pieces <= tuning.maxPieces*int64(len(nodes)) && r.barCycles(l, instants)
}

// holdsAreSetups reports whether a single machine's holds keep runs apart, and mostly only neighbours.
func (r *relaxation) holdsAreSetups(nodes []node) bool {
	var margins, lengths float64
	for _, n := range nodes {
		for _, h := range n.Holds {
			if r.m.Resources[h.Resource].Unary {
				margins, lengths = margins+float64(h.Before+h.After), lengths+float64(n.length)
			}
		}
	}
	return len(r.m.Machines) == 1 && margins > 0 && margins < lengths
}

// isIdle reports whether a node leaves its machine where it was.
func (r *relaxation) isIdle(n *node) bool {
	l := &r.m.Lanes[n.Lane]
	return r.m.Jobs[n.Job].Break || n.Family == none && (l.Setups != nil || l.Costs != nil)
}

// pieces returns into how many a node must be cut for its best case to be near the truth.
func (r *relaxation) pieces(n *node) int64 {
	if len(n.Holds) == 0 || len(r.m.Machines) == 1 {
		return 1
	}
	return 1 + (n.last-n.first)/max(n.length/tuning.piecesPerRun, r.m.Lattice)
}

// barCycles makes the nodes that can follow each other in no time remember each other. It reports whether it could.
func (r *relaxation) barCycles(l *model.Lane, instants []*node) bool {
	const maxGroup = 8 // whose orders a search may have to try
	if len(instants) > tuning.maxInstants {
		return false
	}
	grouped := make([]bool, len(instants))
	for k := range instants {
		group := []*node{instants[k]}
		for at := 0; at < len(group) && !grouped[k]; at++ {
			for n, other := range instants {
				a := group[at]
				near := a.first <= other.last && other.first <= a.last
				if n > k && !grouped[n] && near && min(l.Gap(a.Slot, &a.Seat, other.Slot, &other.Seat),
					l.Gap(other.Slot, &other.Seat, a.Slot, &a.Seat)) == 0 {
					grouped[n], group = true, append(group, other)
				}
			}
		}
		for _, a := range group {
			if len(group) > maxGroup || slices.ContainsFunc(group, func(b *node) bool {
				return !r.memory.remember(a.Job, b.Job)
			}) {
				return false
			}
		}
	}
	r.meter.Spend(10 * len(instants) * len(instants))
	return true
}

// breaksOf returns the extents of some of a lane's breaks, in an order that they must have.
func (r *relaxation) breaksOf(nodes []node) (breaks []model.Extent) {
	for _, n := range nodes {
		if job := &r.m.Jobs[n.Job]; job.Break && job.Machine == 0 {
			breaks = append(breaks, r.m.Extent(n.Job))
		}
	}
	slices.SortFunc(breaks, func(a, b model.Extent) int { return cmp.Compare(a.LastEnd, b.LastEnd) })
	kept := breaks[:0]
	for _, b := range breaks {
		if len(kept) == 0 || kept[len(kept)-1].LastEnd <= b.First {
			kept = append(kept, b)
		}
	}
	return kept
}

// forRoutes gives each node a copy for each count of breaks before it, and cuts it by its starts and its lengths.
func (r *relaxation) forRoutes(whole []node) (nodes []node) {
	breaks, flexible := r.breaksOf(whole), 0
	for _, n := range whole {
		flexible += int(min(n.extra, 1))
	}
	for _, n := range whole {
		n.free = r.isIdle(&n)
		if n.free {
			nodes = append(nodes, n)
			continue
		}
		classes := min(int64(max(len(whole)/max(flexible, 1), 3)), 32, n.extra/r.m.Lattice+1)
		for first := -model.Never; n.breaks <= len(breaks); n.breaks++ {
			next := model.Extent{Last: model.Never}
			if n.breaks < len(breaks) {
				next = breaks[n.breaks]
			}
			if own, open := n.within(first, model.Never, next.Last); open {
				nodes = r.cut(nodes, own, classes)
			}
			first, n.paused = next.FirstEnd, n.paused+next.FirstEnd-next.First
		}
	}
	return nodes
}

// cut appends the pieces of a node, each in so many classes of length.
func (r *relaxation) cut(nodes []node, n node, classes int64) []node {
	var times []int64
	step, pieces := r.m.Lattice, r.pieces(&n)
	for k := int64(1); k < pieces; k++ {
		times = append(times, (n.first+(n.last-n.first+step)/pieces*k)/step*step)
	}
	if n.Curve != nil {
		times = append(times, n.Curve.Valleys()...)
	}
	lengths := n.extra/step + 1
	for class := range classes {
		own, shortest, longest := n, lengths*class/classes*step, (lengths*(class+1)/classes-1)*step
		own.length, own.extra = n.length+shortest, longest-shortest
		if own, open := own.within(n.first, n.last, n.deadline); open && shortest <= longest {
			nodes = own.divided(nodes, times)
		}
	}
	return nodes
}

func newRoutes(r *relaxation, lane int, nodes []int32, spacing int64) *routes {
	p := &routes{relaxation: r, lane: &r.m.Lanes[lane], spacing: spacing, step: r.m.Lattice, groups: 1,
		values: make([]float64, len(nodes)), visits: make([]visit, len(nodes))}
	groups := map[int]int32{}
	byFamily := p.lane.Costs != nil ||
		p.lane.Setups != nil && (!p.lane.Pairs && !p.lane.Simple || p.lane.Setups.Largest > r.m.Span)
	for _, index := range nodes {
		s := stop{node: &r.nodes[index], id: index}
		if _, known := groups[s.Family]; !known && byFamily {
			groups[s.Family] = int32(len(groups))
		}
		s.group, p.groups = groups[s.Family], max(len(groups), 1)
		s.timely = timely(s.node, spacing, p.step)
		p.stops, r.coarse = append(p.stops, s), r.coarse || s.timely != nil && spacing > p.step
		r.meter.Work += int64(30 * len(s.timely))
	}
	p.placeWindows()
	p.addArcs()
	p.placeSieve()
	p.mirrorArcs()
	return p
}

// timely returns the most that a node's curve gives less its fine, for each so many starts. The values rise and then
// fall, since a node has no valley, and with a fine counts its curve's peak throughout.
func timely(n *node, spacing, step int64) (values []float64) {
	for first := n.first; first <= n.last && n.Varies(); first += spacing {
		if n.Fine > 0 {
			values = append(values, n.peak(n.first, n.last)-n.fine(first+n.length))
		} else {
			values = append(values, n.peak(first, min(first+spacing-step, n.last)))
		}
	}
	return values
}

// connect returns the arc from one stop to another in some direction, and whether the setup between them is possible.
func (r *routes) connect(direction int, from, to int32) (a link, possible bool) {
	first, second := &r.stops[from], &r.stops[to]
	if direction == backward {
		first, second = second, first
	}
	a = link{to: to, floor: -never, cost: float64(r.lane.Arc(first.Family, second.Family))}
	if r.lane.Setups != nil {
		setup := r.lane.Setups.At(first.Family, second.Family)
		a.gap = max(setup-first.Cooldown-second.Warmup, 0)
		if setup > 0 {
			a.floor = second.SetupFrom + setup + second.Paused - second.Warmup - second.paused
		}
	}
	possible = a.gap <= r.m.Span
	a.gap += r.stops[from].length
	return a, possible
}

// placeWindows sets the times of the stops in both directions.
func (r *routes) placeWindows() {
	reach, breaks := int64(0), int64(0)
	if r.lane.Setups != nil {
		reach = r.lane.Setups.LargestPossible
	}
	if r.lane.Slew != nil {
		reach = max(reach, r.lane.Slew.Longest)
	}
	for _, s := range r.stops {
		breaks = max(breaks, s.paused-s.Paused)
		for _, h := range s.Holds {
			reach = max(reach, min(h.Before+h.After, s.length))
		}
	}
	for _, s := range r.stops {
		w := window{first: s.first - s.paused, last: s.last - s.paused, length: s.length,
			exit:  s.Exit - s.Paused - breaks - s.length,
			enter: float64(r.lane.Cost + r.lane.Arc(none, s.Family)), back: float64(r.lane.Arc(s.Family, none))}
		w.entry, w.leave = max(w.first, s.Entry-s.Paused), w.last+s.length+reach+1
		if s.Pointing != nil {
			w.entry = max(w.entry, s.FirstAim-s.paused)
		}
		if r.lane.Setups != nil && r.lane.From != none && r.lane.Setups.At(r.lane.From, s.Family) > 0 {
			w.entry = max(w.entry, s.SetupFrom+r.lane.Setups.At(r.lane.From, s.Family)+s.Paused-s.Warmup-s.paused)
		}
		r.sides[forward].windows = append(r.sides[forward].windows, w)
	}
	r.reach = reach
}

// forced returns for each stop the latest end of the next, given the required jobs that must come after it on a single
// machine; and whether one must come before it.
func (r *routes) forced() (nextEnds []int64, preceded []bool) {
	nextEnds, preceded = slices.Repeat([]int64{never}, len(r.stops)), make([]bool, len(r.stops))
	if len(r.m.Machines) > 1 || len(r.stops) > tuning.maxInstants {
		return nextEnds, preceded
	}
	extents := map[int]model.Extent{}
	for _, s := range r.stops {
		if job := &r.m.Jobs[s.Job]; job.Required && job.End-job.First == 1 {
			extents[s.Job] = r.m.Extent(s.Job)
		}
	}
	for k, s := range r.stops {
		for job, e := range extents {
			if job != s.Job && e.FirstEnd > s.last {
				nextEnds[k] = min(nextEnds[k], e.LastEnd)
			}
			preceded[k] = preceded[k] || job != s.Job && e.Last < s.first+s.length
		}
		r.meter.Spend(15 * len(extents))
	}
	return nextEnds, preceded
}

func (r *routes) addArcs() {
	d := &r.sides[forward]
	nextEnds, preceded := r.forced()
	d.arcs = make([][]link, len(r.stops))
	var widest int64
	for k := range d.windows {
		w := &d.windows[k]
		widest = max(widest, w.last-w.first)
		if preceded[k] {
			w.entry = never
		}
		if nextEnds[k] < never {
			w.exit, w.leave = -never, never
		}
	}
	d.order()
	for from := range int32(len(r.stops)) {
		w, a := &d.windows[from], &r.stops[from]
		first, _ := slices.BinarySearchFunc(d.byFirst, w.first-widest, func(k int32, time int64) int {
			return cmp.Compare(d.windows[k].first, time)
		})
		for _, to := range d.byFirst[first:] {
			b := &r.stops[to]
			if d.windows[to].first >= w.leave {
				break
			}
			r.meter.Work += 20
			if own, possible := r.connect(forward, from, to); possible && b.first+b.length <= nextEnds[from] &&
				r.mayFollow(a, b, &own) &&
				r.arrive(forward, &label{time: w.first, stop: from}, &own) <= d.windows[to].last {
				d.arcs[from] = append(d.arcs[from], own)
			}
		}
		r.arcs += len(d.arcs[from])
		r.meter.Spend(100 * len(d.arcs[from]))
	}
}

// mayFollow reports whether one stop can be the next after another, and lengthens their arc by their holds and links.
func (r *routes) mayFollow(a, b *stop, own *link) bool {
	lag, _ := r.m.Lag(a.Slot, b.Slot, true)
	for _, k := range r.m.Jobs[a.Job].Links {
		if l := &r.m.Links[k]; l.To == b.Job {
			lag = max(lag, l.Min)
		} else if l.From == b.Job && l.Min+a.length+b.length > 0 && l.Min >= 0 {
			return false
		}
	}
	own.gap = max(own.gap, a.length+lag-b.paused+a.paused)
	return a.Job != b.Job && a.breaks <= b.breaks
}

func (d *side) order() {
	d.byFirst, d.fronts, d.memos =
		make([]int32, len(d.windows)), make([][]int32, len(d.windows)), make([][]memo, len(d.windows))
	for k := range d.byFirst {
		d.byFirst[k] = int32(k)
	}
	d.spares = make([][]label, len(d.windows))
	d.byLeave = slices.Clone(d.byFirst)
	slices.SortStableFunc(d.byFirst, func(a, b int32) int {
		return cmp.Compare(d.windows[a].first, d.windows[b].first)
	})
	slices.SortStableFunc(d.byLeave, func(a, b int32) int {
		return cmp.Compare(d.windows[a].leave, d.windows[b].leave)
	})
}

// mirrorArcs makes the backward side. Two stops that a hub joins forward are joined by one in the mirror too.
func (r *routes) mirrorArcs() {
	ahead, d := &r.sides[forward], &r.sides[backward]
	d.windows, d.arcs = d.windows[:0], make([][]link, len(r.stops))
	for from, w := range ahead.windows {
		mirror := window{first: -w.last - w.length, last: -w.first - w.length, length: w.length,
			leave: r.reach + 1 - w.first,
			exit:  -w.entry - w.length, enter: w.back, back: w.enter}
		mirror.entry = max(mirror.first, -w.exit-w.length)
		mirror.hubless = w.leave == never
		d.windows = append(d.windows, mirror)
		for _, a := range ahead.arcs[from] {
			to := a.to
			a.to, a.gap = int32(from), a.gap-w.length+ahead.windows[to].length
			d.arcs[to] = append(d.arcs[to], a)
		}
	}
	if d.byFirst == nil {
		d.order()
	}
	for direction := range r.sides {
		own := &r.sides[direction]
		for _, arcs := range own.arcs {
			for k, a := range arcs {
				arcs[k].first, arcs[k].last, arcs[k].bucket =
					own.windows[a.to].first, own.windows[a.to].last, r.stops[a.to].bucket
			}
			slices.SortFunc(arcs, func(a, b link) int { return cmp.Compare(b.last-b.gap, a.last-a.gap) })
			r.meter.Spend(80 * len(arcs))
		}
	}
	r.anyLikely = false
	r.updateMemory()
}
