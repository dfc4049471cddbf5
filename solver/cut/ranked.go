package cut

import (
	"cmp"
	"context"
	"slices"
)

// Ranked takes several cuts from one inference. It ranks the slots by p with none selected, and
// filters a short head of that ranking that cannot run. It keeps the scores for as long as it is
// asked about parts of the same slots.
type Ranked struct {
	Predictor Predictor

	member map[int]float32 // p, by slot
}

// Strengthen returns one cut.
func (r *Ranked) Strengthen(ctx context.Context, oracle Oracle, slots []int) ([][]int, error) {
	if err := r.score(slots); err != nil {
		return nil, err
	}
	head := slices.SortedStableFunc(slices.Values(slots), func(a, b int) int {
		return cmp.Compare(r.member[b], r.member[a])
	})
	for size := 2; size < len(head); size += 1 + size/4 {
		feasible, err := oracle.Feasible(ctx, head[:size])
		if err != nil {
			return nil, err
		}
		if !feasible {
			head = head[:size]
		}
	}
	slices.Reverse(head)
	cut, err := filter(ctx, oracle, head)
	return [][]int{cut}, err
}

func (r *Ranked) score(slots []int) error {
	if !slices.ContainsFunc(slots, func(slot int) bool { _, known := r.member[slot]; return !known }) {
		return nil
	}
	scores, err := r.Predictor.Predict(slots, make([]bool, len(slots)))
	if err != nil {
		return err
	}
	r.member = make(map[int]float32, len(slots))
	for i, slot := range slots {
		r.member[slot] = orZero(scores[i].Member)
	}
	return nil
}
