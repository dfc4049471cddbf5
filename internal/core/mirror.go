package core

// Mirror returns the instance with time running backward from Span. It has the same tasks, and
// the same sets of them can run.
func (in *Instance) Mirror() *Instance {
	mirror := &Instance{Resources: in.Resources}
	for i, task := range in.Tasks {
		var slots []Slot
		for _, slot := range in.SlotsOf(i) {
			slots = append(slots, Slot{Release: in.Span - slot.Deadline, Deadline: in.Span - slot.Release})
		}
		task.Before, task.After = task.After, task.Before
		mirror.add(task, slots)
	}
	if in.matrix != nil {
		mirror.fillMatrix(func(i, j int) int64 { return in.Setup(j, i) })
	}
	mirror.measure()
	mirror.Span = in.Span
	return mirror
}

// MirrorSlot returns the index that a slot has in the mirror.
func (in *Instance) MirrorSlot(slot int) int {
	task := in.TaskOf(slot)
	return task.First + task.End - 1 - slot
}

// MirrorSchedule turns a schedule of the instance into one of its mirror, or back.
func (in *Instance) MirrorSchedule(schedule Schedule) Schedule {
	mirrored := make(Schedule, len(schedule))
	for k, p := range schedule {
		mirrored[len(schedule)-1-k] = Placement{Task: p.Task, Start: in.Span - p.Start - in.Tasks[p.Task].Duration}
	}
	return mirrored
}
