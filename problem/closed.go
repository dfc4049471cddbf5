package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sort"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// No run, with its warm-up and cool-down, overlaps a stretch in which its machine is closed. A setup takes open time.

// ClosedOn returns the stretches in which the machine at an index is closed: in order, not empty, and apart.
func (in *Instance) ClosedOn(machine int) []Window { return Merged(in.Closed[in.machineID(machine)]) }

// Merged returns some stretches in order, not empty, and apart.
func Merged(stretches []Window) (merged []Window) {
	for _, w := range slices.SortedFunc(slices.Values(stretches), byRelease) {
		w = Window{max(w.Release, -limit.Time-2*limit.Span), min(w.Deadline, limit.Time+2*limit.Span)}
		if last := len(merged) - 1; last >= 0 && w.Release <= merged[last].Deadline {
			merged[last].Deadline = max(merged[last].Deadline, w.Deadline)
		} else if w.Release < w.Deadline {
			merged = append(merged, w)
		}
	}
	return merged
}

func (in *Instance) validateClosed(machines map[string]bool) error {
	count := 0
	for _, id := range slices.Sorted(maps.Keys(in.Closed)) {
		if !machines[id] && (id != "" || len(machines) > 0) {
			return fmt.Errorf("the machine %q has closed stretches, but is not listed", text.Short(id))
		}
		for _, w := range in.Closed[id] {
			count++
			if w.Deadline < w.Release {
				return fmt.Errorf("a closed stretch of machine %q ends at %s, before it begins at %s", text.Short(id),
					in.Units.Time(w.Deadline), in.Units.Time(w.Release))
			}
		}
	}
	if count > limit.Closed {
		return limit.ErrClosed
	}
	return nil
}

// closedBetween returns how long a machine is closed between two times, and the first such stretch.
func closedBetween(closed []Window, from, to int64) (total int64, first *Window) {
	for k := sort.Search(len(closed), func(k int) bool {
		return closed[k].Deadline > from
	}); k < len(closed) && closed[k].Release < to; k++ {
		total, first = total+min(closed[k].Deadline, to)-max(closed[k].Release, from), cmp.Or(first, &closed[k])
	}
	return total, first
}

func (v *verifier) checkClosed(machine int) {
	for _, p := range v.lines[machine] {
		task := &v.Tasks[p.Task]
		if _, w := closedBetween(v.closed[machine], p.Start-task.Warmup, v.End(p)+task.Cooldown); w != nil &&
			!v.IsPast(p) {
			v.report("task %q, from %s to %s, needs its machine while that is closed%s",
				task.ID, v.Units.Time(p.Start), v.Units.Time(v.End(p)), v.on(machine))
		}
	}
}

// WithClosedMachine returns the instance with a further machine that is never open, unless it has one of that id.
func (in *Instance) WithClosedMachine(id string) *Instance {
	if slices.Contains(in.Machines, id) {
		return in
	}
	wider := *in
	wider.Machines, wider.Closed = append(slices.Clip(in.Machines), id), map[string][]Window{id: Complement(nil)}
	maps.Copy(wider.Closed, in.Closed)
	return &wider
}
