package benders

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/highs"
)

// The master has a column for each slot, which is the paper's x, and after those one for each
// task, which is 1 when the task is left out. Every weight and bound of a row is an integer.

// tolerance is how far from a row or an integer a value must be to count as off it.
const tolerance = 1e-6

// columns returns the prize and the upper bound of each column.
func columns(in *core.Instance) (prizes, upper []float64) {
	for slot := range in.Slots {
		prizes, upper = append(prizes, float64(in.TaskOf(slot).Prize)), append(upper, 1)
	}
	for _, task := range in.Tasks {
		prizes, upper = append(prizes, 0), append(upper, 1)
		if task.Required {
			upper[len(upper)-1] = 0
		}
	}
	return prizes, upper
}

// taskRows are rows (2).
func taskRows(in *core.Instance) []highs.Row {
	rows := make([]highs.Row, len(in.Tasks))
	for i, task := range in.Tasks {
		members := []int{len(in.Slots) + i}
		for slot := task.First; slot < task.End; slot++ {
			members = append(members, slot)
		}
		rows[i] = atMost(1, members)
		rows[i].Lower = 1
	}
	return rows
}

// cutRow is a row (3).
func cutRow(cut []int) highs.Row { return atMost(len(cut)-1, cut) }

func atMost(count int, members []int) highs.Row {
	row := highs.Row{Lower: math.Inf(-1), Upper: float64(count), Weights: slices.Repeat([]float64{1}, len(members))}
	for _, column := range members {
		row.Columns = append(row.Columns, int32(column))
	}
	return row
}

// loadRow keeps the sum of the slots' loads, each divided by unit and rounded down, within the
// capacity, likewise divided. Integer points that keep the plain row keep this one.
func loadRow(slots []int, load func(slot int) int64, capacity, unit int64) highs.Row {
	unit = max(unit, 1+capacity>>20) // HiGHS is unreliable on larger weights
	row := highs.Row{Lower: math.Inf(-1), Upper: float64(capacity / unit)}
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
func support(in *core.Instance, x []float64, least float64) []int {
	var slots []int
	for slot := range in.Slots {
		if x[slot] > least {
			slots = append(slots, slot)
		}
	}
	return slots
}

func allSlots(in *core.Instance) []int { return support(in, make([]float64, len(in.Slots)), -1) }

func sortByDeadline(in *core.Instance, slots []int) {
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(in.Slots[a].Deadline, in.Slots[b].Deadline) })
}

func releases(in *core.Instance, slots []int) []int64 {
	times := make([]int64, len(slots))
	for i, slot := range slots {
		times[i] = in.Slots[slot].Release
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// segmentRow is the row (4) of a segment of time.
func segmentRow(in *core.Instance, from, to int64) highs.Row {
	var inside []int
	for i, slot := range in.Slots {
		if from <= slot.Release && slot.Deadline <= to {
			inside = append(inside, i)
		}
	}
	return loadRow(inside, func(slot int) int64 { return in.TaskOf(slot).Duration }, to-from, 1)
}

// segmentRows lists the rows (4) that can bind.
func segmentRows(in *core.Instance) []highs.Row {
	slots := allSlots(in)
	sortByDeadline(in, slots)
	var rows []highs.Row
	for _, from := range releases(in, slots) {
		counted := make([]bool, len(in.Tasks))
		var load int64
		var ends []int64
		tight := false // or a later start gives the same row with less room
		for _, i := range slots {
			slot := in.Slots[i]
			if slot.Release < from {
				continue
			}
			if !counted[slot.Task] {
				counted[slot.Task], load = true, load+in.TaskOf(i).Duration
			}
			if tight = tight || slot.Release == from; tight && load > slot.Deadline-from {
				ends = append(ends, slot.Deadline)
			}
		}
		for _, to := range slices.Compact(ends) {
			rows = append(rows, segmentRow(in, from, to))
		}
	}
	return rows
}

// brokenSegments lists rows (4) that x breaks: for each start the worst, up to rowsPerRound.
func brokenSegments(in *core.Instance, x []float64) []highs.Row {
	slots := support(in, x, tolerance)
	sortByDeadline(in, slots)
	var rows []highs.Row
	for _, from := range releases(in, slots) {
		var load, worst float64
		var to int64
		for _, i := range slots {
			if slot := in.Slots[i]; slot.Release >= from {
				load += x[i] * float64(in.TaskOf(i).Duration)
				if excess := load/float64(max(slot.Deadline-from, 1)) - 1; excess > worst {
					worst, to = excess, slot.Deadline
				}
			}
		}
		if worst <= tolerance {
			continue
		}
		if row := segmentRow(in, from, to); violation(row, x) > tolerance {
			if rows = append(rows, row); len(rows) == rowsPerRound {
				break
			}
		}
	}
	return rows
}
