package tied

import (
	"math"
	"slices"

	"prizecut/internal/core"
)

// A volume is a descent in prices. Those of the rows come first. Each is for a constraint that is scaled so that a
// task moves it by about 1.
type volume struct {
	in    *core.Instance
	units []float64 // by which each row is divided

	trial, best, weights       []float64
	lowest                     float64 // the bound at best
	slopes, direction, squares []float64
	pace                       float64
	count, misses, patience    int
	signed                     []int // the prices that may be negative, by rising index
}

// newVolume returns one with so many prices beyond those of the rows.
func newVolume(in *core.Instance, more int, pace float64) *volume {
	count := len(in.Ties.Rows) + more
	_, most := in.PrizeRange()
	v := &volume{in: in, trial: make([]float64, count), best: make([]float64, count), lowest: math.Inf(1), pace: pace, patience: tuning.maxMisses,
		weights: slices.Repeat([]float64{float64(most-in.Base()+1) / float64(len(in.Tasks))}, count),
		slopes:  make([]float64, count), direction: make([]float64, count), squares: make([]float64, count)}
	for _, row := range in.Ties.Rows {
		var sum float64
		for _, c := range row.Columns {
			sum += math.Abs(float64(c.Weight))
		}
		v.units = append(v.units, max(sum/float64(max(len(row.Columns), 1)), 1))
	}
	return v
}

// rowPrices returns the price of a unit of each row.
func (v *volume) rowPrices(prices []float64) []float64 {
	rows := make([]float64, len(v.units))
	for k := range rows {
		if rows[k] = prices[k] / v.units[k]; v.in.Ties.Rows[k].Rate > 0 {
			rows[k] = min(rows[k], float64(v.in.Ties.Rows[k].Rate))
		}
	}
	return rows
}

// chargeRows sets each slot's prize less its rows at the trial prices, and resets the slopes. It returns what the
// rows add to a bound, and the magnitude of all these terms.
func (v *volume) chargeRows(profits []float64) (constant, magnitude float64) {
	rows := v.rowPrices(v.trial)
	constant, magnitude = float64(v.in.Base()), float64(v.in.Base())
	for i := range v.slopes {
		v.slopes[i] = -1
	}
	for k, price := range rows {
		most := float64(v.in.Ties.Rows[k].Max)
		constant, magnitude, v.slopes[k] = constant+price*most, magnitude+math.Abs(price*most), -most/v.units[k]
	}
	for i := range v.in.Slots {
		profits[i] = float64(v.in.Slots[i].Prize)
		magnitude += math.Abs(profits[i])
		for _, term := range v.in.Ties.Terms[i] {
			charge := rows[term.Index] * float64(term.Weight)
			profits[i], magnitude = profits[i]-charge, magnitude+math.Abs(charge)
		}
	}
	return constant, magnitude
}

// useRows adds a slot of so many machines to the slopes.
func (v *volume) useRows(slot int, machines float64) {
	for _, term := range v.in.Ties.Terms[slot] {
		v.slopes[term.Index] += machines * float64(term.Weight) / v.units[term.Index]
	}
}

// move takes the bound at the trial prices, and steps along a running average of the slopes. Each price moves in
// proportion to its own recent ones.
func (v *volume) move(bound float64) {
	if v.count++; bound < v.lowest {
		v.lowest, v.misses = bound, 0
		copy(v.best, v.trial)
	} else if v.misses++; v.misses >= v.patience {
		v.pace, v.misses = v.pace*tuning.slowing, 0
	}
	blend, squareBlend := max(tuning.blend, 1/float64(v.count)), max(tuning.squareBlend, 1/float64(v.count))
	signed := v.signed
	for i, slope := range v.slopes {
		v.direction[i] += blend * (slope - v.direction[i])
		v.squares[i] += squareBlend * (slope*slope - v.squares[i])
		if v.trial[i] += v.pace * v.weights[i] * v.direction[i] / math.Sqrt(v.squares[i]+0.1); len(signed) > 0 && signed[0] == i {
			signed = signed[1:]
		} else {
			v.trial[i] = max(v.trial[i], 0)
		}
		if i < len(v.units) && v.in.Ties.Rows[i].Rate > 0 {
			v.trial[i] = min(v.trial[i], float64(v.in.Ties.Rows[i].Rate)*v.units[i])
		}
	}
}

// restart begins another descent from the trial prices.
func (v *volume) restart(pace float64) {
	v.lowest, v.pace, v.count, v.misses = math.Inf(1), pace, 0, 0
}
