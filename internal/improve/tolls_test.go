package improve

import (
	"fmt"
	"testing"

	"prizecut/internal/core"
	"prizecut/problem"
)

func TestOnlyATaskThatCanWaitPaysATollInACrowdedTime(t *testing.T) {
	source := &problem.Instance{Tasks: []problem.Task{{ID: "patient", Duration: 10, Prize: 5, Windows: []problem.Window{{Deadline: 1000}}}}}
	for i := range int64(60) {
		source.Tasks = append(source.Tasks, problem.Task{ID: fmt.Sprint(i), Duration: 11, Prize: 1 + i%7, Windows: []problem.Window{{Deadline: 400}}})
	}
	in := core.Compile(source)
	tolls := newTolls(in, 0)
	early, late, bound := tolls.of(0, 200, 10), tolls.of(0, in.Latest(0), 10), tolls.of(1, 200, 11)
	if early < 10 || late != 0 || bound > 1 {
		t.Errorf("the patient task pays %.1f early and %.1f late, and one that cannot wait %.1f", early, late, bound)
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
