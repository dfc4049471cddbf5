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
			if !in.CanPrecede(i, f) {
				slot.Release = max(slot.Release, other.Release+in.TaskOf(f).Duration+in.Setup(other.Task, slot.Task))
			}
			if !in.CanPrecede(f, i) {
				slot.Deadline = min(slot.Deadline, in.Latest(f)-in.Setup(slot.Task, other.Task))
			}
		}
		return slot
	})
}

// Independent splits the tasks into groups that share no stretch of time, setups included.
func (in *Instance) Independent() [][]int {
	leader := make([]int, len(in.Tasks))
	for i := range leader {
		leader[i] = i
	}
	find := func(task int) int {
		for leader[task] != task {
			leader[task] = leader[leader[task]]
			task = leader[task]
		}
		return task
	}
	slots := slices.SortedFunc(slices.Values(in.Slots), func(a, b Slot) int { return cmp.Compare(a.Release, b.Release) })
	busyUntil := int64(-1)
	for k, slot := range slots {
		if slot.Release < busyUntil {
			leader[find(slot.Task)] = find(slots[k-1].Task)
		}
		// One unit more for a task that takes no time, so that starts alone order the groups' tasks.
		task := &in.Tasks[slot.Task]
		busyUntil = max(busyUntil, slot.Deadline+task.Reach, slot.Deadline-task.Duration+1)
	}
	var groups [][]int
	index := map[int]int{}
	for task := range in.Tasks {
		root := find(task)
		if _, ok := index[root]; !ok {
			index[root], groups = len(groups), append(groups, nil)
		}
		groups[index[root]] = append(groups[index[root]], task)
	}
	return groups
}
