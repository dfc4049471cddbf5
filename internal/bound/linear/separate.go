package linear

import (
	"cmp"
	"context"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/native/highs"
)

// A Separator finds the cliques and load rows that a point breaks. The paper's master has none of them.
type Separator struct {
	in    *core.Instance
	lanes []lane
	work  int64
}

// NewSeparator returns one for the slots of an instance.
func NewSeparator(in *core.Instance) *Separator { return &Separator{in: in, lanes: lanesOf(in)} }

// Work counts the steps so far, each of about a nanosecond.
func (s *Separator) Work() int64 { return s.work }

// Broken lists the rows that x breaks the most. Once the context ends, it may miss some.
func (s *Separator) Broken(ctx context.Context, x []float64) []highs.Row {
	rows := brokenCliques(ctx, s.in, x)
	for _, l := range s.lanes {
		rows = append(rows, l.broken(ctx, x)...)
	}
	s.work += 200 * int64(len(x))
	return MostBroken(rows, x, RowsPerRound)
}

// RowsPerRound is the most rows that are added between two solves.
const RowsPerRound = 24

// Worthwhile is the violation from which a row that only tightens the relaxation is added.
const Worthwhile = 0.02

// brokenCliques lists sets of slots that conflict in pairs, of which x takes more than one.
func brokenCliques(ctx context.Context, in *core.Instance, x []float64) []highs.Row {
	slots := Support(in, x, Tolerance)
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(x[b], x[a]) })
	grow := func(clique []int, slot int) []int {
		if slices.ContainsFunc(clique, func(member int) bool { return member == slot || !in.Conflict(member, slot) }) {
			return clique
		}
		return append(clique, slot)
	}
	var rows []highs.Row
	covered := map[int]bool{}
	for _, seed := range slots {
		if covered[seed] || len(rows) == RowsPerRound || ctx.Err() != nil {
			continue
		}
		clique := []int{seed}
		for _, sameTask := range []bool{false, true} { // or the task's other slots would crowd out the rest
			for _, slot := range slots {
				if sameTask == (in.Slots[slot].Task == in.Slots[seed].Task) {
					clique = grow(clique, slot)
				}
			}
		}
		if Violation(AtMost(1, clique), x) < Worthwhile {
			continue
		}
		for _, slot := range clique {
			covered[slot] = true
		}
		for slot := range in.Slots {
			clique = grow(clique, slot)
		}
		rows = append(rows, AtMost(1, clique))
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

func lanesOf(in *core.Instance) []lane {
	lanes, loads := make([]lane, len(in.Lanes)+in.Resources), in.Loads()
	if in.Ties != nil {
		return tiedLanes(in, loads)
	}
	for i := range lanes {
		if lanes[i] = (lane{count: 1, holds: map[int]hold{}}); i < len(in.Lanes) {
			lanes[i].count = in.Lanes[i].Count
		}
	}
	for i, slot := range in.Slots {
		add := func(l *lane, before, length int64) {
			l.slots = append(l.slots, i)
			l.holds[i] = hold{slot.Release - before, in.Latest(i) - before + length, length, 1}
		}
		task := in.TaskOf(i)
		add(&lanes[slot.Lane], 0, slot.Duration+loads[slot.Task]-task.Duration)
		if task.Resource != core.NoResource {
			add(&lanes[len(in.Lanes)+task.Resource], task.Before, task.Before+slot.Duration+task.After)
		}
	}
	return lanes
}

func tiedLanes(in *core.Instance, loads []int64) (lanes []lane) {
	capacities, holds := in.Ties.Implied()
	for _, capacity := range capacities {
		lanes = append(lanes, lane{count: int(capacity), holds: map[int]hold{}})
	}
	for i, slot := range in.Slots {
		for k, h := range holds[i] {
			if k == 0 {
				h.To += loads[slot.Task] - in.TaskOf(i).Duration
			}
			l := &lanes[h.Resource]
			l.slots, l.holds[i] = append(l.slots, i), hold{slot.Release + h.From, slot.Latest() + h.To, h.To - h.From, h.Amount}
		}
	}
	return lanes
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
		if x[slot] > Tolerance {
			h := l.holds[slot]
			holds, shares, froms, tos = append(holds, h), append(shares, x[slot]*float64(h.amount)/float64(l.count)), append(froms, h.release), append(tos, h.deadline)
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
		if worst <= Tolerance {
			continue
		}
		row := LoadRow(l.slots, func(slot int) int64 { return l.holds[slot].within(from, worstTo) }, l.count, worstTo-from, worstUnit)
		for k, slot := range row.Columns { // each unit of a capacity is like a machine
			row.Weights[k] *= float64(l.holds[int(slot)].amount)
		}
		if Violation(row, x) > Worthwhile {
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
