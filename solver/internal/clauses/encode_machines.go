package clauses

import (
	"maps"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/util/whole"
)

// What a machine asks of the neighbours among its runs, and of all of them together.

// A circuit says which of some intervals on one machine follows which, with none of them in between.
type circuit struct {
	members []int
	arcs    []arc
}

// An arc leads from one interval to another. None stands for the ends of the machine.
type arc struct {
	from, to int
	taken    view
}

// A line holds the intervals of one machine.
type line struct {
	*encoding
	*model.Lane
	lane     int
	members  []int
	circuits []*circuit
}

func (c *encoding) addMachines() {
	lines, teams := make([]line, len(c.m.Machines)), map[int]map[int]view{}
	for k := range c.intervals {
		v := &c.intervals[k]
		for seat := range v.Seats {
			if machine := c.machineOf(v, seat); machine != none {
				lines[machine].members = append(lines[machine].members, k)
			}
		}
		if team := c.m.Jobs[v.Job].Team; team != none {
			if teams[team] == nil {
				teams[team] = map[int]view{}
			}
			if _, known := teams[team][v.machine]; !known {
				teams[team][v.machine] = c.newCondition()
			}
			c.imply(v.on, teams[team][v.machine].holds())
		}
	}
	for _, team := range slices.Sorted(maps.Keys(teams)) {
		c.atMostOne(slices.Sorted(maps.Values(teams[team])))
	}
	for machine := range lines {
		l := &lines[machine]
		l.encoding, l.lane = c, c.m.Machines[machine].Lane
		l.Lane = &c.m.Lanes[l.lane]
		l.addSetups()
		l.addCosts()
		l.addSlews()
		for stock := range l.Stocks {
			l.addStock(stock)
		}
		l.addSpans()
		c.circuits = append(c.circuits, l.circuits...)
	}
}

func (l *line) seat(k int) *model.Seat { return l.intervals[k].On(l.lane) }

func (l *line) where(wanted func(k int) bool) []int {
	return slices.DeleteFunc(slices.Clone(l.members), func(k int) bool { return !wanted(k) })
}

func (l *line) hasFamily(k int) bool { return l.seat(k).Family != none }

// circuit returns the arcs among some of the line's intervals.
func (l *line) circuit(wanted func(k int) bool) []arc {
	members := l.where(wanted)
	for _, known := range l.circuits {
		if slices.Equal(known.members, members) {
			return known.arcs
		}
	}
	l.reserve(len(members))
	nodes := append([]int{none}, members...)
	own, out, in := &circuit{members: members}, make([][]view, len(nodes)), make([][]view, len(nodes))
	places := slices.DeleteFunc(slices.Clone(members), func(k int) bool { return l.place(k) == 0 })
	slices.SortFunc(places, func(a, b int) int { return l.place(a) - l.place(b) })
	places = append(append([]int{none}, places...), none)
	for i, from := range nodes {
		at := slices.Index(places, from)
		for k, to := range nodes {
			order := always
			if from != none && to != none {
				order = l.before(from, to)
			}
			skips := at >= 0 && (to == none || l.place(to) > 0) && to != places[at+1] // a run that keeps its place
			if order == never || skips || from != none && to != none && l.intervals[from].Job == l.intervals[to].Job {
				continue
			}
			l.reserve(1)
			taken := l.newCondition()
			l.imply(taken, order.holds())
			own.arcs, out[i], in[k] =
				append(own.arcs, arc{from, to, taken}), append(out[i], taken), append(in[k], taken)
		}
	}
	for k, node := range nodes {
		on := always
		if node != none {
			on = l.intervals[node].on
		}
		l.chooseOne(on, out[k])
		l.chooseOne(on, in[k])
	}
	l.circuits = append(l.circuits, own)
	return own.arcs
}

func (l *line) addSetups() {
	if l.Setups == nil {
		return
	}
	var arcs []arc
	if !l.Pairs { // or else the pairs and the slots hold them
		arcs = l.circuit(l.hasFamily)
	}
	for _, a := range arcs {
		if a.to == none && a.from != none {
			l.imply(a.taken, l.intervals[a.from].end.atMost(l.seat(a.from).Exit))
		}
		if a.to == none {
			continue
		}
		to, seat, family := &l.intervals[a.to], l.seat(a.to), l.From
		if a.from == none {
			l.imply(a.taken, to.start.atLeast(seat.Entry))
		} else {
			from := &l.intervals[a.from]
			l.precede(from.end.plus(l.Gap(from.Slot, l.seat(a.from), to.Slot, seat)), to.start, a.taken)
			family = l.seat(a.from).Family
		}
		if family != none && l.Setups.At(family, seat.Family) > 0 {
			l.imply(a.taken, to.start.atLeast(seat.SetupFrom+l.Setups.At(family, seat.Family)+seat.Paused-to.Warmup))
		}
	}
	if l.Idle {
		l.addPauses(arcs)
	}
}

func (l *line) addCosts() {
	if l.Cost != 0 {
		used := l.newCondition()
		l.costs.addIf(used, l.Cost)
		for _, k := range l.members {
			if !l.m.Jobs[l.intervals[k].Job].Break {
				l.imply(l.intervals[k].on, used.holds())
			}
		}
	}
	if l.Costs == nil {
		return
	}
	family := func(k int) int {
		if k == none {
			return none
		}
		return l.seat(k).Family
	}
	options := map[int][]option{} // of the arcs to each node
	for _, a := range l.circuit(l.hasFamily) {
		options[a.to] = append(options[a.to], option{a.taken, point{zero, l.Arc(family(a.from), family(a.to))}})
	}
	l.costs.add(l.oneOf(options[none], always), 1)
	for _, k := range l.where(l.hasFamily) {
		l.intervals[k].arcCosts = append(l.intervals[k].arcCosts, l.oneOf(options[k], l.intervals[k].on))
	}
}

func (l *line) addSlews() {
	if l.Slew == nil {
		return
	}
	for _, a := range l.circuit(func(k int) bool { return l.intervals[k].Pointing != nil }) {
		switch {
		case a.to == none:
		case a.from == none:
			l.imply(a.taken, l.intervals[a.to].start.atLeast(l.seat(a.to).FirstAim))
		case l.intervals[a.from].Deadline+l.Slew.Longest > l.intervals[a.to].Release:
			from, to := &l.intervals[a.from], &l.intervals[a.to]
			ready := func(end int64) int64 { return l.Slew.Ready(from.Slot, end, to.Slot, end) }
			leave := func(start int64) int64 { return -l.Slew.LatestEnd(from.Slot, -start, to.Slot, -start) }
			l.bound(to.start, ready, from.end, a.taken)
			l.bound(from.end.neg(), leave, to.start.neg(), a.taken)
		}
	}
}

// addStock bounds the stock's marks before and after each run that changes it from below.
func (l *line) addStock(index int) {
	stock := &l.Stocks[index]
	change := func(k int) int {
		return slices.IndexFunc(l.seat(k).Changes, func(t model.Term) bool { return t.Index == index })
	}
	changes := func(k int) bool { return change(k) >= 0 }
	before, after := map[int]point{}, map[int]point{}
	for _, k := range l.where(changes) {
		v, amount := &l.intervals[k], l.seat(k).Changes[change(k)]
		drained := func(start int64) int64 { return stock.Drained(start + v.Warmup) }
		low, high := drained(v.Release), drained(v.Latest)
		empty := point{zero, low}
		if low < high {
			empty = point{view: l.newVariable(low, high, v.on)}
			l.follows(empty, drained, v.start)
			l.follows(empty.neg(), func(start int64) int64 { return -drained(-start) }, v.start.neg())
		}
		before[k] = point{view: l.newVariable(low, max(high+stock.Max, stock.Mark), v.on)}
		after[k] = point{view: l.newVariable(low, high+stock.Max, v.on)}
		l.precede(empty, before[k], always)
		l.precede(empty, after[k], always)
		l.precede(after[k], empty.plus(stock.Max), always)
		rise := sum{limit: -amount.Weight}
		rise.add(before[k], 1)
		rise.add(v.extra, amount.Slope)
		rise.add(after[k], -1)
		l.addLinear(rise, v.on)
	}
	for _, a := range l.circuit(changes) {
		if a.to != none && a.from == none {
			l.imply(a.taken, before[a.to].atLeast(stock.Mark))
		} else if a.to != none {
			l.precede(after[a.from], before[a.to], a.taken)
		}
	}
}

// follows keeps a point at or above a function of another, which never falls, and propagates that both ways.
func (c *encoding) follows(y point, function func(int64) int64, x point) {
	first, last := c.least(x), c.most(x)
	inverse := func(negated int64) int64 {
		return 1 - first - whole.Search(last-first+1, func(k int64) bool { return function(first+k) > -negated })
	}
	c.bound(y, function, x, always)
	c.bound(x.neg(), inverse, y.neg(), always)
}

func (l *line) addSpans() {
	if len(l.Spans) == 0 {
		return
	}
	first, last := min(l.Left, 0)-l.LongestTrip(), max(l.m.Span, l.Freed, l.Returns)+l.LongestTrip()
	leaves, returns := l.newTime(first, min(last, l.Left), always), l.newTime(max(first, l.Freed), last, always)
	for _, k := range l.members {
		if v := &l.intervals[k]; !l.m.Jobs[v.Job].Break {
			l.precede(leaves, v.start, always)
			l.precede(v.end, returns, always)
		}
	}
	var arcs []arc
	if l.Back != nil {
		arcs = l.circuit(l.hasFamily)
	}
	for _, a := range arcs {
		switch {
		case a.from == none && a.to == none:
			l.imply(a.taken, returns.atLeast(l.Returns))
		case a.from == none:
			v := &l.intervals[a.to]
			l.precede(leaves, v.start.plus(v.Warmup-l.Out[l.seat(a.to).Family]), a.taken)
		case a.to == none:
			v := &l.intervals[a.from]
			l.precede(v.end.plus(l.Back[l.seat(a.from).Family]-v.Cooldown), returns, a.taken)
		}
	}
	for _, span := range l.Spans {
		away := sum{limit: span.Max}
		away.add(returns, 1)
		away.add(leaves, -1)
		l.addSoft(away, span.Rate)
	}
}
