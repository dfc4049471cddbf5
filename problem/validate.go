package problem

import (
	"errors"
	"fmt"
	"math"

	"prizecut/internal/limit"
)

// A TaskError is a fault in the task at index Task.
type TaskError struct {
	Task  int
	ID    string
	Cause string
}

func (e *TaskError) Error() string { return fmt.Sprintf("%s (task %q)", e.Cause, e.ID) }

// Validate reports the faults of an instance, joined, or else the first limit that it passes.
func (in *Instance) Validate() error {
	if len(in.Tasks) > limit.Tasks {
		return limit.ErrTasks
	}
	var faults []error
	seen := make(map[string]bool, len(in.Tasks))
	for i, task := range in.Tasks {
		causes := task.faults(in.Units)
		if task.ID != "" && seen[task.ID] {
			causes = append(causes, "an earlier task has the same id")
		}
		seen[task.ID] = true
		for _, cause := range causes {
			faults = append(faults, &TaskError{Task: i, ID: task.ID, Cause: cause})
		}
	}
	if err := errors.Join(append(faults, in.validateSetups())...); err != nil {
		return err
	}
	return in.validateTotals()
}

func (t Task) faults(units Units) []string {
	var causes []string
	length := func(name string, value int64) {
		if value < 0 {
			causes = append(causes, fmt.Sprintf("%s %s is negative", name, units.Length(value)))
		} else if value > limit.Span {
			causes = append(causes, name+" is past the limit of 10^15 time units")
		}
	}
	length("duration", t.Duration)
	if t.Resource != nil {
		length("before", t.Resource.Before)
		length("after", t.Resource.After)
	}
	for _, w := range t.Windows {
		if w.Deadline < w.Release {
			causes = append(causes, fmt.Sprintf("deadline %s is before release %s", units.Time(w.Deadline), units.Time(w.Release)))
		} else if w.Release > limit.Time || w.Release < -limit.Time {
			causes = append(causes, "a release is past the limit of 4*10^18 time units from zero")
		}
	}
	return causes
}

func (in *Instance) validateSetups() error {
	n := len(in.Tasks)
	switch {
	case in.Setups == nil:
		return nil
	case n > limit.MatrixTasks:
		return limit.ErrMatrix
	case len(in.Setups) != n:
		return fmt.Errorf("setups has %d rows for %d tasks", len(in.Setups), n)
	}
	for i, row := range in.Setups {
		if len(row) != n {
			return fmt.Errorf("row %d of setups has %d entries for %d tasks", i+1, len(row), n)
		}
		for j, setup := range row {
			if setup < 0 && i != j {
				return fmt.Errorf("setups: the setup from %q to %q is negative", in.Tasks[i].ID, in.Tasks[j].ID)
			}
		}
	}
	return nil
}

func (in *Instance) validateTotals() error {
	windows, prizes := 0, 0.0 // float64 is exact up to the limit, and cannot overflow past it
	for _, task := range in.Tasks {
		windows += len(task.Windows)
		prizes += math.Abs(float64(task.Prize))
	}
	switch first, last := in.Horizon(); {
	case windows > limit.Windows:
		return limit.ErrWindows
	case prizes > limit.Prize:
		return limit.ErrPrize
	case last-first > limit.Span:
		return limit.ErrSpan
	}
	return nil
}

// Horizon returns the first release, and the latest end of any schedule that starts each
// task as early as it can. A later deadline is the same as none.
func (in *Instance) Horizon() (first, last int64) {
	first, last = math.MaxInt64, math.MinInt64
	var lastRelease, work int64 = math.MinInt64, 0
	for i, task := range in.Tasks {
		for _, w := range task.Windows {
			first, lastRelease, last = min(first, w.Release), max(lastRelease, w.Release), max(last, w.Deadline)
		}
		var setup int64
		if in.Setups != nil {
			for j, s := range in.Setups[i] {
				if j != i {
					setup = max(setup, min(s, limit.Span+1))
				}
			}
		}
		if task.Resource != nil {
			setup += task.Resource.Before + task.Resource.After
		}
		work = min(work+task.Duration+setup, limit.Span+1)
	}
	if first > last {
		return 0, 0
	}
	return first, min(last, lastRelease+work)
}
