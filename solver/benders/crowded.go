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
	all := c.Instance.Slots
	order := slices.Clone(slots)
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(all[a].Release, all[b].Release) })
	var shown []int
	reached := int64(math.MinInt64)
	for k, index := range order {
		slot := &all[index]
		reach, linked := slot.Deadline+c.Instance.Reach(slot), len(c.Instance.Jobs[slot.Job].Links) > 0
		if linked || slot.Release < reached || k+1 < len(order) && all[order[k+1]].Release < reach {
			shown = append(shown, index)
		}
		reached = max(reached, reach)
	}
	scores := make([]cut.Score, len(slots))
	if len(shown) == 0 {
		return scores, nil
	}
	some, err := c.Predictor.Predict(shown, selected[:len(shown)])
	for k, score := range some {
		scores[slices.Index(slots, shown[k])] = score
	}
	return scores, err
}
