package generate

import (
	"fmt"

	"prizecut/problem"
)

// Shapes of work with lengths and stocks.

func share(percent int64) *problem.Amount {
	return &problem.Amount{Value: percent * 10_000, Share: true}
}

// downlink is three stations, and passes that may be cut short, with a soft floor for each satellite.
func (d dice) downlink(in *problem.Instance, n int) {
	in.Machines = []string{"a", "b", "c"}
	in.Limits = []problem.Limit{{Of: problem.Time, PerGroup: true, Min: share(40), Penalty: new(int64(3))}}
	in.Tasks = each(n, func(int) problem.Task {
		satellite, rise := d.IntN(n/5+1), d.uniform(0, int64(150*n))
		task := problem.Task{Duration: 600, Warmup: 60, Group: fmt.Sprint("sat", satellite),
			Flex: problem.Flex{MinDuration: new(int64(300)), Rate: 1 + int64(satellite%3)}}
		task.Resource = &problem.Resource{Name: task.Group}
		for _, station := range d.some(d.uniform(1, 2), 3) {
			release := rise + d.uniform(0, 60)
			task.Windows = append(task.Windows,
				problem.Window{Release: release, Deadline: release + d.uniform(400, 720)})
			task.Modes = append(task.Modes, problem.Mode{Machine: in.Machines[station]})
		}
		return task
	})
}

// campaign is two lines that close at night, and long jobs that may pause.
func (d dice) campaign(in *problem.Instance, n int) {
	days := int64(n/4 + 1)
	in.Machines = []string{"l1", "l2"}
	closeAtNight(in, days)
	in.Tasks = each(n, func(int) problem.Task {
		duration, first := 30*d.uniform(4, 22), d.uniform(0, days-1)
		task := problem.Task{Duration: duration, Prize: duration * d.uniform(10, 25) / 100, Warmup: 20,
			Flex: problem.Flex{Split: 120}}
		task.Windows = []problem.Window{{Release: first * day, Deadline: min(first+d.uniform(2, 3), days) * day}}
		task.Modes = []problem.Mode{{Machine: in.Machines[d.IntN(2)]}}
		return task
	})
}

// recorder is satellites whose recorders fill with shots, and empty over two stations.
func (d dice) recorder(in *problem.Instance, n int) {
	satellites := min(n/60+2, 50)
	orbits := int64(n/(9*satellites) + 1)
	for k := range satellites {
		in.Machines = append(in.Machines, fmt.Sprint("s", k+1))
	}
	in.Limits = []problem.Limit{{Of: "data", PerMachine: true, Stock: true, Max: atMost(500)}}
	in.Tasks = each(n, func(i int) problem.Task {
		if pass := int64(i / satellites); pass < orbits && i+1 < n {
			task := loose(120, 0, pass*orbit+d.uniform(200, 900), d.uniform(60, 180))
			task.Cooldown, task.Uses, task.Modes =
				15, map[string]int64{"data": -d.uniform(300, 500)}, []problem.Mode{{Machine: in.Machines[i%satellites]}}
			task.Resource = &problem.Resource{Name: []string{"north", "south"}[d.IntN(2)]}
			return task
		}
		return d.shot(in.Machines, orbits, 2, 1200, 80)
	})
}
