package schedule

import (
	"cmp"
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/engine/clauses"
	"prizecut/internal/native/highs"
)

// Under ties the subproblem is a project schedule with time lags. Both schedulers start each slot as early as they can,
// and branch on the ways to part the first slots that clash.

// plainNodes is how many nodes for each slot the search takes before it begins to learn from its conflicts.
const plainNodes = 3

func (s *BranchAndBound) solveTies(ctx context.Context, slots []int) (core.Schedule, bool, error) {
	n, linked := newNetwork(s.in, slots)
	nodes := plainNodes*len(slots) + 1
	found := linked && s.part(ctx, n, slots, &nodes)
	switch s.work += n.work; {
	case found:
		return s.in.Timed(slots, n.starts), true, nil
	case nodes >= 0:
		return nil, false, nil
	}
	before := s.work + 1500*int64(len(slots)) // for setting the search up
	return clauses.Schedule(ctx, s.in, slots, func(work int64) error {
		if s.work = before + work/s.stepCost(); s.MaxWork > 0 && work > s.MaxWork {
			return ErrTooHard
		}
		return nil
	})
}

// part reports whether further arcs can part all slots. It gives up once it has used up its nodes.
func (s *BranchAndBound) part(ctx context.Context, n *network, slots []int, nodes *int) bool {
	if *nodes--; *nodes < 0 || ctx.Err() != nil {
		*nodes = -1
		return false
	}
	s.work += 100 * int64(len(slots))
	clash, found := s.in.FirstClash(slots, n.starts)
	if !found {
		return true
	}
	slices.SortStableFunc(clash.Arcs, func(a, b core.Arc) int { return cmp.Compare(n.room(b), n.room(a)) })
	starts := slices.Clone(n.starts)
	for _, arc := range clash.Arcs {
		if n.post(arc) && s.part(ctx, n, slots, nodes) {
			return true
		}
		n.retract(arc, starts)
	}
	return false
}

// solveTies gives HiGHS the arcs of each clash as it is met, and lets it choose one of each.
func (p *program) solveTies(ctx context.Context) (core.Schedule, bool, error) {
	p.addStarts()
	for _, a := range linkArcs(p.in, p.slots) {
		p.keep(arc{a.From, a.To, always, 0}, a.Lag)
	}
	var choices []core.Arc // one for each binary
	for x := []float64(nil); ; {
		n, timed := newNetwork(p.in, p.slots)
		if !timed {
			return nil, false, nil
		}
		for k, a := range choices {
			timed = timed && (x[len(p.slots)+k] < 0.5 || n.post(a))
		}
		if !timed {
			p.rows = append(p.rows, p.exclude(x))
		} else if clash, found := p.in.FirstClash(p.slots, n.starts); found {
			p.choose(clash)
			choices = append(choices, clash.Arcs...)
		} else {
			return p.in.Timed(p.slots, n.starts), true, nil
		}
		p.load()
		x, p.work = make([]float64, len(p.lower)), p.work+100_000*int64(len(choices))
		if feasible, err := p.model.Decide(ctx, x, errUnsolved); !feasible {
			return nil, false, err
		}
	}
}

// choose makes some arc of a clash hold.
func (p *program) choose(clash core.Clash) {
	some := highs.Row{Lower: 1, Upper: math.Inf(1)}
	for _, a := range clash.Arcs {
		column := p.binary()
		p.keep(arc{a.From, a.To, column, 1}, a.Lag)
		some.Columns, some.Weights = append(some.Columns, column), append(some.Weights, 1)
	}
	p.rows = append(p.rows, some)
}
