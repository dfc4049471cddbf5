package onnx

import (
	"math"
	"slices"
	"testing"

	"prizecut/internal/testkit"
	"prizecut/problem"
)

func near(a, b []float32, within float64) bool {
	return slices.EqualFunc(a, b, func(x, y float32) bool { return math.Abs(float64(x-y)) <= within })
}

// The span is 100. Earliest deadline first runs a from 0 to 20, b after its setup from 25 to 45,
// which is 5 late, and c from 91 to 100.
func TestTable1OnAWorkedExample(t *testing.T) {
	in := testkit.Model(t, &problem.Instance{
		Tasks: []problem.Task{
			{Duration: 20, Prize: 40, Windows: []problem.Window{{Release: 1000, Deadline: 1050}}},
			{Duration: 20, Prize: 10, Windows: []problem.Window{{Release: 1010, Deadline: 1040}}},
			{Duration: 9, Prize: 20, Windows: []problem.Window{{Release: 1091, Deadline: 1100}}},
		},
		Setups: [][]int64{{0, 5, 0}, {0, 0, 0}, {7, 0, 0}},
	})
	g := NewGraph(in, []int{0, 1, 2}, 1)
	g.Select([]bool{false, true, false})
	const third = 1.0 / 3
	for i, want := range [][]float32{
		// selected, fraction, duration, release, deadline, width, prize, flexibility (3), start, end, at release, at
		// deadline, late, lateness
		{0, third, 0.2, 0, 0.5, 0.5, 1, 0.301, 0.6, 1, 0, 0.2, 1, 0, 0, 0},
		{1, third, 0.2, 0.1, 0.4, 0.3, 0.25, 0.101, third, 1, 0.25, 0.45, 0, 0, 1, 0.05},
		{0, third, 0.09, 0.91, 1, 0.09, 0.5, 0.001, 0, 0, 0.91, 1, 1, 1, 0, 0},
	} {
		if got := g.Nodes[i*NodeFeatures:][:NodeFeatures]; !near(got, want, 1e-6) {
			t.Errorf("node %d: got %v, want %v", i, got, want)
		}
	}
	for k, want := range [][]float32{
		// setup, tight, gap, overlap, starts within, has setup, successor, and the last three reversed
		{0, 0, 0, 0, 0, 0, 0, 0, 0, 0},
		{0.05, 1, 0.05, 0.3, 1, 1, 1, 0, 0, 0},
		{0, 0, 0.71, 0, 0, 0, 0, 0, 1, 0},
		{0, 0, 0, 0.3, 0, 0, 0, 1, 1, 1},
		{0, 0, 0, 0, 0, 0, 0, 0, 0, 0},
		{0, 0, 0.46, 0, 0, 0, 1, 0, 0, 0},
		{0.07, 0, 0, 0, 0, 1, 0, 0, 0, 0},
		{0, 0, 0, 0, 0, 0, 0, 0, 0, 1},
		{0, 0, 0, 0, 0, 0, 0, 0, 0, 0},
	} {
		if got := g.Arcs[k*ArcFeatures:][:ArcFeatures]; !near(got, want, 1e-6) {
			t.Errorf("arc %d to %d: got %v, want %v", k/3, k%3, got, want)
		}
	}
}

func TestEarliestDeadlineGoesFirstAmongTheReleased(t *testing.T) {
	task := func(release, deadline int64) problem.Task {
		return problem.Task{Duration: 10, Prize: 1, Windows: []problem.Window{{Release: release, Deadline: deadline}}}
	}
	in := testkit.Model(t, &problem.Instance{Tasks: []problem.Task{task(0, 41), task(1, 40), task(9, 30),
		task(11, 21)}})
	if starts, _ := earliestDeadlineFirst(in, []int{0, 1, 2, 3}); !slices.Equal(starts, []int64{0, 30, 10, 20}) {
		t.Errorf("got %v", starts)
	}
}

// Two ovens share a power of 10. Task a takes 6 of it for 20 within [0, 30], and b takes 8 for 10
// within [10, 40], after a.
func TestTiesOnAWorkedExample(t *testing.T) {
	task := func(id string, duration, release, deadline, power int64) problem.Task {
		return problem.Task{ID: id, Duration: duration, Prize: 1, Windows: []problem.Window{{Release: release,
			Deadline: deadline}}, Resources: []problem.Resource{{Name: "power", Amount: power}}}
	}
	in := testkit.Model(t, &problem.Instance{Machines: []string{"1", "2"}, Capacities: map[string]int64{"power": 10},
		Tasks: []problem.Task{task("a", 20, 0, 30, 6), task("b", 10, 10, 40, 8)},
		Links: []problem.Link{{From: "a", To: "b"}}})
	g, first := NewGraph(in, []int{0, 1}, LatestFeatures), NewGraph(in, []int{0, 1}, 1)
	for i, want := range [][]float32{{0.5, 0.6, 0.5, 1.0 / 3, 0.5, 0.8 * 2 / 9, 0.5, 0},
		{0.5, 0.8, 0, 2.0 / 3, 0, 0.6 * 4 / 9, 0.5, 0.5}} {
		if got := g.node(i); !near(got, append(slices.Clone(first.node(i)), want...), 1e-6) {
			t.Errorf("node %d: got %v, want %v at its end", i, got, want)
		}
	}
	if got, want := g.arc(0, 1),
		append(slices.Clone(first.arc(0, 1)), 1, 1.4, 1, 0, 1.0/3, -1.0/3); !near(got, want, 1e-6) {
		t.Errorf("arc: got %v, want %v", got, want)
	}
}
