package generate

import (
	"fmt"
	"math"

	"prizecut/problem"
)

// Kinds of work on one machine.

func (d dice) knapsack(n int) []problem.Task {
	var total int64
	tasks := each(n, func(int) problem.Task {
		duration := d.uniform(100, 10_000)
		total += duration
		return loose(duration, duration+d.uniform(900, 1100), 0, 0)
	})
	for i := range tasks {
		tasks[i].Windows[0].Deadline = total / 2
	}
	return tasks
}

func (d dice) due(n int) []problem.Task {
	return each(n, func(int) problem.Task {
		duration := d.uniform(1, 100)
		return loose(duration, duration+d.uniform(1, 20), 0, max(d.uniform(5*int64(n), 25*int64(n))-duration, 0))
	})
}

func (d dice) orders(n int) []problem.Task {
	return each(n, func(int) problem.Task {
		return loose(d.uniform(1, 100), d.uniform(1, 100), d.uniform(0, 20*int64(n)), d.uniform(0, 10*int64(n)))
	})
}

func (d dice) busy(n int) []problem.Task {
	return each(n, func(int) problem.Task {
		duration := d.uniform(20, 240)
		return loose(duration, duration, d.uniform(0, 80*int64(n)), d.uniform(0, 600))
	})
}

// passes has a satellite for every five tasks, each in view once an orbit, on some orbits.
func (d dice) passes(n int) []problem.Task {
	orbits, satellites := int64(n/17+1), make([][]problem.Window, n/5+1)
	for s := range satellites {
		phase := d.uniform(0, orbit)
		for _, k := range d.some(d.uniform(1, 5), orbits) {
			rise := phase + int64(k)*orbit
			satellites[s] = append(satellites[s], problem.Window{Release: rise, Deadline: rise + d.uniform(420, 840)})
		}
	}
	return each(n, func(int) problem.Task {
		return problem.Task{Duration: d.uniform(180, 420), Prize: d.uniform(1, 10),
			Windows:  append([]problem.Window(nil), satellites[d.IntN(len(satellites))]...),
			Resource: &problem.Resource{Name: "antenna", Before: 120}}
	})
}

// firm lays three tasks in four end to end, with little air, and opens their windows around that plan.
func (d dice) firm(n int) []problem.Task {
	var now int64
	tasks := each(n, func(i int) problem.Task {
		duration := d.uniform(10, 100)
		if 4*i >= 3*n {
			return loose(duration, duration+d.uniform(-9, 10), d.uniform(0, now), d.uniform(0, 800))
		}
		start := now + d.uniform(0, 16)
		now = start + duration
		return problem.Task{Duration: duration, Prize: 1, Required: true,
			Windows: []problem.Window{{Release: max(start-d.uniform(0, 400), 0), Deadline: now + d.uniform(0, 400)}}}
	})
	d.Shuffle(n, func(i, j int) { tasks[i], tasks[j] = tasks[j], tasks[i] })
	return tasks
}

func (d dice) rooms(n int) []problem.Task {
	return each(n, func(int) problem.Task {
		task := loose(d.uniform(10, 40), d.uniform(10, 60), d.uniform(0, 12*int64(n)), d.uniform(50, 400))
		task.Resource = &problem.Resource{Name: fmt.Sprintf("r%d", d.uniform(1, 20)), Before: d.uniform(0, 60),
			After: d.uniform(100, 400)}
		return task
	})
}

// sky has a night of nine hours for every forty targets. A target rises four minutes earlier each night.
func (d dice) sky(n int) ([]problem.Task, [][]int64) {
	const night, day = 32_400, 86_400
	nights, hour, height := int64(max((n+20)/40, 1)), make([]float64, n), make([]float64, n)
	tasks := each(n, func(i int) problem.Task {
		duration := []int64{300, 600, 900, 1200, 1800, 2700, 3600}[d.IntN(7)]
		task := problem.Task{Duration: duration, Prize: duration / 60 * []int64{1, 2, 3, 5}[d.IntN(4)]}
		transit, half := d.uniform(0, night), d.uniform(4500, 10_500)
		hour[i], height[i] = float64(transit)/240, float64(d.uniform(-30, 80))
		for k := range nights {
			if at := transit - 236*k; k == 0 || d.IntN(6) > 0 {
				task.Windows = append(task.Windows, problem.Window{Release: k*day + min(max(at-half, 0), night),
					Deadline: k*day + min(max(at+half, 0), night)})
			}
		}
		return task
	})
	return tasks, pairs(n, func(i, j int) int64 { return 30 + int64(math.Hypot(hour[i]-hour[j], height[i]-height[j])) })
}

// strips has an orbit for every fifty targets. The satellite rolls from one target to the next.
func (d dice) strips(n int) ([]problem.Task, [][]int64) {
	const orbit = 5800
	orbits, roll := int64(max(n/50, 1)), make([]int64, n)
	tasks := each(n, func(i int) problem.Task {
		task, along := problem.Task{Duration: d.uniform(15, 30), Prize: d.uniform(1, 10)}, d.uniform(0, 700)
		roll[i] = d.uniform(0, 30)
		for _, k := range d.some(d.uniform(1, 3), orbits) {
			release := int64(k)*orbit + along
			task.Windows = append(task.Windows,
				problem.Window{Release: release, Deadline: release + d.uniform(90, 150)})
		}
		return task
	})
	return tasks, pairs(n, func(i, j int) int64 { return 5 + max(roll[i]-roll[j], roll[j]-roll[i]) })
}

// products returns the setups of tasks that are each one of six products.
func (d dice) products(n int, low, high int64) [][]int64 {
	between, product := pairs(6, func(int, int) int64 { return d.uniform(low, high) }), make([]int, n)
	for i := range product {
		product[i] = d.IntN(len(between))
	}
	return pairs(n, func(i, j int) int64 { return between[product[i]][product[j]] })
}

func (d dice) order(horizon, leastSlack, mostSlack int64) problem.Task {
	duration := d.uniform(20, 90)
	return loose(duration, d.uniform(duration, 3*duration), d.uniform(0, horizon), d.uniform(leastSlack, mostSlack))
}

// changeover spaces its firm orders so that they fit.
func (d dice) changeover(n int) ([]problem.Task, [][]int64) {
	return each(n, func(i int) problem.Task {
		task := d.order(30*int64(n), 200, 900)
		if w := &task.Windows[0]; i%10 == 0 {
			release := 30*int64(i) + d.uniform(0, 300)
			task.Required, w.Release, w.Deadline = true, release, release+w.Deadline-w.Release
		}
		return task
	}), d.products(n, 40, 68)
}

func (d dice) accept(n int) ([]problem.Task, [][]int64) {
	horizon := 10 * int64(n)
	return each(n, func(int) problem.Task {
		return loose(d.uniform(1, 20), d.uniform(1, 20), d.uniform(0, horizon/2), d.uniform(horizon/4, 3*horizon/4))
	}), pairs(n, func(int, int) int64 { return d.uniform(1, 10) })
}
