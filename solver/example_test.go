package solver_test

import (
	"context"
	"fmt"

	"prizecut/problem"
	"prizecut/solver"
)

func ExampleSolve() {
	instance := &problem.Instance{
		Tasks: []problem.Task{
			{ID: "a", Duration: 40, Prize: 70, Windows: []problem.Window{{Release: 0, Deadline: 90}}, Required: true},
			{ID: "b", Duration: 35, Prize: 20, Windows: []problem.Window{{Release: 20, Deadline: 80}}},
			{ID: "c", Duration: 50, Prize: 15, Windows: []problem.Window{{Release: 30, Deadline: 90}}},
		},
		Setups: [][]int64{{0, 5, 0}, {12, 0, 0}, {0, 0, 0}},
	}
	result, err := solver.Solve(context.Background(), instance, solver.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Status, result.Objective)
	for _, p := range result.Schedule {
		fmt.Println(instance.Tasks[p.Task].ID, "at", p.Start)
	}
	// Output:
	// optimal 90
	// a at 0
	// b at 45
}

func rivals() *problem.Instance {
	day := []problem.Window{{Release: 0, Deadline: 10}}
	return &problem.Instance{Tasks: []problem.Task{
		{ID: "a", Duration: 6, Prize: 9, Windows: day},
		{ID: "b", Duration: 6, Prize: 5, Windows: day},
	}}
}

func ExampleExplain() {
	omissions, err := solver.Explain(context.Background(), rivals(), problem.Schedule{{Task: 0}}, solver.Options{})
	fmt.Println(omissions[0].Task, omissions[0].Cause, omissions[0].Blockers, omissions[0].Minimal, err)
	// Output: 1 blocked [0] true <nil>
}

func ExampleForce() {
	result, err := solver.Force(context.Background(), rivals(), 1, solver.Options{})
	fmt.Println(result.Objective, err)
	// Output: 5 <nil>
}
