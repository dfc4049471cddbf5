package generate

import (
	"maps"
	"slices"

	"prizecut/problem"
)

// Shapes of work with slews, drains, shifts, breaks, and costs beside those of time.

// agile is two satellites that turn to their targets, with a recorder and a battery each. Some
// targets are stereo pairs.
func (d dice) agile(in *problem.Instance, n int) {
	const dawn, dusk, land = 1500, 4900, 1300 // targets pass before land, and the stations then
	orbits := int64(n/60 + 1)
	battery := problem.Limit{Of: "charge", PerMachine: true, Stock: true, Max: &problem.Amount{Value: 750}}
	for k := range orbits {
		battery.Drains = append(battery.Drains, problem.Drain{From: k*orbit + dawn, To: k*orbit + dusk, Rate: 1})
	}
	in.Machines = []string{"s1", "s2"}
	in.Limits = []problem.Limit{{Of: "data", PerMachine: true, Stock: true, Max: &problem.Amount{Value: 700}}, battery}
	in.Slew = &problem.Slew{Times: []problem.SlewPoint{{Turn: 10, Time: 12}, {Turn: 30, Time: 25}, {Turn: 90, Time: 52},
		{Turn: 270, Time: 112}}}
	for k := range min(2*orbits, int64(n/2)) {
		rise := k/2*orbit + land + d.uniform(0, 100)
		pass := loose(240, 0, rise, d.uniform(-30, 150))
		pass.MinDuration, pass.Flows = new(int64(60)), map[string]int64{"charge": 1, "data": -3}
		pass.Resource, pass.Modes = &problem.Resource{Name: "station"}, []problem.Mode{{Machine: in.Machines[k%2]}}
		in.Tasks = append(in.Tasks, pass)
	}
	for len(in.Tasks) < n {
		image := problem.Task{Duration: d.uniform(15, 30), Prize: d.uniform(1, 10),
			Flows: map[string]int64{"charge": 2, "data": 2}}
		for range d.uniform(1, 3) {
			rise, roll := d.uniform(0, orbits-1)*orbit+d.uniform(0, land-300), d.uniform(-40, 40)
			set := rise + d.uniform(160, 280)
			pointing := problem.Pointing{{Time: rise, Angles: []int64{roll, 45}},
				{Time: set, Angles: []int64{roll, -45}}}
			image.Windows = append(image.Windows, problem.Window{Release: rise, Deadline: set})
			image.Modes = append(image.Modes,
				problem.Mode{Machine: in.Machines[d.IntN(2)], Terms: &problem.Terms{Pointing: pointing}})
		}
		if first := len(in.Tasks); d.IntN(12) == 0 && first+2 <= n {
			image.Together, image.SameMachine = "stereo "+idOf(first), "stereo "+idOf(first)
			in.Tasks = append(in.Tasks, image)
			in.Links = append(in.Links,
				problem.Link{From: idOf(first), To: idOf(first + 1), Min: 40, Max: new(int64(90))})
		}
		in.Tasks = append(in.Tasks, image)
	}
}

// changeovers draws a number for each pair of different families.
func (d dice) changeovers(families []string, low, high int64) problem.Changeovers {
	table := problem.Changeovers{}
	for _, from := range families {
		table[from] = map[string]int64{}
		for _, to := range families {
			if from != to {
				table[from][to] = d.uniform(low, high)
			}
		}
	}
	return table
}

// plant is orders that are mixed, filled and often packed, by operators in shifts. Changes cost
// scrap, and time costs too.
func (d dice) plant(in *problem.Instance, n int) {
	families, days := []string{"a", "b", "c", "d", "e"}, int64(n/20+1)
	stages := [][]string{{"mix1", "mix2"}, {"fill1", "fill2"}, {"pack"}}
	in.Machines, in.SetupRule, in.MakespanCost = slices.Concat(stages...), problem.Next, 1
	in.Families, in.FamilyCosts = d.changeovers(families, 10, 50), d.changeovers(families, 20, 120)
	var shifts []problem.Level
	for k := range days {
		shifts = append(shifts, problem.Level{Time: k*day + 360, Capacity: 2},
			problem.Level{Time: k*day + 840, Capacity: 1}, problem.Level{Time: k*day + 1320})
	}
	in.Levels = map[string][]problem.Level{"operators": shifts}
	for len(in.Tasks) < n {
		first, family, required := len(in.Tasks), families[d.IntN(len(families))], d.IntN(8) == 0
		var work int64
		for stage := range min(2+d.IntN(2), n-first) {
			task := problem.Task{Duration: 10 * d.uniform(3, 13), Together: "order " + idOf(first), Required: required}
			task.Family, task.Resources = family, []problem.Resource{{Name: "operators"}}
			task.Windows, task.Modes = []problem.Window{{Deadline: days * day}},
				[]problem.Mode{{Terms: &problem.Terms{Machines: stages[stage]}}}
			if stage > 0 {
				in.Links = append(in.Links, problem.Link{From: idOf(first + stage - 1), To: idOf(first + stage)})
			}
			in.Tasks, work = append(in.Tasks, task), work+task.Duration
		}
		last := &in.Tasks[len(in.Tasks)-1]
		last.Prize, last.Due, last.Penalty = work*d.uniform(2, 8), d.uniform(0, days-1)*day+1320, d.uniform(1, 2)
	}
}

// vans is service with vans that cost, a lunch that floats, overtime, and jobs of two stops that one van must make.
func (d dice) vans(in *problem.Instance, n int) {
	d.service(in, n)
	in.Closed = nil
	for _, id := range slices.Sorted(maps.Keys(in.MachineTerms)) {
		terms := in.MachineTerms[id]
		terms.Cost, terms.Deadline, terms.Breaks =
			150, new(int64(1080)), []problem.Break{{Release: 690, Deadline: 840, Duration: 30}}
		in.MachineTerms[id] = terms
	}
	in.Limits = []problem.Limit{{Of: problem.Span, PerMachine: true, Max: &problem.Amount{Value: 480},
		Penalty: new(int64(2))}}
	for first := 0; first+1 < n; first += 10 {
		for _, task := range []*problem.Task{&in.Tasks[first], &in.Tasks[first+1]} {
			task.Together, task.SameMachine = "job "+idOf(first), "job "+idOf(first)
			task.Windows, task.Modes = []problem.Window{{Release: 480, Deadline: 1020}}, nil
		}
		in.Links = append(in.Links, problem.Link{From: idOf(first), To: idOf(first + 1)})
	}
}
