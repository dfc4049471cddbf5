package core

import (
	"cmp"
	"slices"

	"prizecut/problem"
)

// The way between an instance and the user's.

// SourcePrize turns a total prize into the units of the user's instance.
func (in *Instance) SourcePrize(prize int64) int64 { return prize*in.prizeUnit + in.prizeOffset }

// SourceSchedule turns a schedule into one of the user's instance. Each placement names the
// richest window that holds it, and the first of those.
func (in *Instance) SourceSchedule(source *problem.Instance, schedule Schedule) problem.Schedule {
	result := make(problem.Schedule, len(schedule))
	for k, p := range in.Sorted(schedule) {
		index, machine := in.Tasks[p.Task].Source, in.Machines[p.Machine].Source
		task := &source.Tasks[index]
		start, duration, window := in.sourceTime(p.Start)+task.Warmup, p.Duration*in.timeUnit-task.Warmup-task.Cooldown, -1
		for i, w := range task.Windows {
			own := task.Mode(i).Machine
			if w.Release <= start && start+duration <= w.Deadline && task.DurationIn(i) == duration &&
				(own == "" || own == source.Machines[machine]) && (window < 0 || task.PrizeIn(i) > task.PrizeIn(window)) {
				window = i
			}
		}
		result[k] = problem.Placement{Task: index, Window: window, Start: start, Machine: machine}
	}
	return result
}

// Sorted returns a schedule in the order of its tasks' own starts, which come after their warm-ups.
func (in *Instance) Sorted(schedule Schedule) Schedule {
	sorted := slices.Clone(schedule)
	slices.SortStableFunc(sorted, func(a, b Placement) int {
		return cmp.Compare(a.Start+in.Tasks[a.Task].Warmup, b.Start+in.Tasks[b.Task].Warmup)
	})
	return sorted
}

// Resume returns what still fits of a schedule of the user's, in its order. Each task tries the
// machine and the window that it had, and then any. Times count for nothing.
func (in *Instance) Resume(source *problem.Instance, earlier problem.Schedule) Schedule {
	if len(earlier) == 0 {
		return nil
	}
	tasks := make(map[int]int, len(in.Tasks))
	for i, task := range in.Tasks {
		tasks[task.Source] = i
	}
	b := NewBuilder(in)
	for _, p := range earlier {
		task, ok := tasks[p.Task]
		if !ok {
			continue
		}
		delete(tasks, p.Task)
		t, machine := &source.Tasks[p.Task], slices.IndexFunc(in.Machines, func(m Machine) bool { return m.Source == p.Machine })
		same := func(slot Slot) bool {
			w := t.Windows[p.Window]
			release, deadline := in.sourceTime(slot.Release)+t.Warmup, in.sourceTime(slot.Deadline)-t.Cooldown
			return release <= w.Deadline && w.Release <= deadline && slot.Duration*in.timeUnit <= t.Warmup+t.DurationIn(p.Window)+t.Cooldown
		}
		hinted := !in.Plain() && machine >= 0 && 0 <= p.Window && p.Window < len(t.Windows)
		if !hinted || !b.AppendOn(machine, task, same) {
			b.Append(task)
		}
	}
	return b.Schedule
}
