package experiment

import (
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

func TestACoreIsAnIrreducibleCutOfItsSlots(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	count := 0
	for seed := range uint64(40) {
		source, err := generate.Instance("matrix", 9, seed)
		testkit.Must(t, err)
		in := testkit.Model(t, source)
		rounds, err := cores(t.Context(), in, rand.New(rand.NewPCG(seed, 0)), 3)
		testkit.Must(t, err)
		for _, round := range rounds {
			cut := round.Cuts[0]
			needless := func(slot int) bool { return !runs(in, without(cut, []int{slot}), nil) }
			if count++; len(without(cut, round.Slots)) > 0 || runs(in, cut, nil) || slices.ContainsFunc(cut, needless) {
				t.Fatalf("%s: %v is no core of %v", source.Name, cut, round.Slots)
			}
		}
	}
	if count < 20 {
		t.Errorf("only %d failures", count)
	}
}
