// Package cores strengthens cuts with a model that predicts the whole core of a failure: the slots that
// the deletion filter would keep.
package cores

import (
	"cmp"
	"context"
	"os"
	"slices"
	"strconv"

	"prizecut/solver/cut"
)

func env(n string, d float32) float32 {
	if v, err := strconv.ParseFloat(os.Getenv(n), 32); err == nil {
		return float32(v)
	}
	return d
}

var (
	// A slot this likely to be in the core is kept without a question. Such a question nearly always
	// has a schedule, which is the dearest kind to answer, and a needless slot only weakens the cut.
	sure = env("SURE", 0.7)
	// Slots are deleted together while it is this likely that none of them is in the core.
	likely = env("LIKELY", 0.5)
)

// A Filter is the deletion filter, with one inference. With good advice a cut costs one subproblem, and
// with any advice fewer than two a slot. A slot goes only once the scheduler has refuted the rest, so the
// cut is always valid; it need not be irreducible.
type Filter struct{ Predictor cut.Predictor }

type candidate struct {
	slot   int
	chance float32 // that it is in the core
}

// Strengthen returns one cut.
func (f Filter) Strengthen(ctx context.Context, oracle cut.Oracle, slots []int) ([][]int, error) {
	scores, err := f.Predictor.Predict(slots, make([]bool, len(slots)))
	if err != nil {
		return nil, err
	}
	open, kept := make([]candidate, 0, len(slots)), make([]int, 0, len(slots))
	for i, slot := range slots {
		switch p := scores[i].Member; {
		case p >= sure:
			kept = append(kept, slot)
		case p >= 0:
			open = append(open, candidate{slot, p})
		default: // NaN
			open = append(open, candidate{slot, 0.5})
		}
	}
	slices.SortStableFunc(open, func(a, b candidate) int { return cmp.Compare(a.chance, b.chance) })
	for most := len(open); len(open) > 0; {
		size, rest := together(open[:min(most, len(open))]), slices.Clone(kept)
		for _, c := range open[size:] {
			rest = append(rest, c.slot)
		}
		switch feasible, err := oracle.Feasible(ctx, rest); {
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

// together returns how many of the first candidates to delete with one question.
func together(open []candidate) int {
	none := float32(1)
	for i, c := range open {
		if none *= 1 - c.chance; none < likely {
			return max(i, 1)
		}
	}
	return len(open)
}
