package generate

import (
	"fmt"

	"prizecut/problem"
)

// Kinds of work on several machines, or in windows that have their own duration and prize.

// open gives a task one more window.
func open(task *problem.Task, release, deadline int64, mode problem.Mode) {
	task.Windows, task.Modes =
		append(task.Windows, problem.Window{Release: release, Deadline: deadline}), append(task.Modes, mode)
}

func (d dice) bays(in *problem.Instance, n int) {
	in.Machines = []string{"1", "2", "3", "4", "5"}
	in.Tasks = each(n, func(int) problem.Task {
		duration := d.uniform(10, 100)
		task := loose(duration, d.uniform(duration, 3*duration), d.uniform(0, 7*int64(n)), d.uniform(0, 120))
		task.Cooldown = 5
		return task
	})
}

// contacts has a satellite for every five tasks. A task takes one whole pass of it over one station.
func (d dice) contacts(in *problem.Instance, n int) {
	in.Machines = []string{"north", "east", "south", "west"}
	orbits, satellites := int64(n/45+1), make([]problem.Task, n/5+1)
	for s := range satellites {
		phase := d.uniform(0, orbit)
		for k := range orbits {
			for _, station := range d.some(d.uniform(1, 3), 4) {
				rise := phase + k*orbit + d.uniform(0, 400)
				open(&satellites[s], rise, rise+d.uniform(300, 840), problem.Mode{Machine: in.Machines[station]})
			}
		}
	}
	in.Tasks = each(n, func(int) problem.Task {
		s, rate := d.IntN(len(satellites)), []int64{3, 3, 6, 15}[d.IntN(4)]
		name := fmt.Sprintf("sat%d", s+1)
		task, passes := problem.Task{WholeWindow: true, Warmup: 90, Cooldown: 30,
			Resource: &problem.Resource{Name: name}, Label: name}, satellites[s]
		first := d.IntN(len(passes.Windows))
		for k, w := range passes.Windows[first:min(first+1+d.IntN(6), len(passes.Windows))] {
			open(&task, w.Release, w.Deadline, problem.Mode{Machine: passes.Modes[first+k].Machine,
				Prize: new((w.Deadline - w.Release) / 60 * rate)})
		}
		return task
	})
}

func (d dice) lines(in *problem.Instance, n int) {
	in.Machines = []string{"fast", "plain", "old"}
	in.Tasks = each(n, func(int) problem.Task {
		task := d.order(12*int64(n), 40, 260)
		w := task.Windows[0]
		task.Windows = nil
		for _, line := range d.some(d.uniform(1, 3), 3) {
			open(&task, w.Release, w.Deadline, problem.Mode{Machine: in.Machines[line],
				Duration: new(task.Duration * []int64{8, 10, 14}[line] / 10)})
		}
		return task
	})
	in.Setups = d.products(n, 10, 40)
}

// stars has a night for every seven targets. A target is up on one night in three, and takes longer when it is low.
func (d dice) stars(n int) []problem.Task {
	const night, day = 33_000, 86_400
	nights := int64(n/7 + 1)
	return each(n, func(int) problem.Task {
		task := problem.Task{Duration: d.uniform(3000, 7300), Prize: 10 * d.uniform(1, 4)}
		for _, k := range d.some(min(nights/3+1, 40), nights) {
			duration := task.Duration * d.uniform(90, 110) / 100
			width := duration + d.uniform(0, 2000) + d.uniform(0, 2000)
			release := int64(k)*day + d.uniform(0, night-width)
			open(&task, release, release+width, problem.Mode{Duration: &duration})
		}
		return task
	})
}

// network has an antenna for every 200 requests, and at least two. Times are minutes. A request
// has a few views, each from one antenna, and a mission has twenty requests.
func (d dice) network(in *problem.Instance, n int) {
	for k := range max(n/200, 2) {
		in.Machines = append(in.Machines, fmt.Sprintf("antenna%d", k+1))
	}
	horizon := 36 * int64(n/len(in.Machines)+1)
	in.Tasks = each(n, func(i int) problem.Task {
		duration, mission := d.uniform(20, 80), fmt.Sprintf("mission%d", i/20+1)
		task := problem.Task{Duration: duration, Prize: d.uniform(duration, 3*duration), Warmup: 5, Cooldown: 2,
			Resource: &problem.Resource{Name: mission}, Label: mission}
		for range d.uniform(1, 5) {
			release := d.uniform(0, horizon)
			open(&task, release, release+duration+d.uniform(0, 120),
				problem.Mode{Machine: in.Machines[d.IntN(len(in.Machines))]})
		}
		return task
	})
}
