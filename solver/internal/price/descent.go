package price

import (
	"math"
	"slices"
)

// A descent lowers the bound by subgradient steps with momentum, each price at a pace of its own (Kingma and Ba, 2015).
// The prices then swing around the best ones, so each round ends with their mean. The pace slows once a round gains
// less than the swinging costs. The mean of a round's paths nearly keeps the rows, and so guides the branching.
type descent struct {
	*relaxation
	stride
	centre []float64 // the prices of the least bound
	least  float64
	mean   []float64 // of the last round

	last        float64 // the estimate at the last round's mean
	lowest      float64 // and at any round's
	gain, noise float64 // of that round
	owed        int64   // the work of estimates since the last exact evaluation
	shares      []share // of each node
	paths       [][]visit
}

// A stride is the state of a descent that outlasts its relaxation.
type stride struct {
	current, momentum, squares []float64
	paces                      []float64 // of each row, as multiples of the pace
	drifts, hastes             []float64 // how each price moved in the last round, and the further factor of its pace
	pace                       float64
	steps, gaining             int       // the latter counts the rounds that have gained at the present pace
	loads                      []float64 // of each job: its length, as a part of the mean
	loadMomentum, loadSquares  float64
	length                     float64 // of a round
	blend, memory              float64 // the weights of the latest excess in the momentum and in the squares
}

// A share is how much of a node the mean of the paths takes, with sums over those visits.
type share struct{ amount, start, square, extra float64 }

// newStride lets a job's price move in proportion to the time that it takes.
func newStride(r *relaxation, prices []float64) stride {
	s := stride{current: prices, momentum: make([]float64, len(prices)), squares: make([]float64, len(prices)),
		paces: make([]float64, len(prices)), drifts: make([]float64, len(prices)),
		hastes: slices.Repeat([]float64{1}, len(prices)), length: tuning.firstRound}
	var mean float64
	for _, n := range r.nodes {
		s.paces[n.Job] = float64(n.Duration + n.Extra)
		mean += s.paces[n.Job] / float64(len(r.nodes))
	}
	for _, length := range s.paces[:len(r.m.Jobs)] {
		s.loads = append(s.loads, length/max(mean, 1))
	}
	for row, weight := range r.weights {
		if row < len(r.m.Jobs) && mean > 0 {
			s.paces[row] = (s.paces[row] + mean/4) / (mean + mean/4)
		} else {
			s.paces[row] = math.Sqrt(weight)
		}
	}
	return s
}

func newDescent(r *relaxation, s stride, prices []float64) *descent {
	d := &descent{relaxation: r, stride: s, centre: slices.Clone(prices), shares: make([]share, len(r.nodes))}
	for row := range prices {
		d.centre[row], d.current[row] = d.clamp(row, d.centre[row]), d.clamp(row, d.current[row])
	}
	d.mean, d.least = slices.Clone(d.centre), math.Inf(1)
	d.try(d.centre, false)
	d.last, d.lowest = d.bound, d.bound
	return d
}

// recentre evaluates the best prices again, unless they were the last.
func (d *descent) recentre() {
	if d.estimated || !slices.Equal(d.prices, d.centre) {
		d.evaluate(d.centre, true)
		d.least, d.owed = d.bound, 0
	}
}

func (d *descent) isEqual(row int) bool { return row < len(d.m.Jobs) && d.m.Jobs[row].Required }

func (d *descent) clamp(row int, price float64) float64 {
	if price < 0 && !d.isEqual(row) {
		return 0
	}
	return min(price, d.highest[row])
}

// try evaluates some prices, and keeps them if their bound is the least.
func (d *descent) try(prices []float64, exact bool) {
	before := d.meter.Work
	d.evaluate(prices, exact)
	d.owed += d.meter.Work - before
	if !d.estimated {
		d.owed = 0
	}
	if !d.estimated && d.bound < d.least {
		d.least = d.bound
		copy(d.centre, prices)
	}
}

// round takes some steps, unless the bound falls below a target first.
func (d *descent) round(target int64) {
	steps, mean, swinging := int(d.length), make([]float64, len(d.current)), 0.0
	clear(d.shares)
	d.paths = d.paths[:0]
	for k := 0; k < steps; k++ {
		d.try(d.current, false)
		if d.least < float64(target) {
			return
		}
		weight := float64(2*(k+1)) / float64(steps*(steps+1))
		swinging += weight * d.bound
		for row, price := range d.current {
			mean[row] += weight * price
		}
		d.record(weight, (steps-k)%(steps/4) == 1)
		d.step(d.rows, d.excess, 0, d.isEqual)
		d.stepTogether()
		d.meter.Spend(12 * len(mean))
	}
	for row, price := range mean {
		mean[row] = d.clamp(row, price)
	}
	d.hasten(mean)
	d.mean = mean
	d.try(mean, false)
	d.gain, d.noise, d.last = d.last-d.bound, max(swinging-d.bound, 0), d.bound
	// An exact evaluation comes sooner if it may end the search, or halve the gap with prices that have nearly settled.
	pays := d.bound < float64(target) || d.gain < d.noise && 2*d.bound < d.least+float64(target)
	if d.estimated && (d.owed > tuning.estimates*int64(d.size()) || pays && d.owed > int64(d.size())/2) {
		d.try(mean, true)
		if d.bound-d.last > max(d.gap(target)/5, 2*d.noise) {
			d.sharpness++
		}
		d.last, d.lowest = d.bound, d.lowest+d.bound-d.last
	}
	d.record(0, true)
	d.gaining++
	if d.gain < d.noise/2 {
		d.pace, d.length, d.gaining = d.pace*tuning.slower, min(d.length*tuning.longer, tuning.longestRound), 0
	} else if d.gain > 4*d.noise && d.last < d.lowest || d.gaining == tuning.creeping {
		d.pace, d.gaining = 2*d.pace, 0
	}
	d.lowest = min(d.lowest, d.last)
	if d.last-d.least > d.gap(target) { // the prices have run away
		copy(d.current, d.centre)
		clear(d.momentum)
		d.last, d.loadMomentum = d.least, 0
	}
}

// hasten quickens each price that has moved the same way for two rounds, at much of its pace, and
// slows the others again.
func (d *descent) hasten(mean []float64) {
	for row, price := range mean {
		drift, haste := price-d.mean[row], d.hastes[row]
		if drift*d.drifts[row] > 0 && math.Abs(drift) > tuning.steady*d.pace*d.paces[row]*d.length {
			haste = min(haste*2, 1<<12)
		} else {
			haste = max(haste/2, 1)
		}
		d.paces[row], d.drifts[row], d.hastes[row] = d.paces[row]*haste/d.hastes[row], drift, haste
	}
}

// step moves the prices of the rows from some index on. Only those of rows that hold with equality may fall below 0.
func (s *stride) step(r *rows, excess []float64, first int, isEqual func(row int) bool) {
	s.steps++
	s.blend, s.memory = 1.3/s.length, max(1/float64(s.steps), 0.05)
	for row := first; row < len(excess); row++ {
		own := excess[row] * r.roots[row]
		if own < 0 && s.current[row] == 0 && s.momentum[row] <= 0 && s.squares[row] > 0 && !isEqual(row) {
			continue
		}
		direction := s.smooth(own, &s.momentum[row], &s.squares[row])
		price := min(s.current[row]+s.pace*s.paces[row]*direction, r.highest[row])
		if price < 0 && !isEqual(row) {
			price = 0
		}
		s.current[row] = price
	}
}

// stepTogether moves the prices of all jobs in proportion to their lengths, as a change in the worth of time would.
// One by one they only creep that way, since a path at once repeats each job that is a little too cheap.
func (d *descent) stepTogether() {
	isPriced := func(job int) bool { return d.current[job] > 0 || d.isEqual(job) }
	var excess float64
	for job, load := range d.loads {
		if isPriced(job) {
			excess += load * d.excess[job]
		}
	}
	move := tuning.commonPace * d.pace * d.smooth(excess, &d.loadMomentum, &d.loadSquares)
	for job, load := range d.loads {
		if isPriced(job) {
			d.current[job] = d.clamp(job, d.current[job]+move*load)
		}
	}
}

// smooth adds an excess to the running means of a price's excesses and of their squares. It returns the direction of
// its step, which is about 1 or -1 while the excesses agree.
func (s *stride) smooth(excess float64, momentum, squares *float64) float64 {
	const floor = 0.05 // of an excess's size, so that a price which is nearly right rests
	*momentum += s.blend * (excess - *momentum)
	*squares += s.memory * (excess*excess - *squares)
	return *momentum / (math.Sqrt(*squares) + floor)
}

// record adds the last paths to the shares, and may keep them.
func (d *descent) record(weight float64, keep bool) {
	for _, v := range d.visits {
		n := &d.nodes[v.node]
		s, amount := &d.shares[v.node], v.count*weight
		start, extra := float64(v.first-n.Release), float64(v.extra+n.length-n.Duration)
		*s = share{s.amount + amount, s.start + amount*start, s.square + amount*start*start, s.extra + amount*extra}
	}
	for k := 0; k < len(d.stretches) && keep; k++ {
		d.paths = append(d.paths, slices.Clone(d.stretches[k].path))
	}
}

// gap returns how far the bound may yet fall: to a little below the target, or by a part of itself
// while no plan is near.
func (d *descent) gap(target int64) float64 {
	unit := float64(d.m.Unit)
	bound := min(d.least, max(d.last+d.noise, float64(target)))
	return min(bound-float64(target)+unit, max(math.Abs(bound), math.Abs(float64(target))/10, d.magnitude/2, unit))
}
