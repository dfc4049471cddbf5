package tied

import (
	"slices"

	"prizecut/internal/bound/timed"
	"prizecut/internal/core"
)

// A rough descent finds the first prices of a Gridded. Lanes have tariffs in place of paths, and each task takes the best of a
// few starts and two lengths by itself, with a usual setup. That bounds nothing, but a step costs a hundredth of one with paths.
type rough struct {
	setups []int64   // for each slot, the usual changeover that leads to it
	gains  []float64 // of each task, as a running average
}

func newRough(in *core.Instance) *rough {
	r, f := &rough{setups: make([]int64, len(in.Slots)), gains: make([]float64, len(in.Tasks))}, in.Flex()
	byLane := make([][]int, len(in.Lanes))
	for i, slot := range in.Slots {
		byLane[slot.Lane] = append(byLane[slot.Lane], i)
	}
	for lane, slots := range byLane {
		known := map[int]int64{} // by family
		for k := 0; k < len(slots) && f.LongestChangeover(lane) > 0; k++ {
			own := f.Shapes[slots[k]].Family
			if _, found := known[own]; !found {
				var setups []int64
				for _, other := range slots[max(k-tuning.sampled, 0):min(k+tuning.sampled, len(slots))] {
					setups = append(setups, min(f.Changeover(lane, other, slots[k]), in.Span))
				}
				slices.Sort(setups)
				known[own] = setups[int(float64(len(setups))*tuning.usualSetup)]
			}
			r.setups[slots[k]] = known[own]
		}
	}
	return r
}

// roughStep tries one set of prices. After the last it gives each task its gain as its price.
func (g *Gridded) roughStep() {
	estimate, _ := g.constant()
	for i, task := range g.in.Tasks {
		gain, best := 0.0, timed.Stop{Slot: -1}
		for slot := task.First; slot < task.End; slot++ {
			if own, stop := g.roughStop(slot, gain); own > gain || task.Required && best.Slot < 0 {
				gain, best = own, stop
			}
		}
		if estimate, g.rough.gains[i] = estimate+gain, g.rough.gains[i]+tuning.blend*(gain-g.rough.gains[i]); best.Slot >= 0 {
			g.use(best)
			g.tariffs[g.in.Slots[best.Slot].Lane].use(1, best.End, best.End+g.setupCells(best.Slot), g.slopes)
		}
		g.slopes[len(g.units)+i] = 0
	}
	if g.move(estimate); g.count < tuning.roughSteps && g.pace > tuning.lastCellPace {
		return
	}
	for k := range g.tariffs {
		if t := &g.tariffs[k]; t.rough {
			clear(g.trial[t.first:][:t.count])
			t.count = 0
		}
	}
	copy(g.trial[len(g.units):], g.rough.gains)
	g.rough = nil
	g.restart(tuning.gridPace)
}

// setupCells returns those that a slot's usual setup adds to it, within its lane's tariff.
func (g *Gridded) setupCells(slot int) int {
	task, t := g.in.TaskOf(slot), &g.tariffs[g.in.Slots[slot].Lane]
	return max(min(g.grid.Cell(g.rough.setups[slot]-task.Warmup-task.Cooldown), t.count*t.width+t.offset-g.grid.Cell(g.in.Slots[slot].Deadline)), 0)
}

// roughStop returns the best of a slot, unless none can gain more than some value.
func (g *Gridded) roughStop(slot int, known float64) (most float64, best timed.Stop) {
	own, shape := &g.in.Slots[slot], &g.in.Flex().Shapes[slot]
	charge, slope := g.Flat(slot)
	charge += float64(g.in.Flex().SetupCost * g.rough.setups[slot])
	if g.work += 20; !g.in.TaskOf(slot).Required && shape.Fills == nil && float64(own.Prize)-charge-min(slope*float64(shape.Extra), 0) <= known {
		return known, best
	}
	lane, setup, stride := &g.tariffs[own.Lane], g.setupCells(slot), max((own.Duration+shape.Extra)/2, (shape.LastStart-own.Release)/tuning.roughStarts, 1)
	best.Slot = -1
	try := func(start, extra int64) {
		stop := timed.Stop{Slot: slot, Start: g.grid.Cell(start), End: g.grid.Cell(start + own.Duration + extra)}
		gain := float64(g.in.Earn(slot, start, extra)) - charge - slope*float64(extra) - lane.between(stop.End, stop.End+setup)
		for _, h := range g.holds[slot] {
			from, to := g.reach(slot, h)
			gain -= float64(h.Amount) * g.tariffs[h.Resource].between(stop.Start+from, stop.End+to)
		}
		for _, fill := range shape.Fills {
			l := &g.ledgers[fill.Index]
			gain -= g.trial[l.first+l.periodOf(stop.Start)] * float64(fill.Weight) / l.unit
		}
		if g.work += 30 * int64(len(g.holds[slot])); best.Slot < 0 || gain > most {
			most, best = gain, stop
		}
	}
	for start := own.Release; start < shape.LastStart+stride; start += stride {
		start := min(start, shape.LastStart)
		if try(start, 0); shape.Extra > 0 {
			try(start, min(shape.Extra, own.Latest()-start))
		}
	}
	return most, best
}
