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
	known := make(Schedule, 0, len(schedule))
	for _, p := range schedule {
		if p.Task < 0 || p.Task >= len(in.Tasks) {
			report("there is no task at index %d", p.Task)
			continue
		}
		task := &in.Tasks[p.Task]
		if runs[p.Task] {
			report("task %q runs twice", task.ID)
			continue
		}
		runs[p.Task] = true
		if p.Machine < 0 || p.Machine >= max(len(in.Machines), 1) {
			report("there is no machine at index %d (task %q)", p.Machine, task.ID)
			continue
		}
		known = append(known, p)
		if p.Window < 0 || p.Window >= len(task.Windows) {
			report("task %q has no window %d", task.ID, p.Window)
		} else if w := task.Windows[p.Window]; p.Start < w.Release || p.Start > w.Deadline-task.DurationIn(p.Window) {
			report("task %q, from %s to %s, is outside its window %d", task.ID, in.Units.Time(p.Start), in.Units.Time(in.End(p)), p.Window)
		} else if own := task.Mode(p.Window).Machine; own != "" && own != in.Machines[p.Machine] {
			report("task %q runs on machine %q, but its window %d is on %q", task.ID, in.Machines[p.Machine], p.Window, own)
		}
	}
	for i, task := range in.Tasks {
		if task.Required && !runs[i] {
			report("required task %q does not run", task.ID)
		}
	}
	return errors.Join(append(broken, verifySequence(in, known)...)...)
}

// verifySequence reports at most one clash for each task. Without a matrix only the last task on
// its machine and the last on its resource can bind, which keeps the check linear.
func verifySequence(in *Instance, schedule Schedule) []error {
	var broken []error
	onMachine, lastOn := make([]Schedule, max(len(in.Machines), 1)), map[string]Placement{}
	for _, p := range schedule {
		earlier := onMachine[p.Machine]
		var err error
		for k := 0; k < len(earlier) && err == nil; k++ {
			err = verifyPair(in, earlier[k], p)
		}
		if r := in.Tasks[p.Task].Resource; r != nil {
			if holder, ok := lastOn[r.Name]; ok && err == nil {
				err = verifyPair(in, holder, p)
			}
			lastOn[r.Name] = p
		}
		if in.Setups == nil {
			earlier = earlier[:0]
		}
		if onMachine[p.Machine] = append(earlier, p); err != nil {
			broken = append(broken, err)
		}
	}
	return broken
}

// verifyPair checks two tasks that share a machine or a resource.
func verifyPair(in *Instance, first, second Placement) error {
	a, b := &in.Tasks[first.Task], &in.Tasks[second.Task]
	end, setup, shared := in.End(first), in.Setup(first.Task, second.Task), ""
	if first.Machine != second.Machine {
		setup, shared = a.Resource.After+b.Resource.Before, fmt.Sprintf(" (both hold %q)", a.Resource.Name)
	} else if len(in.Machines) > 0 {
		shared = fmt.Sprintf(" (on machine %q)", in.Machines[first.Machine])
	}
	if second.Start < end {
		return fmt.Errorf("task %q starts at %s, before task %q ends at %s%s",
			b.ID, in.Units.Time(second.Start), a.ID, in.Units.Time(end), shared)
	}
	if second.Start-end < setup {
		return fmt.Errorf("task %q starts %s after task %q ends, but their setup is %s%s",
			b.ID, in.Units.Length(second.Start-end), a.ID, in.Units.Length(setup), shared)
	}
	return nil
}
