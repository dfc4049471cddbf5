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
	evaluate(ctx context.Context, prices, slopes []float64) (float64, error)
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

// A pricer lowers a relaxation's bound by the volume algorithm (Barahona and Anbil, 2000): a
// subgradient method that steps from the best prices so far, along an average of the slopes.
type pricer struct {
	relaxation
	prices       []float64 // the best so far
	lower, upper []float64
	weights      []float64 // of the step in each price
	prizes       float64   // the sum of all

	bound                    float64 // at prices
	trial, slopes, direction []float64
	pace                     float64
	misses                   int
}

func newPricer(r relaxation, in *core.Instance, count int) *pricer {
	_, most := in.PrizeRange()
	zeros := func() []float64 { return make([]float64, count) }
	return &pricer{relaxation: r, prizes: float64(most), pace: 0.3, bound: math.Inf(1),
		prices: zeros(), lower: zeros(), trial: zeros(), slopes: zeros(),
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
	bound, err := p.evaluate(ctx, p.prices, p.slopes)
	if err != nil {
		return err
	}
	if p.bound = bound; p.direction == nil {
		p.direction = slices.Clone(p.slopes)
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
	return magnitude * float64(len(p.prices)+len(p.taskPrices())+16) * 0x1p-48
}

// stalled reports whether further steps are too short to matter.
func (p *pricer) stalled() bool { return p.pace < 0.002 }

// step tries one new set of prices, aiming at a bound of target.
func (p *pricer) step(ctx context.Context, target float64) error {
	var norm float64
	for i, d := range p.direction {
		if d > 0 && p.prices[i] < p.upper[i] || d < 0 && p.prices[i] > p.lower[i] {
			norm += p.weights[i] * d * d
		}
	}
	length := p.pace * min(max(p.bound-target, 0.002*p.bound), 0.1*p.bound+1) / max(norm, 1e-6)
	for i, d := range p.direction {
		price := p.prices[i] + length*p.weights[i]*d
		if price < p.lower[i] {
			price = p.lower[i]
		} else if price > p.upper[i] {
			price = p.upper[i]
		}
		p.trial[i] = price
	}
	bound, err := p.evaluate(ctx, p.trial, p.slopes)
	if err != nil {
		return err
	}

	// The new direction is the shortest mix of the old one and the slopes, within limits.
	var dd, ds, ss float64
	for i, d := range p.direction {
		if s := p.slopes[i]; p.trial[i] > p.lower[i] || d > 0 {
			w := p.weights[i]
			dd, ds, ss = dd+w*d*d, ds+w*d*s, ss+w*s*s
		}
	}
	most := min(max(p.pace*T("mixk", 0.5), T("mixlo", 0.02)), T("mixhi", 0.2))
	mix := min(max((dd-ds)/max(dd-2*ds+ss, 1e-12), most*T("mixmin", 0.2)), most)
	for i, s := range p.slopes {
		p.direction[i] += mix * (s - p.direction[i])
	}

	if bound < p.bound {
		p.prices, p.trial, p.bound, p.misses = p.trial, p.prices, bound, 0
		if ds >= 0 {
			p.pace = min(p.pace*T("up", 1.2), 2)
		}
	} else if p.misses++; p.misses >= int(T("miss", 10)) {
		p.pace, p.misses = p.pace*0.66, 0
	}
	return nil
}
