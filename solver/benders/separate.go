package benders

import (
	"cmp"
	"context"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
)

// A separator finds the cliques and load rows that a point breaks. The paper's master has none of them.
type separator struct {
	in    *model.Model
	lanes []lane
	work  int64
}

// newSeparator returns one for the slots of an instance.
func newSeparator(in *model.Model) *separator { return &separator{in: in, lanes: lanesOf(in)} }

// Work counts the steps so far, each of about a nanosecond.
func (s *separator) Work() int64 { return s.work }

// Broken lists the rows that x breaks the most. Once the context ends, it may miss some.
func (s *separator) Broken(ctx context.Context, x []float64) []highs.Row {
	rows := brokenCliques(ctx, s.in, x)
	for _, l := range s.lanes {
		rows = append(rows, l.broken(ctx, x)...)
	}
	s.work += 200 * int64(len(x))
	return mostBroken(rows, x, rowsPerRound)
}

// rowsPerRound is the most rows that are added between two solves.
const rowsPerRound = 24

// worthwhile is the violation from which a row that only tightens the relaxation is added.
const worthwhile = 0.02

// brokenCliques lists sets of slots that conflict in pairs, of which x takes more than one.
func brokenCliques(ctx context.Context, in *model.Model, x []float64) []highs.Row {
	slots := support(in, x, tolerance)
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(x[b], x[a]) })
	grow := func(clique []int, slot int) []int {
		if slices.ContainsFunc(clique, func(member int) bool {
			return member == slot || !in.Conflict(&in.Slots[member], &in.Slots[slot])
		}) {
			return clique
		}
		return append(clique, slot)
	}
	var rows []highs.Row
	covered := map[int]bool{}
	for _, seed := range slots {
		if covered[seed] || len(rows) == rowsPerRound || ctx.Err() != nil {
			continue
		}
		clique := []int{seed}
		for _, sameTask := range []bool{false, true} { // or the task's other slots would crowd out the rest
			for _, slot := range slots {
				if sameTask == (in.Slots[slot].Job == in.Slots[seed].Job) {
					clique = grow(clique, slot)
				}
			}
		}
		if violation(atMost(1, clique), x) < worthwhile {
			continue
		}
		for _, slot := range clique {
			covered[slot] = true
		}
		for slot := range in.AllOpen {
			clique = grow(clique, slot)
		}
		rows = append(rows, atMost(1, clique))
	}
	return rows
}

// A hold is the time for which a slot takes the machine or a resource.
type hold struct{ release, deadline, length, amount int64 }

// within is how much of the hold must lie in a segment, wherever it starts.
func (h hold) within(from, to int64) int64 {
	return max(min(h.length, to-from, h.release+h.length-from, to-h.deadline+h.length), 0)
}

// A lane is some like machines or a resource, with the slots that hold it.
type lane struct {
	count int // of machines, or the capacity
	slots []int
	holds map[int]hold
}

func lanesOf(in *model.Model) (lanes []lane) {
	for _, l := range in.Lanes {
		lanes = append(lanes, lane{count: l.Count, holds: map[int]hold{}})
	}
	for _, r := range in.Resources {
		lanes = append(lanes, lane{count: int(r.Capacity), holds: map[int]hold{}})
	}
	open := allSlots(in)
	for _, i := range open {
		slot := &in.Slots[i]
		add := func(l *lane, before, after, amount int64) {
			l.slots = append(l.slots, i)
			l.holds[i] = hold{slot.Release - before, slot.Deadline + after, before + slot.Duration + after, amount}
		}
		for seat := range slot.Seats {
			add(&lanes[seat.Lane], 0, shortestSetup(in, open, slot, seat), 1)
		}
		for _, h := range slot.Holds {
			add(&lanes[len(in.Lanes)+h.Resource], h.Before, h.After, h.Amount)
		}
	}
	return lanes
}

// shortestSetup returns a time after a slot in which none of some others can start on its machine.
func shortestSetup(in *model.Model, others []int, slot *model.Slot, seat *model.Seat) int64 {
	l, shortest := &in.Lanes[seat.Lane], in.Span
	if l.Setups == nil {
		return 0
	}
	for k := 0; k < len(others) && shortest > 0; k++ {
		if other := &in.Slots[others[k]]; other.Job != slot.Job && other.On(seat.Lane).Lane == seat.Lane {
			shortest = min(shortest, l.Gap(slot, seat, other, other.On(seat.Lane)))
		}
	}
	return shortest
}

// maxSegmentEnds caps the starts and the ends of the segments that are tried.
const maxSegmentEnds = 64

// broken lists rows over segments of time that x breaks. One kind bounds the time that slots must
// spend in a segment. The other bounds the count of those wholly inside it.
func (l lane) broken(ctx context.Context, x []float64) []highs.Row {
	var holds []hold
	var shares []float64
	var froms, tos []int64
	for _, slot := range l.slots {
		if x[slot] > tolerance {
			h := l.holds[slot]
			holds, shares, froms, tos = append(holds, h), append(shares, x[slot]*float64(h.amount)/float64(l.count)),
				append(froms, h.release), append(tos, h.deadline)
		}
	}
	var rows []highs.Row
	tos = thin(tos)
	for _, from := range thin(froms) {
		var worst float64
		var worstTo, worstUnit int64
		for _, to := range tos {
			if to <= from || ctx.Err() != nil {
				continue
			}
			var load, count float64
			shortest := to - from
			for i, h := range holds {
				load += shares[i] * float64(h.within(from, to))
				if from <= h.release && h.deadline <= to && h.length > 0 {
					count, shortest = count+shares[i], min(shortest, h.length)
				}
			}
			if excess := load/float64(to-from) - 1; excess > worst {
				worst, worstTo, worstUnit = excess, to, 1
			}
			if excess := count/float64((to-from)/shortest) - 1; excess > worst {
				worst, worstTo, worstUnit = excess, to, shortest
			}
		}
		if worst <= tolerance {
			continue
		}
		row := loadRow(l.slots, func(slot int) int64 {
			return l.holds[slot].within(from, worstTo)
		}, l.count, worstTo-from, worstUnit)
		for k, slot := range row.Columns { // each unit of a capacity is like a machine
			row.Weights[k] *= float64(l.holds[int(slot)].amount)
		}
		if violation(row, x) > worthwhile {
			rows = append(rows, row)
		}
	}
	return rows
}

// thin sorts times, and keeps at most maxSegmentEnds of them, the first and last among them.
func thin(times []int64) []int64 {
	slices.Sort(times)
	if times = slices.Compact(times); len(times) <= maxSegmentEnds {
		return times
	}
	kept := make([]int64, maxSegmentEnds)
	for i := range kept {
		kept[i] = times[i*(len(times)-1)/(maxSegmentEnds-1)]
	}
	return kept
}
