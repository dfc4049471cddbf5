package testkit

import "testing"

func TestEarliestStartsReachTheOraclesOptimum(t *testing.T) {
	infeasible := 0
	for seed := range uint64(1500) {
		in := Tiny(seed)
		Must(t, in.Validate())
		want, feasible := Oracle(in)
		if got, found := Best(in); found != feasible || got != want {
			t.Fatalf("%s: got %d, %v; want %d, %v", in.Name, got, found, want, feasible)
		} else if !feasible {
			infeasible++
		}
	}
	if infeasible < 20 {
		t.Errorf("only %d were infeasible", infeasible)
	}
}
