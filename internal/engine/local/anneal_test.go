package local

import (
	"fmt"
	"testing"

	"prizecut/internal/core"
	"prizecut/problem"
)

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
