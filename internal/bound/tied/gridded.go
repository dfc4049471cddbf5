package tied

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/bound/timed"
	"prizecut/internal/core"
)

// Gridded is the bound of an instance with a Flex. Its paths run over a grid of time. It prices rows, tasks, and over
// stretches of time the resources and the stocks. It knows nothing of links.
type Gridded struct {
	*volume
	grid    *timed.Grid
	holds   [][]core.Hold
	tariffs []tariff // for each lane and resource
	ledgers []ledger // for each stock

	used  []core.Hint // the stops of the last few steps
	rough *rough      // nil once the paths have taken over
	rows  []float64   // the trial prices of their units
	work  int64
}

// NewGridded returns one for an instance that has slots. It takes about so much memory at most.
func NewGridded(in *core.Instance, maxBytes int64) *Gridded {
	g := &Gridded{grid: timed.New(in, min(tuning.maxGridCells, float64(maxBytes)/100))}
	var capacities []int64
	capacities, g.holds = in.Ties.Implied()
	count := len(in.Ties.Rows) + len(in.Tasks)
	g.tariffs, count = newTariffs(in, g.grid, capacities, g.holds, count)
	g.ledgers, count = newLedgers(in, g.grid, count)
	g.volume = newVolume(in, count-len(in.Ties.Rows), tuning.cellPace)
	g.rough, g.patience = newRough(in), tuning.gridMisses
	var prizes, lengths, amounts, fills float64
	for i, slot := range in.Slots {
		prizes, lengths = prizes+math.Abs(float64(slot.Prize)), lengths+float64(slot.Duration+in.Flex().Shapes[i].Extra)
		for _, fill := range in.Flex().Shapes[i].Fills {
			amounts, fills = amounts+math.Abs(float64(fill.Weight)), fills+1
		}
	}
	for _, t := range g.tariffs {
		for k := range t.count {
			g.weights[t.first+k] = (prizes + 1) / (lengths + 1) * float64(int64(t.width)*g.grid.Step)
		}
	}
	for k := range g.ledgers {
		g.ledgers[k].unit = (amounts + 1) / (fills + 1)
	}
	g.Aim(0)
	return g
}

// Work counts the steps so far, each of about a nanosecond.
func (g *Gridded) Work() int64 { return g.work + g.grid.Work() }

// Value returns one that no schedule exceeds, of those that reach the aim.
func (g *Gridded) Value() float64 {
	if g.rough != nil {
		return math.Inf(1)
	}
	return g.lowest
}

// Settled reports whether the steps have become too short to gain much.
func (g *Gridded) Settled() bool { return g.rough == nil && g.pace < tuning.lastPace }

// RowPrices returns the price of a unit of each row, at the lowest bound.
func (g *Gridded) RowPrices() []float64 { return g.rowPrices(g.best) }

// Used returns the stops of the last few steps. They never change.
func (g *Gridded) Used() []core.Hint { return g.used }

// Step tries one set of prices.
func (g *Gridded) Step(ctx context.Context) error {
	g.used = g.used[max(len(g.used)-tuning.usedPerTask*len(g.in.Tasks), 0):]
	if g.rough != nil {
		g.roughStep()
		return ctx.Err()
	}
	if len(g.signed) == len(g.in.Tasks) && g.count%tuning.steepenEvery == tuning.steepenEvery-1 {
		if err := g.steepen(ctx); err != nil {
			return err
		}
	}
	bound, margin, err := g.evaluate(ctx, g.count > tuning.gridAugmentAfter)
	if err == nil {
		g.move(bound + margin)
	}
	return err
}

// constant resets the slopes. It returns what the trial prices add to a bound, and the magnitude of those terms.
func (g *Gridded) constant() (bound, magnitude float64) {
	bound, magnitude = g.chargeRows(make([]float64, len(g.in.Slots)))
	g.rows, g.work = g.rowPrices(g.trial), g.work+25*int64(len(g.in.Slots))+15*int64(len(g.trial))
	for i, task := range g.in.Tasks {
		if price := g.trial[len(g.units)+i]; task.First < task.End {
			bound, magnitude = bound+price, magnitude+math.Abs(price)*float64(1+task.End-task.First)
		}
	}
	for k := range g.tariffs {
		total := g.tariffs[k].sum(g.trial)
		bound, magnitude, g.work = bound+total, magnitude+total, g.work+2*int64(g.tariffs[k].count*g.tariffs[k].width)
	}
	for k := range g.ledgers {
		total := g.ledgers[k].settle(g.trial, g.slopes)
		bound, magnitude = bound+total, magnitude+math.Abs(total)
	}
	return bound, magnitude
}

// evaluate sets the slopes at the trial prices, and returns their bound and more than its worst rounding error.
func (g *Gridded) evaluate(ctx context.Context, augment bool) (bound, margin float64, err error) {
	bound, magnitude := g.constant()
	value, err := g.grid.Solve(ctx, g, augment, g.use)
	// Each stop of a path errs by a few roundings of the largest sum.
	return bound + value, (magnitude + g.steepest() + math.Abs(value)) * float64(len(g.in.Slots)+len(g.units)+64) * 0x1p-46, err
}

// steepest returns more than any rate or slope sums to over the starts of one slot.
func (g *Gridded) steepest() (most float64) {
	for i, slot := range g.in.Slots {
		if s := &g.in.Flex().Shapes[i]; s.Extra > 0 {
			_, slope := g.Flat(i)
			most = max(most, (math.Abs(float64(s.Rate))+math.Abs(slope))*float64(slot.Deadline-slot.Release))
		}
	}
	return most
}

// Flat is that of timed.Charges.
func (g *Gridded) Flat(slot int) (charge, slope float64) {
	for _, term := range g.in.Ties.Terms[slot] {
		charge, slope = charge+g.rows[term.Index]*float64(term.Weight), slope+g.rows[term.Index]*float64(term.Slope)
	}
	return charge + g.trial[len(g.units)+g.in.Slots[slot].Task], slope
}

// Timed is that of timed.Charges.
func (g *Gridded) Timed(slot, start, end int, starts, ends []float64) {
	for _, h := range g.holds[slot] {
		if t := &g.tariffs[h.Resource]; t.count > 0 {
			from, to := g.reach(slot, h)
			t.charge(float64(h.Amount), start+from, end+to, starts, ends)
			g.work += 2 * int64(len(starts)+len(ends))
		}
	}
	for _, fill := range g.in.Flex().Shapes[slot].Fills {
		l := &g.ledgers[fill.Index]
		for k, at := 0, l.periodOf(start); k < len(starts); k++ {
			if at+1 < len(l.cells) && l.cells[at+1] <= start+k {
				at++
			}
			starts[k] -= g.trial[l.first+at] * float64(fill.Weight) / l.unit
		}
	}
}

// reach returns the cells after those of a start and of an end between which a hold is sure to be taken.
func (g *Gridded) reach(slot int, h core.Hold) (from, to int) {
	return -g.grid.Cell(-h.From - g.grid.Blur), -g.grid.Cell(g.in.Slots[slot].Duration - h.To)
}

// use adds a stop to the slopes.
func (g *Gridded) use(stop timed.Stop) {
	slot, shape := &g.in.Slots[stop.Slot], &g.in.Flex().Shapes[stop.Slot]
	extra := min(max(int64(stop.End-stop.Start)*g.grid.Step-slot.Duration, 0), shape.Extra)
	g.slopes[len(g.units)+slot.Task]++
	g.used = append(g.used, core.Hint{Task: slot.Task, Slot: stop.Slot, Start: max(int64(stop.Start)*g.grid.Step, slot.Release), Extra: extra})
	for _, term := range g.in.Ties.Terms[stop.Slot] {
		g.slopes[term.Index] += float64(term.At(extra)) / g.units[term.Index]
	}
	for _, h := range g.holds[stop.Slot] {
		from, to := g.reach(stop.Slot, h)
		g.tariffs[h.Resource].use(float64(h.Amount), stop.Start+from, stop.End+to, g.slopes)
	}
	for _, fill := range shape.Fills {
		l := &g.ledgers[fill.Index]
		g.slopes[l.first+l.periodOf(stop.Start)] += float64(fill.Weight) / l.unit
	}
}

// Completes reports whether the instance has nothing but one machine's paths, so that Completion bounds all of it.
func (g *Gridded) Completes() bool {
	return g.rough == nil && g.count > 0 && g.in.OnePath() && g.grid.Whole()
}

// Completion returns that at the best prices.
func (g *Gridded) Completion(ctx context.Context) (*timed.Completion, error) {
	g.trial, g.best = g.best, g.trial
	bound, margin, err := g.evaluate(ctx, false)
	if g.trial, g.best = g.best, g.trial; err != nil {
		return nil, err
	}
	c := g.grid.Completion()
	c.Prices, c.Bound, c.Margin = slices.Clone(g.best[:len(g.in.Tasks)]), bound+margin, 2*margin
	return c, nil
}
