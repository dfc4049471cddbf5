package generate

import (
	"cmp"
	"fmt"
	"slices"

	"prizecut/problem"
)

// The paper's family, and three of its kin.

func (d dice) resource(before, after int64) *problem.Resource {
	return &problem.Resource{Name: fmt.Sprintf("r%d", d.uniform(1, 3)), Before: before, After: after}
}

// withWindows gives a task up to three windows that each hold it and its resource.
func (d dice) withWindows(task problem.Task, horizon int64) problem.Task {
	var before, after int64
	if task.Resource != nil {
		before, after = task.Resource.Before, task.Resource.After
	}
	length, count := before+task.Duration+after, d.uniform(1, 3)
	drawn := make([]problem.Window, count)
	for i := range drawn {
		start := d.uniform(0, horizon-length)
		width := max(length, d.uniform(horizon/(10*count), 4*horizon/(10*count)))
		drawn[i] = problem.Window{Release: start, Deadline: min(start+width, horizon)}
	}
	slices.SortFunc(drawn, func(a, b problem.Window) int { return cmp.Compare(a.Release, b.Release) })
	for _, w := range drawn {
		if last := len(task.Windows) - 1; last >= 0 && w.Release <= task.Windows[last].Deadline+after {
			task.Windows[last].Deadline = max(task.Windows[last].Deadline, w.Deadline-after)
		} else {
			task.Windows = append(task.Windows,
				problem.Window{Release: w.Release + before, Deadline: w.Deadline - after})
		}
	}
	return task
}

func (d dice) avionics(n int) []problem.Task {
	const horizon = 1000
	prize := func(rich bool) int64 {
		if rich {
			return 70
		}
		return d.uniform(10, 50)
	}
	var tasks []problem.Task
	for i := range (2*n + 5) / 10 { // communication
		task := problem.Task{Duration: 40, Prize: prize(i < 10)}
		count := 3 * d.uniform(1, 3)
		first := d.uniform(0, 12-count)
		for k := first; k < first+count; k++ {
			task.Windows = append(task.Windows, problem.Window{Release: 80 * k, Deadline: 80*k + 40})
		}
		tasks = append(tasks, task)
	}
	for i := range (4*n + 5) / 10 { // partition
		duration := d.uniform(36, 44)
		extra := d.uniform(5*duration, 8*duration) - duration
		before := extra * d.uniform(0, 1)
		task := problem.Task{Duration: duration, Prize: prize(i < 5), Resource: d.resource(before, extra-before)}
		tasks = append(tasks, d.withWindows(task, horizon))
	}
	for len(tasks) < n {
		tasks = append(tasks, d.withWindows(problem.Task{Duration: d.uniform(36, 44), Prize: d.uniform(10, 25)},
			horizon))
	}
	d.Shuffle(n, func(i, j int) { tasks[i], tasks[j] = tasks[j], tasks[i] })
	return tasks
}

func (d dice) fine(n int) []problem.Task {
	const scale = 1000
	tasks := d.avionics(n)
	for i := range tasks {
		task := &tasks[i]
		task.Duration = task.Duration*scale - d.uniform(0, scale-1)
		for k, w := range task.Windows {
			task.Windows[k] = problem.Window{Release: w.Release * scale, Deadline: w.Deadline * scale}
		}
		if task.Resource != nil {
			task.Resource.Before *= scale
			task.Resource.After *= scale
		}
	}
	return tasks
}

func (d dice) dense(n int) []problem.Task {
	tasks := make([]problem.Task, n)
	for i := range tasks {
		duration := d.uniform(1, 8)
		task := problem.Task{Duration: duration, Prize: d.uniform(duration, 2*duration),
			Resource: d.resource(d.uniform(0, 8), d.uniform(0, 8))}
		tasks[i] = d.withWindows(task, max(30, int64(n)*15/4))
	}
	return tasks
}

func (d dice) matrix(n int) ([]problem.Task, [][]int64) {
	tasks, setups := make([]problem.Task, n), make([][]int64, n)
	for i := range tasks {
		tasks[i] = d.withWindows(problem.Task{Duration: d.uniform(5, 40), Prize: d.uniform(1, 50)},
			max(100, 15*int64(n)))
		setups[i] = make([]int64, n)
		for j := range n {
			switch {
			case j == i:
			case d.IntN(10) == 0:
				setups[i][j] = d.uniform(0, 120)
			default:
				setups[i][j] = d.uniform(0, 20)
			}
		}
	}
	return tasks, setups
}
