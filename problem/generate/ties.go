package generate

import (
	"fmt"

	"prizecut/problem"
)

// Shapes of work with ties.

func idOf(task int) string { return fmt.Sprintf("t%d", task+1) }

func atMost(value int64) *problem.Amount { return &problem.Amount{Value: value} }

// budget is one line with two stocks of material, each enough for about a third of the orders.
func (d dice) budget(in *problem.Instance, n int) {
	in.Tasks = each(n, func(int) problem.Task {
		duration := d.uniform(10, 60)
		task := loose(duration, duration+d.uniform(0, 40), d.uniform(0, int64(22*n)), d.uniform(20, 200))
		task.Uses = map[string]int64{"steel": d.uniform(1, 30), "resin": d.uniform(1, 20)}
		return task
	})
	in.Limits = []problem.Limit{{Of: "steel", Max: atMost(int64(7 * n))}, {Of: "resin", Max: atMost(int64(9 * n / 2))}}
}

const day = 1440 // minutes

// closeAtNight keeps each machine open from 8:00 to 16:30, for some days.
func closeAtNight(in *problem.Instance, days int64) {
	const opens, closes = 480, 990
	in.Closed = map[string][]problem.Window{}
	for _, line := range in.Machines {
		for k := range days + 1 {
			night := problem.Window{Release: max((k-1)*day+closes, 0), Deadline: k*day + opens}
			in.Closed[line] = append(in.Closed[line], night)
		}
	}
}

// crew is three lines that close at night, two operators, and orders in stages that earn only when the last is done.
func (d dice) crew(in *problem.Instance, n int) {
	days := int64(n/11 + 1)
	in.Machines, in.Capacities = []string{"l1", "l2", "l3"}, map[string]int64{"operators": 2}
	closeAtNight(in, days)
	for len(in.Tasks) < n {
		stages, first := min(int(d.uniform(1, 3)), n-len(in.Tasks)), d.uniform(0, days-1)
		window := problem.Window{Release: first * day, Deadline: min(first+d.uniform(1, 3), days) * day}
		var work int64
		for stage := range stages {
			task := problem.Task{Duration: 10 * d.uniform(6, 24), Cooldown: 10, Windows: []problem.Window{window},
				Modes: []problem.Mode{{Terms: &problem.Terms{}}}}
			for _, line := range d.some(d.uniform(1, 2), 3) {
				task.Modes[0].Terms.Machines = append(task.Modes[0].Terms.Machines, in.Machines[line])
			}
			if work += task.Duration; stage == stages-1 {
				task.Prize = work * d.uniform(10, 40) / 100
			}
			if d.IntN(5) > 0 {
				task.Resources = []problem.Resource{{Name: "operators"}}
			}
			if at := len(in.Tasks); stage > 0 {
				task.Needs, in.Links = []string{idOf(at - 1)},
					append(in.Links, problem.Link{From: idOf(at - 1), To: idOf(at), Min: 30 * d.uniform(0, 1)})
			}
			in.Tasks = append(in.Tasks, task)
		}
	}
}

// ovens is five like ovens under one limit of power.
func (d dice) ovens(in *problem.Instance, n int) {
	in.Machines, in.Capacities = []string{"1", "2", "3", "4", "5"}, map[string]int64{"power": 10}
	in.Tasks = each(n, func(int) problem.Task {
		duration, power := d.uniform(10, 60), d.uniform(2, 7)
		task := loose(duration, duration*power*d.uniform(20, 40)/100, d.uniform(0, int64(8*n)), d.uniform(10, 80))
		task.Resources = []problem.Resource{{Name: "power", Amount: power}}
		return task
	})
}

// queue is a telescope's nights, with a quota for each programme, repeated visits, pairs and calibrations.
func (d dice) queue(in *problem.Instance, n int) {
	const dusk, dawn = 0, 540
	nights := int64(n/9 + 2)
	for len(in.Tasks) < n {
		task := problem.Task{Duration: d.uniform(15, 90), Cooldown: 4, Group: string(rune('a' + d.IntN(4)))}
		task.Prize = task.Duration * d.uniform(1, 3)
		rise, span := d.uniform(dusk, dawn-150), d.uniform(120, 240)
		for _, night := range d.some(d.uniform(3, 5), nights) {
			task.Windows = append(task.Windows,
				problem.Window{Release: int64(night)*day + rise, Deadline: int64(night)*day + min(rise+span, dawn)})
		}
		switch at, kind := len(in.Tasks), d.IntN(10); {
		case kind == 0:
			task.Visits = &problem.Visits{Count: 3, Least: 2, MinGap: 1200}
		case kind == 1 && at+1 < n:
			task.Together = "pair" + idOf(at)
			in.Tasks = append(in.Tasks, task)
		case kind == 2 && at+1 < n:
			in.Tasks = append(in.Tasks, problem.Task{Duration: 8, Cooldown: 4, Windows: task.Windows})
			task.Needs, in.Links = []string{idOf(at)},
				append(in.Links, problem.Link{From: idOf(at), To: idOf(at + 1), Max: new(int64(20))})
		}
		in.Tasks = append(in.Tasks, task)
	}
	in.Limits = []problem.Limit{{Of: problem.Time, PerGroup: true, Max: atMost(nights * 100)}}
}

const orbit = 5700 // seconds

// shot is an image with up to three passes. They lie within a spread of orbits, each up to a phase into its orbit and
// with up to so much slack.
func (d dice) shot(satellites []string, orbits, spread, phase, slack int64) problem.Task {
	task := problem.Task{Duration: d.uniform(10, 40), Prize: 10 * d.uniform(1, 10), Cooldown: 15}
	task.Uses = map[string]int64{"data": task.Duration * d.uniform(2, 6)}
	near := d.uniform(0, orbits-1)
	for range d.uniform(1, 3) {
		release := min(near+d.uniform(0, spread), orbits-1)*orbit + d.uniform(0, phase)
		deadline := release + task.Duration + d.uniform(20, slack)
		task.Windows = append(task.Windows, problem.Window{Release: release, Deadline: deadline})
		task.Modes = append(task.Modes, problem.Mode{Machine: satellites[d.IntN(len(satellites))]})
	}
	return task
}

// imaging is three satellites with limits of data and of time in each orbit, and stereo pairs.
func (d dice) imaging(in *problem.Instance, n int) {
	orbits := int64(n/30 + 1)
	in.Machines = []string{"s1", "s2", "s3"}
	in.Limits = []problem.Limit{{Of: "data", PerMachine: true, Every: orbit, Max: atMost(480)},
		{Of: problem.Time, PerMachine: true, Every: orbit, Max: atMost(130)}}
	for len(in.Tasks) < n {
		task := d.shot(in.Machines, orbits, 3, 600, 60)
		if at := len(in.Tasks); d.IntN(8) == 0 && at+1 < n {
			task.Together = "stereo" + idOf(at)
			later := task
			later.Windows, later.Modes = []problem.Window{{Release: task.Windows[0].Release + 70,
				Deadline: task.Windows[0].Deadline + 70}}, task.Modes[:1]
			task.Windows, task.Modes = task.Windows[:1], task.Modes[:1]
			in.Tasks = append(in.Tasks, later)
		}
		in.Tasks = append(in.Tasks, task)
	}
}
