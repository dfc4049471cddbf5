package problem

import (
	"errors"
	"fmt"
	"math"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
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
	machines, err := in.validateMachines()
	if err != nil {
		return err
	}
	var faults []error
	seen := make(map[string]bool, len(in.Tasks))
	for i, task := range in.Tasks {
		causes := task.faults(in.Units, machines)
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

// validateMachines returns the set of their ids.
func (in *Instance) validateMachines() (map[string]bool, error) {
	if len(in.Machines) > limit.Machines {
		return nil, limit.ErrMachines
	}
	machines := make(map[string]bool, len(in.Machines))
	for i, id := range in.Machines {
		if id == "" {
			return nil, fmt.Errorf("machine %d has an empty id", i+1)
		} else if machines[id] {
			return nil, fmt.Errorf("machine %q is listed twice", text.Short(id))
		}
		machines[id] = true
	}
	return machines, nil
}

func (t *Task) faults(units Units, machines map[string]bool) []string {
	var causes []string
	length := func(name string, value int64) {
		if value < 0 {
			causes = append(causes, fmt.Sprintf("%s %s is negative", name, units.Length(value)))
		} else if value > limit.Span {
			causes = append(causes, name+" is past the limit of 10^15 time units")
		}
	}
	length("duration", t.Duration)
	length("warmup", t.Warmup)
	length("cooldown", t.Cooldown)
	if t.Resource != nil {
		length("before", t.Resource.Before)
		length("after", t.Resource.After)
	}
	if len(t.Modes) > 0 && len(t.Modes) != len(t.Windows) {
		causes = append(causes, fmt.Sprintf("there are %d modes for %d windows", len(t.Modes), len(t.Windows)))
	}
	for k, w := range t.Windows {
		switch mode := t.Mode(k); {
		case w.Deadline < w.Release:
			causes = append(causes, fmt.Sprintf("deadline %s is before release %s", units.Time(w.Deadline), units.Time(w.Release)))
		case w.Release > limit.Time || w.Release < -limit.Time:
			causes = append(causes, "a release is past the limit of 4*10^18 time units from zero")
		case mode.Machine != "" && !machines[mode.Machine]:
			causes = append(causes, fmt.Sprintf("window %d names the machine %q, which is not listed", k, text.Short(mode.Machine)))
		case mode.Duration != nil:
			length("duration", *mode.Duration)
		case t.WholeWindow && w.Deadline > w.Release+limit.Span:
			causes = append(causes, fmt.Sprintf("window %d needs a duration, or a deadline within the limit of 10^15 time units", k))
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
	windows, pairs, prizes := 0, 0, 0.0 // float64 is exact up to the limit, and cannot overflow past it
	for _, task := range in.Tasks {
		highest := math.Abs(float64(task.Prize))
		for k := range task.Windows {
			highest = max(highest, math.Abs(float64(task.PrizeIn(k))))
			if windows, pairs = windows+1, pairs+1; task.Mode(k).Machine == "" {
				pairs += len(in.Machines) - 1
			}
		}
		prizes += highest
	}
	switch first, last := in.Horizon(); {
	case windows > limit.Windows:
		return limit.ErrWindows
	case pairs > limit.Pairs:
		return limit.ErrPairs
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
		var duration int64
		for k, w := range task.Windows {
			duration = max(duration, task.DurationIn(k))
			first, lastRelease, last = min(first, w.Release), max(lastRelease, w.Release), max(last, w.Deadline)
		}
		var setup int64
		if in.Setups != nil {
			for j, s := range in.Setups[i] {
				if j != i && s <= limit.Span {
					setup = max(setup, s)
				}
			}
		}
		if task.Resource != nil {
			setup += task.Resource.Before + task.Resource.After
		}
		work = min(work+task.Warmup+duration+task.Cooldown+setup, limit.Span+1)
	}
	if first > last {
		return 0, 0
	}
	return first, min(last, lastRelease+work)
}
