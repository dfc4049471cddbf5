// Package tied is the Lagrangian bound of an instance with ties. It first prices rows and cells of time. From those
// prices it goes on with one on each task, on each row, and on resources and links at some points in time. The machines
// then come apart, and each takes its best path. The prices follow the volume algorithm, and the bound is valid however
// wrong they are.
package tied

import (
	"context"
	"slices"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/core"
)

// A Bound lowers itself step by step. The prices of its paths are those of the rows, of the tasks and of the points.
type Bound struct {
	*volume  // of the paths; nil until the cells have settled
	cells    *cells
	maxBytes int64

	pricer *pricing.Pricer
	ranges []pricing.Range
	meters *meters

	profits []float64 // of each slot, before its points
	steps   []step
	fixing  bool
	work    int64
}

// New returns one for an instance that has slots. It takes about so much memory at most.
func New(in *core.Instance, maxBytes int64) *Bound {
	capacities, holds := in.Ties.Implied()
	return &Bound{cells: newCells(in, capacities, holds), maxBytes: maxBytes}
}

// Work counts the steps so far, each of about a nanosecond.
func (b *Bound) Work() int64 {
	if b.volume == nil {
		return b.cells.work
	}
	return b.cells.work + b.work + b.pricer.Work()
}

// leader returns the descent with the lower bound.
func (b *Bound) leader() *volume {
	if b.volume == nil || b.cells.lowest < b.lowest {
		return b.cells.volume
	}
	return b.volume
}

// Value returns one that no schedule exceeds, of those that Fix has left.
func (b *Bound) Value() float64 { return b.leader().lowest }

// CanFix reports whether the lowest bound is that of the paths.
func (b *Bound) CanFix() bool { return b.leader() == b.volume }

// Settled reports whether the steps have become too short to gain much.
func (b *Bound) Settled() bool { return b.volume != nil && b.pace < tuning.lastPace }

// RowPrices returns the price of a unit of each row, at the lowest bound.
func (b *Bound) RowPrices() []float64 { return b.leader().rowPrices(b.leader().best) }

// beginPaths takes over the best prices of the cells. What those charge for a lane is left to its paths.
func (b *Bound) beginPaths() {
	c, in := b.cells, b.cells.in
	first := len(c.units) + len(in.Tasks)
	b.ranges, b.meters, b.profits = pricing.Ranges(in), newMeters(in, c.capacities, c.holds, first), c.profits
	b.pricer, b.volume = pricing.New(in.Untied(), b.ranges, b.maxBytes), newVolume(in, len(in.Tasks)+b.meters.points, tuning.pathPace)
	copy(c.trial, c.best)
	c.step()
	copy(b.trial, c.best[:len(c.units)])
	for i, gain := range c.gains {
		b.trial[len(c.units)+i] = max(gain, 0)
	}
	for r, m := range b.meters.list {
		for k, time := range m.times {
			if b.weights[m.first+k] *= tuning.pointWeight; len(in.Lanes)+r < len(c.capacities) {
				b.trial[m.first+k] = c.between(len(in.Lanes)+r, (m.times[max(k-1, 0)]+time)/2, (m.times[min(k+1, len(m.times)-1)]+time)/2)
			}
		}
	}
}

// Step tries one set of prices.
func (b *Bound) Step(ctx context.Context) error {
	if c := b.cells; b.volume == nil {
		if c.step(); c.pace < tuning.lastCellPace || c.count >= tuning.maxCellSteps {
			b.beginPaths()
		}
		return ctx.Err()
	}
	constant, q := b.query()
	machines := b.pricer.Machines()
	var found []pricing.Path
	q.Most, q.Found = 1, func(p pricing.Path) { found = append(found, p) }
	value, err := b.pricer.Bound(ctx, q)
	if err != nil {
		return err
	}
	for i := range b.in.Tasks {
		if !pricing.Runs(b.in, i, b.ranges) {
			b.slopes[len(b.units)+i] = 0
		}
	}
	for _, p := range found {
		for _, stop := range p.Stops {
			b.use(stop, float64(machines[p.Block]))
		}
		if b.count > tuning.augmentAfter {
			b.pricer.AugmentIfFrequent(p)
		}
	}
	b.move(value + constant)
	return nil
}

// query sets the profits at the trial prices. It returns what those add to the pricer's bound, with a margin above
// their worst rounding error.
func (b *Bound) query() (float64, pricing.Query) {
	constant, magnitude := b.chargeRows(b.profits)
	tasks := b.trial[len(b.units):][:len(b.in.Tasks)]
	for _, price := range b.trial[len(b.units)+len(tasks):] {
		constant, magnitude = constant+price, magnitude+2*price
	}
	for i := range b.in.Slots {
		b.profits[i] -= tasks[b.in.Slots[i].Task]
	}
	b.work += 15*int64(len(b.in.Slots)) + 15*int64(len(b.trial))
	return constant + magnitude*float64(len(b.trial)+16)*0x1p-48, pricing.Query{Ranges: b.ranges, Prices: tasks, Charge: b.pieces}
}

// use adds a stop of so many machines to the slopes.
func (b *Bound) use(stop pricing.Stop, machines float64) {
	b.slopes[len(b.units)+b.in.Slots[stop.Slot].Task] += machines
	b.useRows(stop.Slot, machines)
	for _, h := range b.meters.holds[stop.Slot] {
		m := &b.meters.list[h.Resource]
		first, end := m.within(stop.Start+h.From, stop.Start+h.To)
		for k := first; k < end; k++ {
			b.slopes[m.first+k] += machines * float64(h.Amount) / m.capacity
		}
	}
}

// Fix drops the starts that, at the best prices, no schedule worth aim uses. It returns the instance with those that
// are left. A slot without any has its release after its latest start.
func (b *Bound) Fix(ctx context.Context, aim int64) (*core.Instance, error) {
	b.trial, b.best, b.fixing = b.best, b.trial, true
	constant, q := b.query()
	fixed, err := b.pricer.Fix(ctx, q, float64(aim)-constant)
	if b.trial, b.best, b.fixing = b.best, b.trial, false; err != nil {
		return nil, err
	}
	copy(b.ranges, fixed)
	b.pricer.AfterFixing()
	twin := *b.in
	twin.Slots = slices.Clone(twin.Slots)
	for i, r := range fixed {
		twin.Slots[i].Release, twin.Slots[i].Deadline = r.First, r.Last+twin.Slots[i].Duration
	}
	return &twin, nil
}
