package core

import (
	"cmp"
	"slices"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// Compile builds the solvers' form of a valid instance. A required task that fits no
// window stays, without slots.
func Compile(source *problem.Instance) *Instance {
	if HasTies(source) {
		return compileTies(source)
	}
	in := &Instance{Tasks: make([]Task, 0, len(source.Tasks)), parts: 1}
	ways, resources := newWays(in, source), map[string]int{}
	var count int64
	for i := range source.Tasks {
		count += ways.count(&source.Tasks[i], 0)
	}
	in.origin, in.Slots = ways.last, make([]Slot, 0, count)
	var slots []Slot
	for i := range source.Tasks {
		t := &source.Tasks[i]
		task := Task{Source: i, Required: t.Required, Resource: NoResource, Warmup: t.Warmup, Cooldown: t.Cooldown}
		var debt int64 // a required task's lowest prize, if that is below zero
		slots = slots[:0]
		ways.each(i, func(w way) {
			if w.Prize > 0 || t.Required {
				debt, slots = min(debt, w.Prize), append(slots, w.Slot)
			}
		})
		if !t.Required && len(slots) == 0 {
			continue
		}
		for k := range slots {
			slots[k].Prize -= debt
		}
		if r := onlyResource(t); r != nil {
			if _, ok := resources[r.Name]; !ok {
				resources[r.Name] = len(resources)
			}
			task.Resource, task.Before, task.After = resources[r.Name], r.Before-t.Warmup, r.After-t.Cooldown
		}
		in.prizeOffset += debt
		in.add(task, slots)
	}
	in.Resources = len(resources)
	if hasSetups(source) {
		in.fillMatrix(func(i, j int) int64 {
			a, b := &in.Tasks[i], &in.Tasks[j]
			return min(max(changeover(source, a, b)-a.Cooldown-b.Warmup, in.holdSetup(i, j)), ways.last-ways.first+1)
		})
	}
	in.dropIdleMatrix()
	in.rescale()
	in.measure()
	return in
}

// add appends a task and its slots, but for those that the one before is as good as.
func (in *Instance) add(task Task, slots []Slot) {
	slices.SortFunc(slots, func(a, b Slot) int {
		return cmp.Or(a.Lane-b.Lane, cmp.Compare(a.Release, b.Release), cmp.Compare(b.Deadline, a.Deadline))
	})
	task.First = len(in.Slots)
	for k, slot := range slots {
		if k == 0 {
			task.Duration, task.Prize = slot.Duration, slot.Prize
		} else if last := &in.Slots[len(in.Slots)-1]; last.Holds(slot) && last.Prize >= slot.Prize {
			continue
		}
		slot.Task, task.Duration, task.Prize = len(in.Tasks), min(task.Duration, slot.Duration), max(task.Prize, slot.Prize)
		in.Slots = append(in.Slots, slot)
	}
	task.End = len(in.Slots)
	in.Tasks = append(in.Tasks, task)
}

func (in *Instance) fillMatrix(setup func(i, j int) int64) {
	n := len(in.Tasks)
	in.matrix = make([]int64, n*n)
	for i := range n {
		for j := range n {
			if i != j {
				in.matrix[i*n+j] = setup(i, j)
			}
		}
	}
}

// dropIdleMatrix forgets a matrix that says no more than the resources do.
func (in *Instance) dropIdleMatrix() {
	if in.matrix != nil && in.ownSetups() == 0 {
		in.matrix = nil
	}
}

// rescale divides by common divisors. Deadlines take no part and are rounded down, since
// a task that starts as early as it can starts at a sum of the other times.
func (in *Instance) rescale() {
	for _, slot := range in.Slots {
		in.origin = min(in.origin, slot.Release)
	}
	for _, slot := range in.Slots {
		in.timeUnit = whole.GCD(whole.GCD(in.timeUnit, slot.Release-in.origin), slot.Duration)
		in.prizeUnit = whole.GCD(in.prizeUnit, slot.Prize)
	}
	for _, task := range in.Tasks {
		for _, length := range [...]int64{task.Before, task.After, task.Warmup, task.Cooldown} {
			in.timeUnit = whole.GCD(in.timeUnit, length)
		}
	}
	for k := 0; k < len(in.matrix) && in.timeUnit != 1; k++ {
		in.timeUnit = whole.GCD(in.timeUnit, in.matrix[k])
	}
	in.Ties.eachLength(func(length *int64) { in.timeUnit = whole.GCD(in.timeUnit, *length) })
	in.Ties.eachPrize(func(prize *int64) { in.prizeUnit = whole.GCD(in.prizeUnit, *prize) })
	in.timeUnit, in.prizeUnit = max(in.timeUnit, 1), max(in.prizeUnit, 1)

	in.Ties.eachLength(func(length *int64) { *length /= in.timeUnit })
	in.Ties.eachPrize(func(prize *int64) { *prize /= in.prizeUnit })
	for i, slot := range in.Slots {
		in.Slots[i].Release = (slot.Release - in.origin) / in.timeUnit
		in.Slots[i].Deadline = (slot.Deadline - in.origin) / in.timeUnit
		in.Slots[i].Duration /= in.timeUnit
		in.Slots[i].Prize /= in.prizeUnit
	}
	for i := range in.Tasks {
		task := &in.Tasks[i]
		for _, length := range [...]*int64{&task.Duration, &task.Before, &task.After, &task.Warmup, &task.Cooldown} {
			*length /= in.timeUnit
		}
		task.Prize /= in.prizeUnit
	}
	for k := 0; k < len(in.matrix) && in.timeUnit != 1; k++ {
		in.matrix[k] /= in.timeUnit
	}
}

// measure sets Span, the rules and each task's Reach.
func (in *Instance) measure() {
	in.Span, in.longestSetup = 0, 0
	for _, slot := range in.Slots {
		in.Span = max(in.Span, slot.Deadline)
	}
	in.classify()
	longestBefore := make([]int64, in.Resources)
	for _, task := range in.Tasks {
		if task.Resource != NoResource {
			longestBefore[task.Resource] = max(longestBefore[task.Resource], task.Before)
		}
	}
	for i, n := 0, len(in.Tasks); i < n; i++ {
		if task := &in.Tasks[i]; in.matrix != nil {
			task.Reach = slices.Max(in.matrix[i*n : (i+1)*n])
			in.longestSetup = max(in.longestSetup, task.Reach)
		} else if task.Resource != NoResource {
			task.Reach = max(task.After+longestBefore[task.Resource], 0)
		} else {
			task.Reach = 0
		}
	}
	if in.Ties != nil {
		in.measureTies()
	}
}

// changeover returns the user's setup between two tasks, where neither machines nor windows bear on it.
func changeover(source *problem.Instance, a, b *Task) int64 {
	if source.Setups != nil {
		return source.Setups[a.Source][b.Source]
	}
	return source.Families[source.Tasks[a.Source].Family][source.Tasks[b.Source].Family]
}
