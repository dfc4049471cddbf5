package problem

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/whole"
)

// Horizon returns the first release, and a time by which some best schedule has ended. A later deadline is the same
// as none.
//
// After the last event (a release, a point of a curve, the end of a closed stretch and so on) no run gains by being
// later, and the rules are the same at all times but for the periods of limits. Take the best schedule whose starts
// have the least sum. Each of its runs after that event is held back by an earlier run: by that run's length, by a
// setup, hold or lag, and by at most periodWait. Going back from the last run meets each run at most once, so the sum
// of all these is enough.
func (in *Instance) Horizon() (first, last int64) { return in.horizon(0, 0) }

// horizon also allows for machines that close anew in each period, and are open for some time in it.
func (in *Instance) horizon(period, open int64) (first, last int64) {
	first, last = in.windowSpan()
	if first > last {
		return 0, 0
	}
	work, wait, changeover := 0.0, in.periodWait(period), in.longestChangeover() // a float is exact up to the limit
	for i := range in.Tasks {
		setup := float64(max(changeover, in.longestSetupAfter(i)))
		if open > 0 {
			setup *= float64(period) / float64(open)
		}
		work += float64(in.Tasks[i].MostRuns()) * (in.Tasks[i].longestClaim() + setup + wait)
	}
	for _, l := range in.Links {
		work += math.Abs(float64(l.Min))
	}
	if in.Units.Zone != nil && wait > 0 && in.movesTogether() { // the days on which clocks change are unlike all others
		work += 366 * float64(in.Units.Day())
	}
	return first, min(last, in.lastEvent()+int64(min(work, limit.Span+1)))
}

// windowSpan returns the first release and the last deadline.
func (in *Instance) windowSpan() (first, last int64) {
	first, last = math.MaxInt64, math.MinInt64
	for i := range in.Tasks {
		for _, w := range in.Tasks[i].Windows {
			first, last = min(first, w.Release), max(last, w.Deadline)
		}
	}
	return first, last
}

// lastEvent returns the last time at which a rule changes in some run's favour.
func (in *Instance) lastEvent() int64 {
	last := int64(math.MinInt64)
	for i := range in.Tasks {
		for k, w := range in.Tasks[i].Windows {
			last = max(last, w.Release)
			for _, aim := range in.Tasks[i].TermsIn(k).Pointing {
				last = max(last, aim.Time)
			}
		}
		for curve := range in.Tasks[i].allCurves {
			for _, point := range curve {
				last = max(last, point.Start)
			}
		}
	}
	for _, terms := range in.MachineTerms {
		if release, binds := terms.Begins(); binds {
			last = max(last, release)
		}
		for _, b := range terms.Breaks {
			last = max(last, b.Deadline)
		}
	}
	for _, levels := range in.Levels {
		for _, level := range levels {
			last = max(last, level.Time)
		}
	}
	for _, l := range in.Limits {
		for _, drain := range l.Drains {
			last = max(last, drain.To)
		}
	}
	if r := in.Replan; r != nil {
		last = max(last, *cmp.Or(r.Now, &last))
		for _, p := range r.Earlier {
			last = max(last, in.End(p)+int64(in.Tasks[p.Task].longestClaim())+in.longestSetupAfter(p.Task))
		}
	}
	for _, closed := range in.Closed {
		for _, w := range closed {
			if w.Deadline <= limit.Time {
				last = max(last, w.Deadline)
			}
		}
	}
	return last
}

// longestClaim returns for how long one run can keep others waiting, apart from setups and links.
func (t *Task) longestClaim() float64 {
	var duration, before, after, gap int64
	for k := range t.Windows {
		duration = max(duration, t.DurationIn(k))
		for _, r := range t.ResourcesIn(k) {
			before, after = max(before, r.Before), max(after, r.After)
		}
	}
	if t.Visits != nil {
		gap = t.Visits.MinGap
	}
	return float64(t.Warmup + duration + t.Cooldown + before + after + gap)
}

// longestSetupAfter returns the longest in a task's row of the matrix that a run can wait out.
func (in *Instance) longestSetupAfter(task int) (longest int64) {
	if task >= len(in.Setups) {
		return 0
	}
	for next, setup := range in.Setups[task] {
		if next != task && setup <= limit.Span {
			longest = max(longest, setup)
		}
	}
	return longest
}

// periodWait returns the longest idle time that the periods of the limits, and one further period, can force.
//
// A run that is tied to no later one can move alone into an empty period, which begins within two periods. Where a
// maximal gap or a span ties runs, or a negative amount makes room for others, all later runs must move together, and
// by a common multiple of the periods so that each keeps its company.
func (in *Instance) periodWait(further int64) float64 {
	periods := []int64{further}
	for _, l := range in.Limits {
		periods = append(periods, l.Every)
	}
	longest := slices.Max(periods)
	if longest <= 0 || !in.movesTogether() {
		return 2 * float64(longest)
	}
	common := int64(1)
	for _, period := range periods {
		if period <= 0 {
			continue
		}
		factor := period / whole.GCD(period, common)
		if float64(common)*float64(factor) > limit.Span {
			return limit.Span
		}
		common *= factor
	}
	return float64(common + longest)
}

// movesTogether reports whether moving one run to an earlier, empty period can harm a later run.
func (in *Instance) movesTogether() bool {
	for i := range in.Tasks {
		task := &in.Tasks[i]
		if task.Visits != nil && task.Visits.MaxGap != nil {
			return true
		}
		for uses := range task.allUses {
			for _, amount := range uses {
				if amount < 0 {
					return true
				}
			}
		}
	}
	return slices.ContainsFunc(in.Limits, func(l Limit) bool { return l.Of == Span }) ||
		slices.ContainsFunc(in.Links, func(l Link) bool { return l.Max != nil || l.Min < 0 })
}
