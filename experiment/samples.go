package experiment

import (
	"math/rand/v2"
	"slices"

	"prizecut/solver/benders"
)

// A sample has one byte of these marks for each slot of a round.
const (
	markSelected = 1 << iota // the slot is in S
	markMember               // the label p̂
	markStop                 // the label τ̂
)

// rollout is Algorithm 4: it selects slots of a strong cut at random until the selection holds
// some cut, and returns one sample for each step. A round without a strong cut gives none.
func rollout(round benders.Round, random *rand.Rand) [][]byte {
	var samples [][]byte
	var selected []int
	for len(round.Strong) > 0 {
		sample := label(round, selected)
		samples = append(samples, sample)
		var members []int
		for i, marks := range sample {
			if marks&markMember != 0 {
				members = append(members, i)
			}
		}
		next := members[random.IntN(len(members))]
		if sample[next]&markStop != 0 {
			break
		}
		selected = append(selected, round.Slots[next])
	}
	return samples
}

// label computes equation (10) and line 5 of Algorithm 4 for a selection that holds no cut.
func label(round benders.Round, selected []int) []byte {
	sample := make([]byte, len(round.Slots))
	mark := func(slots []int, bit byte) {
		for _, slot := range slots {
			sample[slices.Index(round.Slots, slot)] |= bit
		}
	}
	mark(selected, markSelected)
	distance := len(selected) // δ
	for _, strong := range round.Strong {
		distance = min(distance, len(without(selected, strong)))
	}
	for _, strong := range round.Strong {
		if len(without(selected, strong)) == distance {
			mark(without(strong, selected), markMember)
		}
	}
	for _, cut := range round.Cuts {
		if missing := without(cut, selected); len(missing) == 1 {
			mark(missing, markStop)
		}
	}
	return sample
}

func without(slots, removed []int) []int {
	return slices.DeleteFunc(slices.Clone(slots), func(slot int) bool { return slices.Contains(removed, slot) })
}
