package clauses

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/native/highs"
)

// A timing is the linear program of the inequalities whose conditions hold. Once all choices are made, it finds the best
// times at once however fine their grid, or shows that none will do. HiGHS is not trusted: its prices only weigh a sum.
type timing struct {
	*system
	lp      *highs.Model
	active  []*inequality // the rows, and then the objective
	columns map[int]int32 // by quantity
	sides   []variable    // for each column, its quantity's first
	optimum []float64     // of the columns at the last optimum, or nil
}

func newTiming(s *system) *timing { return &timing{system: s, lp: highs.New()} }

// value returns that of a variable at the last optimum, if there is one.
func (t *timing) value(v variable) (int64, bool) {
	if t == nil || t.optimum == nil {
		return 0, false
	}
	c, used := t.columns[v.quantity()]
	if !used {
		return t.values[v], true
	}
	return int64(math.Floor(t.optimum[c]*float64(1-2*(v&1)) + 0.5)), true
}

// solve reports false on a conflict. It keeps the last optimum while that is within all bounds.
func (t *timing) solve(ctx context.Context, objective *inequality) (bool, error) {
	if t.stands() {
		return true, nil
	}
	t.state(objective)
	status, err := t.lp.Run(ctx)
	t.optimum, t.work = nil, t.work+100_000+20*int64(len(t.all))+int64(t.lp.Pivots())*5000
	prices := make([]float64, len(t.active)-1)
	switch {
	case err != nil || len(t.sides) == 0 || ctx.Err() != nil: // unless it is stopped, the search goes on without it
		return ctx.Err() == nil, ctx.Err()
	case status == highs.Optimal:
		t.optimum = make([]float64, len(t.sides))
		t.lp.Solution(t.optimum, prices)
		return !t.refutes(prices, 1, 1) && !t.refutes(prices, -1, 1), nil
	case status == highs.Infeasible && t.lp.Ray(prices):
		return !t.refutes(prices, 1, 0) && !t.refutes(prices, -1, 0), nil
	}
	return true, nil
}

func (t *timing) stands() bool {
	for c := 0; c < len(t.optimum); c++ {
		if v := t.sides[c]; t.optimum[c] < float64(t.values[v])-1e-6 || t.optimum[c] > 1e-6-float64(t.values[v^1]) {
			return false
		}
	}
	return t.optimum != nil
}

// state gives HiGHS the inequalities that can still bind.
func (t *timing) state(objective *inequality) {
	t.active, t.columns, t.sides = t.active[:0], map[int]int32{}, t.sides[:0]
	var rows []highs.Row
	for _, q := range t.all {
		if q != objective && !slices.ContainsFunc(q.when, func(f fact) bool { return !t.holds(f) }) && t.highest(q.terms) > q.most {
			t.active, rows = append(t.active, q), append(rows, t.row(q))
		}
	}
	goal := t.row(objective)
	costs, lower, upper := make([]float64, len(t.sides)), make([]float64, len(t.sides)), make([]float64, len(t.sides))
	for k, c := range goal.Columns {
		costs[c] -= goal.Weights[k]
	}
	for c, v := range t.sides {
		lower[c], upper[c] = float64(t.values[v]), -float64(t.values[v^1])
	}
	t.active = append(t.active, objective)
	t.lp.Clear()
	t.lp.AddColumns(costs, lower, upper)
	t.lp.AddRows(rows)
}

func (t *timing) row(q *inequality) highs.Row {
	row := highs.Row{Lower: math.Inf(-1), Upper: float64(q.most)}
	for _, term := range q.terms {
		if _, known := t.columns[term.quantity()]; !known {
			t.columns[term.quantity()], t.sides = int32(len(t.sides)), append(t.sides, term.variable&^1)
		}
		c, weight := t.columns[term.quantity()], float64(term.weight)*float64(1-2*(term.variable&1))
		if k := slices.Index(row.Columns, c); k >= 0 {
			row.Weights[k] += weight
		} else {
			row.Columns, row.Weights = append(row.Columns, c), append(row.Weights, weight)
		}
	}
	return row
}

// refutes sums the rows, each times its price if that has some sign, and the objective times a weight. If no values
// within the bounds keep that sum, it notes the conflict.
func (t *timing) refutes(prices []float64, sign, weight float64) bool {
	sums, most, magnitude := make([]float64, len(t.sides)), 0.0, 0.0
	var facts []fact
	for k, q := range t.active {
		price := weight
		if k < len(prices) {
			price = sign * prices[k]
		}
		if !(price > 1e-9) {
			continue
		}
		facts, most, magnitude = append(facts, q.when...), most+price*float64(q.most), magnitude+price*math.Abs(float64(q.most))
		for _, term := range q.terms {
			sums[t.columns[term.quantity()]] += price * float64(term.weight) * float64(1-2*(term.variable&1))
			magnitude += price * float64(term.weight) * float64(max(-t.roots[term.variable], -t.roots[term.variable^1]))
		}
	}
	excess := -most - magnitude*float64(len(t.active)+len(sums)+8)*0x1p-50
	bounds := make([]variable, len(sums))
	for c, sum := range sums {
		if bounds[c] = t.sides[c]; sum < 0 {
			bounds[c] ^= 1
		}
		excess += math.Abs(sum) * float64(t.values[bounds[c]])
	}
	if !(excess > 0) {
		return false
	}
	for c, v := range bounds {
		if risen := math.Abs(sums[c]) * float64(t.values[v]-t.roots[v]); risen < excess {
			excess -= risen
		} else {
			facts = append(facts, t.now(v))
		}
	}
	t.optimum = nil
	return !t.fail(facts...)
}
