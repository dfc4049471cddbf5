package schedule

import (
	"context"
	"errors"
	"math"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/native/highs"
)

// A MIP solves the subproblem as a disjunctive program in HiGHS: a start for each slot, a binary
// for each two slots whose order is open, and binaries for the choice among like machines. It stands in for the paper's general-purpose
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

// An arc keeps one position in a list of slots ahead of another: always, or if a column has a value.
type arc struct {
	first, second int
	column        int32 // or always
	value         float64
}

const always = -1

// A program is the subproblem of some slots. Their starts are its first columns.
type program struct {
	*MIP
	slots        []int
	lower, upper []float64
	rows         []highs.Row
	arcs         []arc
	machines     [][]int32 // for each slot on a lane of like machines, a binary for each
}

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
	p := &program{MIP: m, slots: slots, machines: make([][]int32, len(slots))}
	if m.in.Ties != nil {
		return p.solveTies(ctx)
	}
	if err := p.build(ctx); err != nil {
		return nil, false, err
	}
	x := make([]float64, len(p.lower))
	for {
		if feasible, err := m.model.Decide(ctx, x, errUnsolved); !feasible {
			return nil, false, err
		}
		if schedule, ok := p.time(x); ok || len(x) == len(slots) {
			return schedule, ok, nil
		}
		m.model.AddRows([]highs.Row{p.exclude(x)})
	}
}

// exclude returns the row that only a solution's binaries break.
func (p *program) exclude(x []float64) highs.Row {
	other := highs.Row{Lower: math.Inf(-1), Upper: -1}
	for k, value := range x[len(p.slots):] {
		other.Upper += math.Round(value)
		other.Columns, other.Weights = append(other.Columns, int32(len(p.slots)+k)), append(other.Weights, 2*math.Round(value)-1)
	}
	return other
}

func (p *program) addStarts() {
	for _, slot := range p.slots {
		p.lower, p.upper = append(p.lower, float64(p.in.Slots[slot].Release/p.unit)), append(p.upper, float64(p.in.Latest(slot)/p.unit))
	}
}

func (p *program) load() {
	p.model.Clear()
	p.model.AddColumns(make([]float64, len(p.lower)), p.lower, p.upper)
	p.model.SetInteger(len(p.slots), len(p.lower))
	p.model.AddRows(p.rows)
}

func (p *program) build(ctx context.Context) error {
	p.addStarts()
	seen := make([]int, len(p.in.Lanes))
	for i, a := range p.slots {
		if err := ctx.Err(); err != nil {
			return err
		}
		if lane := p.in.Slots[a].Lane; p.in.Lanes[lane].Count > 1 {
			seen[lane]++
			p.assign(i, min(seen[lane], p.in.Lanes[lane].Count)) // the nth slot needs none but the first n machines
		}
		for j, b := range p.slots[:i] {
			p.tie(i, j)
			if p.machines[i] != nil && p.in.Slots[a].Lane == p.in.Slots[b].Lane {
				p.tieIfTogether(i, j)
			}
		}
	}
	p.load()
	return nil
}

func (p *program) binary() int32 {
	p.lower, p.upper = append(p.lower, 0), append(p.upper, 1)
	return int32(len(p.lower) - 1)
}

// assign puts a slot on one of so many machines.
func (p *program) assign(i, count int) {
	for range count {
		p.machines[i] = append(p.machines[i], p.binary())
	}
	p.rows = append(p.rows, highs.Row{Lower: 1, Upper: 1, Columns: p.machines[i], Weights: slices.Repeat([]float64{1}, count)})
}

// tie orders two slots that are sure to share a machine or a resource.
func (p *program) tie(i, j int) {
	ahead, tied := p.in.Gap(p.slots[i], p.slots[j])
	behind, _ := p.in.Gap(p.slots[j], p.slots[i])
	switch {
	case !tied:
	case !p.in.CanPrecede(p.slots[i], p.slots[j]):
		p.keep(arc{j, i, always, 0}, behind)
	case !p.in.CanPrecede(p.slots[j], p.slots[i]):
		p.keep(arc{i, j, always, 0}, ahead)
	default:
		order := p.binary()
		p.keep(arc{i, j, order, 1}, ahead)
		p.keep(arc{j, i, order, 0}, behind)
	}
}

// tieIfTogether orders two slots of a lane if they take the same machine.
func (p *program) tieIfTogether(i, j int) {
	ahead, behind := p.binary(), p.binary()
	for _, a := range []arc{{i, j, ahead, 1}, {j, i, behind, 1}} {
		first, second := p.in.Slots[p.slots[a.first]], p.in.Slots[p.slots[a.second]]
		p.keep(a, first.Duration+p.in.Setup(first.Task, second.Task))
	}
	for k, machine := range p.machines[j] {
		p.rows = append(p.rows, highs.Row{Lower: math.Inf(-1), Upper: 1,
			Columns: []int32{p.machines[i][k], machine, ahead, behind}, Weights: []float64{1, 1, -1, -1}})
	}
}

// keep adds the row of an arc. What it spares adds up to less than a unit along any chain of slots.
func (p *program) keep(a arc, gap int64) {
	units := math.Floor(float64(min(gap, p.in.Span+1)) / float64(p.unit))
	row := highs.Row{Lower: math.Inf(-1), Upper: 0.5/float64(len(p.slots)) - units, Columns: []int32{int32(a.first), int32(a.second)}, Weights: []float64{1, -1}}
	if a.column != always {
		slack := max(p.upper[a.first]+units-p.lower[a.second], 0) // the most by which the row could fail
		row.Columns, row.Weights, row.Upper = append(row.Columns, a.column), append(row.Weights, slack*(2*a.value-1)), row.Upper+slack*a.value
	}
	p.rows, p.arcs = append(p.rows, row), append(p.arcs, a)
}

// time takes the slots in the order of a solution's arcs, and starts each as early as it can.
func (p *program) time(x []float64) (core.Schedule, bool) {
	waits, followers := make([]int, len(p.slots)), make([][]int, len(p.slots))
	for _, a := range p.arcs {
		if a.column == always || math.Round(x[a.column]) == a.value {
			waits[a.second], followers[a.first] = waits[a.second]+1, append(followers[a.first], a.second)
		}
	}
	b := core.NewBuilder(p.in)
	for range p.slots {
		i := slices.Index(waits, 0)
		if i < 0 {
			return nil, false
		}
		slot := p.in.Slots[p.slots[i]]
		machine := p.in.Lanes[slot.Lane].First + max(slices.IndexFunc(p.machines[i], func(column int32) bool { return x[column] > 0.5 }), 0)
		start := max(slot.Release, b.Ready(machine, slot.Task))
		if start > slot.Latest() {
			return nil, false
		}
		b.Push(slot.At(machine, start))
		for _, follower := range append(followers[i], i) {
			waits[follower]--
		}
	}
	return b.Schedule, true
}
