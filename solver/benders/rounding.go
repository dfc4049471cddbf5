package benders

import (
	"maps"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
)

// roundedSegments lists rows that every integer point of the master keeps, but its relaxation does
// not. They leave the optimum as it is, and spare most of the branching among equally long tasks.
// The model must have one machine.
func roundedSegments(in *model.Model) []highs.Row {
	var rows []highs.Row
	for _, row := range segmentRows(in) {
		byTask := map[int]float64{}
		even := true // all slots of a task are equally long
		for k, slot := range row.Columns {
			length, known := byTask[in.Slots[slot].Job]
			byTask[in.Slots[slot].Job], even = row.Weights[k], even && (!known || length == row.Weights[k])
		}
		if even {
			rows = append(rows, rounded(row, slices.Sorted(maps.Values(byTask)))...)
		}
	}
	return rows
}

// rounded takes a row (4) and the rising lengths of its tasks. Its first row bounds the count of
// tasks. Its second takes off each length as much as any smaller count leaves to spare.
func rounded(row highs.Row, lengths []float64) []highs.Row {
	count := 0
	for load := 0.0; count < len(lengths) && load+lengths[count] <= row.Upper; count++ {
		load += lengths[count]
	}
	if count == len(lengths) {
		return nil
	}
	spare, room := lengths[0], row.Upper
	for fewer := range count {
		spare = min(spare, math.Floor(room/float64(count-fewer)))
		room -= lengths[len(lengths)-1-fewer]
	}
	counted, shortened := row, row
	counted.Weights, counted.Upper = slices.Repeat([]float64{1}, len(row.Columns)), float64(count)
	if spare <= 0 {
		return []highs.Row{counted}
	}
	shortened.Weights, shortened.Upper = nil, row.Upper-float64(count)*spare
	for _, length := range row.Weights {
		shortened.Weights = append(shortened.Weights, length-spare)
	}
	return []highs.Row{counted, shortened}
}
