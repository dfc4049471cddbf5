package experiment

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

// runs tries every order of the slots, after those placed.
func runs(in *model.Model, slots []int, placed model.Plan) bool {
	return len(slots) == 0 || slices.ContainsFunc(slots, func(slot int) bool {
		own := &in.Slots[slot]
		next := model.Run{Slot: slot, Start: own.Release, Length: own.Duration}
		for _, r := range placed {
			lag, _ := in.Lag(&in.Slots[r.Slot], own, true)
			next.Start = max(next.Start, r.End()+lag)
		}
		return next.Start <= own.Latest && runs(in, without(slots, []int{slot}), append(placed, next))
	})
}

func TestADrillHoldsExactlyTheIrreducibleCutsOfItsSlots(t *testing.T) {
	sizes := map[int]int{}
	for seed := range uint64(100) {
		source, err := generate.Instance("dense", 7, seed)
		testkit.Must(t, err)
		in := testkit.Model(t, source)
		rounds, err := drill(t.Context(), in, rand.New(rand.NewPCG(seed, 0)), 10)
		testkit.Must(t, err)
		for _, round := range rounds {
			if len(slices.CompactFunc(slices.Clone(round.Slots), func(a, b int) bool {
				return in.Slots[a].Job == in.Slots[b].Job
			})) < len(round.Slots) {
				t.Fatalf("%s: %v holds a task twice", source.Name, round.Slots)
			}
			var want [][]int
			for mask := range 1 << len(round.Slots) {
				var part []int
				for i, slot := range round.Slots {
					if mask>>i&1 == 1 {
						part = append(part, slot)
					}
				}
				if !slices.ContainsFunc(want, func(c []int) bool {
					return len(without(c, part)) == 0
				}) && !runs(in, part, nil) {
					want = append(want, part)
					sizes[len(part)]++
				}
			}
			slices.SortFunc(want, slices.Compare)
			slices.SortFunc(round.Cuts, slices.Compare)
			if len(want) == 0 || !slices.EqualFunc(round.Cuts, want, slices.Equal) {
				t.Errorf("%s: got the cuts %v, want %v", source.Name, round.Cuts, want)
			}
		}
	}
	if sizes[2] == 0 || sizes[3] == 0 || sizes[5] == 0 {
		t.Errorf("the cuts have the sizes %v", sizes)
	}
}

func TestAStrayingRolloutLeadsToTheNearestCut(t *testing.T) {
	const s, p, tau = markSelected, markMember, markStop
	strayed := false
	for seed := range uint64(300) {
		samples := strayingRollout(round, rand.New(rand.NewPCG(seed, 0)))
		if want := []byte{p, 0, p, p, p, 0}; !slices.Equal(samples[0], want) { // the two pairs
			t.Fatalf("the first sample is %v, want %v", samples[0], want)
		}
		if last := samples[len(samples)-1]; !slices.Contains(last, p|tau) {
			t.Fatalf("the rollout ends at %v, which is not one step from a cut", last)
		}
		strayed = strayed || slices.Equal(samples[1], []byte{p, 0, p, p, p, s})
	}
	if !strayed {
		t.Error("no rollout began with the slot that is in no cut")
	}
}

func TestDrillsStopAtTheLimitAndStayApartFromRounds(t *testing.T) {
	c := Collection{Source: Source{Family: "dense", Tasks: 12, Count: 2}, ShardSize: 2, Rollouts: 1, Draws: 1 << 60,
		TimeLimit: 10 * time.Millisecond}
	work := Work{Out: t.TempDir()}
	testkit.Must(t, Collect(t.Context(), c, work))
	for draws, want := range map[int]string{0: "other settings", -1: "negative"} {
		c.Draws = draws
		if err := Collect(t.Context(), c, work); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d draws: got %v", draws, err)
		}
	}
}
