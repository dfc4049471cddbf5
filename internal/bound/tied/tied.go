// Package tied is the Lagrangian bound of an instance with ties. With a price on each task, on each row, and on
// resources and links at some points in time, the machines come apart, and each takes its best path. The prices follow
// the volume algorithm. The bound is valid however wrong they are.
package tied

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/core"
)

// A Bound lowers itself step by step. Its prices are those of the tasks, of the rows and of the points. Each is for a
// constraint scaled so that a task moves it by about 1.
type Bound struct {
	in     *core.Instance
	pricer *pricing.Pricer
	ranges []pricing.Range
	meters *meters
	units  []float64 // by which each row is divided

	volume
	best   []float64
	lowest float64 // the bound at best

	profits []float64 // of each slot, before its points
	steps   []step
	fixing  bool
	work    int64
}

// volume is the state of the descent.
type volume struct {
	trial, weights             []float64
	slopes, direction, squares []float64
	pace                       float64
	count, misses              int
}

// New returns one that takes about so much memory at most.
func New(in *core.Instance, maxBytes int64) *Bound {
	first := len(in.Tasks) + len(in.Ties.Rows)
	b := &Bound{in: in, ranges: pricing.Ranges(in), meters: newMeters(in, first), lowest: math.Inf(1), profits: make([]float64, len(in.Slots))}
	b.pricer = pricing.New(in.Untied(), b.ranges, maxBytes)
	for _, row := range in.Ties.Rows {
		var sum float64
		for _, c := range row.Columns {
			sum += math.Abs(float64(c.Weight))
		}
		b.units = append(b.units, max(sum/float64(max(len(row.Columns), 1)), 1))
	}
	count := first + b.meters.points
	_, most := in.PrizeRange()
	b.volume = volume{trial: make([]float64, count), slopes: make([]float64, count), direction: make([]float64, count), squares: make([]float64, count),
		weights: slices.Repeat([]float64{float64(most-in.Base()+1) / float64(len(in.Tasks))}, count), pace: tuning.firstPace}
	for i := first; i < count; i++ {
		b.weights[i] *= tuning.pointWeight
	}
	for i, task := range in.Tasks {
		b.trial[i] = tuning.firstPrice * float64(max(task.Prize, 0))
	}
	b.best = slices.Clone(b.trial)
	return b
}

// Work counts the steps so far, each of about a nanosecond.
func (b *Bound) Work() int64 { return b.work + b.pricer.Work() }

// Value returns one that no schedule exceeds, of those that Fix has left.
func (b *Bound) Value() float64 { return b.lowest }

// Settled reports whether the steps have become too short to gain much.
func (b *Bound) Settled() bool { return b.pace < tuning.lastPace }

// RowPrices returns the price of a unit of each row, at the lowest bound.
func (b *Bound) RowPrices() []float64 {
	prices := slices.Clone(b.best[len(b.in.Tasks):][:len(b.units)])
	for k := range prices {
		prices[k] /= b.units[k]
	}
	return prices
}

// Step tries one set of prices.
func (b *Bound) Step(ctx context.Context) error {
	constant, q := b.query()
	machines := b.pricer.Machines()
	var found []pricing.Path
	q.Most, q.Found = 1, func(p pricing.Path) { found = append(found, p) }
	value, err := b.pricer.Bound(ctx, q)
	if err != nil {
		return err
	}
	if value += constant; value < b.lowest {
		b.lowest, b.misses = value, 0
		copy(b.best, b.trial)
	} else if b.misses++; b.misses >= tuning.maxMisses {
		b.pace, b.misses = b.pace*tuning.slowing, 0
	}
	b.resetSlopes()
	for _, p := range found {
		for _, stop := range p.Stops {
			b.use(stop, float64(machines[p.Block]))
		}
		if b.count > tuning.augmentAfter {
			b.pricer.AugmentIfFrequent(p)
		}
	}
	b.move()
	return nil
}

// query sets the profits at the trial prices. It returns what those add to the pricer's bound, with a margin above
// their worst rounding error.
func (b *Bound) query() (float64, pricing.Query) {
	tasks := len(b.in.Tasks)
	constant := float64(b.in.Base())
	magnitude := constant
	rows := make([]float64, len(b.units))
	for k := range rows {
		row := &b.in.Ties.Rows[k]
		if rows[k] = b.trial[tasks+k] / b.units[k]; row.Rate > 0 {
			rows[k] = min(rows[k], float64(row.Rate))
		}
		constant, magnitude = constant+rows[k]*float64(row.Max), magnitude+math.Abs(rows[k]*float64(row.Max))
	}
	for _, price := range b.trial[tasks+len(rows):] {
		constant, magnitude = constant+price, magnitude+2*price
	}
	for i, slot := range b.in.Slots {
		b.profits[i] = float64(slot.Prize) - b.trial[slot.Task]
		magnitude += math.Abs(float64(slot.Prize))
		for _, term := range b.in.Ties.Terms[i] {
			charge := rows[term.Index] * float64(term.Weight)
			b.profits[i], magnitude = b.profits[i]-charge, magnitude+math.Abs(charge)
		}
	}
	b.work += 15*int64(len(b.in.Slots)) + 15*int64(len(b.trial))
	return constant + magnitude*float64(len(b.trial)+16)*0x1p-48, pricing.Query{Ranges: b.ranges, Prices: b.trial[:tasks], Charge: b.pieces}
}

func (b *Bound) resetSlopes() {
	for i := range b.slopes {
		switch row := i - len(b.in.Tasks); {
		case row < 0 && !pricing.Runs(b.in, i, b.ranges):
			b.slopes[i] = 0
		case row >= 0 && row < len(b.units):
			b.slopes[i] = -float64(b.in.Ties.Rows[row].Max) / b.units[row]
		default:
			b.slopes[i] = -1
		}
	}
}

// use adds a stop of so many machines to the slopes.
func (b *Bound) use(stop pricing.Stop, machines float64) {
	b.slopes[b.in.Slots[stop.Slot].Task] += machines
	for _, term := range b.in.Ties.Terms[stop.Slot] {
		b.slopes[len(b.in.Tasks)+term.Index] += machines * float64(term.Weight) / b.units[term.Index]
	}
	for _, h := range b.meters.holds[stop.Slot] {
		m := &b.meters.list[h.Resource]
		first, end := m.within(stop.Start+h.From, stop.Start+h.To)
		for k := first; k < end; k++ {
			b.slopes[m.first+k] += machines * float64(h.Amount) / m.capacity
		}
	}
}

// move steps along a running average of the slopes. Each price moves in proportion to its own recent ones.
func (b *Bound) move() {
	b.count++
	for i, slope := range b.slopes {
		b.direction[i] += max(tuning.blend, 1/float64(b.count)) * (slope - b.direction[i])
		b.squares[i] += max(tuning.squareBlend, 1/float64(b.count)) * (slope*slope - b.squares[i])
		b.trial[i] += b.pace * b.weights[i] * b.direction[i] / math.Sqrt(b.squares[i]+0.1)
		row := i - len(b.in.Tasks)
		if row >= 0 || !b.in.Tasks[i].Required {
			b.trial[i] = max(b.trial[i], 0)
		}
		if row >= 0 && row < len(b.units) && b.in.Ties.Rows[row].Rate > 0 {
			b.trial[i] = min(b.trial[i], float64(b.in.Ties.Rows[row].Rate)*b.units[row])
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
