package cut

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// A Score is what the network says of one slot that is not selected yet.
type Score struct {
	Member float32 // p: adding the slot is a step toward a strong cut
	Stop   float32 // τ: with the slot, the selection holds a cut
}

// A Predictor scores each of slots, given which of them are selected.
type Predictor interface {
	Predict(slots []int, selected []bool) ([]Score, error)
}

// Guided is Algorithm 3: it selects slots as the predictor advises, and then repairs the
// selection. With good advice a cut of k slots costs k inferences and k+1 subproblems. With
// any advice the cut is valid and irreducible.
type Guided struct {
	Predictor Predictor
	Rand      *rand.Rand // breaks ties
}

// Strengthen returns one cut.
func (g Guided) Strengthen(ctx context.Context, oracle Oracle, slots []int) ([][]int, error) {
	selected := make([]bool, len(slots))
	var sequence []int
	for stop := false; len(sequence) < len(slots); {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		scores, err := g.Predictor.Predict(slots, selected)
		if err != nil {
			return nil, err
		}
		next := g.best(scores, selected)
		selected[next], sequence = true, append(sequence, slots[next])
		if stop = stop || scores[next].Stop >= 0.5; !stop || len(sequence) == len(slots) {
			continue
		}
		feasible, err := oracle.Feasible(ctx, sequence) // line 6
		if err != nil {
			return nil, err
		}
		if !feasible {
			break
		}
	}
	slices.Reverse(sequence)
	cut, err := filter(ctx, oracle, sequence)
	return [][]int{cut}, err
}

// best picks the open slot with the highest Member, then the highest Stop, then at random.
func (g Guided) best(scores []Score, selected []bool) int {
	best, ties := -1, 0
	var top Score
	for i, score := range scores {
		score = Score{orZero(score.Member), orZero(score.Stop)}
		switch {
		case selected[i]:
		case best < 0, score.Member > top.Member, score.Member == top.Member && score.Stop > top.Stop:
			best, top, ties = i, score, 1
		case score == top:
			if ties++; g.Rand.IntN(ties) == 0 {
				best = i
			}
		}
	}
	return best
}

func orZero(x float32) float32 {
	if math.IsNaN(float64(x)) {
		return 0
	}
	return x
}
