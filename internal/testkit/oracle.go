package testkit

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"prizecut/problem"
)

// Oracle returns the highest prize of all schedules that problem.Verify accepts. It tries every task in every window,
// on every machine and at every start, so it needs few tasks, a short span and deadlines.
func Oracle(in *problem.Instance) (best int64, feasible bool) {
	// What a schedule lacks can be mended by adding to it. Nothing else can, so the search stops at any other fault.
	partial := *in
	partial.Tasks = slices.Clone(in.Tasks)
	richest := make([]int64, len(in.Tasks))
	var most int64
	for i := range partial.Tasks {
		partial.Tasks[i].Required = false
		for k := range in.Tasks[i].Windows {
			richest[i] = max(richest[i], in.Tasks[i].PrizeIn(k))
		}
		most += richest[i]
	}
	var extend func(schedule problem.Schedule, from, left int64)
	extend = func(schedule problem.Schedule, from, left int64) {
		prize := in.Prize(schedule)
		if feasible && prize+left <= best || problem.Verify(&partial, schedule) != nil {
			return
		}
		if (!feasible || prize > best) && problem.Verify(in, schedule) == nil {
			best, feasible = prize, true
		}
		for i, task := range in.Tasks {
			if slices.ContainsFunc(schedule, func(p problem.Placement) bool { return p.Task == i }) {
				continue
			}
			for k, w := range task.Windows {
				for machine := range max(len(in.Machines), 1) {
					for start := max(from, w.Release); start+task.DurationIn(k) <= w.Deadline; start++ {
						extend(append(schedule, problem.Placement{Task: i, Window: k, Start: start, Machine: machine}), start, left-richest[i])
					}
				}
			}
		}
	}
	extend(make(problem.Schedule, 0, len(in.Tasks)), math.MinInt64, most)
	return best, feasible
}

// Tiny draws an instance that is small enough for the oracle, with each kind of rule now and then.
func Tiny(seed uint64) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 9))
	in := &problem.Instance{Name: "tiny-" + strconv.FormatUint(seed, 10), Machines: []string{"a", "b"}[:2*(r.IntN(3)/2)]}
	often := func() func() bool {
		tenths := []int{0, 0, 3, 8}[r.IntN(4)]
		return func() bool { return r.IntN(10) < tenths }
	}
	windows, modes, held, warm, required := often(), often(), often(), often(), often()
	for i := range 3 + r.IntN(3) {
		task := problem.Task{ID: strconv.Itoa(i + 1), Duration: r.Int64N(5), Prize: r.Int64N(9) - 1, Required: required() && r.IntN(2) == 0}
		for k := 0; k == 0 || k < 2 && windows(); k++ {
			release, mode := r.Int64N(int64(7-2*len(in.Machines))), problem.Mode{}
			if modes() {
				mode.Duration, mode.Prize = new(r.Int64N(4)), new(r.Int64N(9))
			}
			if len(in.Machines) > 0 && r.IntN(2) == 0 {
				mode.Machine = in.Machines[r.IntN(2)]
			}
			task.Windows, task.Modes = append(task.Windows, problem.Window{Release: release, Deadline: release + task.Duration + r.Int64N(4)}), append(task.Modes, mode)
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
