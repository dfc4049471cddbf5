package packing

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

func TestSearchAgreesWithBruteForce(t *testing.T) {
	taken := 0
	for seed := range uint64(2500) {
		r := rand.New(rand.NewPCG(seed, 0))
		source := &problem.Instance{Name: fmt.Sprint(seed), Machines: []string{"a", "b"}[:r.IntN(4)/3*2]}
		var days []problem.Window
		for day := range int64(2 + r.IntN(2) - len(source.Machines)/2) {
			days = append(days, problem.Window{Release: 100 * day, Deadline: 100*day + 12 - r.Int64N(2)*r.Int64N(6)})
		}
		required, unit := r.IntN(6), 1+r.Int64N(2)
		for i := range 4 + r.IntN(4) {
			source.Tasks = append(source.Tasks, problem.Task{ID: fmt.Sprint(i), Duration: unit * (1 + r.Int64N(9/unit)), Prize: r.Int64N(6),
				Required: r.IntN(5) < required, Windows: days[r.IntN(60)/59:]})
		}
		in := core.Compile(source)
		b := shared.New(in, nil)
		if s := New(in, b); s != nil {
			testkit.Close(t, source, in, b, func() { s.Step() })
			s.Close()
			taken++
		}
	}
	if taken < 2000 || taken == 2500 {
		t.Errorf("the search took %d instances", taken)
	}
}
