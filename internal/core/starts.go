package core

import (
	"cmp"
	"math"
	"slices"
)

// EarliestStart returns the first start of a task that is no sooner than from, if there is one.
// The instance must be plain.
func (in *Instance) EarliestStart(task int, from int64) (int64, bool) {
	t := &in.Tasks[task]
	low, high := t.First, t.End // deadlines rise with releases, as no slot lies inside another
	for low < high {
		if middle := (low + high) / 2; in.Slots[middle].Deadline-t.Duration < from {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == t.End {
		return 0, false
	}
	return max(from, in.Slots[low].Release), true
}

// LatestStart returns the last start of a task that is no later than until, if there is one.
// The instance must be plain.
func (in *Instance) LatestStart(task int, until int64) (int64, bool) {
	t := &in.Tasks[task]
	low, high := t.First, t.End
	for low < high {
		if middle := (low + high) / 2; in.Slots[middle].Release <= until {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low == t.First {
		return 0, false
	}
	return min(until, in.Slots[low-1].Deadline-t.Duration), true
}

// Loads returns for each task the least time from its start to the start of another.
func (in *Instance) Loads() []int64 { return in.loads(in.Setup) }

// LeastLoads returns each task's load in whichever direction of time makes it less.
func (in *Instance) LeastLoads() []int64 {
	return in.loads(func(i, j int) int64 { return min(in.Setup(i, j), in.Setup(j, i)) })
}

func (in *Instance) loads(setup func(i, j int) int64) []int64 {
	loads := make([]int64, len(in.Tasks))
	for i, task := range in.Tasks {
		if loads[i] = task.Duration; in.matrix != nil && len(in.Tasks) > 1 {
			shortest := int64(math.MaxInt64)
			for j := range in.Tasks {
				if j != i {
					shortest = min(shortest, setup(i, j))
				}
			}
			loads[i] += shortest
		}
	}
	return loads
}

// Freedom counts the possible starts of all slots.
func (in *Instance) Freedom() float64 {
	var starts float64
	for i, slot := range in.Slots {
		starts += float64(in.Latest(i) - slot.Release + 1)
	}
	return starts
}

// SortBySlack puts the slots with the most leeway first, which is Hooker's order of deletion.
func (in *Instance) SortBySlack(slots []int) {
	slack := func(slot int) int64 { return in.Latest(slot) - in.Slots[slot].Release }
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(slack(b), slack(a)) })
}
