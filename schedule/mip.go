package schedule

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/highs"
)

// A MIP solves the subproblem as a disjunctive program in HiGHS: a start for each slot, and a
// binary for each two slots whose order is open. It stands in for the paper's general-purpose
// solver. HiGHS must be loaded first.
//
// HiGHS only proposes an order, which is timed in integers. One that fails is excluded and the
// program solved again. Times are rounded leniently to a size that HiGHS handles reliably, and
// each row has a little to spare, so no tolerance turns "feasible" into "infeasible".
type MIP struct {
	in    *core.Instance
	model *highs.Model
	unit  int64
	work  int64
}

var errUnsolved = errors.New("HiGHS could not solve a subproblem: try -subproblem bnb")

// A pair is two positions in a list of slots; its binary is 1 when the first runs first.
type pair struct{ first, second int }

// NewMIP returns a scheduler, which the caller must close.
func NewMIP(in *core.Instance) *MIP {
	m := &MIP{in: in, model: highs.New(), unit: 1 + in.Span>>20}
	m.model.SetOption("presolve", "on")
	return m
}

// Close frees the scheduler.
func (m *MIP) Close() { m.model.Close() }

// Work estimates the cost of all calls so far, in the unit of BranchAndBound.Work.
func (m *MIP) Work() int64 { return m.work }

// Schedule is as for BranchAndBound.
func (m *MIP) Schedule(ctx context.Context, slots []int) (core.Schedule, bool, error) {
	if len(slots) == 0 {
		return nil, true, ctx.Err()
	}
	m.work += 100_000 * int64(len(slots))
	pairs, err := m.build(ctx, slots)
	if err != nil {
		return nil, false, err
	}
	x := make([]float64, len(slots)+len(pairs))
	for {
		if feasible, err := m.model.Decide(ctx, x, errUnsolved); !feasible {
			return nil, false, err
		}
		if schedule, ok := m.time(slots, pairs, x[len(slots):]); ok || len(pairs) == 0 {
			return schedule, ok, nil
		}
		other := highs.Row{Lower: math.Inf(-1), Upper: -1}
		for k, value := range x[len(slots):] {
			other.Upper += math.Round(value)
			other.Columns, other.Weights = append(other.Columns, int32(len(slots)+k)), append(other.Weights, 2*math.Round(value)-1)
		}
		m.model.AddRows([]highs.Row{other})
	}
}

// gap is the least time from the start of slot a to the start of a later slot b.
func (m *MIP) gap(a, b int) int64 {
	return m.in.TaskOf(a).Duration + m.in.Setup(m.in.Slots[a].Task, m.in.Slots[b].Task)
}

func (m *MIP) build(ctx context.Context, slots []int) ([]pair, error) {
	var lower, upper []float64
	for _, slot := range slots {
		lower, upper = append(lower, float64(m.in.Slots[slot].Release/m.unit)), append(upper, float64(m.in.Latest(slot)/m.unit))
	}
	// before keeps i ahead of j. Its slack is the most by which that could fail.
	before := func(i, j int) (row highs.Row, slack float64) {
		gap := float64(min(m.gap(slots[i], slots[j]), m.in.Span+1) / m.unit)
		return highs.Row{Lower: math.Inf(-1), Upper: spare(gap, len(slots)), Columns: []int32{int32(i), int32(j)}, Weights: []float64{1, -1}},
			max(upper[i]+gap-lower[j], 0)
	}
	var rows []highs.Row
	var pairs []pair
	for i, a := range slots {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j := range i {
			ahead, aheadSlack := before(i, j)
			behind, behindSlack := before(j, i)
			switch {
			case !m.in.CanPrecede(a, slots[j]):
				rows = append(rows, behind)
			case !m.in.CanPrecede(slots[j], a):
				rows = append(rows, ahead)
			default:
				binary := int32(len(slots) + len(pairs))
				ahead.Columns, ahead.Weights, ahead.Upper = append(ahead.Columns, binary), append(ahead.Weights, aheadSlack), ahead.Upper+aheadSlack
				behind.Columns, behind.Weights = append(behind.Columns, binary), append(behind.Weights, -behindSlack)
				rows, pairs = append(rows, ahead, behind), append(pairs, pair{i, j})
			}
		}
	}
	lower, upper = append(lower, make([]float64, len(pairs))...), append(upper, slices.Repeat([]float64{1}, len(pairs))...)
	m.model.Clear()
	m.model.AddColumns(make([]float64, len(lower)), lower, upper)
	m.model.SetInteger(len(slots), len(lower))
	m.model.AddRows(rows)
	return pairs, nil
}

// spare returns the bound of a row that keeps two starts a gap apart. What it spares adds up to
// less than a unit along any chain of slots.
func spare(gap float64, slots int) float64 { return 0.5/float64(slots) - gap }

// time orders the slots by how many others each follows, and starts each as early as it can.
func (m *MIP) time(slots []int, pairs []pair, binaries []float64) (core.Schedule, bool) {
	follows := map[int]int{}
	for _, a := range slots {
		for _, b := range slots {
			if a != b && !m.in.CanPrecede(a, b) {
				follows[a]++
			}
		}
	}
	for k, p := range pairs {
		if binaries[k] > 0.5 {
			follows[slots[p.second]]++
		} else {
			follows[slots[p.first]]++
		}
	}
	order := slices.SortedStableFunc(slices.Values(slots), func(a, b int) int { return cmp.Compare(follows[a], follows[b]) })
	var schedule core.Schedule
	for _, slot := range order {
		start := m.in.Slots[slot].Release
		for k, p := range schedule {
			start = max(start, p.Start+m.gap(order[k], slot))
		}
		if start > m.in.Latest(slot) {
			return nil, false
		}
		schedule = append(schedule, core.Placement{Task: m.in.Slots[slot].Task, Start: start})
	}
	return schedule, true
}
