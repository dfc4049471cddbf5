package clauses

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
)

// sequence returns a schedule of the slots that run, or else an order that is open, to decide on.
func (o *orders) sequence() (schedule core.Schedule, choice fact, done bool) {
	var slots []int
	for slot := range o.slots {
		if o.holds(o.runs(slot)) {
			slots = append(slots, slot)
		}
	}
	o.work += 8 * int64(len(slots)*len(slots))
	starts, placed := o.dispatch(slots)
	if placed < len(slots) {
		i, j := slots[placed], o.culprit(slots[placed], slots[:placed])
		if j < 0 {
			i, j = o.clash(slots)
		}
		k := o.between(i, j)
		if k < 0 {
			k = o.pair(i, j)
		}
		return nil, o.roomier(k), false
	}
	for _, slot := range slots {
		schedule = append(schedule, o.in.Slots[slot].At(o.in.Lanes[o.in.Slots[slot].Lane].First, starts[slot]))
	}
	return schedule, fact{}, true
}

// dispatch always puts next the most urgent slot that is ready (Schrage), until one is late. It returns how many are not.
func (o *orders) dispatch(slots []int) (starts []int64, placed int) {
	starts = make([]int64, o.slots)
	for _, slot := range slots {
		starts[slot] = o.values[start(slot)]
	}
	for k := range slots {
		next := slices.MinFunc(slots[k:], func(a, b int) int {
			return cmp.Or(cmp.Compare(starts[a], starts[b]), cmp.Compare(o.values[end(b)], o.values[end(a)]))
		})
		slots[k+slices.Index(slots[k:], next)], slots[k] = slots[k], next
		done := starts[next] + o.lengths[next]
		if done > -o.values[end(next)] {
			return starts, k
		}
		for _, slot := range slots[k+1:] {
			starts[slot] = max(starts[slot], done+o.setup(next, slot))
		}
	}
	return starts, len(slots)
}

// culprit returns the last slot that need not have kept a late one waiting, or -1.
func (o *orders) culprit(late int, before []int) int {
	for _, slot := range slices.Backward(before) {
		if o.values[end(slot)] < o.values[end(late)] || o.setup(slot, late) > 0 {
			if k := o.between(late, slot); k < 0 || !o.settled(k) {
				return slot
			}
		}
	}
	return -1
}

// clash returns the two slots with the least room of those that overlap at their first starts. Without any, none would be late.
func (o *orders) clash(slots []int) (first, second int) {
	first, second = -1, -1
	var least int64
	for k, i := range slots {
		for _, j := range slots[:k] {
			a, b := o.values[start(i)], o.values[start(j)]
			if a+o.lengths[i]+o.setup(i, j) <= b || b+o.lengths[j]+o.setup(j, i) <= a {
				continue
			}
			if room := -o.values[end(i)] - o.values[end(j)] - a - b - o.setup(i, j) - o.setup(j, i); first < 0 || room < least {
				first, second, least = i, j, room
			}
		}
	}
	return first, second
}
