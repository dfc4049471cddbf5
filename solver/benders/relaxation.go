package benders

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
)

// A relaxation is the master's linear program. HiGHS only proposes prices for the rows; the
// bound is computed here from those prices, with room for rounding. So it is valid however
// wrong the prices are.
type relaxation struct {
	Prizes       []float64
	Lower, Upper []float64 // which the caller sets
	X, Reduced   []float64 // of the last solve

	program   *highs.Model
	scale     float64 // HiGHS sees the prizes divided by this power of two
	rows      []highs.Row
	prices    []float64
	idle      []int     // for each row, the solves since it last had a price
	fixedRows int       // the first rows, which are never dropped
	base      float64   // the value of a point before its prizes
	rates     []float64 // for each of the first rows, the cost of a unit above it if it is soft, or else 0
	solves    int       // since the last look at the idle rows
	work      int64
}

// newRelaxation returns one with rows (2) and those of the ties, which the caller must close.
func newRelaxation(in *model.Model) *relaxation {
	r := &relaxation{program: highs.New(), fixedRows: len(in.Jobs)}
	r.Prizes, r.Upper = columns(in)
	n := len(r.Prizes)
	r.Lower, r.X, r.Reduced = make([]float64, n), make([]float64, n), make([]float64, n)
	r.base = float64(in.Base)
	_, exponent := math.Frexp(max(slices.Max(r.Prizes), -slices.Min(r.Prizes)))
	r.scale = math.Ldexp(1, max(exponent-20, 0))
	costs := make([]float64, n)
	for i, prize := range r.Prizes {
		costs[i] = prize / r.scale
	}
	r.program.SetOption("simplex_scale_strategy", "0")
	r.program.SetOption("simplex_dual_edge_weight_strategy", "1") // Devex: nothing to set up at each warm start
	r.program.AddColumns(costs, r.Lower, r.Upper)
	r.Add(taskRows(in))
	r.addTies(in)
	return r
}

// addTies adds their rows. A soft one gets a further column in HiGHS, for its excess, which the caller never sees.
func (r *relaxation) addTies(in *model.Model) {
	var costs []float64
	var shown []highs.Row
	r.rates = make([]float64, len(r.rows))
	for k, row := range tieRows(in) {
		rate := float64(in.Rows[k].Rate) * shrink(&row)
		r.rows, r.rates = append(r.rows, row), append(r.rates, rate)
		if rate > 0 {
			row.Columns, row.Weights =
				append(slices.Clip(row.Columns), int32(len(r.X)+len(costs))), append(slices.Clip(row.Weights), -1)
			costs = append(costs, -min(rate/r.scale, 0x1p40))
		}
		shown = append(shown, row)
	}
	if len(costs) > 0 {
		r.program.AddColumns(costs, make([]float64, len(costs)), slices.Repeat([]float64{math.Inf(1)}, len(costs)))
	}
	r.program.AddRows(shown)
	r.X, r.idle = make([]float64, len(r.X), len(r.X)+len(costs)), make([]int, len(r.rows))
	r.Keep()
}

// Close frees the program.
func (r *relaxation) Close() { r.program.Close() }

// Work counts the steps so far, each of about a nanosecond.
func (r *relaxation) Work() int64 { return r.work }

// Add appends rows.
func (r *relaxation) Add(rows []highs.Row) {
	r.program.AddRows(rows)
	r.rows, r.idle = append(r.rows, rows...), append(r.idle, make([]int, len(rows))...)
}

// Keep makes the rows so far stay for good.
func (r *relaxation) Keep() { r.fixedRows = len(r.rows) }

// Drop removes the added rows for which unwanted holds.
func (r *relaxation) Drop(unwanted func(highs.Row) bool) {
	r.drop(func(i int) bool { return unwanted(r.rows[i]) })
}

// DropIdle now and then removes the added rows that have long had no price.
func (r *relaxation) DropIdle() {
	const maxIdle = 40
	if r.solves > 2*maxIdle {
		r.solves = 0
		r.drop(func(i int) bool { return r.idle[i] > maxIdle })
	}
}

func (r *relaxation) drop(unwanted func(row int) bool) {
	mask := make([]int32, len(r.rows))
	kept := r.fixedRows
	for i := kept; i < len(r.rows); i++ {
		if unwanted(i) {
			mask[i] = 1
		} else {
			r.rows[kept], r.idle[kept] = r.rows[i], r.idle[i]
			kept++
		}
	}
	if kept < len(r.rows) {
		r.program.DeleteRows(mask)
		r.rows, r.idle = r.rows[:kept], r.idle[:kept]
	}
}

// Solve returns a bound within Lower and Upper: -Inf if there is no point, and +Inf if HiGHS
// gave nothing usable. With a finite bound, X and Reduced are set. With -Inf, Reduced is that of the rows
// which show it: there is no point while the columns are kept from where it would move them.
func (r *relaxation) Solve(ctx context.Context) (float64, error) {
	r.solves++
	r.work += 30_000 + 1_000*int64(len(r.rows)) + 100*int64(len(r.X))
	r.program.SetBounds(r.Lower, r.Upper)
	status, err := r.program.Run(ctx)
	if err != nil {
		return 0, err
	}
	r.prices = slices.Grow(r.prices[:0], len(r.rows))[:len(r.rows)]
	switch {
	case status == highs.Optimal:
		r.program.Solution(r.X[:cap(r.X)], r.prices)
		for i, price := range r.prices {
			r.idle[i]++
			if price != 0 {
				r.idle[i] = 0
			}
		}
		if bound := r.lagrangian(1, r.scale); !math.IsNaN(bound) {
			return bound, nil
		}
	case status == highs.Infeasible && r.program.Ray(r.prices):
		// With no prizes every point earns 0, so a bound below that shows there is none.
		if r.lagrangian(0, -1) < 0 || r.lagrangian(0, 1) < 0 {
			return math.Inf(-1), nil
		}
	}
	return math.Inf(1), nil
}

// lagrangian bounds the prizes, times weight, by the rows' prices, times factor.
func (r *relaxation) lagrangian(weight, factor float64) float64 {
	bound, magnitude := weight*r.base, math.Abs(weight*r.base)
	for i, prize := range r.Prizes {
		r.Reduced[i] = weight * prize
		magnitude += math.Abs(r.Reduced[i])
	}
	for i, row := range r.rows {
		price := factor * r.prices[i]
		if i < len(r.rates) && r.rates[i] > 0 {
			price = min(price, weight*r.rates[i])
		}
		if price == 0 || price < 0 && row.Lower != row.Upper {
			continue
		}
		bound += price * row.Upper
		magnitude += math.Abs(price * row.Upper)
		for k, column := range row.Columns {
			r.Reduced[column] -= price * row.Weights[k]
			magnitude += math.Abs(price * row.Weights[k])
		}
	}
	for i, reduced := range r.Reduced {
		bound += max(reduced*r.Lower[i], reduced*r.Upper[i])
	}
	// No term passes through more operations than twice the rows and columns, each of which
	// errs by at most 2^-53. Twice that again covers the use of reduced in fixing.
	return bound + magnitude*float64(len(r.rows)+len(r.Reduced)+2)*0x1p-51
}
