package cut

import (
	"cmp"
	"context"
	"slices"
)

// Slots are deleted together while it is this likely that none of them is in the core.
const likely = 0.5

// Predicted is the deletion filter, guided by one inference of a model that predicts the core of a failure: the slots
// that the plain filter would keep. With good advice a cut costs one subproblem, and
// with any advice fewer than two a slot. A slot goes only once the scheduler has refuted the rest, so the
// cut is always valid; it need not be irreducible.
type Predicted struct {
	Predictor Predictor
	// A slot at least this likely to be in the core is kept without a question. Such a question
	// mostly has a schedule, which is the dearest kind, and a needless slot only weakens the cut.
	Sure float32
}

type candidate struct {
	slot   int
	chance float32 // that it is in the core
}

// Strengthen returns one cut.
func (f Predicted) Strengthen(ctx context.Context, oracle Oracle, slots []int) ([][]int, error) {
	return f.filter(ctx, oracle, slots, true)
}

// Refute is Strengthen for slots that may well run, and returns no cut if they do. It asks first about
// the predicted core, which spares the question about all of them.
func (f Predicted) Refute(ctx context.Context, oracle Oracle, slots []int) ([][]int, error) {
	return f.filter(ctx, oracle, slots, false)
}

func (f Predicted) filter(ctx context.Context, oracle Oracle, slots []int, refuted bool) ([][]int, error) {
	kept, open, err := f.divide(slots)
	if err != nil {
		return nil, err
	}
	for most := len(open); len(open) > 0 || !refuted; {
		size, rest := together(open[:min(most, len(open))]), slices.Clone(kept)
		for _, c := range open[size:] {
			rest = append(rest, c.slot)
		}
		feasible, err := oracle.Feasible(ctx, rest)
		if err == nil && feasible && !refuted {
			if size == 0 {
				return nil, nil
			}
			if refuted, err = oracle.Feasible(ctx, slots); refuted {
				return nil, err
			}
		}
		refuted = true
		switch {
		case err != nil:
			return nil, err
		case !feasible:
			open = open[size:]
		case size == 1:
			kept, open = append(kept, open[0].slot), open[1:]
		default:
			most = size / 2
		}
	}
	slices.Sort(kept)
	return [][]int{kept}, nil
}

// divide returns the sure slots, and the others with the least likely first.
func (f Predicted) divide(slots []int) (kept []int, open []candidate, err error) {
	scores, err := f.Predictor.Predict(slots, make([]bool, len(slots)))
	for i, score := range scores {
		switch p := score.Member; {
		case p >= f.Sure:
			kept = append(kept, slots[i])
		case p >= 0:
			open = append(open, candidate{slots[i], p})
		default: // NaN
			open = append(open, candidate{slots[i], 0.5})
		}
	}
	slices.SortStableFunc(open, func(a, b candidate) int { return cmp.Compare(a.chance, b.chance) })
	return kept, open, err
}

// together returns how many of the first candidates to delete with one question.
func together(open []candidate) int {
	none := float32(1)
	for i, c := range open {
		none *= 1 - c.chance
		if none < likely {
			return max(i, 1)
		}
	}
	return len(open)
}
