package problem

import (
	"fmt"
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
		if causes = append(causes, units.lengthFaults("min_duration", *least)...); *least > full && !t.WholeWindow {
			causes = append(causes, fmt.Sprintf("min_duration %s is above the duration of %s", units.Length(*least), units.Length(full)))
		}
	}
	own := func(m Mode) bool {
		return m.Duration != nil || m.Prize != nil || m.Terms != nil && m.Terms.Curve != nil
	}
	switch {
	case t.Split <= 0:
	case t.Visits != nil:
		causes = append(causes, "split cannot be given with visits")
	case t.WholeWindow:
		causes = append(causes, "split needs a duration, which its pieces sum to at most")
	case slices.ContainsFunc(t.Modes, own):
		causes = append(causes, "split cannot be given with windows that have their own duration or prize")
	case t.Pieces() > limit.Visits:
		causes = append(causes, fmt.Sprintf("a split of %s is past the limit of 100 pieces a task", units.Length(t.Split)))
	}
	return causes
}

func (v *verifier) checkLengths() {
	ends, sums := map[int]int64{}, map[int]int64{}
	for _, p := range v.runs {
		task, length := &v.Tasks[p.Task], v.End(p)-p.Start
		if mark := task.TermsIn(p.Window).Replanned; mark != nil && mark.Pinned && v.End(p) != task.Windows[p.Window].Deadline {
			v.report("task %q is pinned, and has changed its length", task.ID)
		}
		if task.Split == 0 || v.counts[p.Task] == 1 {
			v.checkLength(task, p.Window, length)
			continue
		}
		if end, ran := ends[p.Task]; ran && p.Start < end {
			v.report("a piece of task %q starts at %s, before another ends at %s", task.ID, v.Units.Time(p.Start), v.Units.Time(end))
		}
		if length < task.Split {
			v.report("a piece of task %q takes %s, less than its split of %s", task.ID, v.Units.Length(length), v.Units.Length(task.Split))
		}
		ends[p.Task], sums[p.Task] = v.End(p), sums[p.Task]+length
	}
	for i := 0; i < len(v.Tasks) && len(sums) > 0; i++ {
		if sum, split := sums[i]; split {
			v.checkLength(&v.Tasks[i], -1, sum)
		}
	}
}

func (v *verifier) checkLength(task *Task, window int, length int64) {
	if least := task.LeastIn(window); length < least {
		v.report("task %q runs for %s, less than the %s that it needs", task.ID, v.Units.Length(length), v.Units.Length(least))
	} else if full := task.DurationIn(window); length > full {
		v.report("task %q runs for %s, more than its duration of %s", task.ID, v.Units.Length(length), v.Units.Length(full))
	}
}

// checkPins reports a pinned window without its run.
func (v *verifier) checkPins() {
	var filled map[[2]int]bool
	for i := range v.Tasks {
		for k, mode := range v.Tasks[i].Modes {
			if mode.Terms == nil || mode.Terms.Replanned == nil || !mode.Terms.Replanned.Pinned || !v.Tasks[i].Required {
				continue
			}
			if filled == nil {
				filled = map[[2]int]bool{}
				for _, p := range v.runs {
					filled[[2]int{p.Task, p.Window}] = true
				}
			}
			if !filled[[2]int{i, k}] {
				v.report("a pinned run of task %q is missing", v.Tasks[i].ID)
			}
		}
	}
}
