package problem

import (
	"math"

	"prizecut/internal/util/limit"
)

// Horizon returns the first release, and the latest end of any schedule that starts each
// task as early as it can without losing prize. A later deadline is the same as none.
func (in *Instance) Horizon() (first, last int64) {
	first, last = math.MaxInt64, math.MinInt64
	lastRelease, work, waits := int64(math.MinInt64), 0.0, in.periodWait() // float64 is exact up to the limit on the span
	changeover := in.longestChangeover()
	for i := range in.Tasks {
		task, setup := &in.Tasks[i], changeover
		var duration, hold, gap int64
		for curve := range task.allCurves {
			if len(curve) > 0 {
				lastRelease = max(lastRelease, curve[len(curve)-1].Start)
			}
		}
		for k, w := range task.Windows {
			first, lastRelease, last = min(first, w.Release), max(lastRelease, w.Release), max(last, w.Deadline)
			if duration = max(duration, task.DurationIn(k)); task.Mode(k).Terms != nil {
				hold = max(hold, longestHold(task.Mode(k).Terms.Resources))
			}
		}
		if len(task.Resources) > 0 {
			hold = max(hold, longestHold(task.ResourcesIn(-1)))
		} else if task.Resource != nil {
			hold = max(hold, task.Resource.Before+task.Resource.After)
		}
		for j := 0; in.Setups != nil && j < len(in.Setups[i]); j++ {
			if s := in.Setups[i][j]; j != i && s <= limit.Span {
				setup = max(setup, s)
			}
		}
		if task.Visits != nil {
			gap = task.Visits.MinGap
		}
		work += float64(task.MostRuns()) * (float64(task.Warmup+duration+task.Cooldown+setup+hold+gap) + waits)
	}
	if first > last {
		return 0, 0
	}
	for _, l := range in.Links {
		work += math.Abs(float64(l.Min))
	}
	for _, terms := range in.MachineTerms {
		if release, binds := terms.Begins(); binds {
			lastRelease = max(lastRelease, release)
		}
	}
	for _, closed := range in.Closed {
		for _, w := range closed {
			if w.Deadline <= limit.Time {
				lastRelease = max(lastRelease, w.Deadline)
			}
		}
	}
	return first, min(last, lastRelease+int64(min(work, limit.Span+1)))
}

func longestHold(resources []Resource) int64 {
	var before, after int64
	for _, r := range resources {
		before, after = max(before, r.Before), max(after, r.After)
	}
	return before + after
}

// periodWait returns how long a run may have to wait for a period in which no other counts.
func (in *Instance) periodWait() (wait float64) {
	for _, l := range in.Limits {
		wait = max(wait, float64(l.Every))
	}
	return wait
}
