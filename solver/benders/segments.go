package benders

import (
	"cmp"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
)

// Rows (4): the slots that lie within a segment of time fit into it, on each lane.

func sortByDeadline(in *model.Model, slots []int) {
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(in.Slots[a].Deadline, in.Slots[b].Deadline) })
}

func releases(in *model.Model, slots []int) []int64 {
	times := make([]int64, len(slots))
	for i, slot := range slots {
		times[i] = in.Slots[slot].Release
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// byLane splits slots by their lanes, and keeps their order.
func byLane(in *model.Model, slots []int) [][]int {
	lanes := make([][]int, len(in.Lanes))
	for _, slot := range slots {
		if lane := in.Slots[slot].Lane; lane != model.None {
			lanes[lane] = append(lanes[lane], slot)
		}
	}
	return lanes
}

func segmentRow(in *model.Model, lane int, from, to int64) highs.Row {
	var inside []int
	for i, slot := range in.Slots {
		if slot.Lane == lane && from <= slot.Release && slot.Deadline <= to {
			inside = append(inside, i)
		}
	}
	return loadRow(inside, func(slot int) int64 { return in.Slots[slot].Duration }, in.Lanes[lane].Count, to-from, 1)
}

// segmentRows lists those that can bind.
func segmentRows(in *model.Model) []highs.Row {
	all := allSlots(in)
	sortByDeadline(in, all)
	var rows []highs.Row
	for lane, slots := range byLane(in, all) {
		for _, from := range releases(in, slots) {
			for _, to := range overloadedEnds(in, slots, from, in.Lanes[lane].Count) {
				rows = append(rows, segmentRow(in, lane, from, to))
			}
		}
	}
	return rows
}

// overloadedEnds lists the deadlines by which the slots from a release on could overload so many machines.
func overloadedEnds(in *model.Model, slots []int, from int64, machines int) []int64 {
	longest := make([]int64, len(in.Jobs))
	var load int64
	var ends []int64
	tight := false // or a later start gives the same row with less room
	for _, i := range slots {
		slot := in.Slots[i]
		if slot.Release < from {
			continue
		}
		if more := slot.Duration - longest[slot.Job]; more > 0 {
			longest[slot.Job], load = slot.Duration, load+more
		}
		tight = tight || slot.Release == from
		if tight && load > int64(machines)*(slot.Deadline-from) {
			ends = append(ends, slot.Deadline)
		}
	}
	return slices.Compact(ends)
}

// brokenSegments lists those that x breaks: for each lane and start the worst, up to rowsPerRound.
func brokenSegments(in *model.Model, x []float64) []highs.Row {
	all := support(in, x, tolerance)
	sortByDeadline(in, all)
	var rows []highs.Row
	for lane, slots := range byLane(in, all) {
		for _, from := range releases(in, slots) {
			var load, worst float64
			var to int64
			for _, i := range slots {
				if slot := in.Slots[i]; slot.Release >= from {
					load += x[i] * float64(slot.Duration) / float64(in.Lanes[lane].Count)
					if excess := load/float64(max(slot.Deadline-from, 1)) - 1; excess > worst {
						worst, to = excess, slot.Deadline
					}
				}
			}
			if worst <= tolerance {
				continue
			}
			if row := segmentRow(in, lane, from, to); violation(row, x) > tolerance {
				rows = append(rows, row)
				if len(rows) == rowsPerRound {
					return rows
				}
			}
		}
	}
	return rows
}
