package solver_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"prizecut/problem"
	"prizecut/problem/generate"
	"prizecut/solver"
)

func shuffle(in *problem.Instance) {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(in.Tasks), func(i, j int) {
		in.Tasks[i], in.Tasks[j] = in.Tasks[j], in.Tasks[i]
		for _, row := range in.Setups {
			row[i], row[j] = row[j], row[i]
		}
		if in.Setups != nil {
			in.Setups[i], in.Setups[j] = in.Setups[j], in.Setups[i]
		}
	})
}

func mirror(in *problem.Instance) {
	for i := range in.Tasks {
		task := &in.Tasks[i]
		for k, w := range task.Windows {
			task.Windows[k] = problem.Window{Release: -w.Deadline, Deadline: -w.Release}
		}
		if task.Warmup, task.Cooldown = task.Cooldown, task.Warmup; task.Resource != nil {
			task.Resource.Before, task.Resource.After = task.Resource.After, task.Resource.Before
		}
		for j := 0; j < i && in.Setups != nil; j++ {
			in.Setups[i][j], in.Setups[j][i] = in.Setups[j][i], in.Setups[i][j]
		}
	}
}

// stretch shifts time and scales it. It then opens each window a little, by too little to matter, so that
// presolve finds no common unit.
func stretch(in *problem.Instance) {
	const factor, shift = 1009, 1_700_000_000
	for i := range in.Tasks {
		task := &in.Tasks[i]
		for k, w := range task.Windows {
			task.Windows[k] = problem.Window{Release: w.Release*factor + shift, Deadline: w.Deadline*factor + shift}
			if !task.WholeWindow {
				task.Windows[k].Release -= int64(i % 5)
			}
			if own := task.Mode(k).Duration; own != nil {
				*own *= factor
			}
		}
		task.Duration, task.Warmup, task.Cooldown = task.Duration*factor, task.Warmup*factor, task.Cooldown*factor
		if r := task.Resource; r != nil {
			r.Before, r.After = r.Before*factor, r.After*factor
		}
		for j := 0; j < len(in.Setups); j++ {
			in.Setups[i][j] *= factor
		}
	}
}

func hasRules(in *problem.Instance) bool {
	return len(in.Limits)+len(in.Links)+len(in.Closed)+len(in.MachineTerms)+len(in.Capacities) > 0 ||
		slices.ContainsFunc(in.Tasks, func(t problem.Task) bool {
			return t.Flexible() || t.Penalty > 0 || t.CurveIn(0) != nil
		})
}

func TestFormsOfOneInstanceNeverContradictEachOther(t *testing.T) {
	proved, runs := 0, 0
	for seed, family := range slices.Repeat(generate.Families(), 2) {
		prize, bound := int64(math.MinInt64), int64(math.MaxInt64)
		for k, change := range []func(*problem.Instance){func(*problem.Instance) {}, shuffle, mirror, stretch} {
			in := generated(t, family, 20+seed/2, uint64(seed))
			if k > 1 && hasRules(in) { // the last two change only windows, resources and matrices
				break
			}
			change(in)
			result := solve(t, in, solver.Options{TimeLimit: 100 * time.Millisecond})
			if runs, bound = runs+1, min(bound, result.Bound); result.HasSchedule() {
				prize = max(prize, result.Objective)
			}
			if result.Status == solver.Optimal {
				proved++
			}
			if prize > bound || result.Status == solver.Infeasible {
				t.Errorf("%s: %s, with a prize of %d and a bound of %d", in.Name, result.Status, prize, bound)
			}
		}
	}
	if t.Log(proved, runs); proved < runs/5 {
		t.Errorf("only %d of %d runs ended with a proof", proved, runs)
	}
}
