package branchprice

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/bound/pricing"
)

// volume steps along a running average of how far the paths overuse each task and point, and takes the
// same average of the paths for its flows, as the volume algorithm does (Barahona and Anbil). Each price
// moves in proportion to its own recent slopes, so that those of rare tasks keep up.
type volume struct {
	*Search
	node *node

	trial, best       []float64
	mean              []float64 // of the latest trials
	value             float64   // at best; perhaps an estimate
	slopes, direction []float64
	squares           []float64 // a running average of the slopes' squares
	weights           []float64 // of the step in each price
	pace              float64
	steps, misses     int
	checkedAt         int     // the step of the last look at the progress
	checked           float64 // the value then

	found  []pricing.Path // by the last evaluation
	recent [][]flow       // by the latest steps, the oldest first
	stops  int            // in those
}

func newVolume(s *Search) *volume {
	count := len(s.in.Tasks) + s.pricer.Points.Len()
	_, most := s.in.PrizeRange()
	v := &volume{Search: s, slopes: make([]float64, count), weights: slices.Repeat([]float64{float64(most+1) / float64(len(s.in.Tasks))}, count)}
	if s.in.Freedom() > 2*float64(len(s.in.Slots)) {
		for i := len(s.in.Tasks); i < count; i++ {
			v.weights[i] *= tuning.pointWeight
		}
	}
	return v
}

func (v *volume) enter() {
	if v.node != v.Search.node {
		v.node, v.direction, v.recent, v.stops, v.steps, v.checkedAt = v.Search.node, nil, nil, 0, 0, 0
		v.best = append(slices.Clone(v.node.prices), make([]float64, len(v.slopes)-len(v.node.prices))...)
		v.trial, v.mean, v.squares, v.pace = slices.Clone(v.best), slices.Clone(v.best), make([]float64, len(v.slopes)), tuning.firstPace
	}
}

// evaluate returns the value of some prices, and sets the slopes.
func (v *volume) evaluate(ctx context.Context, prices []float64, tolerance float64) (float64, error) {
	tasks := len(v.in.Tasks)
	for i := range v.slopes {
		if v.slopes[i] = -1; i < tasks && !pricing.Runs(v.in, i, v.ranges) {
			v.slopes[i] = 0
		}
	}
	v.found, v.work = v.found[:0], v.work+20*int64(len(prices))
	return v.price(ctx, pricing.Query{Prices: prices, Tolerance: tolerance, Most: 1, Found: func(p pricing.Path) {
		v.found = append(v.found, p)
		for _, stop := range p.Stops {
			v.slopes[v.in.Slots[stop.Slot].Task] += float64(v.machines[p.Block])
			for _, point := range v.pricer.Points.Held(stop) {
				v.slopes[tasks+point] += float64(v.machines[p.Block])
			}
		}
	}})
}

func (v *volume) step(ctx context.Context) (done bool, err error) {
	tolerance := v.tolerate(tuning.rough)
	if v.direction == nil {
		v.value, err = v.evaluate(ctx, v.best, 0)
		v.direction, v.checked = slices.Clone(v.slopes), v.value
		v.remember(1)
		if v.in.Plain() {
			v.capPace()
		}
		return false, err
	}
	v.move()
	value, err := v.evaluate(ctx, v.trial, tolerance)
	if err != nil {
		return false, err
	}
	for i, slope := range v.slopes {
		v.direction[i] += tuning.blend * (slope - v.direction[i])
	}
	if v.remember(tuning.blend / 3); value < v.value {
		v.value, v.misses = value, 0
		copy(v.best, v.trial)
	} else if v.misses++; v.misses >= tuning.maxMisses {
		v.pace, v.misses = v.pace*tuning.slowing, 0
	}
	if v.steps++; v.in.HasMatrix() || v.steps > 2*tuning.checkEvery { // with a matrix, it is the learning that lowers the bound
		for _, p := range v.found {
			v.pricer.AugmentIfFrequent(p)
		}
	}
	for i, price := range v.trial {
		v.mean[i] += tuning.meanBlend * (price - v.mean[i])
	}
	if done = v.stalled(); tolerance > 0 && (done || v.steps%tuning.boundEvery == 0) {
		err = v.confirm(ctx)
	}
	return done, err
}

// confirm turns estimates into a bound. On one machine the best estimate is at prices that suit its blind
// spots, so the mean does better. In fleets it measured worse.
func (v *volume) confirm(ctx context.Context) (err error) {
	q := pricing.Query{Prices: v.best, Most: 1, Found: func(pricing.Path) {}}
	if !v.in.Plain() {
		_, err = v.price(ctx, q)
		return err
	}
	q.Prices = v.mean
	v.value, err = v.price(ctx, q)
	return err
}

// capPace keeps the first steps from throwing good prices away. Fleets measured slower with it.
func (v *volume) capPace() {
	var norm float64
	for _, slope := range v.slopes {
		norm += slope * slope
	}
	v.pace = min(v.pace, tuning.overshoot*max(v.value-float64(v.shared.Incumbent()), 1)/(norm+1)/v.weights[0])
}

// shortPaths reports whether the instance falls into many blocks, each with room for few tasks.
func (s *Search) shortPaths() bool { return len(s.machines) > len(s.in.Tasks)/tuning.shortPath }

// stalled reports whether the last steps have closed little of the gap, or exact prices come cheaper.
func (v *volume) stalled() bool {
	if v.shortPaths() && len(v.in.Tasks) <= tuning.maxMaster && v.steps >= tuning.checkEvery {
		return true
	}
	if v.steps < v.checkedAt+max(tuning.checkEvery, v.checkedAt/2) {
		return false
	}
	gained, gap := v.checked-v.value, v.value-float64(v.shared.Incumbent())
	v.checked, v.checkedAt = v.value, v.steps
	return v.steps > 2*tuning.checkEvery && gained < tuning.leastGain*min(max(gap, 0.001*math.Abs(v.value)), 0.05*math.Abs(v.value)+1)
}

func (v *volume) move() {
	for i, d := range v.direction {
		v.squares[i] += max(0.02, 1/float64(v.steps+1)) * (v.slopes[i]*v.slopes[i] - v.squares[i])
		price := v.trial[i] + v.pace*v.weights[i]*d/math.Sqrt(v.squares[i]+0.1)
		if i < len(v.in.Tasks) {
			price = min(price, float64(v.in.Tasks[i].Prize))
		}
		if v.trial[i] = price; price < 0 && (i >= len(v.in.Tasks) || !v.required[i]) {
			v.trial[i] = 0
		}
	}
}

// remember keeps the paths of the latest steps, each with its step's part in the direction.
func (v *volume) remember(mix float64) {
	const maxSteps, maxStops = 200, 200_000
	flows := make([]flow, len(v.found))
	for k, p := range v.found {
		flows[k], v.stops = flow{p, mix}, v.stops+len(p.Stops)
	}
	for v.recent = append(v.recent, flows); len(v.recent) > maxSteps || len(v.recent) > 1 && v.stops > maxStops; v.recent = v.recent[1:] {
		for _, f := range v.recent[0] {
			v.stops -= len(f.Stops)
		}
	}
}

func (v *volume) flows() []flow {
	var flows []flow
	left := 1.0
	for _, step := range slices.Backward(v.recent) {
		for _, f := range step {
			flows = append(flows, flow{f.Path, left * f.share * float64(v.machines[f.Block])})
		}
		if len(step) > 0 {
			left *= 1 - step[0].share
		}
	}
	for k := range flows {
		flows[k].share /= 1 - left
	}
	return flows
}
