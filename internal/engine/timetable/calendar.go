package timetable

import "prizecut/internal/core"

// A calendar finds the slots of a lane that are open around some time.
type calendar struct {
	width int64
	cells [][][]int32 // by lane and time
}

func newCalendar(in *core.Instance) *calendar {
	var open float64
	for _, slot := range in.Slots {
		open += float64(slot.Deadline - slot.Release)
	}
	count := int64(len(in.Slots)/len(in.Lanes)/2 + 1)
	c := &calendar{width: max(in.Span/count, int64(open/float64(tuning.cellsPerSlot*len(in.Slots)+1))) + 1, cells: make([][][]int32, len(in.Lanes))}
	for lane := range c.cells {
		c.cells[lane] = make([][]int32, in.Span/c.width+1)
	}
	for i, slot := range in.Slots {
		for cell := slot.Release / c.width; cell <= slot.Deadline/c.width; cell++ {
			c.cells[slot.Lane][cell] = append(c.cells[slot.Lane][cell], int32(i))
		}
	}
	return c
}

// around returns the cells of a stretch of time.
func (c *calendar) around(lane int, s stretch) [][]int32 {
	cells := c.cells[lane]
	clamp := func(time int64) int64 { return min(max(time/c.width, 0), int64(len(cells)-1)) }
	return cells[clamp(s.from) : clamp(s.to)+1]
}
