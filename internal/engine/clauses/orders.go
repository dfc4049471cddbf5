package clauses

import "prizecut/internal/core"

// An order is the choice that, if two slots both run, one goes first. It holds too where they do not both run.
type order struct {
	fact
	first, second int
	setup         int64
}

// orders holds those that have been made so far. The reverse of list[k] is list[k^1].
type orders struct {
	*store
	in     *core.Instance
	list   []order
	bySlot [][]int32 // the first of each two
	base   int       // the quantity of the first; all later ones are orders too
}

// newOrders makes those of the slots that may have a setup between them.
func newOrders(s *store, in *core.Instance) *orders {
	o := &orders{store: s, in: in, bySlot: make([][]int32, len(in.Slots)), base: len(s.lengths)}
	for i, a := range in.Slots {
		for j := 0; j < i && (in.Ties == nil || len(o.list) < 2*tuning.maxPairs); j++ {
			if b := &in.Slots[j]; a.Task != b.Task && o.reaches(i, j) && o.reaches(j, i) && o.beyondEdges(i, j) &&
				a.Deadline+o.setup(i, j) > b.Release && b.Deadline+o.setup(j, i) > a.Release {
				o.pair(i, j)
			}
		}
	}
	return o
}

// reaches is a quick look at whether one slot can delay another.
func (o *orders) reaches(i, j int) bool {
	return o.in.Ties == nil || o.in.Slots[i].Latest()+o.in.Ties.Reach(i) > o.in.Slots[j].Release
}

// beyondEdges reports whether two slots keep apart by more than edge finding knows.
func (o *orders) beyondEdges(i, j int) bool {
	if o.in.Ties != nil {
		if _, tied := o.in.Gap(i, j); !tied || o.in.Slots[i].Lane != o.in.Slots[j].Lane || o.in.Lanes[o.in.Slots[i].Lane].Count > 1 {
			return tied
		}
	}
	return o.setup(i, j) > 0 || o.setup(j, i) > 0
}

func (o *orders) setup(i, j int) int64 {
	gap, _ := o.in.Gap(i, j)
	return gap - o.lengths[i]
}

// between returns the first of the two orders of two slots, or -1 if they have not been made.
func (o *orders) between(i, j int) int {
	for _, k := range o.bySlot[i] {
		if o.list[k].first == j || o.list[k].second == j {
			return int(k)
		}
	}
	return -1
}

// pair makes the two orders of two slots, and returns the first.
func (o *orders) pair(i, j int) int {
	k, ahead, behind := len(o.list), o.choice(), o.choice()
	o.work += 2000
	o.list = append(o.list, order{ahead, i, j, o.setup(i, j)}, order{behind, j, i, o.setup(j, i)})
	o.bySlot[i], o.bySlot[j] = append(o.bySlot[i], int32(k)), append(o.bySlot[j], int32(k))
	for _, f := range [2]fact{ahead, behind} {
		o.add(0, o.not(f), o.not(o.runs(i)))
		o.add(0, o.not(f), o.not(o.runs(j)))
	}
	o.add(0, o.not(ahead), o.not(behind))
	o.add(0, ahead, behind, o.runs(i), o.runs(j))
	return k
}

// settled reports whether one of two orders holds.
func (o *orders) settled(k int) bool { return o.holds(o.list[k].fact) || o.holds(o.list[k+1].fact) }

// room is the time that an order leaves to spare.
func (o *orders) room(k int) int64 {
	d := &o.list[k]
	return -o.values[end(d.second)] - o.values[start(d.first)] - o.lengths[d.first] - d.setup - o.lengths[d.second]
}

// roomier returns of two orders the one that leaves more room.
func (o *orders) roomier(k int) fact {
	if o.room(k+1) > o.room(k) {
		k++
	}
	return o.list[k].fact
}

// follow applies the orders that an entry bears on.
func (o *orders) follow(e entry) bool {
	if k := e.quantity() - o.base; k >= 0 {
		return o.apply(k)
	}
	slot := e.quantity() % o.slots
	if e.quantity() >= 2*o.slots || o.fails(o.runs(slot)) || o.values[e.variable] > e.least {
		return true
	}
	for _, k := range o.bySlot[slot] {
		if !o.apply(int(k)) || !o.apply(int(k+1)) {
			return false
		}
	}
	return o.followLinks(slot)
}

// apply chooses the reverse of an order that leaves no room. If it holds, each of its slots delays the other.
func (o *orders) apply(k int) bool {
	d := &o.list[k]
	if o.work += 10; o.fails(o.runs(d.first)) || o.fails(o.runs(d.second)) {
		return true
	}
	if excess := -1 - o.room(k); excess >= 0 {
		if a, b := o.relax(start(d.first), end(d.second), excess); !o.infer(o.list[k^1].fact, 0, a, b) {
			return false
		}
	}
	return !o.holds(d.fact) || o.delay(d, start(d.first), start(d.second)) && o.delay(d, end(d.second), end(d.first))
}

// relax shares an excess between the values of two variables. If that can make one of them given, it does.
func (o *orders) relax(a, b variable, excess int64) (fact, fact) {
	part := excess / 2
	if risen := o.values[a] - o.roots[a]; risen <= excess {
		part = risen
	} else if risen := o.values[b] - o.roots[b]; risen <= excess {
		part = excess - risen
	}
	return fact{a, o.values[a] - part}, fact{b, o.values[b] - excess + part}
}

func (o *orders) delay(d *order, from, to variable) bool {
	runs := o.runs(from.quantity())
	if o.in.Ties != nil {
		return !o.holds(runs) || o.push(from, to, o.lengths[from.quantity()]+d.setup, d.fact)
	}
	return !o.holds(runs) || o.infer(fact{to, o.values[from] + o.lengths[from.quantity()] + d.setup}, 1, o.now(from), runs, d.fact)
}
