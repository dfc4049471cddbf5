package schedule

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
)

// A MIP solves the subproblem as a disjunctive program in HiGHS: a start for each slot, a binary for each two slots
// whose order is open, and binaries for the ways to end each overload that it meets. It stands in for the paper's
// general-purpose solver. HiGHS must be loaded first.
//
// HiGHS only proposes an order, which is timed in integers. One that fails is excluded and the
// program solved again. Times are rounded leniently to a size that HiGHS handles well. Where it finds
// no order, our own scheduler confirms that, which takes a small part of the time.
type MIP struct {
	m     *model.Model
	own   *BranchAndBound
	highs *highs.Model
	unit  int64
	work  int64
}

// A choice is an arc that holds always, or if a column has a value.
type choice struct {
	arc
	column int32 // or always
	value  float64
}

const always = -1

// A program is the subproblem of some slots. Their starts are its first columns.
type program struct {
	*MIP
	slots        []int
	lower, upper []float64
	rows         []highs.Row
	choices      []choice
}

// NewMIP returns a scheduler, which the caller must close.
func NewMIP(m *model.Model, fallback Fallback) *MIP {
	s := &MIP{m: m, own: NewBranchAndBound(m, fallback), highs: highs.New(), unit: 1 + m.Span>>20}
	s.highs.SetOption("presolve", "on")
	return s
}

// Close frees the scheduler.
func (s *MIP) Close() { s.highs.Close() }

// Work estimates the cost of all calls so far, in the unit of BranchAndBound.Work.
func (s *MIP) Work() int64 { return s.work + s.own.Work() }

// Schedule is as for BranchAndBound.
func (s *MIP) Schedule(ctx context.Context, slots []int) (model.Plan, bool, error) {
	if len(slots) == 0 || !clashesSuffice(s.m, slots) {
		return s.own.Schedule(ctx, slots)
	}
	p := &program{MIP: s, slots: slots}
	if err := p.build(ctx); err != nil {
		return nil, false, err
	}
	for {
		s.work += 100_000 * int64(len(slots))
		p.load()
		x := make([]float64, len(p.lower))
		if !s.highs.Find(ctx, x) {
			return s.own.Schedule(ctx, slots)
		}
		n, timed := p.time(x)
		if !timed && len(x) == len(slots) {
			return nil, false, nil
		}
		if !timed {
			p.rows = append(p.rows, p.exclude(x))
		} else if ways, found := firstClash(s.m, slots, n.starts); found {
			p.choose(ways)
		} else {
			return n.plan(s.m, slots), true, nil
		}
	}
}

func (p *program) build(ctx context.Context) error {
	for _, slot := range p.slots {
		s := &p.m.Slots[slot]
		p.lower, p.upper = append(p.lower, math.Floor(float64(s.Release)/float64(p.unit))),
			append(p.upper, float64(s.Latest/p.unit))
	}
	for _, link := range linkArcs(p.m, p.slots) {
		p.keep(choice{link, always, 0})
	}
	for i := 0; i < len(p.slots) && ctx.Err() == nil; i++ {
		for j := range i {
			p.order(i, j)
		}
	}
	return ctx.Err()
}

func (p *program) load() {
	p.highs.Clear()
	p.highs.AddColumns(make([]float64, len(p.lower)), p.lower, p.upper)
	p.highs.SetInteger(len(p.slots), len(p.lower))
	p.highs.AddRows(p.rows)
}

func (p *program) binary() int32 {
	p.lower, p.upper = append(p.lower, 0), append(p.upper, 1)
	return int32(len(p.lower) - 1)
}

// order keeps two slots apart that are sure to share a machine or a resource.
func (p *program) order(i, j int) {
	a, b := &p.m.Slots[p.slots[i]], &p.m.Slots[p.slots[j]]
	lag, ordered := p.m.Lag(a, b, false)
	back, _ := p.m.Lag(b, a, false)
	ahead, behind := arc{i, j, a.Duration + lag}, arc{j, i, b.Duration + back}
	switch {
	case !ordered:
	case !p.m.CanPrecede(a, b):
		p.keep(choice{behind, always, 0})
	case !p.m.CanPrecede(b, a):
		p.keep(choice{ahead, always, 0})
	default:
		order := p.binary()
		p.keep(choice{ahead, order, 1})
		p.keep(choice{behind, order, 0})
	}
}

// choose makes one of some arcs hold.
func (p *program) choose(ways []arc) {
	some := highs.Row{Lower: 1, Upper: math.Inf(1)}
	for _, way := range ways {
		column := p.binary()
		p.keep(choice{way, column, 1})
		some.Columns, some.Weights = append(some.Columns, column), append(some.Weights, 1)
	}
	p.rows = append(p.rows, some)
}

// keep adds the row of a choice. What it spares adds up to less than a unit along any chain of slots.
func (p *program) keep(c choice) {
	units := math.Floor(float64(min(c.lag, p.m.Span+1)) / float64(p.unit))
	row := highs.Row{Lower: math.Inf(-1), Upper: 0.5/float64(len(p.slots)) - units,
		Columns: []int32{int32(c.from), int32(c.to)}, Weights: []float64{1, -1}}
	if c.column != always {
		slack := max(p.upper[c.from]+units-p.lower[c.to], 0) // the most by which the row could fail
		row.Columns, row.Weights = append(row.Columns, c.column), append(row.Weights, slack*(2*c.value-1))
		row.Upper += slack * c.value
	}
	p.rows, p.choices = append(p.rows, row), append(p.choices, c)
}

// exclude returns the row that only a solution's binaries break.
func (p *program) exclude(x []float64) highs.Row {
	other := highs.Row{Lower: math.Inf(-1), Upper: -1}
	for k, value := range x[len(p.slots):] {
		other.Upper += math.Round(value)
		other.Columns, other.Weights =
			append(other.Columns, int32(len(p.slots)+k)), append(other.Weights, 2*math.Round(value)-1)
	}
	return other
}

// time starts each slot as early as the arcs of a solution allow, and reports whether they can all hold.
func (p *program) time(x []float64) (*network, bool) {
	n, linked := newNetwork(p.m, p.slots)
	return n, linked && !slices.ContainsFunc(p.choices, func(c choice) bool {
		return (c.column == always || math.Round(x[c.column]) == c.value) && !n.post(c.arc)
	})
}
