package problem

import (
	"fmt"
	"slices"

	"prizecut/internal/util/limit"
)

// Visits let a task run several times, each with its prize: not at all, or from Least to Count times.
type Visits struct {
	Count  int
	Least  int    // zero is 1
	MinGap int64  // from one run's end to the next one's start
	MaxGap *int64 // nil is none
}

// Runs returns how often the task runs if it does: at least, and at most.
func (t *Task) Runs() (least, most int) {
	if t.Visits == nil {
		return 1, 1
	}
	return max(t.Visits.Least, 1), t.Visits.Count
}

func (v *Visits) faults(units Units) []string {
	switch {
	case v == nil:
		return nil
	case v.Count < 1 || v.Count > limit.Visits:
		return []string{"the count of visits must be from 1 to the limit of 100"}
	case v.Least < 0 || v.Least > v.Count:
		return []string{fmt.Sprintf("least %d is not from 1 to the count of %d visits", v.Least, v.Count)}
	case v.MaxGap == nil:
		return units.lengthFaults("min_gap", v.MinGap)
	case v.MinGap > *v.MaxGap:
		return []string{fmt.Sprintf("min_gap %s is above max_gap %s", units.Length(v.MinGap), units.Length(*v.MaxGap))}
	}
	return slices.Concat(units.lengthFaults("min_gap", v.MinGap), units.lengthFaults("max_gap", *v.MaxGap))
}

func (v *verifier) checkVisits() {
	ends := map[int]int64{}
	for _, p := range v.runs {
		task := &v.Tasks[p.Task]
		if task.Visits == nil {
			continue
		}
		end, ran := ends[p.Task]
		switch gap, most := p.Start-end, task.Visits.MaxGap; {
		case !ran || v.IsPast(p):
		case gap < task.Visits.MinGap:
			v.report("two visits of task %q are %s apart, less than its min_gap of %s", task.ID, v.Units.Length(gap),
				v.Units.Length(task.Visits.MinGap))
		case most != nil && gap > *most:
			v.report("two visits of task %q are %s apart, more than its max_gap of %s", task.ID, v.Units.Length(gap),
				v.Units.Length(*most))
		}
		ends[p.Task] = v.End(p)
	}
	for i, count := range v.counts {
		if least, _ := v.Tasks[i].Runs(); 0 < count && count < least && !v.IsUnfinished(i) {
			v.report("task %q has only %d of its least %d visits", v.Tasks[i].ID, count, least)
		}
	}
}
