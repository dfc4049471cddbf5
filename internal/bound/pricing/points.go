package pricing

import (
	"math"
	"slices"
	"sort"

	"prizecut/internal/core"
)

// Points are the moments at which resources have a price. At most one task holds a resource at each.
type Points struct {
	in     *core.Instance
	times  []int64
	sorted [][]int // for each resource, its points by time

	priced [][]priceSum // for each resource, those with a price
}

// A priceSum is a point with the sum of its resource's prices up to it.
type priceSum struct {
	time int64
	sum  float64
}

// newPoints spreads a few points over the time that each slot may hold its resource. A slot that can
// hardly move gets one where its hold is sure to have begun, which finds all its clashes.
func newPoints(in *core.Instance) *Points {
	p := &Points{in: in, sorted: make([][]int, in.Resources), priced: make([][]priceSum, in.Resources)}
	holds, times := make([][]int64, in.Resources), make([][]int64, in.Resources)
	for i, slot := range in.Slots {
		if task := in.TaskOf(i); task.Resource != core.NoResource {
			holds[task.Resource] = append(holds[task.Resource], task.Before+slot.Duration+task.After)
		}
	}
	for _, lengths := range holds {
		slices.Sort(lengths)
	}
	for i, slot := range in.Slots {
		task := in.TaskOf(i)
		if task.Resource == core.NoResource || len(holds[task.Resource]) == task.End-task.First {
			continue
		}
		from, to, lengths := slot.Release-task.Before, slot.Deadline+task.After, holds[task.Resource]
		spacing := max(lengths[len(lengths)/2]/tuning.pointsPerHold, 1)
		if slot.Latest()-slot.Release < spacing {
			times[task.Resource] = append(times[task.Resource], slot.Latest()-task.Before)
			continue
		}
		for (to-from)/spacing > tuning.maxPerSlot {
			spacing *= 2
		}
		for t := (from/spacing + 1) * spacing; t < to; t += spacing {
			times[task.Resource] = append(times[task.Resource], t)
		}
	}
	for r := range times {
		slices.Sort(times[r])
		for _, t := range slices.Compact(times[r]) {
			p.Add(r, t)
		}
	}
	return p
}

// Len counts the points.
func (p *Points) Len() int { return len(p.times) }

// Add returns the point of a resource at a time, which may be a new one.
func (p *Points) Add(resource int, time int64) int {
	k := p.before(resource, time)
	if k == len(p.sorted[resource]) || p.times[p.sorted[resource][k]] != time {
		p.sorted[resource], p.times = slices.Insert(p.sorted[resource], k, len(p.times)), append(p.times, time)
	}
	return p.sorted[resource][k]
}

// before counts a resource's points before a time.
func (p *Points) before(resource int, time int64) int {
	points := p.sorted[resource]
	return sort.Search(len(points), func(k int) bool { return p.times[points[k]] >= time })
}

// Hold returns a stop's resource, and the time for which it holds that.
func (p *Points) Hold(stop Stop) (resource int, from, to int64) {
	task := p.in.TaskOf(stop.Slot)
	return task.Resource, stop.Start - task.Before, stop.Start + p.in.Slots[stop.Slot].Duration + task.After
}

// Held lists the points at which a stop holds its resource.
func (p *Points) Held(stop Stop) []int {
	resource, from, to := p.Hold(stop)
	if resource == core.NoResource {
		return nil
	}
	return p.sorted[resource][p.before(resource, from):p.before(resource, to)]
}

func (p *Points) setPrices(prices []float64) {
	for r, points := range p.sorted {
		sums := p.priced[r][:0]
		sums = append(sums, priceSum{time: math.MinInt64})
		for _, point := range points {
			if point < len(prices) && prices[point] > 0 {
				sums = append(sums, priceSum{p.times[point], sums[len(sums)-1].sum + prices[point]})
			}
		}
		p.priced[r] = sums
	}
}

// A Piece is a range of starts that all gain the same.
type Piece struct {
	Range
	Profit float64
}

// pieces appends those of a slot's range, the latest first. The reduced profit is that before any μ.
func (p *Points) pieces(to []Piece, slot *core.Slot, r Range, profit float64) []Piece {
	task := &p.in.Tasks[slot.Task]
	if task.Resource == core.NoResource {
		return append(to, Piece{r, profit})
	}
	// A start holds the prices after low, up to high.
	sums, length := p.priced[task.Resource], slot.Duration+task.After
	high := sort.Search(len(sums), func(k int) bool { return sums[k].time >= r.Last+length }) - 1
	for low, last := high, r.Last; last >= r.First; {
		for sums[high].time >= last+length {
			high--
		}
		for sums[low].time >= last-task.Before {
			low--
		}
		first := r.First
		if high > 0 {
			first = max(first, sums[high].time-length+1)
		}
		if low > 0 {
			first = max(first, sums[low].time+task.Before+1)
		}
		to, last = append(to, Piece{Range{first, last}, profit - (sums[high].sum - sums[low].sum)}), first-1
	}
	return to
}
