package problem

import (
	"fmt"
	"maps"
	"slices"

	"prizecut/internal/util/limit"
)

// A run may be cut short to its task's least duration. A task that is split may run in several pieces, which do not
// overlap, and whose lengths sum to what one run could take.

// Flexible reports whether the length of the task's runs is a choice.
func (t *Task) Flexible() bool { return t.MinDuration != nil || t.Split > 0 }

// LeastIn returns the least time that the task takes in all, if it runs in the window at an index.
func (t *Task) LeastIn(window int) int64 {
	if t.MinDuration != nil {
		return *t.MinDuration
	}
	return t.DurationIn(window)
}

// ShortestIn returns the least length of one run or piece in the window at an index.
func (t *Task) ShortestIn(window int) int64 {
	if t.Pieces() > 1 {
		return min(t.Split, t.LeastIn(window))
	}
	return t.LeastIn(window)
}

// Pieces returns in how many the task can run at most.
func (t *Task) Pieces() int {
	if t.Split <= 0 {
		return 1
	}
	return int(min(max(t.Duration/t.Split, 1), limit.Visits+1))
}

// MostRuns returns how many visits or pieces the task can have.
func (t *Task) MostRuns() int {
	_, most := t.Runs()
	return max(most, t.Pieces())
}

// FitsIn reports whether the window at an index is long enough for a run or a piece.
func (t *Task) FitsIn(window int) bool {
	w, shortest := t.Windows[window], t.ShortestIn(window)
	return shortest <= t.DurationIn(window) && w.Release <= w.Deadline-shortest
}

func (t *Task) lengthFaults(units Units) (causes []string) {
	if !t.Flexible() && t.Split == 0 {
		return nil
	}
	causes = units.lengthFaults("split", t.Split)
	if least := t.MinDuration; least != nil {
		full := t.Duration
		for k := range t.Windows {
			full = max(full, t.DurationIn(k))
		}
		causes = append(causes, units.lengthFaults("min_duration", *least)...)
		if *least > full && !t.WholeWindow {
			causes = append(causes, fmt.Sprintf("min_duration %s is above the duration of %s", units.Length(*least),
				units.Length(full)))
		}
	}
	own := func(m Mode) bool {
		return m.Duration != nil || m.Prize != nil || m.Terms != nil && m.Terms.Curve != nil
	}
	switch {
	case t.Split <= 0:
	case len(t.Flows) > 0 || slices.ContainsFunc(t.Modes, func(m Mode) bool {
		return m.Terms != nil && len(m.Terms.Flows) > 0
	}):
		causes = append(causes, "split cannot be given with flows")
	case t.Visits != nil:
		causes = append(causes, "split cannot be given with visits")
	case t.WholeWindow:
		causes = append(causes, "split needs a duration, which its pieces sum to at most")
	case slices.ContainsFunc(t.Modes, own):
		causes = append(causes, "split cannot be given with windows that have their own duration or prize")
	case t.Pieces() > limit.Visits:
		causes = append(causes, fmt.Sprintf("a split of %s is past the limit of 100 pieces a task",
			units.Length(t.Split)))
	}
	return causes
}

func (v *verifier) checkLengths() {
	ends, sums := map[int]int64{}, map[int]int64{}
	for _, p := range v.runs {
		task, length := &v.Tasks[p.Task], v.End(p)-p.Start
		end, ran := ends[p.Task]
		switch {
		case v.IsPast(p):
		case task.Split == 0 || v.counts[p.Task] == 1:
			v.checkLength(task, p.Window, length)
		case ran && p.Start < end:
			v.report("a piece of task %q starts at %s, before another ends at %s", task.ID, v.Units.Time(p.Start),
				v.Units.Time(end))
		case length < task.Split:
			v.report("a piece of task %q takes %s, less than its split of %s", task.ID, v.Units.Length(length),
				v.Units.Length(task.Split))
		}
		if task.Split > 0 {
			ends[p.Task], sums[p.Task] = v.End(p), sums[p.Task]+length
		}
	}
	for _, i := range slices.Sorted(maps.Keys(sums)) {
		past := len(v.PastRuns(i))
		if v.counts[i] > max(past, 1) || past > 0 && sums[i] < v.Tasks[i].LeastIn(-1) && !v.IsUnfinished(i) {
			v.checkLength(&v.Tasks[i], -1, sums[i])
		}
	}
}

func (v *verifier) checkLength(task *Task, window int, length int64) {
	if least := task.LeastIn(window); length < least {
		v.report("task %q runs for %s, less than the %s that it needs", task.ID, v.Units.Length(length),
			v.Units.Length(least))
	} else if full := task.DurationIn(window); length > full {
		v.report("task %q runs for %s, more than its duration of %s", task.ID, v.Units.Length(length),
			v.Units.Length(full))
	}
}
