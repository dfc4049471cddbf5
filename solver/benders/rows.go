package benders

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
)

// The master has a column for each slot, which is the paper's x, and after those one for each
// task, which is 1 when the task is left out. Every weight and bound of a row is an integer, or such
// a row divided by a power of two.

// tolerance is how far from a row or an integer a value must be to count as off it.
const tolerance = 1e-6

// columns returns the prize and the upper bound of each column.
func columns(in *model.Model) (prizes, upper []float64) {
	for slot := range in.Slots {
		prizes, upper = append(prizes, float64(in.Slots[slot].Prize)), append(upper, 1)
		if !in.Slots[slot].Open() {
			upper[slot] = 0
		}
	}
	for _, task := range in.Jobs {
		prizes, upper = append(prizes, 0), append(upper, 1)
		if task.Required {
			upper[len(upper)-1] = 0
		}
	}
	return prizes, upper
}

// taskRows are rows (2).
func taskRows(in *model.Model) []highs.Row {
	rows := make([]highs.Row, len(in.Jobs))
	for i, task := range in.Jobs {
		members := []int{len(in.Slots) + i}
		for slot := task.First; slot < task.End; slot++ {
			members = append(members, slot)
		}
		rows[i] = atMost(1, members)
		rows[i].Lower = 1
	}
	return rows
}

// tieRows are those of the model.
func tieRows(in *model.Model) []highs.Row {
	rows := make([]highs.Row, len(in.Rows))
	for k, row := range in.Rows {
		rows[k] = highs.Row{Lower: math.Inf(-1), Upper: float64(row.Max)}
	}
	for slot := range in.Slots {
		for _, t := range in.Slots[slot].Terms {
			row := &rows[t.Index]
			row.Columns, row.Weights = append(row.Columns, int32(slot)), append(row.Weights, float64(t.Weight))
		}
	}
	return rows
}

// shrink divides a row by a unit that brings its weights to a size that HiGHS handles well.
func shrink(row *highs.Row) (unit float64) {
	var heaviest float64
	for _, weight := range row.Weights {
		heaviest = max(heaviest, math.Abs(weight))
	}
	_, exponent := math.Frexp(heaviest)
	unit = math.Ldexp(1, max(exponent-6, 0))
	for k := range row.Weights {
		row.Weights[k] /= unit
	}
	row.Upper /= unit
	return unit
}

// cutRow is a row (3).
func cutRow(cut []int) highs.Row { return atMost(len(cut)-1, cut) }

// atMost lets no more than so many of some columns be 1.
func atMost(count int, members []int) highs.Row {
	row := highs.Row{Lower: math.Inf(-1), Upper: float64(count), Weights: slices.Repeat([]float64{1}, len(members))}
	for _, column := range members {
		row.Columns = append(row.Columns, int32(column))
	}
	return row
}

// loadRow keeps the sum of the slots' loads, each divided by unit and rounded down, within the
// capacity of so many machines, each likewise divided. Integer points that keep the plain row keep this one.
func loadRow(slots []int, load func(slot int) int64, machines int, capacity, unit int64) highs.Row {
	unit = max(unit, 1+capacity>>20) // HiGHS is unreliable on larger weights
	row := highs.Row{Lower: math.Inf(-1), Upper: float64(int64(machines) * (capacity / unit))}
	for _, slot := range slots {
		if weight := load(slot) / unit; weight > 0 {
			row.Columns, row.Weights = append(row.Columns, int32(slot)), append(row.Weights, float64(weight))
		}
	}
	return row
}

// violation is how far x is past a row, as a distance.
func violation(row highs.Row, x []float64) float64 {
	excess, norm := -row.Upper, tolerance
	for k, column := range row.Columns {
		excess += row.Weights[k] * x[column]
		norm += row.Weights[k] * row.Weights[k]
	}
	return excess / math.Sqrt(norm)
}

// support lists the slots that x takes more of than least.
func support(in *model.Model, x []float64, least float64) []int {
	var slots []int
	for slot := range in.Slots {
		if x[slot] > least {
			slots = append(slots, slot)
		}
	}
	return slots
}

// allSlots lists the index of each that is open.
func allSlots(in *model.Model) []int {
	_, upper := columns(in)
	return support(in, upper, 0)
}

// mostBroken keeps so many of some rows, those that x is furthest past.
func mostBroken(rows []highs.Row, x []float64, count int) []highs.Row {
	if len(rows) > count {
		slices.SortStableFunc(rows, func(a, b highs.Row) int { return cmp.Compare(violation(b, x), violation(a, x)) })
	}
	return rows[:min(len(rows), count)]
}
