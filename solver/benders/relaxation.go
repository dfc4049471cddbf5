package benders

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/highs"
)

// A relaxation is the master's linear program. HiGHS only proposes prices for the rows; the
// bound is computed here from those prices, with room for rounding. So it is valid however
// wrong the prices are.
type relaxation struct {
	model        *highs.Model
	prizes       []float64
	scale        float64 // HiGHS sees the prizes divided by this power of two
	lower, upper []float64
	rows         []highs.Row
	idle         []int // for each row, the solves since it last had a price
	fixedRows    int   // the first rows, which are never dropped

	x, prices, reduced []float64
	work               int64
}

func newRelaxation(in *core.Instance) *relaxation {
	r := &relaxation{model: highs.New(), fixedRows: len(in.Tasks)}
	r.prizes, r.upper = columns(in)
	n := len(r.prizes)
	r.lower, r.x, r.reduced = make([]float64, n), make([]float64, n), make([]float64, n)
	_, exponent := math.Frexp(slices.Max(r.prizes))
	r.scale = math.Ldexp(1, max(exponent-20, 0))
	costs := make([]float64, n)
	for i, prize := range r.prizes {
		costs[i] = prize / r.scale
	}
	r.model.SetOption("simplex_scale_strategy", "0")
	r.model.SetOption("simplex_dual_edge_weight_strategy", "1") // Devex: nothing to set up at each warm start
	r.model.AddColumns(costs, r.lower, r.upper)
	r.add(taskRows(in))
	return r
}

func (r *relaxation) add(rows []highs.Row) {
	r.model.AddRows(rows)
	r.rows, r.idle = append(r.rows, rows...), append(r.idle, make([]int, len(rows))...)
}

// drop removes the added rows for which unwanted holds.
func (r *relaxation) drop(unwanted func(row highs.Row, idle int) bool) {
	mask := make([]int32, len(r.rows))
	kept := r.fixedRows
	for i := kept; i < len(r.rows); i++ {
		if unwanted(r.rows[i], r.idle[i]) {
			mask[i] = 1
		} else {
			r.rows[kept], r.idle[kept] = r.rows[i], r.idle[i]
			kept++
		}
	}
	if kept < len(r.rows) {
		r.model.DeleteRows(mask)
		r.rows, r.idle = r.rows[:kept], r.idle[:kept]
	}
}

// solve returns a bound within lower and upper: -Inf if there is no point, and +Inf if HiGHS
// gave nothing usable. With a finite bound, x and reduced are set.
func (r *relaxation) solve(ctx context.Context) (float64, error) {
	r.work += 30_000 + 1_000*int64(len(r.rows)) + 100*int64(len(r.x))
	r.model.SetBounds(r.lower, r.upper)
	status, err := r.model.Run(ctx)
	if err != nil {
		return 0, err
	}
	r.prices = slices.Grow(r.prices[:0], len(r.rows))[:len(r.rows)]
	switch {
	case status == highs.Optimal:
		r.model.Solution(r.x, r.prices)
		for i, price := range r.prices {
			if r.idle[i]++; price != 0 {
				r.idle[i] = 0
			}
		}
		if bound := r.lagrangian(1, r.scale); !math.IsNaN(bound) {
			return bound, nil
		}
	case status == highs.Infeasible && r.model.Ray(r.prices):
		// With no prizes every point earns 0, so a bound below that shows there is none.
		if r.lagrangian(0, -1) < 0 || r.lagrangian(0, 1) < 0 {
			return math.Inf(-1), nil
		}
	}
	return math.Inf(1), nil
}

// lagrangian bounds the prizes, times weight, by the rows' prices, times factor.
func (r *relaxation) lagrangian(weight, factor float64) float64 {
	var bound, magnitude float64
	for i, prize := range r.prizes {
		r.reduced[i] = weight * prize
		magnitude += r.reduced[i]
	}
	for i, row := range r.rows {
		price := factor * r.prices[i]
		if price == 0 || price < 0 && row.Lower != row.Upper {
			continue
		}
		bound += price * row.Upper
		magnitude += math.Abs(price * row.Upper)
		for k, column := range row.Columns {
			r.reduced[column] -= price * row.Weights[k]
			magnitude += math.Abs(price * row.Weights[k])
		}
	}
	for i, reduced := range r.reduced {
		bound += max(reduced*r.lower[i], reduced*r.upper[i])
	}
	// No term passes through more operations than twice the rows and columns, each of which
	// errs by at most 2^-53. Twice that again covers the use of reduced in fixing.
	return bound + magnitude*float64(len(r.rows)+len(r.reduced)+2)*0x1p-51
}
