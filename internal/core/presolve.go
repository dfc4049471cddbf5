package core

import (
	"cmp"
	"slices"
)

// Tighten shortens slots by the required tasks that have only one: a slot that cannot run ahead of
// such a task must run behind it, and the other way round.
func (in *Instance) Tighten() *Instance {
	const maxPairs = 1 << 22 // a few tens of milliseconds
	var fixed []int
	for _, task := range in.Tasks {
		if task.Required && task.End == task.First+1 && len(fixed)*len(in.Slots) < maxPairs {
			fixed = append(fixed, task.First)
		}
	}
	if len(fixed) == 0 {
		return in
	}
	return in.WithSlots(func(i int) Slot {
		slot := in.Slots[i]
		for _, f := range fixed {
			other := in.Slots[f]
			if other.Task == slot.Task {
				continue
			}
			if gap, _ := in.Gap(f, i); !in.CanPrecede(i, f) {
				slot.Release = max(slot.Release, other.Release+gap)
			}
			if gap, _ := in.Gap(i, f); !in.CanPrecede(f, i) {
				slot.Deadline = min(slot.Deadline, other.Latest()-gap+slot.Duration)
			}
		}
		return slot
	})
}

// Independent splits the tasks into groups that share no stretch of time on a lane or a resource.
func (in *Instance) Independent() [][]int {
	all := make([]int, len(in.Slots))
	for i := range all {
		all[i] = i
	}
	return components(len(in.Tasks), func(join func(a, b int)) {
		in.ties(all, func(a, b int) { join(in.Slots[a].Task, in.Slots[b].Task) })
	})
}

// Split is Independent for some slots. It returns groups of positions in that list.
func (in *Instance) Split(slots []int) [][]int {
	return components(len(slots), func(join func(a, b int)) { in.ties(slots, join) })
}

// components groups the numbers below count that edges joins.
func components(count int, edges func(join func(a, b int))) [][]int {
	leader := make([]int, count)
	for i := range leader {
		leader[i] = i
	}
	find := func(i int) int {
		for leader[i] != i {
			leader[i] = leader[leader[i]]
			i = leader[i]
		}
		return i
	}
	edges(func(a, b int) { leader[find(a)] = find(b) })
	var groups [][]int
	size, number := make([]int, count), make([]int, count) // for each leader, its group's size and 1 + its index
	for i := range count {
		size[find(i)]++
	}
	for i := range count {
		root := find(i)
		if number[root] == 0 {
			groups = append(groups, make([]int, 0, size[root]))
			number[root] = len(groups)
		}
		groups[number[root]-1] = append(groups[number[root]-1], i)
	}
	return groups
}

// ties calls tie on enough pairs of positions to connect all slots that can get in each other's way.
func (in *Instance) ties(slots []int, tie func(a, b int)) {
	type use struct {
		line, at int // a lane, or a resource after the lanes; the position in slots
		from, to int64
	}
	uses := make([]use, 0, len(slots))
	for at, i := range slots {
		// One unit more for a task that takes no time, so that starts alone order tasks that are not tied.
		slot, task := in.Slots[i], in.TaskOf(i)
		started := slot.Latest() + task.Warmup + 1
		uses = append(uses, use{slot.Lane, at, slot.Release, max(slot.Deadline+task.Reach, started)})
		if task.Resource != NoResource && !in.Plain() { // on one machine, Reach covers the resource
			uses = append(uses, use{len(in.Lanes) + task.Resource, at, slot.Release - task.Before, max(slot.Deadline+task.After, started)})
		}
	}
	slices.SortFunc(uses, func(a, b use) int { return cmp.Or(a.line-b.line, cmp.Compare(a.from, b.from)) })
	for k := 1; k < len(uses); k++ {
		if last := uses[k-1]; last.line == uses[k].line && uses[k].from < last.to {
			tie(uses[k].at, last.at)
			uses[k].to = max(uses[k].to, last.to)
		}
	}
}

// HoldsAreShort reports whether, on one machine, a resource can delay only the very next task.
func (in *Instance) HoldsAreShort() bool {
	for i := range in.Tasks {
		holder := &in.Tasks[i]
		if holder.Reach > 0 && slices.ContainsFunc(in.Tasks, func(t Task) bool { return t.Resource != holder.Resource && t.Duration < holder.Reach }) {
			return false
		}
	}
	return true
}

// Overloaded reports whether the required tasks need more time than their windows span on all machines.
func (in *Instance) Overloaded() bool {
	var slots []Slot
	var need, room float64
	loads := in.Loads()
	for i, task := range in.Tasks {
		if task.Required {
			slots, need = append(slots, in.SlotsOf(i)...), need+float64(loads[i])
		}
	}
	slices.SortFunc(slots, func(a, b Slot) int { return cmp.Or(a.Lane-b.Lane, cmp.Compare(a.Release, b.Release)) })
	until := make([]int64, len(in.Lanes))
	for _, slot := range slots {
		end := slot.Deadline + loads[slot.Task] - in.Tasks[slot.Task].Duration
		room += float64(in.Lanes[slot.Lane].Count) * float64(max(end-max(slot.Release, until[slot.Lane]), 0))
		until[slot.Lane] = max(until[slot.Lane], end)
	}
	return need > room*(1+float64(2*len(slots)+4)*0x1p-52) // with a margin for rounding
}
