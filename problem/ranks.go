package problem

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/whole"
)

// Rank gives each task a priority, in which 1 beats any number of 2s. It multiplies the prizes of each rank, so that
// its least prize exceeds all those of the higher numbers together.
func (in *Instance) Rank(ranks []float64) error {
	byRank := map[float64][]*Task{}
	varies := in.SetupCost > 0 || in.MakespanCost > 0 || in.SetupCosts != nil || in.FamilyCosts != nil
	for _, terms := range in.MachineTerms {
		varies = varies || terms.Cost > 0 || terms.SetupCosts != nil
	}
	for i := range in.Tasks {
		task := &in.Tasks[i]
		byRank[ranks[i]] = append(byRank[ranks[i]], task)
		varies = varies || task.Rate != 0 || task.Penalty != 0
		for range task.allCurves {
			varies = true
		}
	}
	if varies {
		return errors.New("ranks cannot be given with rates, penalties, curves or costs, which would outweigh them: " +
			"give prizes in their place")
	}
	var below float64 // the most that the later ranks can earn; exact up to the limit
	for _, rank := range slices.Backward(slices.Sorted(maps.Keys(byRank))) {
		unit, total := measurePrizes(byRank[rank])
		factor := math.Floor(below/float64(unit)) + 1
		below += factor * total
		if below > limit.Prize {
			return fmt.Errorf("%d ranks of these tasks need prizes past the limit of 10^15: "+
				"use fewer ranks, or give prizes in their place", len(byRank))
		}
		for _, task := range byRank[rank] {
			task.Prize *= int64(factor)
			for k, mode := range task.Modes {
				if mode.Prize != nil {
					task.Modes[k].Prize = new(*mode.Prize * int64(factor))
				}
			}
		}
	}
	return nil
}

// measurePrizes returns a divisor of all prizes of some tasks, and how far their total can range.
func measurePrizes(tasks []*Task) (unit int64, total float64) {
	for _, task := range tasks {
		var low, high int64
		for k := -1; k < len(task.Windows); k++ {
			low, high = min(low, task.PrizeIn(k)), max(high, task.PrizeIn(k))
			unit = whole.GCD(unit, task.PrizeIn(k))
		}
		_, runs := task.Runs()
		total += (float64(high) - float64(low)) * float64(runs)
	}
	return max(unit, 1), total
}
