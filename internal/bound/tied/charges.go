package tied

import (
	"cmp"
	"slices"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/core"
)

// A meter is a resource with a price at some points in time. A link's bound is one too: at a point, either its first
// task has ended long enough ago, or its second has not begun.
type meter struct {
	capacity float64
	times    []int64
	first    int // the price of its first point
}

// forever is the reach of a hold that has no beginning or no end.
const forever = core.NoMax

// meters holds those of an instance, and each slot's holds of them.
type meters struct {
	list   []meter
	holds  [][]core.Hold
	points int
}

func newMeters(in *core.Instance, capacities []int64, held [][]core.Hold, first int) *meters {
	m, lanes := &meters{holds: make([][]core.Hold, len(in.Slots))}, len(in.Lanes)
	for _, capacity := range capacities[lanes:] {
		m.list = append(m.list, meter{capacity: float64(capacity)})
	}
	lengths := make([][]int64, len(m.list))
	for slot, holds := range held {
		for _, h := range holds[1:] {
			h.Resource -= lanes
			m.holds[slot], lengths[h.Resource] = append(m.holds[slot], h), append(lengths[h.Resource], h.To-h.From)
		}
	}
	for _, list := range lengths {
		slices.Sort(list)
	}
	for i, slot := range in.Slots {
		for _, h := range m.holds[i] {
			usual := lengths[h.Resource][len(lengths[h.Resource])/2]
			m.list[h.Resource].spread(slot.Release+h.From, slot.Latest()+h.To, usual/tuning.pointsPerHold, tuning.maxPerSlot)
		}
	}
	for task, links := range in.Ties.Links {
		for _, link := range links {
			if link.From == task {
				m.addLink(in, link)
			}
		}
	}
	for k := range m.list {
		own := &m.list[k]
		slices.Sort(own.times)
		own.times = slices.Compact(own.times)
		own.first, m.points = first+m.points, m.points+len(own.times)
	}
	return m
}

// spread adds points to a stretch of time, on a grid that other stretches share.
func (m *meter) spread(from, to, spacing, most int64) {
	for spacing = max(spacing, 1); (to-from)/spacing > most; {
		spacing *= 2
	}
	for t := (from/spacing + 1) * spacing; t < to; t += spacing {
		m.times = append(m.times, t)
	}
}

func (m *meters) addLink(in *core.Instance, link core.Link) {
	m.addOrder(in, link.From, link.To, func(s *core.Slot) int64 { return s.Duration + link.Min }, func(*core.Slot) int64 { return 0 })
	if link.Max != core.NoMax {
		m.addOrder(in, link.To, link.From, func(*core.Slot) int64 { return 0 }, func(s *core.Slot) int64 { return s.Duration + link.Max })
	}
}

// addOrder makes the meter that keeps a moment of one task from being after one of another. Each is a time after the start.
func (m *meters) addOrder(in *core.Instance, first, second int, until, from func(*core.Slot) int64) {
	begin, end := int64(forever), int64(-forever)
	for _, s := range in.SlotsOf(first) {
		end = max(end, s.Latest()+until(&s))
	}
	for _, s := range in.SlotsOf(second) {
		begin = min(begin, s.Release+from(&s))
	}
	if begin >= end {
		return
	}
	own := meter{capacity: 1}
	own.spread(begin, end, 1, tuning.pointsPerLink)
	for i := in.Tasks[first].First; i < in.Tasks[first].End; i++ {
		m.holds[i] = append(m.holds[i], core.Hold{Resource: len(m.list), From: -forever, To: until(&in.Slots[i]), Amount: 1})
	}
	for i := in.Tasks[second].First; i < in.Tasks[second].End; i++ {
		m.holds[i] = append(m.holds[i], core.Hold{Resource: len(m.list), From: from(&in.Slots[i]), To: forever, Amount: 1})
	}
	m.list = append(m.list, own)
}

// within returns the points from one time until another.
func (m *meter) within(from, to int64) (first, end int) {
	first, _ = slices.BinarySearch(m.times, from)
	end, _ = slices.BinarySearch(m.times, to)
	return first, end
}

// A step changes the profit of the starts up to some time.
type step struct {
	last int64
	by   float64
}

// pieces is pricing's Charge at the prices in hand.
func (b *Bound) pieces(to []pricing.Piece, slot int, r pricing.Range) []pricing.Piece {
	profit := b.profits[slot]
	if profit <= 0 && !b.fixing {
		return to
	}
	b.steps = b.steps[:0]
	for _, h := range b.meters.holds[slot] {
		m := &b.meters.list[h.Resource]
		first, end := m.within(r.First+h.From, r.Last+h.To)
		for k := first; k < end; k++ {
			price := b.trial[m.first+k] * float64(h.Amount) / m.capacity
			if price == 0 {
				continue
			}
			// The starts after low, up to high, hold the point.
			low, high := m.times[k]-h.To, m.times[k]-h.From
			if high >= r.Last {
				profit -= price
			} else {
				b.steps = append(b.steps, step{high, -price})
			}
			if low >= r.First {
				b.steps = append(b.steps, step{low, price})
			}
		}
		b.work += 30 + 3*int64(end-first)
	}
	slices.SortFunc(b.steps, func(a, b step) int { return cmp.Compare(b.last, a.last) })
	for _, s := range b.steps {
		if s.last < r.Last {
			to, r.Last = append(to, pricing.Piece{Range: pricing.Range{First: s.last + 1, Last: r.Last}, Profit: profit}), s.last
		}
		profit += s.by
	}
	b.work += 30 * int64(len(b.steps))
	return append(to, pricing.Piece{Range: r, Profit: profit})
}
