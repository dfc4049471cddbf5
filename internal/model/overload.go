package model

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/util/whole"
)

// Overloaded reports whether the required jobs cannot be packed into the machines' shifts, whatever their order. A
// shift is a stretch of time that the slots of one lane cover without a gap.
//
// It counts jobs and shifts in whole parts of some size, rounded down. The jobs in one shift then hold no more parts
// than the shift does. So it sees that a day holds only five jobs of just over a sixth, or no odd length in even jobs.
func (m *Model) Overloaded() bool {
	const mostParts = 32 // finer ones see little that the jobs' common unit does not
	var durations []int64
	var slots []*Slot
	var unit int64
	for j := range m.Jobs {
		shortest, first := Never, len(slots)
		for _, s := range m.OpenSlots(j) {
			shortest, slots = min(shortest, s.Duration), append(slots, s)
		}
		if !m.Jobs[j].Required || shortest == Never ||
			slices.ContainsFunc(slots[first:], func(s *Slot) bool { return s.Lane == None }) {
			slots = slots[:first]
			continue
		}
		durations, unit = append(durations, shortest), whole.GCD(unit, shortest)
	}
	shifts := m.shifts(slots)
	if unit == 0 {
		return false
	}
	exceeds := func(parts func(length int64) int64) bool {
		var excess int64
		for _, duration := range durations {
			excess = min(excess+parts(duration), Never)
		}
		for _, length := range shifts {
			excess = max(excess-parts(length), -Never)
		}
		return excess > 0
	}
	longest := slices.Max(shifts)
	for count := int64(2); count <= mostParts; count++ {
		if exceeds(func(length int64) int64 { return length * count / (longest + 1) }) {
			return true
		}
	}
	return exceeds(func(length int64) int64 { return length / unit })
}

// shifts returns the lengths of those that some slots cover, once for each machine.
func (m *Model) shifts(slots []*Slot) (lengths []int64) {
	slices.SortFunc(slots, func(a, b *Slot) int { return cmp.Or(a.Lane-b.Lane, cmp.Compare(a.Release, b.Release)) })
	for len(slots) > 0 {
		first, end := slots[0], slots[0].Deadline
		for len(slots) > 0 && slots[0].Lane == first.Lane && (slots[0].Release < end || slots[0] == first) {
			end, slots = max(end, slots[0].Deadline), slots[1:]
		}
		lengths = append(lengths, slices.Repeat([]int64{end - first.Release}, m.Lanes[first.Lane].Count)...)
	}
	return lengths
}

// LoadBound returns a value that no plan exceeds, since all runs together fit into the shifts. It charges each unit of
// the machines' time one price, and seeks the price that gives the least bound.
func (m *Model) LoadBound() int64 {
	var slots []*Slot
	var room, high float64
	values := make([]float64, len(m.Slots))
	for i, s := range m.AllOpen {
		_, most := s.Range()
		values[i] = float64(most)
		if s.Lane != None {
			slots, high = append(slots, s), max(high, values[i]/float64(s.Duration+1), float64(s.Rate))
		}
	}
	for _, length := range m.shifts(slots) {
		room += float64(length)
	}
	earned := func(price float64) (total float64) {
		for j := range m.Jobs {
			best := 0.0
			if m.Jobs[j].Required && m.CanRun(j) {
				best = math.Inf(-1)
			}
			for i, s := range m.OpenSlots(j) {
				if s.Lane == None {
					best = max(best, values[i])
					continue
				}
				best = max(best, values[i]-price*float64(s.Duration)-min(price,
					float64(max(s.Rate, 0)))*float64(s.Extra))
			}
			total += best
		}
		return total + price*room
	}
	low, top := 0.0, high
	for range 18 { // which leaves a thousandth of the range
		if first, second := low+(high-low)/3, high-(high-low)/3; earned(first) < earned(second) {
			high = second
		} else {
			low = first
		}
	}
	least, most := m.ValueRange()
	margin := (math.Abs(float64(least)) + math.Abs(float64(most)) + math.Abs(float64(m.Base)) + top*room) * 0x1p-30
	return m.Floor(float64(most) - earned(0) + earned(low) + margin)
}
