package benders

import (
	"cmp"
	"slices"

	"prizecut/internal/bound/linear"
	"prizecut/internal/core"
	"prizecut/internal/native/highs"
)

// Rows (4): the slots that lie within a segment of time fit into it, on each lane.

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

// byLane splits slots by their lanes, and keeps their order.
func byLane(in *core.Instance, slots []int) [][]int {
	lanes := make([][]int, len(in.Lanes))
	for _, slot := range slots {
		lanes[in.Slots[slot].Lane] = append(lanes[in.Slots[slot].Lane], slot)
	}
	return lanes
}

func segmentRow(in *core.Instance, lane int, from, to int64) highs.Row {
	var inside []int
	for i, slot := range in.Slots {
		if slot.Lane == lane && from <= slot.Release && slot.Deadline <= to {
			inside = append(inside, i)
		}
	}
	return linear.LoadRow(inside, func(slot int) int64 { return in.Slots[slot].Duration }, in.Lanes[lane].Count, to-from, 1)
}

// segmentRows lists those that can bind.
func segmentRows(in *core.Instance) []highs.Row {
	all := linear.AllSlots(in)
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
func overloadedEnds(in *core.Instance, slots []int, from int64, machines int) []int64 {
	longest := make([]int64, len(in.Tasks))
	var load int64
	var ends []int64
	tight := false // or a later start gives the same row with less room
	for _, i := range slots {
		slot := in.Slots[i]
		if slot.Release < from {
			continue
		}
		if more := slot.Duration - longest[slot.Task]; more > 0 {
			longest[slot.Task], load = slot.Duration, load+more
		}
		if tight = tight || slot.Release == from; tight && load > int64(machines)*(slot.Deadline-from) {
			ends = append(ends, slot.Deadline)
		}
	}
	return slices.Compact(ends)
}

// brokenSegments lists those that x breaks: for each lane and start the worst, up to rowsPerRound.
func brokenSegments(in *core.Instance, x []float64) []highs.Row {
	all := linear.Support(in, x, linear.Tolerance)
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
			if worst <= linear.Tolerance {
				continue
			}
			if row := segmentRow(in, lane, from, to); linear.Violation(row, x) > linear.Tolerance {
				if rows = append(rows, row); len(rows) == linear.RowsPerRound {
					return rows
				}
			}
		}
	}
	return rows
}
