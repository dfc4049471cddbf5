package model

import (
	"cmp"
	"slices"

	"prizecut/internal/util/whole"
)

// Overloaded reports whether the required jobs cannot be packed into the machines' shifts, whatever their order. A shift
// is a stretch of time that the slots of one lane cover without a gap.
//
// It counts jobs and shifts in whole parts of some size, rounded down. The jobs in one shift then hold no more parts than
// the shift does. So it sees that a day holds only five jobs of just over a sixth, or no odd length in even jobs.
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
		if !m.Jobs[j].Required || shortest == Never || slices.ContainsFunc(slots[first:], func(s *Slot) bool { return s.Lane == None }) {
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
