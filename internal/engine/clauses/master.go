package clauses

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/bound/linear"
	"prizecut/internal/core"
)

// A master solves the linear program of Benders under the choices so far. Its prices hold under any others too, so
// each solve leaves a row that goes on pruning at little cost.
type master struct {
	*rows
	lp        *linear.Relaxation
	separator *linear.Separator
	prizes    float64 // the sum of all
	solved    bool    // lp.X is a solution
	solves    int
}

func newMaster(r *rows, in *core.Instance) *master {
	_, most := in.PrizeRange()
	return &master{rows: r, lp: linear.NewRelaxation(in), prizes: float64(most)}
}

// narrow makes rows from now on for the windows that are given.
func (m *master) narrow(in *core.Instance) {
	twin := *in
	twin.Slots = slices.Clone(in.Slots)
	for i := range twin.Slots {
		twin.Slots[i].Release, twin.Slots[i].Deadline = m.roots[start(i)], -m.roots[end(i)]
	}
	m.separator = linear.NewSeparator(&twin)
	m.work += 300 * int64(m.slots)
}

// restrict gives the columns their bounds, and reports whether those rule out the last solution.
func (m *master) restrict() (moved bool) {
	lp := m.lp
	for c, f := range m.columns {
		if lp.Lower[c], lp.Upper[c] = 0, 1; m.holds(f) {
			lp.Lower[c] = 1
		} else if m.fails(f) {
			lp.Upper[c] = 0
		}
		moved = moved || lp.X[c] < lp.Lower[c]-linear.Tolerance || lp.X[c] > lp.Upper[c]+linear.Tolerance
	}
	m.work += 5 * int64(len(m.columns))
	return moved || !m.solved
}

// price adds a row, unless the last solution still holds. It reports false on a conflict.
func (m *master) price(ctx context.Context, incumbent int64) (bool, error) {
	if !m.restrict() {
		return true, nil
	}
	rounds := 0
	if m.solves++; len(m.levels) == 0 {
		rounds = tuning.rootRounds
	} else if m.solves%tuning.separateEvery == 0 {
		rounds = 1
	}
	bound, err := m.solve(ctx, incumbent, rounds)
	if m.solved = err == nil && !math.IsInf(bound, 0); m.solved {
		m.keep(bound)
	} else if math.IsInf(bound, -1) {
		return m.fail(m.obstacles()...), nil
	}
	return true, err
}

func (m *master) solve(ctx context.Context, incumbent int64, rounds int) (float64, error) {
	before := m.lp.Work() + m.separator.Work()
	defer func() { m.work += 2 * (m.lp.Work() + m.separator.Work() - before) }()
	m.lp.DropIdle()
	for ; ; rounds-- {
		bound, err := m.lp.Solve(ctx)
		if err != nil || rounds == 0 || math.IsInf(bound, 0) || bound < float64(incumbent+1) {
			return bound, err
		}
		broken := m.separator.Broken(ctx, m.lp.X)
		if len(broken) == 0 {
			return bound, nil
		}
		m.lp.Add(broken)
	}
}

// obstacles lists the choices that leave the program without a point.
func (m *master) obstacles() (facts []fact) {
	for c, f := range m.columns {
		if reduced := m.lp.Reduced[c]; reduced < 0 && m.holds(f) {
			facts = append(facts, f)
		} else if reduced > 0 && m.fails(f) {
			facts = append(facts, m.not(f))
		}
	}
	return facts
}

// keep turns a bound and its reduced prizes into a row, which takes the place of an old one. The last of the root stays.
func (m *master) keep(bound float64) {
	magnitude := math.Abs(bound) + m.prizes + 1
	for _, reduced := range m.lp.Reduced {
		magnitude += math.Abs(reduced)
	}
	_, exponent := math.Frexp(magnitude)
	shift := min(60-exponent, 30)
	if shift < 0 || math.IsInf(magnitude, 0) {
		return
	}
	constant, gains := int64(math.Ceil(math.Ldexp(bound, shift))), make([]int64, len(m.columns))
	for c, reduced := range m.lp.Reduced {
		gains[c] = int64(math.Round(math.Ldexp(reduced, shift)))
		constant += 1 - max(gains[c]*int64(m.lp.Lower[c]), gains[c]*int64(m.lp.Upper[c])) // 1 for the rounding
	}
	switch made := m.newRow(constant, gains, shift); {
	case len(m.list) > 1 && len(m.levels) == 0:
		m.list[1] = made
	case len(m.list) < 2+tuning.keptRows:
		m.list = append(m.list, made)
	default:
		m.list[2+m.solves%tuning.keptRows] = made
	}
}
