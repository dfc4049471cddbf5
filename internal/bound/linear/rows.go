package linear

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/native/highs"
)

// The master has a column for each slot, which is the paper's x, and after those one for each
// task, which is 1 when the task is left out. Every weight and bound of a row is an integer, or such a row divided by a power of two.

// Tolerance is how far from a row or an integer a value must be to count as off it.
const Tolerance = 1e-6

// Columns returns the prize and the upper bound of each column.
func Columns(in *core.Instance) (prizes, upper []float64) {
	for slot := range in.Slots {
		prizes, upper = append(prizes, float64(in.Slots[slot].Prize)), append(upper, 1)
	}
	for _, task := range in.Tasks {
		prizes, upper = append(prizes, 0), append(upper, 1)
		if task.Required {
			upper[len(upper)-1] = 0
		}
	}
	return prizes, upper
}

// TaskRows are rows (2).
func TaskRows(in *core.Instance) []highs.Row {
	rows := make([]highs.Row, len(in.Tasks))
	for i, task := range in.Tasks {
		members := []int{len(in.Slots) + i}
		for slot := task.First; slot < task.End; slot++ {
			members = append(members, slot)
		}
		rows[i] = AtMost(1, members)
		rows[i].Lower = 1
	}
	return rows
}

// tieRow returns a row of the ties, divided by a unit that brings its weights to a size that HiGHS handles well.
func tieRow(tie *core.Row) (row highs.Row, unit float64) {
	var heaviest float64
	for _, c := range tie.Columns {
		heaviest = max(heaviest, math.Abs(float64(c.Weight)))
	}
	_, exponent := math.Frexp(heaviest)
	unit = math.Ldexp(1, max(exponent-6, 0))
	row = highs.Row{Lower: math.Inf(-1), Upper: float64(tie.Max-tie.Constant) / unit}
	for _, c := range tie.Columns {
		row.Columns, row.Weights = append(row.Columns, int32(c.Index)), append(row.Weights, float64(c.Weight)/unit)
	}
	return row, unit
}

// CutRow is a row (3).
func CutRow(cut []int) highs.Row { return AtMost(len(cut)-1, cut) }

// AtMost lets no more than so many of some columns be 1.
func AtMost(count int, members []int) highs.Row {
	row := highs.Row{Lower: math.Inf(-1), Upper: float64(count), Weights: slices.Repeat([]float64{1}, len(members))}
	for _, column := range members {
		row.Columns = append(row.Columns, int32(column))
	}
	return row
}

// LoadRow keeps the sum of the slots' loads, each divided by unit and rounded down, within the
// capacity of so many machines, each likewise divided. Integer points that keep the plain row keep this one.
func LoadRow(slots []int, load func(slot int) int64, machines int, capacity, unit int64) highs.Row {
	unit = max(unit, 1+capacity>>20) // HiGHS is unreliable on larger weights
	row := highs.Row{Lower: math.Inf(-1), Upper: float64(int64(machines) * (capacity / unit))}
	for _, slot := range slots {
		if weight := load(slot) / unit; weight > 0 {
			row.Columns, row.Weights = append(row.Columns, int32(slot)), append(row.Weights, float64(weight))
		}
	}
	return row
}

// Violation is how far x is past a row, as a distance.
func Violation(row highs.Row, x []float64) float64 {
	excess, norm := -row.Upper, Tolerance
	for k, column := range row.Columns {
		excess += row.Weights[k] * x[column]
		norm += row.Weights[k] * row.Weights[k]
	}
	return excess / math.Sqrt(norm)
}

// Support lists the slots that x takes more of than least.
func Support(in *core.Instance, x []float64, least float64) []int {
	var slots []int
	for slot := range in.Slots {
		if x[slot] > least {
			slots = append(slots, slot)
		}
	}
	return slots
}

// AllSlots lists the index of each slot.
func AllSlots(in *core.Instance) []int { return Support(in, make([]float64, len(in.Slots)), -1) }

// MostBroken keeps so many of some rows, those that x is furthest past.
func MostBroken(rows []highs.Row, x []float64, count int) []highs.Row {
	if len(rows) > count {
		slices.SortStableFunc(rows, func(a, b highs.Row) int { return cmp.Compare(Violation(b, x), Violation(a, x)) })
	}
	return rows[:min(len(rows), count)]
}
