package lagrange

import (
	"cmp"
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// A Dual lowers a relaxation's bound by subgradient steps of Polyak's length, along a running
// average of the slopes.
type Dual struct {
	Relaxation
	lower, upper []float64
	weights      []float64 // of the step in each price
	prizes       float64   // the sum of all
	inherited    float64   // the margin of prices that the relaxation keeps fixed

	prices []float64 // the best so far
	Bound  float64   // at those; a true bound only after Settle

	trial, slopes, direction []float64
	value                    float64 // at trial
	pace                     float64
	misses, patience         int   // the pace falls after so many
	charged                  int64 // the work that Charge has reported

	leastSteps int          // of one descent
	fallback   func() *Dual // may be nil, for the flat relaxation
}

func newDual(r Relaxation, in *core.Instance, count int) *Dual {
	_, most := in.PrizeRange()
	zeros := func() []float64 { return make([]float64, count) }
	return &Dual{Relaxation: r, prizes: float64(most), pace: 0.5, patience: tuning.firstPatience, leastSteps: 20, prices: zeros(), lower: zeros(), slopes: zeros(),
		upper: slices.Repeat([]float64{math.Inf(1)}, count), weights: slices.Repeat([]float64{1}, count)}
}

// priceTasks makes the first prices those of the tasks, starting from given ones. A task that
// the relaxation leaves out costs its whole prize.
func (p *Dual) priceTasks(in *core.Instance, start []float64, leftOut func(task int) bool) {
	for i, task := range in.Tasks {
		p.upper[i] = float64(task.Prize)
		if leftOut(i) {
			p.lower[i] = p.upper[i]
		} else if task.Required {
			p.lower[i] = -1e3 * (p.prizes + 1)
		}
		p.prices[i] = min(max(start[i], p.lower[i]), p.upper[i])
	}
}

// Settle evaluates the best prices, so that the relaxation speaks of them.
func (p *Dual) Settle(ctx context.Context) error {
	bound, err := p.evaluate(ctx, p.prices, p.slopes)
	if err != nil {
		return err
	}
	if p.Bound = bound; p.direction == nil {
		p.direction, p.trial, p.value = slices.Clone(p.slopes), slices.Clone(p.prices), bound
	}
	return nil
}

// Margin exceeds the rounding error of any bound at the best prices. The value of a real
// schedule is a sum over its tasks and the prices, each step of which errs by 2^-53 of the
// magnitude at most, and taking maxima only raises it.
func (p *Dual) Margin() float64 {
	magnitude := p.prizes
	for _, price := range p.prices {
		magnitude += math.Abs(price)
	}
	return p.inherited + magnitude*float64(len(p.prices)+len(p.TaskPrices())+16)*0x1p-48
}

// stalled reports whether further steps are too short to matter.
func (p *Dual) stalled() bool { return p.pace < 0.002 }

// step moves the trial prices, aiming at a bound of target.
func (p *Dual) step(ctx context.Context, target float64) (err error) {
	n, norm := len(p.direction), 0.0
	direction, trial, lower, upper, weights := p.direction[:n], p.trial[:n], p.lower[:n], p.upper[:n], p.weights[:n]
	for i, d := range direction {
		if d > 0 && trial[i] < upper[i] || d < 0 && trial[i] > lower[i] {
			norm += weights[i] * d * d
		}
	}
	gap := min(max(p.value-target, 0.002*p.Bound), 0.5*p.Bound+1)
	length := p.pace * gap / max(norm, 0.01)
	for i, d := range direction {
		price := trial[i] + length*weights[i]*d
		if price < lower[i] {
			price = lower[i]
		} else if price > upper[i] {
			price = upper[i]
		}
		trial[i] = price
	}
	if p.value, err = p.evaluate(ctx, p.trial, p.slopes); err != nil {
		return err
	}
	for i, slope := range p.slopes[:n] {
		direction[i] += tuning.blend * (slope - direction[i])
	}
	if p.value < p.Bound {
		copy(p.prices, p.trial)
		p.Bound, p.misses = p.value, 0
	} else if p.misses++; p.misses >= p.patience {
		p.pace, p.misses = p.pace*0.7, 0
	}
	return nil
}

// Descend takes its least steps and does at least so much work, unless it stalls or the bound
// falls to the incumbent. It calls poll after each step, and leaves the dual to be settled.
func (p *Dual) Descend(ctx context.Context, work int64, incumbent func() int64, poll func() error) error {
	if p.stalled() {
		if p.pace = 0.15; work > tuning.patientWork {
			p.patience = min(4*p.patience, tuning.maxPatience)
		}
	}
	for step, until := 1, p.Work()+work; !p.stalled() && p.Bound >= float64(incumbent()+1) && (step <= p.leastSteps || p.Work() < until); step++ {
		if err := cmp.Or(p.step(ctx, float64(incumbent())), poll()); err != nil {
			return err
		}
	}
	return nil
}

// Fresh reports whether the dual has never been settled.
func (p *Dual) Fresh() bool { return p.trial == nil }

// Idle reports whether nothing is overused, and so worth a price.
func (p *Dual) Idle() bool { return slices.Max(p.slopes) <= 0 && p.Bound >= p.prizes }

// Charge returns the work since its last call.
func (p *Dual) Charge() int64 {
	work := p.Work() - p.charged
	p.charged += work
	return work
}

// Stronger returns the dual to go on with: a stronger one if the budget covers it, or else this.
func (p *Dual) Stronger(budget Budget) *Dual { return cmp.Or(p.next(p, budget), p) }

// Fallback returns the dual to go on with after ErrTooLarge, on what is left of the instance.
func (p *Dual) Fallback(in *core.Instance) *Dual {
	if p.fallback != nil {
		return p.fallback()
	}
	return NewFlat(in)
}
