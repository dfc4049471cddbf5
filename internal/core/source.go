package core

import (
	"cmp"
	"slices"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// The way between an instance and the user's.

// SourcePrize turns a total prize into the units of the user's instance.
func (in *Instance) SourcePrize(prize int64) int64 {
	return whole.FloorDiv(prize*in.prizeUnit+in.prizeOffset, in.parts)
}

// SourceSchedule turns a schedule into one of the user's instance. Without ties, each placement names the
// richest window that holds it, and the first of those.
func (in *Instance) SourceSchedule(source *problem.Instance, schedule Schedule) problem.Schedule {
	result := make(problem.Schedule, len(schedule))
	for k, p := range in.Sorted(schedule) {
		index, machine := in.Tasks[p.Task].Source, in.Machines[p.Machine].Source
		task := &source.Tasks[index]
		start, duration, window := in.sourceTime(p.Start)+task.Warmup, p.Duration*in.timeUnit-task.Warmup-task.Cooldown, -1
		for i := 0; i < len(task.Windows) && in.Ties == nil; i++ {
			w, latest := task.Windows[i], task.TermsIn(i).LatestStart
			if w.Release <= start && start+duration <= w.Deadline && task.DurationIn(i) == duration && (latest == nil || start <= *latest) &&
				(len(source.Machines) == 0 || task.OpenOn(i, source.Machines[machine])) && (window < 0 || source.MostIn(index, i) > source.MostIn(index, window)) {
				window = i
			}
		}
		if in.Ties != nil {
			window = in.Ties.Windows[p.Slot]
		}
		result[k] = problem.Placement{Task: index, Window: window, Start: start, Machine: machine, Short: task.DurationIn(window) - duration}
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

// A Hint is where a run of a schedule of the user's would be in an instance with ties.
type Hint struct {
	Task, Slot   int // -1 if no slot holds it
	Start, Extra int64
}

// Hints returns one for each run that is of some task here.
func (in *Instance) Hints(source *problem.Instance, earlier problem.Schedule) (hints []Hint) {
	tasks, lanes, left := map[int][]int{}, map[int]int{}, map[int]int{}
	for i, task := range in.Tasks {
		tasks[task.Source] = append(tasks[task.Source], i)
	}
	for _, m := range in.Machines {
		lanes[m.Source] = m.Lane
	}
	for _, p := range earlier {
		left[p.Task]++
	}
	for _, p := range earlier {
		own := tasks[p.Task]
		if left[p.Task]--; len(own) == 0 {
			continue
		}
		if f := in.Ties.Flex; f != nil && left[p.Task] > 0 && len(f.Splits[own[0]].Pieces) > 0 { // it is the first of several pieces
			own = own[1:]
		} else if f != nil && left[p.Task] == 0 && f.Whole[own[0]] != own[0] {
			own = own[len(own)-1:]
		}
		hints, tasks[p.Task] = append(hints, in.hint(own[0], lanes[p.Machine], p, source.End(p)-p.Start)), own[1:]
	}
	return hints
}

func (in *Instance) hint(index, lane int, p problem.Placement, length int64) Hint {
	task := &in.Tasks[index]
	hint := Hint{Task: index, Slot: -1, Start: whole.FloorDiv(p.Start-in.origin, in.timeUnit) - task.Warmup}
	for i := task.First; i < task.End; i++ {
		if s := &in.Slots[i]; s.Lane == lane && s.Release <= hint.Start && hint.Start <= s.Latest() && (hint.Slot < 0 || in.Ties.Windows[i] == p.Window) {
			hint.Slot = i
		}
	}
	if f := in.Ties.Flex; f != nil && hint.Slot >= 0 {
		hint.Extra = min(max(task.Warmup+length+task.Cooldown-in.Slots[hint.Slot].Duration, 0), f.Shapes[hint.Slot].Extra)
	}
	return hint
}
