package solver_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/solver"
)

func allRequired(in *problem.Instance) *problem.Instance {
	for i := range in.Tasks {
		in.Tasks[i].Required = true
	}
	return in
}

func TestClosestRunsAsManyRequiredTasksAsBruteForce(t *testing.T) {
	infeasible := 0
	for seed := range uint64(600) {
		in := allRequired([]func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet}[seed%2](seed, 7))
		in.Tasks[0].Required = false
		result := solve(t, in, solver.Options{Method: []string{"auto", "benders", "sweep"}[seed%3]})
		if result.HasSchedule() {
			continue
		}
		infeasible++
		for i := range in.Tasks {
			task := &in.Tasks[i]
			task.Required, task.Prize = false, min(int64(i), 1)
			for k := range task.Modes {
				task.Modes[k].Prize = nil
			}
		}
		testkit.Must(t, problem.Verify(in, result.Closest.Schedule))
		most, _ := testkit.Best(in)
		if got := result.Closest; int64(len(got.Schedule)) != most ||
			len(got.Schedule)+len(got.Missing) != len(in.Tasks)-1 {
			t.Fatalf("%s: got %+v, and %d can run", in.Name, got, most)
		}
	}
	if infeasible < 200 {
		t.Errorf("only %d instances were infeasible", infeasible)
	}
}

// All orders and all days tie, so a search through them would not end.
func TestThirtyJobsInFiveDays(t *testing.T) {
	week := func(day int64, durations []int64) *problem.Instance {
		in := new(problem.Instance)
		for _, duration := range durations {
			task := problem.Task{Duration: duration, Prize: 1, Required: true}
			for k := range int64(5) {
				task.Windows = append(task.Windows, problem.Window{Release: 3 * day * k, Deadline: 3*day*k + day})
			}
			in.Tasks = append(in.Tasks, task)
		}
		return in
	}
	for seed := range uint64(4) {
		random, day := rand.New(rand.NewPCG(seed, 0)), []int64{480, 28_800}[seed%2]
		var exact, doubled, long []int64
		for k, left := 0, day; k < 30; k++ {
			duration := day/8 + random.Int64N(day/15)
			if left -= duration; k%6 == 5 {
				duration, left = duration+left, day
			}
			exact, doubled, long =
				append(exact, duration), append(doubled, 2*duration), append(long, day/6+1+random.Int64N(day/100))
		}
		doubled[0] += 2 // within the five days' odd units, which no job can use
		copy(long, []int64{1, 2, 3, 4})
		// to the minute
		if got := solve(t, week(day+day/480-1, exact), solver.Options{}); got.Status != solver.Optimal {
			t.Errorf("seed %d: got %s", seed, got.Status)
		}
		for _, in := range []*problem.Instance{week(day, slices.Concat(exact[1:], []int64{exact[0] + 1})),
			week(2*day+1, doubled), week(day, long)} {
			if got := solve(t, in, solver.Options{}); got.Status != solver.Infeasible || got.Stopped != "" ||
				len(got.Closest.Missing) != 1 {
				t.Errorf("seed %d: got %s, stopped %q, with %+v", seed, got.Status, got.Stopped, got.Closest)
			}
		}
	}
}
