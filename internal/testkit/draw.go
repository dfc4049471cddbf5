package testkit

import (
	"math/rand/v2"
	"strconv"

	"prizecut/problem"
)

// Small draws an instance of at most so many tasks. Among the draws are zero durations,
// overlapping and useless windows, required tasks, prizes that are negative or huge, negative and
// huge times, resources, warm-ups and cool-downs, and matrices that break the triangle inequality.
func Small(seed uint64, tasks int) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 7))
	n := 1 + max(r.IntN(tasks), r.IntN(tasks))
	horizon := int64(4 + r.IntN(5*n))
	scale, origin, bonus := []int64{1, 1, 1, 6, 1009, 1e9}[r.IntN(6)], []int64{0, 0, -50, 1.8e12}[r.IntN(4)],
		[]int64{0, 0, 0, 4e9, 1e13}[r.IntN(5)]
	noisy := r.IntN(2) == 0
	length := func(below int64) int64 {
		if t := r.Int64N(below); t == 0 || !noisy {
			return t * scale
		} else {
			return t*scale - r.Int64N(scale)
		}
	}
	in := &problem.Instance{Name: "small-" + strconv.FormatUint(seed, 10)}
	resources, required := r.IntN(2)*r.IntN(4), r.IntN(2)*r.IntN(5)
	for i := range n {
		task := problem.Task{ID: strconv.Itoa(i + 1), Duration: length(7), Prize: r.Int64N(12) - 1 + bonus*r.Int64N(3),
			Required: r.IntN(10) < required}
		for range []int{0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3}[r.IntN(12)] {
			w := problem.Window{Release: origin + length(horizon), Deadline: problem.NoDeadline}
			if r.IntN(25) > 0 {
				w.Deadline = max(w.Release, w.Release+task.Duration+length(10)-scale)
			}
			task.Windows = append(task.Windows, w)
		}
		if resources > 0 && r.IntN(4) > 0 {
			task.Resource = &problem.Resource{Name: strconv.Itoa(r.IntN(resources)), Before: length(6),
				After: length(6)}
		}
		in.Tasks = append(in.Tasks, task)
	}
	for range n * r.IntN(2) {
		row := make([]int64, n)
		for j := range row {
			row[j] = length([]int64{1, 3, 3, 15}[r.IntN(4)])
		}
		in.Setups = append(in.Setups, row)
	}
	for i := range n * (r.IntN(3) / 2) {
		in.Tasks[i].Warmup, in.Tasks[i].Cooldown = length(5), length(4)
	}
	return in
}

// Fleet is Small on up to three machines: like ones, unlike ones or a mix. Windows may have their own
// duration and prize or be taken whole.
func Fleet(seed uint64, tasks int) *problem.Instance {
	in, r := Small(seed, tasks), rand.New(rand.NewPCG(seed, 8))
	in.Name, in.Machines =
		"fleet-"+strconv.FormatUint(seed, 10), []string{"a", "b", "c"}[:[]int{0, 2, 2, 2, 3}[r.IntN(5)]]
	first, _ := in.Horizon()
	named, own, warm := r.IntN(3), r.IntN(3), r.IntN(2)
	other := func() *problem.Task { return &in.Tasks[r.IntN(len(in.Tasks))] }
	for i := range in.Tasks {
		task := &in.Tasks[i]
		task.Warmup, task.Cooldown = int64(warm)*other().Duration/2, int64(warm*r.IntN(2))*other().Duration
		task.WholeWindow = own > 0 && r.IntN(5) == 0
		for k, w := range task.Windows {
			var mode problem.Mode
			// or all would fit
			if sooner := (w.Release - first) * int64(len(in.Machines)) / 4; w.Deadline != problem.NoDeadline {
				task.Windows[k] = problem.Window{Release: w.Release - sooner, Deadline: w.Deadline - sooner}
			}
			if len(in.Machines) > 0 && r.IntN(2) < named {
				mode.Machine = in.Machines[r.IntN(len(in.Machines))]
			}
			if r.IntN(4) < own || task.WholeWindow && w.Deadline == problem.NoDeadline {
				mode.Duration = new(other().Duration)
			}
			if r.IntN(4) < own {
				mode.Prize = new(other().Prize)
			}
			task.Modes = append(task.Modes, mode)
		}
	}
	return in
}
