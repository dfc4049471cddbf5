package testkit

import (
	"math/rand/v2"
	"strconv"

	"prizecut/problem"
)

// flexMakers each add one kind of length, stock, value or setup to an instance.
var flexMakers = []func(*rand.Rand, *problem.Instance){addLengths, addSplit, addArrays, addStock, addDues, addCurves,
	addFamilies, addNeighbours}

// Flexible is Tiny with such rules: for half of the seeds one kind, and for the others a mix, often with ties.
func Flexible(seed uint64) *problem.Instance {
	in, r := Tiny(seed), rand.New(rand.NewPCG(seed, 30))
	in = firstTasks(in, 3+int(seed/2%2))
	in.Name = "flexible-" + strconv.FormatUint(seed, 10)
	if seed%8 > 4 {
		Tie(in, r, r.Uint64())
	}
	return Flex(in, r, seed)
}

// Flex adds them to an instance whose tasks have ids and modes, and whose times are small.
func Flex(in *problem.Instance, r *rand.Rand, seed uint64) *problem.Instance {
	for k, add := range flexMakers {
		if seed%2 == 0 && int(seed/4)%len(flexMakers) == k || seed%2 == 1 && r.IntN(5) < 2 {
			add(r, in)
		}
	}
	if r.IntN(6) == 0 {
		in.RateUnit = 2 + r.Int64N(2)
	}
	return in
}

func addLengths(r *rand.Rand, in *problem.Instance) {
	for range 1 + r.IntN(3) {
		task := anyTask(r, in)
		task.MinDuration, task.Rate, task.WholeWindow = new(r.Int64N(task.Duration+1)), r.Int64N(5)-1, r.IntN(6) == 0
	}
	if r.IntN(3) == 0 {
		_, terms := anyTerms(r, in)
		terms.LatestStart = new(r.Int64N(7))
	}
}

func addSplit(r *rand.Rand, in *problem.Instance) {
	task := anyTask(r, in)
	task.Split, task.Visits, task.WholeWindow, task.Rate = 1+r.Int64N(2), nil, false, r.Int64N(3)
	task.Duration = task.Split*2 + r.Int64N(2)
	task.MinDuration = maybe(r, r.Int64N(task.Duration+1))
	task.Windows, task.Modes = append(task.Windows[:1], problem.Window{Release: 5, Deadline: 7 + r.Int64N(2)}),
		append(task.Modes[:1], problem.Mode{})
	task.Modes[0].Duration, task.Modes[0].Prize = nil, nil
}

func addArrays(r *rand.Rand, in *problem.Instance) {
	if len(in.Machines) == 0 && in.Closed == nil {
		in.Machines = []string{"a", "b"}
	}
	for k := 0; k < 2 && len(in.Machines) > 0; k++ {
		mode, terms := anyTerms(r, in)
		own := r.IntN(2)
		mode.Machine, terms.Machines, terms.With =
			[]string{in.Machines[own], ""}[r.IntN(4)/3], nil, []string{in.Machines[1-own]}
	}
}

func addStock(r *rand.Rand, in *problem.Instance) {
	for i := range in.Tasks {
		task := &in.Tasks[i]
		if task.Uses == nil {
			task.Uses = map[string]int64{}
		}
		if task.Uses["load"] = 1 + r.Int64N(4); r.IntN(3) == 0 {
			task.Uses["load"], task.Prize = -1-r.Int64N(6), r.Int64N(3)-1
		}
	}
	most := 3 + r.Int64N(3)
	in.Limits = append(in.Limits, problem.Limit{Of: "load", PerMachine: true, Stock: true,
		Max: &problem.Amount{Value: most}, Initial: r.Int64N(most + 1)})
}

func addDues(r *rand.Rand, in *problem.Instance) {
	for range 1 + r.IntN(4) {
		task := anyTask(r, in)
		task.Due, task.Penalty = r.Int64N(8), 1+r.Int64N(3)
	}
}

func addCurves(r *rand.Rand, in *problem.Instance) {
	for range 1 + r.IntN(3) {
		var curve problem.Curve
		for start := r.Int64N(5) - 2; len(curve) == 0 || len(curve) < 3 && r.IntN(4) > 0; start += 1 + r.Int64N(4) {
			curve = append(curve, problem.Point{Start: start, Prize: r.Int64N(14) - 3})
		}
		if task := anyTask(r, in); task.Split > 0 || r.IntN(2) == 0 {
			task.Curve = curve
		} else {
			task.Modes[0].Terms = new(*task.TermsIn(0))
			task.Modes[0].Terms.Curve = curve
		}
	}
}

var families = []string{"red", "white", "blue"}

func addFamilies(r *rand.Rand, in *problem.Instance) {
	names := families
	anyName := func() string { return names[r.IntN(len(names))] }
	draw := func() problem.Changeovers {
		setups := problem.Changeovers{}
		for _, from := range names {
			setups[from] = map[string]int64{}
			for _, to := range names {
				setups[from][to] = []int64{0, 0, 0, 1, 1, 1, 2, 2, 5, 5, problem.NoDeadline}[r.IntN(11)]
			}
		}
		return setups
	}
	in.Setups, in.SetupCosts, in.Families, in.MachineTerms = nil, nil, draw(), map[string]problem.MachineTerms{}
	for i := range in.Tasks {
		in.Tasks[i].Family = anyName()
	}
	if r.IntN(3) == 0 {
		_, terms := anyTerms(r, in)
		terms.Family = anyName()
	}
	for m := range max(len(in.Machines), 1) {
		id, terms := append(in.Machines[:len(in.Machines):len(in.Machines)], "")[m],
			problem.MachineTerms{Release: maybe(r, r.Int64N(4)-2), Deadline: maybe(r, 7+r.Int64N(5))}
		if r.IntN(4) == 0 {
			terms.Setups = draw()
		}
		if r.IntN(2) == 0 {
			terms.From, terms.To = anyName(), anyName()
		}
		if r.IntN(3) > 0 {
			in.MachineTerms[id] = terms
		}
	}
}

func addNeighbours(r *rand.Rand, in *problem.Instance) {
	if in.Setups == nil && in.Families == nil {
		addFamilies(r, in)
	}
	in.SetupRule, in.SetupCost = problem.SetupRule(r.IntN(3)), r.Int64N(3)
}
