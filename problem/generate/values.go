package generate

import (
	"fmt"
	"math"

	"prizecut/problem"
)

// Shapes of work with values over time, and setups by family.

// airmass is a telescope's nights, and targets that are worth most at their transit.
func (d dice) airmass(in *problem.Instance, n int) {
	const night = 480
	nights, places := int64(n/25+1), make([][2]float64, n)
	in.Tasks = each(n, func(i int) problem.Task {
		task, best, transit := problem.Task{Duration: d.uniform(10, 45)}, d.uniform(40, 180), d.uniform(0, night)
		places[i] = [2]float64{float64(transit) / 4, 90 * d.Float64()}
		for _, k := range d.some(d.uniform(1, 3), nights) {
			dusk := int64(k) * day
			var curve problem.Curve
			for step, percent := range []int64{55, 92, 100, 92, 55} {
				curve = append(curve, problem.Point{Start: dusk + transit + []int64{-150, -60, 0, 60, 150}[step],
					Prize: best * percent / 100})
			}
			task.Windows = append(task.Windows, problem.Window{Release: dusk + max(transit-150, 0),
				Deadline: dusk + min(transit+150+task.Duration, night)})
			task.Modes = append(task.Modes, problem.Mode{Terms: &problem.Terms{Curve: curve}})
		}
		return task
	})
	in.Setups = pairs(n, func(i, j int) int64 {
		return 2 + int64(math.Hypot(places[i][0]-places[j][0], places[i][1]-places[j][1])/20)
	})
}

// desk is three lines, and orders of six families with changeovers that cost, and with fines.
func (d dice) desk(in *problem.Instance, n int) {
	families := []string{"a", "b", "c", "d", "e", "f"}
	in.Machines, in.SetupRule, in.SetupCost = []string{"l1", "l2", "l3"}, problem.Next, 2
	in.Families, in.MachineTerms = d.changeovers(families, 10, 70), map[string]problem.MachineTerms{}
	for _, line := range in.Machines {
		in.MachineTerms[line] = problem.MachineTerms{From: families[d.IntN(6)]}
	}
	in.Tasks = each(n, func(int) problem.Task {
		duration, release, terms := d.uniform(20, 120), d.uniform(0, int64(18*n)), &problem.Terms{}
		task := loose(duration, duration*d.uniform(4, 8), release, d.uniform(300, 480))
		task.Flex = problem.Flex{Family: families[d.IntN(6)], Due: release + duration + d.uniform(60, 240),
			Penalty: d.uniform(1, 4)}
		for _, line := range d.some(d.uniform(1, 3), 3) {
			terms.Machines = append(terms.Machines, in.Machines[line])
		}
		task.Modes = []problem.Mode{{Terms: terms}}
		return task
	})
}

// service is technicians with a depot, two skills and a lunch break, whose travel costs.
func (d dice) service(in *problem.Instance, n int) {
	const opens, lunch, closes = 480, 720, 1020
	var skilled [2][]string
	in.SetupRule, in.SetupCost, in.Closed, in.MachineTerms =
		problem.Next, 1, map[string][]problem.Window{}, map[string]problem.MachineTerms{}
	for k := range n/15 + 2 {
		id := fmt.Sprint("v", k+1)
		in.Machines, skilled[k%2] = append(in.Machines, id), append(skilled[k%2], id)
		in.Closed[id] = []problem.Window{{Release: lunch, Deadline: lunch + 30}}
		in.MachineTerms[id] = problem.MachineTerms{From: "depot", To: "depot", Release: new(int64(opens)),
			Deadline: new(int64(closes))}
	}
	places := map[string][2]float64{"depot": {25, 25}}
	in.Tasks = each(n, func(i int) problem.Task {
		duration, release := d.uniform(15, 60), opens+60*d.uniform(0, 7)
		task := problem.Task{Duration: duration, Prize: duration + d.uniform(40, 90),
			Flex: problem.Flex{Family: fmt.Sprint("p", i+1)}}
		task.Windows, places[task.Family] = []problem.Window{{Release: release,
			Deadline: min(release+120*d.uniform(1, 4), closes)}}, [2]float64{50 * d.Float64(), 50 * d.Float64()}
		if i%2 == 0 {
			task.Modes = []problem.Mode{{Terms: &problem.Terms{Machines: skilled[i/2%2]}}}
		}
		return task
	})
	in.Families = problem.Changeovers{}
	for from, a := range places {
		in.Families[from] = map[string]int64{}
		for to, b := range places {
			in.Families[from][to] = int64(math.Ceil(math.Hypot(a[0]-b[0], a[1]-b[1])))
		}
	}
}
