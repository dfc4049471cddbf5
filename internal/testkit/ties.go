package testkit

import (
	"math/rand/v2"
	"strconv"

	"prizecut/problem"
)

// tieMakers each add one kind of tie to an instance.
var tieMakers = []func(*rand.Rand, *problem.Instance){addClosed, addLists, addCapacities, addNeeds, addTogether,
	addLinks, addVisits, addLimits, addLimits}

// Tied is Tiny with ties: for half of the seeds one kind, and for the others a mix.
func Tied(seed uint64) *problem.Instance {
	in, r := Tiny(seed), rand.New(rand.NewPCG(seed, 29))
	in.Name = "tied-" + strconv.FormatUint(seed, 10)
	if seed%3 > 0 {
		in = firstTasks(in, 4)
	}
	return Tie(in, r, seed)
}

// Tie adds ties to an instance whose tasks have ids and modes, and whose times are small.
func Tie(in *problem.Instance, r *rand.Rand, seed uint64) *problem.Instance {
	for k, add := range tieMakers {
		if seed%2 == 0 && int(seed/2)%len(tieMakers) == k || seed%2 == 1 && r.IntN(5) < 2 {
			add(r, in)
		}
	}
	return in
}

func anyTask(r *rand.Rand, in *problem.Instance) *problem.Task {
	return &in.Tasks[r.IntN(len(in.Tasks))]
}

func anyTerms(r *rand.Rand, in *problem.Instance) (*problem.Mode, *problem.Terms) {
	task := anyTask(r, in)
	mode := &task.Modes[r.IntN(len(task.Modes))]
	if mode.Terms == nil {
		mode.Terms = new(problem.Terms)
	}
	return mode, mode.Terms
}

func addClosed(r *rand.Rand, in *problem.Instance) {
	in.Closed = map[string][]problem.Window{}
	for range 1 + r.IntN(3) {
		id, from := "", r.Int64N(9)
		if len(in.Machines) > 0 {
			id = in.Machines[r.IntN(len(in.Machines))]
		}
		in.Closed[id] = append(in.Closed[id], problem.Window{Release: from, Deadline: from + r.Int64N(3)})
	}
}

func addLists(r *rand.Rand, in *problem.Instance) {
	if len(in.Machines) == 0 {
		return
	}
	in.Machines = append(in.Machines[:2:2], "c")
	for range 3 {
		mode, terms := anyTerms(r, in)
		first := r.IntN(2)
		mode.Machine, terms.Machines = "", in.Machines[first:first+2]
	}
}

func addCapacities(r *rand.Rand, in *problem.Instance) {
	in.Capacities = map[string]int64{"crew": 2 + r.Int64N(2), "0": 1 + r.Int64N(2)}
	draw := func() (held []problem.Resource) {
		for _, name := range []string{"crew", "probe"} {
			if r.IntN(5) < 3 {
				held = append(held, problem.Resource{Name: name, Before: r.Int64N(3), After: r.Int64N(3),
					Amount: 1 + r.Int64N(min(in.Capacity(name), 2))})
			}
		}
		return held
	}
	for i := range in.Tasks {
		in.Tasks[i].Resources = draw()
	}
	_, terms := anyTerms(r, in)
	terms.Resources = append([]problem.Resource{}, draw()...)
}

func addNeeds(r *rand.Rand, in *problem.Instance) {
	for range 1 + r.IntN(3) {
		if task, other := anyTask(r, in), anyTask(r, in); task != other {
			task.Needs = append(task.Needs, other.ID)
		}
	}
}

func addTogether(r *rand.Rand, in *problem.Instance) {
	for range 2 + r.IntN(2) {
		anyTask(r, in).Together = strconv.Itoa(r.IntN(4) / 3)
	}
}

func maybe(r *rand.Rand, value int64) *int64 {
	if r.IntN(2) == 0 {
		return nil
	}
	return &value
}

func addLinks(r *rand.Rand, in *problem.Instance) {
	for range 1 + r.IntN(5) {
		if from, to, least := anyTask(r, in), anyTask(r, in), r.Int64N(8)-5; from != to {
			in.Links = append(in.Links,
				problem.Link{From: from.ID, To: to.ID, Min: least, Max: maybe(r, least+r.Int64N(5))})
		}
	}
}

func addVisits(r *rand.Rand, in *problem.Instance) {
	task, count, gap := anyTask(r, in), 2+r.IntN(2), r.Int64N(3)
	task.Visits, task.Duration = &problem.Visits{Count: count, Least: r.IntN(count + 1), MinGap: gap,
		MaxGap: maybe(r, gap+r.Int64N(2))}, min(task.Duration, 2)
	task.Windows[0].Deadline += 2
}

func addLimits(r *rand.Rand, in *problem.Instance) {
	for i := range in.Tasks {
		in.Tasks[i].Group, in.Tasks[i].Uses = []string{"A", "B", ""}[i%3], map[string]int64{"data": r.Int64N(4)}
	}
	_, terms := anyTerms(r, in)
	terms.Uses = map[string]int64{"data": r.Int64N(4)}
	l := problem.Limit{Of: []string{problem.Count, problem.Time, "data"}[r.IntN(3)], PerMachine: r.IntN(4) == 0,
		PerGroup: r.IntN(4) == 0, Penalty: maybe(r, r.Int64N(6))}
	if !l.PerGroup && r.IntN(3) == 0 {
		l.Group = "A"
	}
	if !l.PerMachine && len(in.Machines) > 0 && r.IntN(4) == 0 {
		l.Machine = in.Machines[0]
	}
	if l.Penalty != nil && r.IntN(3) == 0 {
		l.Unit = 3
	}
	amount := &problem.Amount{Value: r.Int64N(5)}
	if r.IntN(4) == 0 {
		amount = &problem.Amount{Value: 100_000 * r.Int64N(8), Share: true}
	}
	switch r.IntN(4) {
	case 0:
		l.Min = amount
	case 1:
		l.Max, l.Every, l.From = amount, 2+r.Int64N(4), r.Int64N(3)
	case 2:
		l.Min, l.Max = &problem.Amount{Value: 1}, &problem.Amount{Value: 1 + r.Int64N(3)}
	default:
		l.Max = amount
	}
	in.Limits = append(in.Limits, l)
}
