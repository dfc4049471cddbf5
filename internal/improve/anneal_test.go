package improve

import (
	"fmt"
	"testing"

	"prizecut/internal/core"
	"prizecut/problem"
)

// No order here has a setup or a pause, but only with the patient task last is its time free for others.
func TestAFluidPlanLosesTheTimeOfATaskThatCouldWait(t *testing.T) {
	source := &problem.Instance{}
	for i, duration := range []int64{7, 8, 9, 10, 11, 90} {
		source.Tasks = append(source.Tasks, problem.Task{ID: fmt.Sprint(i), Duration: duration, Prize: 1, Windows: []problem.Window{{Deadline: 100}}})
		source.Setups = append(source.Setups, make([]int64, 6))
	}
	source.Tasks[4].Windows[0].Deadline = 200
	in := core.Compile(source)
	lost := func(order ...int) float64 {
		b, s := core.NewBuilder(in), New(in, 0)
		for _, task := range order {
			b.Append(task)
		}
		s.Begin(b.Schedule, 1)
		return s.plan.lost()
	}
	if got, want := lost(4, 0, 1, 2, 3)-lost(0, 1, 2, 3, 4), leewayWeight*11; got != want {
		t.Errorf("with the patient task first, the plan loses %v more, want %v", got, want)
	}
}

func TestTheStakeFallsWhenOnlyPoorTasksAreLeftOut(t *testing.T) {
	stake := func(leftOut int64) float64 {
		source := &problem.Instance{}
		for i, prize := range []int64{20, 21, 22, leftOut} {
			source.Tasks = append(source.Tasks, problem.Task{ID: fmt.Sprint(i), Duration: 1, Prize: prize, Windows: []problem.Window{{Deadline: 3}}})
		}
		s := New(core.Compile(source), 0)
		return s.Begin(s.Fill(t.Context(), nil), 1).stake()
	}
	if poor, rich := stake(2), stake(19); poor > 0.2 || rich != 1 {
		t.Errorf("the stake is %.2f for a poor task, and %.2f for a rich one", poor, rich)
	}
}
