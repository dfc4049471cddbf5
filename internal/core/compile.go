package core

import (
	"cmp"
	"slices"

	"prizecut/problem"
)

// Compile builds the solvers' form of a valid instance. A required task that fits no
// window stays, without slots.
func Compile(source *problem.Instance) *Instance {
	in := &Instance{}
	first, last := source.Horizon()
	in.origin = last
	resources := map[string]int{}
	for i, t := range source.Tasks {
		task := Task{Source: i, Duration: t.Duration, Prize: max(t.Prize, 0), Required: t.Required, Resource: NoResource}
		var slots []Slot
		for _, w := range t.Windows {
			if deadline := min(w.Deadline, last); deadline-w.Release >= t.Duration {
				slots = append(slots, Slot{Release: w.Release, Deadline: deadline})
			}
		}
		if !t.Required && (t.Prize <= 0 || len(slots) == 0) {
			continue
		}
		if r := t.Resource; r != nil {
			if _, ok := resources[r.Name]; !ok {
				resources[r.Name] = len(resources)
			}
			task.Resource, task.Before, task.After = resources[r.Name], r.Before, r.After
		}
		in.prizeOffset += t.Prize - task.Prize
		in.add(task, slots)
	}
	in.Resources = len(resources)
	if source.Setups != nil {
		in.fillMatrix(func(i, j int) int64 {
			return min(source.Setup(in.Tasks[i].Source, in.Tasks[j].Source), last-first+1)
		})
	}
	in.rescale()
	in.measure()
	return in
}

// Restrict returns the instance made of the given tasks, each in the slots that slotsOf
// gives it. Its task k is tasks[k], and its time starts at its first release.
func (in *Instance) Restrict(tasks []int, slotsOf func(task int) []Slot) *Instance {
	part := *in
	part.Tasks, part.Slots = nil, nil
	for _, task := range tasks {
		part.add(in.Tasks[task], slices.Clone(slotsOf(task)))
	}
	first := in.Span
	for _, slot := range part.Slots {
		first = min(first, slot.Release)
	}
	for i := range part.Slots {
		part.Slots[i].Release -= first
		part.Slots[i].Deadline -= first
	}
	part.origin += first * in.timeUnit
	if in.matrix != nil {
		part.fillMatrix(func(i, j int) int64 { return in.Setup(tasks[i], tasks[j]) })
	}
	part.measure()
	return &part
}

// Lift turns a placement in a part, which Restrict made of the given tasks, into one in the whole.
func (in *Instance) Lift(part *Instance, tasks []int, p Placement) Placement {
	return Placement{Task: tasks[p.Task], Start: p.Start + (part.origin-in.origin)/in.timeUnit}
}

// add appends a task and its slots, but for those that lie inside another.
func (in *Instance) add(task Task, slots []Slot) {
	slices.SortFunc(slots, func(a, b Slot) int {
		return cmp.Or(cmp.Compare(a.Release, b.Release), cmp.Compare(b.Deadline, a.Deadline))
	})
	task.First = len(in.Slots)
	for _, slot := range slots {
		if len(in.Slots) == task.First || slot.Deadline > in.Slots[len(in.Slots)-1].Deadline {
			slot.Task = len(in.Tasks)
			in.Slots = append(in.Slots, slot)
		}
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

// rescale divides by common divisors. Deadlines take no part and are rounded down, since
// a task that starts as early as it can starts at a sum of the other times.
func (in *Instance) rescale() {
	for _, slot := range in.Slots {
		in.origin = min(in.origin, slot.Release)
	}
	for _, slot := range in.Slots {
		in.timeUnit = gcd(in.timeUnit, slot.Release-in.origin)
	}
	for _, task := range in.Tasks {
		in.timeUnit = gcd(gcd(gcd(in.timeUnit, task.Duration), task.Before), task.After)
		in.prizeUnit = gcd(in.prizeUnit, task.Prize)
	}
	for k := 0; k < len(in.matrix) && in.timeUnit != 1; k++ {
		in.timeUnit = gcd(in.timeUnit, in.matrix[k])
	}
	in.timeUnit, in.prizeUnit = max(in.timeUnit, 1), max(in.prizeUnit, 1)

	for i, slot := range in.Slots {
		in.Slots[i].Release = (slot.Release - in.origin) / in.timeUnit
		in.Slots[i].Deadline = (slot.Deadline - in.origin) / in.timeUnit
	}
	for i := range in.Tasks {
		task := &in.Tasks[i]
		task.Duration /= in.timeUnit
		task.Before /= in.timeUnit
		task.After /= in.timeUnit
		task.Prize /= in.prizeUnit
	}
	for k := 0; k < len(in.matrix) && in.timeUnit != 1; k++ {
		in.matrix[k] /= in.timeUnit
	}
}

// measure sets Span and each task's Reach.
func (in *Instance) measure() {
	in.Span = 0
	for _, slot := range in.Slots {
		in.Span = max(in.Span, slot.Deadline)
	}
	longestBefore := make([]int64, in.Resources)
	for _, task := range in.Tasks {
		if task.Resource != NoResource {
			longestBefore[task.Resource] = max(longestBefore[task.Resource], task.Before)
		}
	}
	for i, n := 0, len(in.Tasks); i < n; i++ {
		if task := &in.Tasks[i]; in.matrix != nil {
			task.Reach = slices.Max(in.matrix[i*n : (i+1)*n])
		} else if task.Resource != NoResource {
			task.Reach = task.After + longestBefore[task.Resource]
		}
	}
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// SourcePrize turns a total prize into the units of the user's instance.
func (in *Instance) SourcePrize(prize int64) int64 { return prize*in.prizeUnit + in.prizeOffset }

// SourceSchedule turns a schedule into one of the user's instance. Each placement names the
// first window that holds it.
func (in *Instance) SourceSchedule(source *problem.Instance, schedule Schedule) problem.Schedule {
	result := make(problem.Schedule, len(schedule))
	for k, p := range schedule {
		index, start := in.Tasks[p.Task].Source, p.Start*in.timeUnit+in.origin
		task := source.Tasks[index]
		window := slices.IndexFunc(task.Windows, func(w problem.Window) bool {
			return w.Release <= start && start+task.Duration <= w.Deadline
		})
		result[k] = problem.Placement{Task: index, Window: window, Start: start}
	}
	return result
}
