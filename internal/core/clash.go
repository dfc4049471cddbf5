package core

import (
	"cmp"
	"slices"
)

// How slots with given starts keep machines and resources, under ties. Slots are named by their places in a list.

// An Arc starts one place at least Lag after another.
type Arc struct {
	From, To int
	Lag      int64
}

// A Clash is a fault of some starts. Every schedule of its slots keeps one of its arcs, and those starts keep none.
type Clash struct {
	Arcs     []Arc
	Overload bool // it is of a capacity; otherwise each arc is the gap of two slots
}

// FirstClash returns an early one, if there is any. It knows nothing of windows and links.
func (in *Instance) FirstClash(slots []int, starts []int64) (Clash, bool) {
	order := sortedPlaces(len(slots), func(a, b int) int { return cmp.Compare(starts[a], starts[b]) })
	clash, at := in.firstOverload(slots, starts, order)
	near := make([]int, 0, len(slots))
	for _, b := range order {
		if starts[b] > at {
			break
		}
		near = slices.DeleteFunc(near, func(a int) bool { return starts[a]+in.Ties.reach[slots[a]] <= starts[b] })
		for _, a := range near {
			if ahead, tied := in.tiedGap(slots[a], slots[b]); tied && starts[a]+ahead > starts[b] {
				if behind, _ := in.tiedGap(slots[b], slots[a]); starts[b]+behind > starts[a] {
					return Clash{Arcs: []Arc{{a, b, ahead}, {b, a, behind}}}, true
				}
			}
		}
		near = append(near, b)
	}
	if clash.Arcs == nil {
		_, clash.Arcs = in.runningOrder(slots, starts)
	}
	return clash, clash.Arcs != nil
}

func sortedPlaces(count int, compare func(a, b int) int) []int {
	places := make([]int, count)
	for k := range places {
		places[k] = k
	}
	slices.SortFunc(places, func(a, b int) int { return cmp.Or(compare(a, b), a-b) })
	return places
}

// A holder is a place with one of its holds.
type holder struct {
	Hold
	place int
}

// firstOverload returns the first time at which a capacity above 1 is exceeded, or NoMax. Stretches of time that overlap
// in pairs have an instant in common, so two of the holders must part. Given the places in order of start, it has little to sort.
func (in *Instance) firstOverload(slots []int, starts []int64, order []int) (clash Clash, at int64) {
	var worst []holder
	all, active := make([]holder, 0, 64), make([]holder, 0, 16)
	for nth, more := 0, true; more; nth++ {
		more = false
		for _, k := range order {
			if holds := in.Ties.Holds[slots[k]]; nth < len(holds) {
				if h := holds[nth]; in.Ties.Capacities[h.Resource] > 1 {
					all = append(all, holder{Hold{h.Resource, starts[k] + h.From, starts[k] + h.To, h.Amount}, k})
				}
				more = true
			}
		}
	}
	slices.SortFunc(all, func(a, b holder) int {
		return cmp.Or(a.Resource-b.Resource, cmp.Compare(a.From, b.From), a.place-b.place)
	})
	at = NoMax
	for _, h := range all {
		if h.From >= at {
			continue
		}
		active = append(slices.DeleteFunc(active, func(a holder) bool { return a.Resource != h.Resource || a.To <= h.From }), h)
		excess := -in.Ties.Capacities[h.Resource]
		for _, a := range active {
			excess += a.Amount
		}
		if excess > 0 {
			at, worst = h.From, slices.Clone(active)
			slices.SortStableFunc(worst, func(a, b holder) int { return cmp.Compare(a.Amount, b.Amount) })
			for ; worst[0].Amount < excess; worst = worst[1:] {
				excess -= worst[0].Amount
			}
		}
	}
	clash.Arcs = slices.Grow(clash.Arcs, max(len(worst)*(len(worst)-1), 0))
	for _, a := range worst {
		for _, b := range worst {
			if a != b {
				clash.Arcs = append(clash.Arcs, Arc{a.place, b.place, a.To - starts[a.place] - b.From + starts[b.place]})
			}
		}
	}
	clash.Overload = len(worst) > 2 || len(worst) == 2 && in.Instant(slots[worst[0].place]) && in.Instant(slots[worst[1].place])
	for k := 0; k < len(clash.Arcs) && !clash.Overload; k++ {
		clash.Arcs[k].Lag, _ = in.tiedGap(slots[clash.Arcs[k].From], slots[clash.Arcs[k].To])
	}
	return clash, at
}

// runningOrder sorts places by their own starts. Runs that take no time can share one, and then go in an order that
// their setups allow. If there is none, it returns the arcs that would break a cycle among them.
func (in *Instance) runningOrder(slots []int, starts []int64) (order []int, cycle []Arc) {
	own := func(k int) int64 { return starts[k] + in.TaskOf(slots[k]).Warmup }
	length := func(k int) int64 {
		return in.Slots[slots[k]].Duration - in.TaskOf(slots[k]).Warmup - in.TaskOf(slots[k]).Cooldown
	}
	order = sortedPlaces(len(slots), func(a, b int) int { return cmp.Or(cmp.Compare(own(a), own(b)), cmp.Compare(length(a), length(b))) })
	// waitsFor returns the arc that would let a place go before one of some others, which it now must follow.
	waitsFor := func(a int, others []int) (Arc, bool) {
		for _, b := range others {
			if gap, tied := in.tiedGap(slots[a], slots[b]); a != b && tied && starts[a]+gap > starts[b] {
				return Arc{a, b, gap}, true
			}
		}
		return Arc{}, false
	}
	for k := range order {
		end := k
		for end < len(order) && length(order[end]) == 0 && own(order[end]) == own(order[k]) {
			end++
		}
		var path []Arc
		for at := k; at < end; {
			arc, waits := waitsFor(order[at], order[k:end])
			if !waits {
				order[k], order[at] = order[at], order[k]
				break
			} else if again := slices.IndexFunc(path, func(a Arc) bool { return a.From == arc.From }); again >= 0 {
				return nil, path[again:]
			}
			path, at = append(path, arc), k+slices.Index(order[k:end], arc.To)
		}
	}
	return order, nil
}

// Timed returns the schedule of slots whose starts have no clash. It chooses among like machines.
func (in *Instance) Timed(slots []int, starts []int64) Schedule {
	machines, free := make([]int, len(slots)), make([]int64, len(in.Machines))
	for _, k := range sortedPlaces(len(slots), func(a, b int) int { return cmp.Compare(starts[a], starts[b]) }) {
		lane := in.Lanes[in.Slots[slots[k]].Lane]
		machines[k] = lane.First + max(slices.IndexFunc(free[lane.First:lane.First+lane.Count], func(end int64) bool { return end <= starts[k] }), 0)
		free[machines[k]] = starts[k] + in.Slots[slots[k]].Duration
	}
	order, _ := in.runningOrder(slots, starts)
	schedule := make(Schedule, len(order))
	for i, k := range order {
		schedule[i] = in.Slots[slots[k]].At(machines[k], starts[k])
		schedule[i].Slot = slots[k]
	}
	return schedule
}
