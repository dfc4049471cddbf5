package format

import (
	"maps"
	"math"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// applyRanks multiplies the prizes of each rank, so that its least prize beats all those of the higher numbers
// together. A task without a rank comes last.
func (d *draft) applyRanks(in *problem.Instance) {
	if !slices.ContainsFunc(d.tasks, func(t draftTask) bool { return t.has("rank") }) {
		return
	}
	if in.SetupCost > 0 || slices.ContainsFunc(d.tasks, func(t draftTask) bool {
		return t.has("rate") || t.has("penalty") || t.curve != nil || slices.ContainsFunc(t.windows, func(w draftWindow) bool { return w.curve != nil })
	}) {
		d.stop(0, "ranks cannot be given with rates, penalties, curves or a cost of setups, which would outweigh them: give prizes in their place")
		return
	}
	tiers := map[float64][]*problem.Task{}
	for i, task := range d.tasks {
		rank := task.values["rank"].number.float()
		if !task.has("rank") {
			rank = math.Inf(1)
			d.warn(task.line, "a task without a rank comes after all others (task %q)", text.Short(task.id))
		}
		tiers[rank] = append(tiers[rank], &in.Tasks[i])
	}
	var below float64 // the most that the later tiers can earn; exact up to the limit
	for _, rank := range slices.Backward(slices.Sorted(maps.Keys(tiers))) {
		unit, total := measurePrizes(tiers[rank])
		factor := math.Floor(below/float64(unit)) + 1
		if below += factor * total; below > limit.Prize {
			d.stop(0, "%d ranks of these tasks need prizes past the limit of 10^15: use fewer ranks, or give prizes in their place", len(tiers))
			return
		}
		for _, task := range tiers[rank] {
			task.Prize *= int64(factor)
			for _, mode := range task.Modes {
				if mode.Prize != nil {
					*mode.Prize *= int64(factor)
				}
			}
		}
	}
}

// measurePrizes returns a divisor of all prizes of some tasks, and how far their total can range.
func measurePrizes(tasks []*problem.Task) (unit int64, total float64) {
	for _, task := range tasks {
		low, high := min(task.Prize, 0), max(task.Prize, 0)
		unit = whole.GCD(unit, task.Prize)
		for k := range task.Windows {
			low, high = min(low, task.PrizeIn(k)), max(high, task.PrizeIn(k))
			unit = whole.GCD(unit, task.PrizeIn(k))
		}
		_, runs := task.Runs()
		total += (float64(high) - float64(low)) * float64(runs)
	}
	return max(unit, 1), total
}
