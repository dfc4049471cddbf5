package benders

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/solver/cut"
)

// crowded shows a predictor only the slots that come near another in time, or have links. The others are in no core.
type crowded struct {
	Instance  *model.Model
	Predictor cut.Predictor
}

// Predict implements cut.Predictor, with nothing selected.
func (c crowded) Predict(slots []int, selected []bool) ([]cut.Score, error) {
	order := make([]int, len(slots))
	for i := range order {
		order[i] = i
	}
	release := func(k int) int64 { return c.Instance.Slots[slots[order[k]]].Release }
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Compare(c.Instance.Slots[slots[a]].Release, c.Instance.Slots[slots[b]].Release)
	})
	var shown, places []int
	reached := int64(math.MinInt64)
	for k, i := range order {
		slot := &c.Instance.Slots[slots[i]]
		reach, linked := slot.Deadline+c.Instance.Reach(slot), len(c.Instance.Jobs[slot.Job].Links) > 0
		if linked || release(k) < reached || k+1 < len(order) && release(k+1) < reach {
			shown, places = append(shown, slots[i]), append(places, i)
		}
		reached = max(reached, reach)
	}
	scores := make([]cut.Score, len(slots))
	if len(shown) == 0 {
		return scores, nil
	}
	some, err := c.Predictor.Predict(shown, selected[:len(shown)])
	for k, score := range some {
		scores[places[k]] = score
	}
	return scores, err
}
