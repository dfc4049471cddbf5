package tied

import (
	"math"
	"slices"

	"prizecut/internal/core"
)

// cells is the first relaxation. It cuts time into cells, and prices what is held of each lane and resource in each.
// Every task then takes its best start by itself. That is weaker than paths, but its prices settle far sooner.
type cells struct {
	*volume
	capacities []int64
	holds      [][]core.Hold
	times      []int64   // the edges
	first      []int     // for each slot, the first cell that it can reach
	sums       []float64 // for each resource and edge, its prices before that

	profits []float64 // of each slot, before its holds
	gains   []float64 // of each task, at the last prices
	work    int64
}

func newCells(in *core.Instance, capacities []int64, holds [][]core.Hold) *cells {
	c := &cells{capacities: capacities, holds: holds, profits: make([]float64, len(in.Slots)), gains: make([]float64, len(in.Tasks))}
	var edges, begins []int64
	var length, width float64
	loads, prizes := make([]float64, len(capacities)), make([]float64, len(capacities))
	for i, slot := range in.Slots {
		from, to := slot.Release, slot.Deadline
		for _, h := range holds[i] {
			from, to = min(from, slot.Release+h.From), max(to, slot.Latest()+h.To)
			loads[h.Resource] += float64(h.To-h.From) * float64(h.Amount) / float64(capacities[h.Resource])
			prizes[h.Resource] += math.Abs(float64(slot.Prize)) + 1
		}
		edges, begins, length, width = append(edges, from, to), append(begins, from), length+float64(slot.Duration), width+float64(to-from)
	}
	slices.Sort(edges)
	slots, span := float64(len(in.Slots)), float64(edges[len(edges)-1]-edges[0])
	spacing := int64(max(tuning.cellLength*length/slots, width/slots/tuning.cellsPerSlot, span*float64(len(capacities))/tuning.maxCells)) + 1
	c.times = edges[:1:1]
	for k, edge := range edges { // the edges of a stretch without any matter most, as nothing may be open in it
		if last := c.times[len(c.times)-1]; edge >= last+spacing || edge > last && (k+1 == len(edges) || edges[k+1] >= edge+spacing) {
			c.times = append(c.times, edge)
		}
	}
	c.times = append(c.times, c.times[len(c.times)-1]+1)
	for _, from := range begins {
		at, _ := slices.BinarySearch(c.times, from+1)
		c.first = append(c.first, at-1)
	}
	c.sums, c.volume = make([]float64, len(capacities)*len(c.times)), newVolume(in, len(capacities)*len(c.times), tuning.cellPace)
	for r := range capacities {
		for k := range len(c.times) - 1 {
			c.weights[c.price(r, k)] = prizes[r] / (loads[r] + 1) * float64(c.times[k+1]-c.times[k])
		}
	}
	return c
}

// price returns the index of that of a resource in a cell.
func (c *cells) price(resource, cell int) int { return len(c.units) + resource*len(c.times) + cell }

// before returns a resource's prices before a time, which lies in some cell or a later one.
func (c *cells) before(resource, cell int, time int64) float64 {
	for cell+2 < len(c.times) && c.times[cell+1] <= time {
		cell++
	}
	sums := c.sums[resource*len(c.times)+cell:]
	return sums[0] + (sums[1]-sums[0])*float64(time-c.times[cell])/float64(c.times[cell+1]-c.times[cell])
}

// sum sets the sums, and returns all of them together.
func (c *cells) sum(prices []float64) (total float64) {
	for r := range c.capacities {
		sums := c.sums[r*len(c.times):][:len(c.times)]
		for k := 1; k < len(sums); k++ {
			sums[k] = sums[k-1] + prices[c.price(r, k-1)]
		}
		total += sums[len(sums)-1]
	}
	return total
}

// cheapest returns the start at which a slot's holds cost least. That is its first or its last, or puts an end of a
// hold on an edge.
func (c *cells) cheapest(slot int) (best int64, least float64) {
	own, cell := &c.in.Slots[slot], c.first[slot]
	least = math.Inf(1)
	try := func(start int64) {
		var cost float64
		for _, h := range c.holds[slot] {
			cost += (c.before(h.Resource, cell, start+h.To) - c.before(h.Resource, cell, start+h.From)) * float64(h.Amount) / float64(c.capacities[h.Resource])
		}
		if c.work += 25 * int64(len(c.holds[slot])); cost < least {
			best, least = start, cost
		}
	}
	try(own.Release)
	try(own.Latest())
	for i, h := range c.holds[slot] {
		if i > 0 && h.From == c.holds[slot][i-1].From && h.To == c.holds[slot][i-1].To {
			continue
		}
		for k := cell + 1; k < len(c.times) && c.times[k] < own.Latest()+h.To; k++ {
			for _, start := range [2]int64{c.times[k] - h.From, c.times[k] - h.To} {
				if own.Release < start && start < own.Latest() {
					try(start)
				}
			}
		}
	}
	return best, least
}

// step tries one set of prices.
func (c *cells) step() {
	bound, magnitude := c.chargeRows(c.profits)
	total := c.sum(c.trial)
	for i, task := range c.in.Tasks {
		gain, chosen, at := 0.0, -1, int64(0)
		for slot := task.First; slot < task.End; slot++ {
			if open := task.Required && chosen < 0; open || c.profits[slot] > gain {
				if start, cost := c.cheapest(slot); open || c.profits[slot]-cost > gain {
					gain, chosen, at = c.profits[slot]-cost, slot, start
				}
			}
		}
		if c.gains[i], bound = gain, bound+gain; chosen >= 0 {
			c.use(chosen, at)
			magnitude += math.Abs(gain)
		}
	}
	c.work += 15*int64(len(c.in.Slots)) + 12*int64(len(c.trial))
	// Each cost errs by a few roundings of a resource's sum.
	c.move(bound + total + (magnitude+total)*float64(len(c.in.Tasks)+len(c.units)+len(c.capacities)+16)*0x1p-46)
}

func (c *cells) use(slot int, start int64) {
	c.useRows(slot, 1)
	for _, h := range c.holds[slot] {
		for k := c.first[slot]; k+1 < len(c.times) && c.times[k] < start+h.To; k++ {
			if overlap := min(start+h.To, c.times[k+1]) - max(start+h.From, c.times[k]); overlap > 0 {
				c.slopes[c.price(h.Resource, k)] += float64(overlap) / float64(c.times[k+1]-c.times[k]) * float64(h.Amount) / float64(c.capacities[h.Resource])
			}
		}
	}
}

// between returns a resource's prices from one time until another.
func (c *cells) between(resource int, from, to int64) float64 {
	at := func(time int64) float64 {
		time = min(max(time, c.times[0]), c.times[len(c.times)-1]-1)
		cell, _ := slices.BinarySearch(c.times, time+1)
		return c.before(resource, cell-1, time)
	}
	return max(at(to)-at(from), 0)
}
