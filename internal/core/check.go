package core

import "fmt"

// Check reports the first rule that a schedule breaks, other than that required tasks run. It shares no code with the
// builder or any engine.
func (in *Instance) Check(schedule Schedule) error {
	if len(schedule) == 0 {
		return nil
	}
	// Placements count from 1 here. These hold the last of each machine and resource, the count of each task, and
	// each placement's predecessor on its machine.
	room := make([]int32, len(in.Machines)+in.Resources+len(in.Tasks)+len(schedule))
	onMachine, room := room[:len(in.Machines)], room[len(in.Machines):]
	onResource, room := room[:in.Resources], room[in.Resources:]
	ofTask, previous := room[:len(in.Tasks)], room[len(in.Tasks):]
	for k, p := range schedule {
		task := &in.Tasks[p.Task]
		if ofTask[p.Task]++; ofTask[p.Task] > 1 {
			return fmt.Errorf("task %d runs twice", task.Source+1)
		}
		if in.SlotOf(p) < 0 {
			return fmt.Errorf("task %d is in none of its slots", task.Source+1)
		}
		for at := onMachine[p.Machine]; at > 0; at = previous[at-1] {
			q := &schedule[at-1]
			if q.End()+in.longestSetup <= p.Start {
				break
			} else if q.End()+in.Setup(q.Task, p.Task) > p.Start {
				return fmt.Errorf("task %d starts too soon after task %d", task.Source+1, in.Tasks[q.Task].Source+1)
			}
		}
		previous[k], onMachine[p.Machine] = onMachine[p.Machine], int32(k+1)
		if task.Resource == NoResource {
			continue
		}
		if at := onResource[task.Resource]; at > 0 && schedule[at-1].End()+in.Tasks[schedule[at-1].Task].After+task.Before > p.Start {
			return fmt.Errorf("task %d takes its resource from task %d", task.Source+1, in.Tasks[schedule[at-1].Task].Source+1)
		}
		onResource[task.Resource] = int32(k + 1)
	}
	return nil
}

// SlotOf returns a slot that holds a placement and earns as much, or -1.
func (in *Instance) SlotOf(p Placement) int {
	lane := in.Machines[p.Machine].Lane
	for i := in.Tasks[p.Task].First; i < in.Tasks[p.Task].End; i++ {
		if s := &in.Slots[i]; s.Lane == lane && s.Release <= p.Start && p.End() <= s.Deadline && s.Duration <= p.Duration && s.Prize >= p.Prize {
			return i
		}
	}
	return -1
}
