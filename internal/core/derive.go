package core

import "slices"

// Instances that are made from another.

// Restrict returns the instance made of the given tasks, each in the slots that slotsOf
// gives it. Its task k is tasks[k], and its time starts at its first release. Where Compress has cut time out, only
// Lift knows the way back.
func (in *Instance) Restrict(tasks []int, slotsOf func(task int) []Slot) *Instance {
	part := *in
	part.Tasks, part.Slots = make([]Task, 0, len(tasks)), make([]Slot, 0, len(tasks)*len(in.Slots)/max(len(in.Tasks), 1))
	var slots []Slot
	for _, task := range tasks {
		slots = append(slots[:0], slotsOf(task)...)
		part.add(in.Tasks[task], slots)
	}
	first := in.Span
	for _, slot := range part.Slots {
		first = min(first, slot.Release)
	}
	for i := range part.Slots {
		part.Slots[i].Release -= first
		part.Slots[i].Deadline -= first
	}
	part.origin, part.skips = in.origin+first*in.timeUnit, nil
	if in.matrix != nil {
		part.fillMatrix(func(i, j int) int64 { return in.Setup(tasks[i], tasks[j]) })
	}
	part.dropIdleMatrix()
	part.measure()
	return &part
}

// Lift turns a placement in a part, which Restrict and perhaps Compress made of the given tasks, into one in the whole.
func (in *Instance) Lift(part *Instance, tasks []int, p Placement) Placement {
	p.Task, p.Start = tasks[p.Task], (part.sourceTime(p.Start)-in.origin)/in.timeUnit
	return p
}

// Counted returns the instance made of the given tasks, each with a prize of 1, and all or none required.
func (in *Instance) Counted(tasks []int, required bool) *Instance {
	part := in.Restrict(tasks, func(task int) []Slot {
		slots := slices.Clone(in.SlotsOf(task))
		for i := range slots {
			slots[i].Prize = 1
		}
		return slots
	})
	for i := range part.Tasks {
		part.Tasks[i].Required = required
	}
	part.prizeOffset, part.prizeUnit = 0, 1
	return part
}

// AsMatrix returns a plain instance with a matrix: its own, or one in place of its resources. It has the same schedules.
func (in *Instance) AsMatrix() *Instance {
	if in.matrix != nil {
		return in
	}
	twin := *in
	twin.Tasks, twin.Resources = slices.Clone(in.Tasks), 0
	for i := range twin.Tasks {
		task := &twin.Tasks[i]
		task.Resource, task.Before, task.After = NoResource, 0, 0
	}
	twin.fillMatrix(in.Setup)
	twin.measure()
	twin.Span = in.Span
	return &twin
}

// WithSlots returns the instance with each slot replaced by a part of it. A part that is too
// short is dropped. Tasks and Span stay as they are.
func (in *Instance) WithSlots(part func(slot int) Slot) *Instance {
	narrowed := *in
	narrowed.Tasks, narrowed.Slots = make([]Task, 0, len(in.Tasks)), make([]Slot, 0, len(in.Slots))
	var slots []Slot
	for _, task := range in.Tasks {
		slots = slots[:0]
		for i := task.First; i < task.End; i++ {
			if slot := part(i); slot.Release <= slot.Latest() {
				slots = append(slots, slot)
			}
		}
		narrowed.add(task, slots)
	}
	return &narrowed
}
