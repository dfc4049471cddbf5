package sweep

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// A relaxation replaces some rules of the problem by prices. Any prices within their limits
// give a bound; good ones give a tight bound.
type relaxation interface {
	// evaluate returns the bound at the given prices, and sets each slope to how far the
	// relaxed optimum overuses what that price stands for. The other methods speak of the
	// prices of the last call.
	// Unless exact is set, it may give a quick estimate instead.
	evaluate(ctx context.Context, prices, slopes []float64, exact bool) (float64, error)
	// taskPrices returns λ, the price of using up each task.
	taskPrices() []float64
	// rest bounds what can follow the task last, less the prices of the tasks still open.
	rest(last int, at *position) float64
	// narrow drops the starts of all paths worth less than least. It returns the instance that
	// is left, and leaves the relaxation to be evaluated again.
	narrow(ctx context.Context, least float64) (*core.Instance, error)
	// work counts the steps of all calls so far.
	work() int64
}

// A position is where a partial schedule leaves things.
type position struct {
	end  int64   // of the last task
	next int64   // no open task starts sooner
	free []int64 // for each resource: no open task holds it sooner
	// closed reports whether a task has run or can no longer run.
	closed func(task int) bool
}

// A pricer lowers a relaxation's bound by subgradient steps of Polyak's length, along a running
// average of the slopes.
type pricer struct {
	relaxation
	lower, upper []float64
	weights      []float64 // of the step in each price
	prizes       float64   // the sum of all
	inherited    float64   // the margin of prices that the relaxation keeps fixed

	prices []float64 // the best so far
	bound  float64   // at those; a true bound only after settle

	trial, slopes, direction []float64
	value                    float64 // at trial
	pace                     float64
	misses                   int
	charged                  int64 // the work that the sweep has counted
}

func newPricer(r relaxation, in *core.Instance, count int) *pricer {
	_, most := in.PrizeRange()
	zeros := func() []float64 { return make([]float64, count) }
	return &pricer{relaxation: r, prizes: float64(most), pace: 0.5, prices: zeros(), lower: zeros(), slopes: zeros(),
		upper: slices.Repeat([]float64{math.Inf(1)}, count), weights: slices.Repeat([]float64{1}, count)}
}

// priceTasks makes the first prices those of the tasks, starting from given ones. A task that
// the relaxation leaves out costs its whole prize.
func (p *pricer) priceTasks(in *core.Instance, start []float64, leftOut func(task int) bool) {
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

// settle evaluates the best prices, so that the relaxation speaks of them.
func (p *pricer) settle(ctx context.Context) error {
	bound, err := p.evaluate(ctx, p.prices, p.slopes, true)
	if err != nil {
		return err
	}
	if p.bound = bound; p.direction == nil {
		p.direction, p.trial, p.value = slices.Clone(p.slopes), slices.Clone(p.prices), bound
	}
	return nil
}

// margin exceeds the rounding error of any bound at the best prices. The value of a real
// schedule is a sum over its tasks and the prices, each step of which errs by 2^-53 of the
// magnitude at most, and taking maxima only raises it.
func (p *pricer) margin() float64 {
	magnitude := p.prizes
	for _, price := range p.prices {
		magnitude += math.Abs(price)
	}
	return p.inherited + magnitude*float64(len(p.prices)+len(p.taskPrices())+16)*0x1p-48
}

// stalled reports whether further steps are too short to matter.
func (p *pricer) stalled() bool { return p.pace < 0.002 }

// step moves the trial prices, aiming at a bound of target.
func (p *pricer) step(ctx context.Context, target float64) (err error) {
	var norm float64
	for i, d := range p.direction {
		if d > 0 && p.trial[i] < p.upper[i] || d < 0 && p.trial[i] > p.lower[i] {
			norm += p.weights[i] * d * d
		}
	}
	gap := min(max(p.value-target, 0.002*p.bound), 0.5*p.bound+1)
	length := p.pace * gap / max(norm, 0.01)
	for i, d := range p.direction {
		price := p.trial[i] + length*p.weights[i]*d
		if price < p.lower[i] {
			price = p.lower[i]
		} else if price > p.upper[i] {
			price = p.upper[i]
		}
		p.trial[i] = price
	}
	if p.value, err = p.evaluate(ctx, p.trial, p.slopes, false); err != nil {
		return err
	}
	const mix = 0.3
	for i, slope := range p.slopes {
		p.direction[i] += mix * (slope - p.direction[i])
	}
	if p.value < p.bound {
		copy(p.prices, p.trial)
		p.bound, p.misses = p.value, 0
	} else if p.misses++; p.misses >= 6 {
		p.pace, p.misses = p.pace*0.7, 0
	}
	return nil
}
