package testkit

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"prizecut/problem"
)

// Oracle returns the highest objective of all schedules that problem.Verify accepts. It tries every task in every
// window, on every machine at every start and with every length, so it needs few tasks, a short span and deadlines.
func Oracle(in *problem.Instance) (best int64, feasible bool) {
	var bonus int64
	past, from := make(problem.Schedule, 0, len(in.Tasks)), int64(math.MinInt64)
	if in.Replan != nil {
		bonus, from = in.Replan.Stay, *cmp.Or(in.Replan.Now, &from)
		past = slices.DeleteFunc(slices.Clone(in.Replan.Earlier),
			func(p problem.Placement) bool { return !in.IsPast(p) })
	}
	partial, richest, visits := lenient(in), make([]int64, len(in.Tasks)), make([]int, len(in.Tasks))
	var most int64
	for i := range in.Tasks {
		for k := range in.Tasks[i].Windows {
			richest[i] = max(richest[i], in.MostIn(i, k)+bonus)
		}
		visits[i] = in.Tasks[i].MostRuns() - len(in.PastRuns(i))
		most += richest[i] * int64(visits[i])
	}
	var extend func(schedule problem.Schedule, from, left int64)
	extend = func(schedule problem.Schedule, from, left int64) {
		// each run's rate is rounded down
		prize := in.Prize(schedule) + (bonus+min(in.RateUnit, 1))*int64(len(schedule))
		if feasible && prize+left <= best || problem.Verify(partial, schedule) != nil {
			return
		}
		if (!feasible || prize > best) && problem.Verify(in, schedule) == nil {
			if value := in.Objective(schedule); !feasible || value > best {
				best, feasible = value, true
			}
		}
		for i, task := range in.Tasks {
			visits[i]--
			for k := 0; k < len(task.Windows) && visits[i] >= 0; k++ {
				for machine := range max(len(in.Machines), 1) {
					for short := int64(0); short <= task.DurationIn(k)-task.ShortestIn(k); short++ {
						for start := max(from, task.Windows[k].Release); start+task.DurationIn(k)-short <=
							task.Windows[k].Deadline; start++ {
							extend(append(schedule, problem.Placement{Task: i, Window: k, Start: start,
								Machine: machine, Short: short}), start, left-richest[i])
						}
					}
				}
			}
			visits[i]++
		}
	}
	extend(past, from, most)
	return best, feasible
}

// lenient returns the instance without the rules that a schedule can come to keep by running more. The oracle stops
// at any other fault.
func lenient(in *problem.Instance) *problem.Instance {
	partial := *in
	partial.Tasks, partial.Links, partial.Limits = slices.Clone(in.Tasks), slices.Clone(in.Links), nil
	for i := range partial.Tasks {
		task := &partial.Tasks[i]
		if task.Required, task.Needs, task.Together = false, nil, ""; task.Visits != nil {
			task.Visits = &problem.Visits{Count: task.Visits.Count, MinGap: task.Visits.MinGap,
				MaxGap: task.Visits.MaxGap}
		} else if task.Split > 0 {
			task.MinDuration = new(task.ShortestIn(-1))
		}
	}
	for k, link := range partial.Links {
		if in.Tasks[in.Index()[link.From]].MostRuns() > 1 {
			partial.Links[k].Max = nil
		}
	}
	if in.Replan != nil {
		partial.Replan = new(*in.Replan)
		partial.Replan.Keep = nil
	}
	partial.MachineTerms = maps.Clone(in.MachineTerms)
	for id, terms := range in.MachineTerms {
		terms.To = ""
		partial.MachineTerms[id] = terms
	}
	for _, l := range in.Limits {
		l.Min = nil
		if l.Max != nil && l.Penalty == nil {
			partial.Limits = append(partial.Limits, l)
		}
	}
	return &partial
}

// Tiny draws an instance that is small enough for the oracle, with each kind of rule now and then.
func Tiny(seed uint64) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 9))
	in := &problem.Instance{Name: "tiny-" + strconv.FormatUint(seed, 10),
		Machines: []string{"a", "b"}[:2*(r.IntN(3)/2)]}
	often := func() func() bool {
		tenths := []int{0, 0, 3, 8}[r.IntN(4)]
		return func() bool { return r.IntN(10) < tenths }
	}
	windows, modes, held, warm, required := often(), often(), often(), often(), often()
	for i := range 3 + r.IntN(3) {
		task := problem.Task{ID: strconv.Itoa(i + 1), Duration: r.Int64N(5), Prize: r.Int64N(9) - 1,
			Required: required() && r.IntN(2) == 0}
		for k := 0; k == 0 || k < 2 && windows(); k++ {
			release, mode := r.Int64N(int64(7-2*len(in.Machines))), problem.Mode{}
			if modes() {
				mode.Duration, mode.Prize = new(r.Int64N(4)), new(r.Int64N(9))
			}
			if len(in.Machines) > 0 && r.IntN(2) == 0 {
				mode.Machine = in.Machines[r.IntN(2)]
			}
			task.Windows, task.Modes = append(task.Windows, problem.Window{Release: release,
				Deadline: release + task.Duration + r.Int64N(4)}), append(task.Modes, mode)
		}
		if held() {
			task.Resource = &problem.Resource{Name: strconv.Itoa(r.IntN(2)), Before: r.Int64N(3), After: r.Int64N(2)}
		}
		if warm() {
			task.Warmup, task.Cooldown = r.Int64N(3), r.Int64N(2)
		}
		in.Tasks = append(in.Tasks, task)
	}
	if setup := often(); r.IntN(2) == 0 {
		for range in.Tasks {
			row := make([]int64, len(in.Tasks))
			for j := range row {
				if setup() {
					row[j] = r.Int64N(5)
				}
			}
			in.Setups = append(in.Setups, row)
		}
	}
	return in
}
