package model

import (
	"slices"

	"prizecut/problem"
)

// Schedule turns a plan in running order into a schedule of the model's instance, and the breaks of its used machines.
func (m *Model) Schedule(in *problem.Instance, plan Plan) (schedule problem.Schedule, breaks []problem.Pause) {
	schedule = problem.Schedule{}
	used := make([]bool, len(m.Machines))
	for i := range in.Tasks {
		schedule = append(schedule, in.PastRuns(i)...)
	}
	for _, r := range plan {
		s, job := &m.Slots[r.Slot], m.JobOf(r)
		if job.Task == None || job.Past {
			continue
		}
		task := &in.Tasks[job.Task]
		p := problem.Placement{Task: job.Task, Window: s.Window, Start: r.Start + s.Warmup + m.origin,
			Machine: m.Machines[r.Machine].Source}
		// On like machines the slot has the window of the first.
		for k := firstAlike(task, s.Window); len(in.Machines) > 0 &&
			!task.OpenOn(p.Window, in.Machines[p.Machine]); k++ {
			p.Window = k
		}
		p.Short = task.DurationIn(p.Window) - s.Own(r.Length)
		schedule = append(schedule, p)
		for seat := range s.Seats {
			used[m.MachineOf(r, seat)] = true
		}
	}
	slices.SortStableFunc(schedule, in.ByTimes)
	for _, r := range plan {
		if m.JobOf(r).Break && used[r.Machine] {
			breaks = append(breaks, problem.Pause{Machine: m.Machines[r.Machine].Source, Start: r.Start + m.origin,
				End: r.End() + m.origin})
		}
	}
	return schedule, breaks
}

// Hints returns the runs of a schedule that the model has a slot for, as a plan that need not be valid.
func (m *Model) Hints(in *problem.Instance, schedule problem.Schedule) (plan Plan) {
	open, machines := map[int]int{}, map[int]int{} // the next job of each task, and the index of each machine
	for j, job := range slices.Backward(m.Jobs) {
		if !job.Past {
			open[job.Task] = j
		}
	}
	for k, machine := range m.Machines {
		machines[machine.Source] = k
	}
	for _, p := range schedule {
		job, waits := open[p.Task]
		machine, known := machines[p.Machine]
		if !waits || job == None || !known || in.IsPast(p) {
			continue
		}
		best, bestValue := Run{Slot: None}, int64(0)
		for i, s := range m.OpenSlots(job) {
			r := Run{i, machine, p.Start - s.Warmup - m.origin, in.End(p) - p.Start + s.Warmup + s.Cooldown}
			r.Length = min(max(r.Length, s.Duration), s.Duration+s.Extra)
			value := s.Value(r.Start, r.Length)
			fits := s.Lane == m.Machines[machine].Lane && s.Release <= r.Start && r.Start <= s.Latest &&
				r.End() <= s.Deadline
			if fits && (best.Slot == None || s.Window == p.Window && m.Slots[best.Slot].Window != p.Window ||
				s.Window == m.Slots[best.Slot].Window && value > bestValue) {
				best, bestValue = r, value
			}
		}
		if best.Slot != None {
			plan, open[p.Task] = append(plan, best), m.Jobs[job].Next
		}
	}
	return plan
}
