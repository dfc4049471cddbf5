package price

import (
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/shared"
)

// A market finds first prices without any paths. It prices the machines' time like a resource's, and lets each job take
// the cheapest of a few starts. That is far quicker to settle, since no job is taken twice. A job's price is then what
// it earns beyond the price of its time.
type market struct {
	pricing
	m      *model.Model
	meter  *shared.Meter
	nodes  []node
	offers []offer // by job
	spans  []span
	values []float64 // of the offers of one job
}

// An offer is a node with one start and one length.
type offer struct {
	job, node  int32
	first, end int32 // its spans
	extra      float64
	value      float64 // apart from its node's
}

// A span is the time for which an offer holds some amount.
type span struct {
	from, to place
	amount   float64
}

// firstPrices returns those of a model's rows, for a narrowed form of it, and about the most that a job's may be.
func firstPrices(whole, m *model.Model, wanted *rows, plan model.Plan,
	meter *shared.Meter) (prices []float64, scale float64) {
	rows := newRows(whole, true)
	k := &market{m: m, meter: meter, pricing: newPricing(rows, make([]float64, len(rows.limits)))}
	k.addOffers(plan)
	scale = k.guess(plan)
	s := stride{current: k.prices, momentum: make([]float64, len(k.prices)), squares: make([]float64, len(k.prices)),
		paces: rows.roots, pace: tuning.marketPace * scale, length: tuning.firstRound}
	mean, excess := make([]float64, len(k.prices)), make([]float64, len(k.prices))
	steps := min(max(tuning.marketSize/(len(k.spans)+len(k.offers)+1), tuning.marketSteps/5), tuning.marketSteps)
	for step := range steps {
		k.clear(excess, s.pace*tuning.marketHeat)
		s.step(rows, excess, len(m.Jobs), func(int) bool { return false })
		s.pace *= math.Pow(tuning.marketDecay, 1/float64(steps))
		for row, price := range k.prices {
			mean[row] += (price - mean[row]) / min(float64(step+1), 8)
		}
	}
	copy(k.prices, mean)
	k.reprice(k.nodes)
	prices = make([]float64, len(wanted.limits))
	copy(prices, k.prices[:rows.untimed])
	for index, cells := range wanted.profiles {
		for cell := range max(len(cells.bounds)-1, 0) {
			prices[int(cells.first)+cell] = k.prices[rows.profiles[index].at(cells.bounds[cell])]
		}
	}
	for first := 0; first < len(k.offers); {
		var best *offer
		var value float64
		best, value, first = k.choose(first)
		prices[best.job] = value
	}
	return prices, scale
}

// addOffers gives each slot a start for about each half of its length, and each that may be longer three lengths. A
// run also takes the time and the cost of one of its shorter setups.
func (k *market) addOffers(plan model.Plan) {
	maxStarts := int64(min(max(400_000/len(k.m.Slots), 4), 64)) // which keeps a step to some milliseconds
	setups, costs := meanArcs(k.m, plan)
	for i, s := range k.m.AllOpen {
		whole := newNode(s, i)
		for _, n := range whole.divided(nil, k.edges(&whole)) {
			k.equip(k.m, &n)
			k.nodes = append(k.nodes, n)
			for _, extra := range slices.Compact([]int64{0, n.extra / 2, n.extra}) {
				slack := min(n.last, n.deadline-n.length-extra) - n.first
				count := min((2*slack+n.length+extra)/max(n.length+extra, 1), maxStarts, slack)
				for at := range count + 1 {
					k.addOffer(n.first+int64(float64(slack)*float64(at)/float64(max(count, 1))), extra, setups, costs)
				}
			}
		}
	}
	k.worths = make([]worth, len(k.nodes))
}

func (k *market) addOffer(start, extra int64, setups, costs []int64) {
	n := &k.nodes[len(k.nodes)-1]
	end := start + n.length + extra
	o := offer{job: int32(n.Job), node: int32(len(k.nodes) - 1), first: int32(len(k.spans)), extra: float64(extra),
		value: n.peak(start, start) - n.fine(end)}
	for _, h := range n.holds {
		cells := &k.profiles[h.Resource]
		if lane := h.Resource - len(k.m.Resources); lane >= 0 && !k.m.Jobs[n.Job].Break {
			h.Before, h.After = setups[lane]/2, (setups[lane]+1)/2
			o.value -= float64(costs[lane])
		}
		k.spans = append(k.spans, span{cells.place(start - h.Before), cells.place(end + h.After), float64(h.Amount)})
	}
	o.end = int32(len(k.spans))
	k.offers = append(k.offers, o)
	k.meter.Spend(60 + 100*len(n.holds))
}

// meanArcs returns for each lane the mean time and cost of a plan's arcs.
func meanArcs(m *model.Model, plan model.Plan) (setups, costs []int64) {
	setups, costs = make([]int64, len(m.Lanes)), make([]int64, len(m.Lanes))
	counts, last := make([]int64, len(m.Lanes)), slices.Repeat([]model.Run{{Slot: none}}, len(m.Machines))
	for _, r := range plan {
		if r.Machine == none {
			continue
		}
		s, before := &m.Slots[r.Slot], last[r.Machine]
		l := &m.Lanes[s.Lane]
		if before.Slot == none {
			costs[s.Lane] += l.Cost
		} else if other := &m.Slots[before.Slot]; s.Family != none && other.Family != none {
			setups[s.Lane] += max(l.Trip(other.Family, s.Family)-other.Cooldown-s.Warmup, 0)
			costs[s.Lane] += l.Arc(other.Family, s.Family)
		} else if l.Slew != nil {
			setups[s.Lane] += min(r.Start-before.End(), l.Slew.Longest/2)
		}
		counts[s.Lane], last[r.Machine] = counts[s.Lane]+1, r
	}
	for lane, count := range counts {
		setups[lane], costs[lane] = setups[lane]/max(count, 1), costs[lane]/max(count, 1)
	}
	return setups, costs
}

// guess prices the time of each machine by the late runs of a plan that a delay would make later still. It returns
// about what a run's time may come to cost.
func (k *market) guess(plan model.Plan) (scale float64) {
	fines, next := make([]float64, len(k.m.Machines)), make([]int64, len(k.m.Machines))
	for _, r := range slices.Backward(plan) {
		s := &k.m.Slots[r.Slot]
		scale += math.Abs(float64(s.Value(r.Start, r.Length))) / float64(len(plan))
		if r.Machine == none {
			continue
		}
		if next[r.Machine] > r.End()+k.m.Reach(s) {
			fines[r.Machine] = 0
		}
		if r.End() > s.Due {
			fines[r.Machine] += float64(s.Fine)
		}
		cells := &k.profiles[len(k.m.Resources)+s.Lane]
		for row := cells.at(r.Start); row <= cells.at(r.End()); row++ {
			k.prices[row] = fines[r.Machine]
		}
		next[r.Machine] = r.Start
	}
	var prizes float64
	for _, n := range k.nodes {
		prizes += math.Abs(float64(n.Prize+n.Rate*n.Extra)) / float64(len(k.nodes))
	}
	return max(scale, prizes, float64(k.m.Unit))
}

// choose returns the best offer of the job that has one at some index, its value, and the index of
// the next job's first.
func (k *market) choose(first int) (best *offer, most float64, next int) {
	most, k.values = math.Inf(-1), k.values[:0]
	for next = first; next < len(k.offers) && k.offers[next].job == k.offers[first].job; next++ {
		o := &k.offers[next]
		value := o.value + k.worths[o.node].value + k.worths[o.node].rate*o.extra
		for _, s := range k.spans[o.first:o.end] {
			value -= s.amount * (k.until(s.to) - k.until(s.from))
		}
		k.values = append(k.values, value)
		if value > most {
			best, most = o, value
		}
	}
	return best, most, next
}

// clear finds by how much the jobs' choices exceed each row. A job spreads itself over the offers that are within about
// some heat of its best, or else all jobs would rush to the same cell.
func (k *market) clear(excess []float64, heat float64) {
	k.reprice(k.nodes)
	for row, limit := range k.limits {
		excess[row] = -limit
	}
	k.takeLevels(excess)
	for first := 0; first < len(k.offers); {
		best, most, next := k.choose(first)
		var total float64
		if !k.m.Jobs[best.job].Required {
			most = max(most, 0)
			total = liking(most / heat)
		}
		for at, value := range k.values {
			k.values[at] = liking((most - value) / heat)
			total += k.values[at]
		}
		for at, own := range k.values {
			if own > 0 {
				k.take(excess, &k.offers[first+at], own/total)
			}
		}
		first = next
	}
	k.meter.Spend(8*len(k.offers) + 5*len(k.spans) + 12*len(k.nodes) + 14*len(excess))
}

// liking falls like an exponential from 1 for the best offer to 0 for one that loses 4.
func liking(loss float64) float64 {
	near := max(1-loss/4, 0)
	return near * near * near * near
}

func (k *market) take(excess []float64, o *offer, share float64) {
	for _, t := range k.nodes[o.node].terms {
		excess[t.row] += share * (t.weight + t.slope*o.extra)
	}
	for _, s := range k.spans[o.first:o.end] {
		k.occupy(excess, s.from, s.to, share*s.amount)
	}
	k.meter.Work += 15
}

// temper moves first prices towards those at which no job earns anything, for as long as that lowers their bound. A
// path repeats a job whose price is a little too low, so even a fair guess can have a very poor bound.
func (r *relaxation) temper(guess []float64) []float64 {
	safe := make([]float64, len(guess))
	for job := range r.m.Jobs {
		safe[job] = guess[job]
		for _, s := range r.m.OpenSlots(job) {
			_, most := s.Range()
			safe[job] = max(safe[job], float64(most))
		}
	}
	r.evaluate(guess, false)
	best, least := guess, r.bound
	for _, kept := range []float64{0.9, 0.7, 0.4, 0.15, 0} {
		blend := make([]float64, len(guess))
		for row := range blend {
			blend[row] = kept*guess[row] + (1-kept)*safe[row]
		}
		r.evaluate(blend, false)
		if r.bound >= least {
			break
		}
		best, least = blend, r.bound
	}
	return best
}
