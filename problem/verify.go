package problem

import (
	"errors"
	"fmt"
)

// Verify checks a schedule against a valid instance and joins one error for each broken
// rule. It shares no code with the solvers.
func Verify(in *Instance, schedule Schedule) error {
	var broken []error
	report := func(format string, args ...any) { broken = append(broken, fmt.Errorf(format, args...)) }

	runs := make([]bool, len(in.Tasks))
	var known Schedule
	for _, p := range schedule {
		if p.Task < 0 || p.Task >= len(in.Tasks) {
			report("there is no task at index %d", p.Task)
			continue
		}
		task := in.Tasks[p.Task]
		if runs[p.Task] {
			report("task %q runs twice", task.ID)
			continue
		}
		runs[p.Task] = true
		known = append(known, p)
		if p.Window < 0 || p.Window >= len(task.Windows) {
			report("task %q has no window %d", task.ID, p.Window)
		} else if w := task.Windows[p.Window]; p.Start < w.Release || p.Start > w.Deadline-task.Duration {
			report("task %q, from %s to %s, is outside its window %d",
				task.ID, in.Units.Time(p.Start), in.Units.Time(p.Start+task.Duration), p.Window)
		}
	}
	for i, task := range in.Tasks {
		if task.Required && !runs[i] {
			report("required task %q does not run", task.ID)
		}
	}
	return errors.Join(append(broken, verifySequence(in, known)...)...)
}

// verifySequence reports at most one clash for each task. Without a matrix only the last
// task and the last on the same resource can bind, which keeps the check linear.
func verifySequence(in *Instance, schedule Schedule) []error {
	var broken []error
	lastOn := map[string]Placement{}
	for k, p := range schedule {
		earlier := schedule[:k]
		if in.Setups == nil && k > 0 {
			earlier = Schedule{schedule[k-1]}
		}
		if r := in.Tasks[p.Task].Resource; r != nil && in.Setups == nil {
			if holder, ok := lastOn[r.Name]; ok {
				earlier = append(earlier, holder)
			}
			lastOn[r.Name] = p
		}
		for _, q := range earlier {
			if err := verifyPair(in, q, p); err != nil {
				broken = append(broken, err)
				break
			}
		}
	}
	return broken
}

func verifyPair(in *Instance, first, second Placement) error {
	a, b := in.Tasks[first.Task], in.Tasks[second.Task]
	end := first.Start + a.Duration
	if second.Start < end {
		return fmt.Errorf("task %q starts at %s, before task %q ends at %s",
			b.ID, in.Units.Time(second.Start), a.ID, in.Units.Time(end))
	}
	if setup := in.Setup(first.Task, second.Task); second.Start-end < setup {
		return fmt.Errorf("task %q starts %s after task %q ends, but their setup is %s",
			b.ID, in.Units.Length(second.Start-end), a.ID, in.Units.Length(setup))
	}
	return nil
}
