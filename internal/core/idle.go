package core

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"prizecut/problem"
)

// Presolve passes on the time in which no task can run.

// A skip says that from some time on, so much idle time has been cut out in all.
type skip struct{ from, total int64 }

// sourceTime turns a time into one of the user's instance.
func (in *Instance) sourceTime(t int64) int64 {
	if k := sort.Search(len(in.skips), func(k int) bool { return in.skips[k].from > t }); k > 0 {
		t += in.skips[k-1].total
	}
	return t*in.timeUnit + in.origin
}

// quiet returns a time after which no setup or hold of a task that has ended can delay another.
func (in *Instance) quiet() int64 {
	var before, after int64
	for _, task := range in.Tasks {
		before, after = max(before, task.Before), max(after, task.After)
	}
	return max(in.longestSetup, before+after) + 1
}

// busy returns the stretches that some slots cover on any lane, in order. They are more than quiet apart.
func busy(slots []Slot, quiet int64) (stretches []problem.Window) {
	for _, slot := range slots {
		if last := len(stretches) - 1; last >= 0 && stretches[last].Release == slot.Release { // as on many lanes
			stretches[last].Deadline = max(stretches[last].Deadline, slot.Deadline)
		} else {
			stretches = append(stretches, problem.Window{Release: slot.Release, Deadline: slot.Deadline})
		}
	}
	slices.SortFunc(stretches, func(a, b problem.Window) int { return cmp.Compare(a.Release, b.Release) })
	merged := stretches[:0]
	for _, w := range stretches {
		if last := len(merged) - 1; last >= 0 && w.Release <= merged[last].Deadline+quiet {
			merged[last].Deadline = max(merged[last].Deadline, w.Deadline)
		} else {
			merged = append(merged, w)
		}
	}
	return merged
}

// Compress cuts the idle time short, if that is most of the span. Grids over time then stay fine though a window lies far off.
func (in *Instance) Compress() *Instance {
	quiet := in.quiet()
	stretches := busy(in.Slots, quiet)
	var skips []skip
	var total int64
	for k := 1; k < len(stretches); k++ {
		total += stretches[k].Release - stretches[k-1].Deadline - quiet
		skips = append(skips, skip{stretches[k].Release - total, total})
	}
	if total <= in.Span/4*3 {
		return in
	}
	short := in.WithSlots(func(i int) Slot {
		slot := in.Slots[i]
		if k := sort.Search(len(skips), func(k int) bool { return skips[k].from+skips[k].total > slot.Release }); k > 0 {
			slot.Release, slot.Deadline = slot.Release-skips[k-1].total, slot.Deadline-skips[k-1].total
		}
		return slot
	})
	short.Span, short.skips = in.Span-total, skips
	return short
}

// Isolate pins each task with a far wider slot than the others' to a time at which no other task can run, if it earns
// its best there. That loses nothing, and the task no longer ties the rest together.
func (in *Instance) Isolate() *Instance {
	const wider = 16 // times the median width
	widths := make([]int64, 0, len(in.Tasks))
	for _, task := range in.Tasks {
		if task.First < task.End {
			widths = append(widths, in.Slots[task.First].Deadline-in.Slots[task.First].Release)
		}
	}
	if len(widths) == 0 {
		return in
	}
	slices.Sort(widths)
	wide := map[int]int{} // for each such task, its slot
	for i, slot := range in.Slots {
		if (slot.Deadline-slot.Release)/wider > widths[len(widths)/2] && slot.Prize == in.TaskOf(i).Prize {
			wide[slot.Task] = i
		}
	}
	// A task that finds no place is in the way of the others, so they try once more without it.
	for range 2 {
		if len(wide) == 0 {
			break
		}
		starts := in.idleStarts(wide)
		if len(starts) < len(wide) {
			maps.DeleteFunc(wide, func(task, _ int) bool { _, placed := starts[task]; return !placed })
			continue
		}
		return in.WithSlots(func(i int) Slot {
			slot := in.Slots[i]
			if start, pinned := starts[slot.Task]; pinned && wide[slot.Task] == i {
				slot.Release, slot.Deadline = start, start+slot.Duration
			} else if pinned {
				slot.Deadline = -1
			}
			return slot
		})
	}
	return in
}

// idleStarts places the given slots of some tasks, one after another, where no other task can run.
func (in *Instance) idleStarts(slotOf map[int]int) map[int]int64 {
	quiet, starts := in.quiet(), map[int]int64{}
	taken := busy(slices.DeleteFunc(slices.Clone(in.Slots), func(s Slot) bool { _, own := slotOf[s.Task]; return own }), quiet)
	for _, task := range slices.Sorted(maps.Keys(slotOf)) {
		slot := in.Slots[slotOf[task]]
		start, k := slot.Release, sort.Search(len(taken), func(k int) bool { return taken[k].Deadline+quiet > slot.Release })
		for ; k < len(taken) && start+slot.Duration+quiet > taken[k].Release; k++ {
			start = taken[k].Deadline + quiet
		}
		if start > slot.Latest() {
			continue
		}
		if starts[task] = start; k > 0 && taken[k-1].Deadline+quiet == start {
			taken[k-1].Deadline = start + slot.Duration
		} else {
			taken = slices.Insert(taken, k, problem.Window{Release: start, Deadline: start + slot.Duration})
		}
	}
	return starts
}
