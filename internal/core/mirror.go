package core

import "slices"

// Mirror returns the instance with time running backward from Span. It has the same tasks, and
// the same sets of them can run.
func (in *Instance) Mirror() *Instance {
	mirror := &Instance{Tasks: slices.Clone(in.Tasks), Slots: make([]Slot, len(in.Slots)), Lanes: in.Lanes, Machines: in.Machines, Resources: in.Resources}
	for i, task := range in.Tasks {
		t := &mirror.Tasks[i]
		t.Before, t.After, t.Warmup, t.Cooldown = task.After, task.Before, task.Cooldown, task.Warmup
	}
	for i, slot := range in.Slots {
		slot.Release, slot.Deadline = in.Span-slot.Deadline, in.Span-slot.Release
		mirror.Slots[in.MirrorSlot(i)] = slot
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
		p.Start = in.Span - p.End()
		mirrored[len(schedule)-1-k] = p
	}
	return mirrored
}
