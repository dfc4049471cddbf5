package ordered

import (
	"slices"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

func TestPassAgreesWithBruteForce(t *testing.T) {
	taken := 0
	for seed := range uint64(4000) {
		source := testkit.Small(seed, 8)
		var releases, deadlines []int64
		for i := range source.Tasks {
			w := append(source.Tasks[i].Windows, problem.Window{})[0]
			releases, deadlines = append(releases, w.Release), append(deadlines, w.Deadline)
		}
		if source.Setups = nil; seed%4 > 0 { // or else the pass must see that it does not apply
			slices.Sort(releases)
			slices.Sort(deadlines)
		}
		for i := range source.Tasks {
			source.Tasks[i].Resource, source.Tasks[i].Windows = nil, []problem.Window{{Release: releases[i], Deadline: deadlines[i]}}
		}
		in := core.Compile(source)
		b := shared.New(in, nil)
		if best, feasible := testkit.Best(source); feasible && seed%2 == 0 { // which leaves the bound no room for error
			b.Demand((best - in.SourcePrize(0)) / (in.SourcePrize(1) - in.SourcePrize(0)))
		}
		if len(Misfits(in)) == 0 {
			pass := New(in, b)
			testkit.Close(t, source, in, b, func() { pass.Step() })
			taken++
		}
	}
	if taken < 2800 || taken == 4000 {
		t.Errorf("the pass took %d instances", taken)
	}
}
