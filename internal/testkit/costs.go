package testkit

import (
	"math/rand/v2"
	"strconv"

	"prizecut/problem"
)

// costMakers each add one rule of plants, vans or agile satellites to an instance.
var costMakers = []func(*rand.Rand, *problem.Instance){addMakespan, addMachineCosts, addSpan, addSetupCosts,
	addSameMachine,
	addBreaks, addLevels, addFlows, addDrains, addSlews, addLunches}

// Costed is Flexible or Tiny with such rules: for half of the seeds one kind, and for the others a mix.
func Costed(seed uint64) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 39))
	in := Flexible(r.Uint64())
	if seed%4 < 2 {
		in = firstTasks(Tiny(seed), 4)
	}
	in.Name = "costed-" + strconv.FormatUint(seed, 10)
	return Cost(in, r, seed)
}

// Cost adds them to an instance whose tasks have ids and modes, and whose times are small.
func Cost(in *problem.Instance, r *rand.Rand, seed uint64) *problem.Instance {
	for k, add := range costMakers {
		if seed%2 == 0 && int(seed/4)%len(costMakers) == k || seed%2 == 1 && r.IntN(4) == 0 {
			add(r, in)
		}
	}
	return in
}

// Any draws an instance for the oracle, by turns of each kind.
func Any(seed uint64) *problem.Instance {
	return []func(uint64) *problem.Instance{Tiny, Tied, Flexible, Costed, Costed}[seed%5](seed/5*2 + seed%5/4)
}

// Busy draws an instance under any rules that is too large for the oracle.
func Busy(seed uint64, tasks int) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 6))
	in := &problem.Instance{Name: "busy-" + strconv.FormatUint(seed, 10), Machines: []string{"a", "b"}[:2*r.IntN(2)]}
	for i := range tasks {
		release, duration := r.Int64N(int64(tasks+2)), 1+r.Int64N(5)
		in.Tasks = append(in.Tasks, problem.Task{ID: strconv.Itoa(i), Duration: duration, Prize: r.Int64N(20) - 1,
			Warmup: r.Int64N(4) / 3, Required: r.IntN(12) == 0, Modes: make([]problem.Mode, 1),
			Windows: []problem.Window{{Release: release, Deadline: release + duration + r.Int64N(9)}}})
	}
	for _, add := range []func(*problem.Instance, *rand.Rand, uint64) *problem.Instance{Tie, Flex, Cost} {
		if r.IntN(2) == 0 {
			add(in, r, r.Uint64())
		}
	}
	return in
}

func firstTasks(in *problem.Instance, count int) *problem.Instance {
	return in.Only([]int{0, 1, 2, 3, 4}[:min(count, len(in.Tasks))])
}

// onMachines changes the terms of one machine, or of all alike.
func onMachines(r *rand.Rand, in *problem.Instance, change func(id string, terms *problem.MachineTerms)) {
	ids := in.Machines
	if len(ids) == 0 {
		ids = []string{""}
	}
	if r.IntN(2) == 0 {
		ids = ids[r.IntN(len(ids)):][:1]
	}
	if in.MachineTerms == nil {
		in.MachineTerms = map[string]problem.MachineTerms{}
	}
	for _, id := range ids {
		terms := in.MachineTerms[id]
		change(id, &terms)
		in.MachineTerms[id] = terms
	}
}

func addMakespan(r *rand.Rand, in *problem.Instance) { in.MakespanCost = 1 + r.Int64N(2) }

func addMachineCosts(r *rand.Rand, in *problem.Instance) {
	cost := 1 + r.Int64N(6)
	onMachines(r, in, func(_ string, terms *problem.MachineTerms) { terms.Cost = cost })
}

func addSpan(r *rand.Rand, in *problem.Instance) {
	if in.Setups == nil && in.Families == nil && r.IntN(2) == 0 {
		addFamilies(r, in)
	}
	in.Limits = append(in.Limits,
		problem.Limit{Of: problem.Span, PerMachine: true, Max: &problem.Amount{Value: 2 + r.Int64N(6)},
			Penalty: maybe(r, 1+r.Int64N(3))})
}

func addSetupCosts(r *rand.Rand, in *problem.Instance) {
	if in.Setups != nil {
		for range in.Tasks {
			row := make([]int64, len(in.Tasks))
			for k := range row {
				row[k] = r.Int64N(4)
			}
			in.SetupCosts = append(in.SetupCosts, row)
		}
		return
	}
	if in.Families == nil {
		addFamilies(r, in)
	}
	in.FamilyCosts = problem.Changeovers{}
	for _, from := range families {
		in.FamilyCosts[from] = map[string]int64{}
		for _, to := range families {
			in.FamilyCosts[from][to] = r.Int64N(2) * r.Int64N(6)
		}
	}
}

func addSameMachine(r *rand.Rand, in *problem.Instance) {
	for range 3 {
		anyTask(r, in).SameMachine = "pair"
	}
}

func addBreaks(r *rand.Rand, in *problem.Instance) {
	if in.Setups == nil && in.Families == nil && r.IntN(2) == 0 {
		addFamilies(r, in)
	}
	release, duration, count, slack := 1+r.Int64N(3), 1+r.Int64N(2), 1+r.IntN(4)/3, r.Int64N(3)
	onMachines(r, in, func(_ string, terms *problem.MachineTerms) {
		for range count {
			terms.Breaks = append(terms.Breaks, problem.Break{Release: release,
				Deadline: release + int64(count)*duration + slack, Duration: duration})
		}
	})
}

func addLevels(r *rand.Rand, in *problem.Instance) {
	in.Levels = map[string][]problem.Level{"shift": {{Time: r.Int64N(3) - 1, Capacity: 2},
		{Time: 2 + r.Int64N(3), Capacity: r.Int64N(2)},
		{Time: 5 + r.Int64N(3), Capacity: 1 + r.Int64N(2)}}}
	for i := range in.Tasks {
		if task := &in.Tasks[i]; r.IntN(4) > 0 {
			task.Resources = append(task.Resources,
				problem.Resource{Name: "shift", Before: r.Int64N(2), After: r.Int64N(2), Amount: 1 + r.Int64N(3)/2})
		}
	}
}

func addFlow(r *rand.Rand, in *problem.Instance, quantity string) {
	for i := range in.Tasks {
		if task := &in.Tasks[i]; task.Split == 0 {
			if task.Flows == nil {
				task.Flows = map[string]int64{}
			}
			task.Flows[quantity] = r.Int64N(4) - r.Int64N(4)/3
		}
	}
}

func addFlows(r *rand.Rand, in *problem.Instance) {
	addFlow(r, in, "fuel")
	in.Limits = append(in.Limits,
		problem.Limit{Of: "fuel", PerMachine: true, Stock: true, Max: &problem.Amount{Value: 4 + r.Int64N(6)}})
}

func addDrains(r *rand.Rand, in *problem.Instance) {
	addFlow(r, in, "charge")
	from, most := r.Int64N(4), 3+r.Int64N(5)
	in.Limits = append(in.Limits,
		problem.Limit{Of: "charge", PerMachine: true, Stock: true, Max: &problem.Amount{Value: most},
			Initial: r.Int64N(most), Drains: []problem.Drain{{From: from, To: from + 1 + r.Int64N(6),
				Rate: 1 + r.Int64N(2)}}})
}

func addSlews(r *rand.Rand, in *problem.Instance) {
	in.Slew = &problem.Slew{Max: r.IntN(2) == 0, Times: []problem.SlewPoint{{Time: r.Int64N(2)}, {Turn: 30, Time: 4}}}
	for i := range in.Tasks {
		for k := range in.Tasks[i].Modes {
			if mode := &in.Tasks[i].Modes[k]; r.IntN(5) > 0 {
				roll, pitch := r.Int64N(12), r.Int64N(12)
				mode.Terms = new(*in.Tasks[i].TermsIn(k))
				mode.Terms.Pointing = problem.Pointing{{Time: r.Int64N(3), Angles: []int64{roll, pitch}},
					{Time: 7, Angles: []int64{roll + r.Int64N(7) - 3, pitch - r.Int64N(12)}}}
			}
		}
	}
}

// addLunches takes the family from some tasks.
func addLunches(r *rand.Rand, in *problem.Instance) {
	if in.Setups == nil {
		addNeighbours(r, in)
		anyTask(r, in).Family, anyTask(r, in).Family = "", ""
	}
}
