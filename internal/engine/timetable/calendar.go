package timetable

import "prizecut/internal/core"

// A calendar finds the tasks that are open on a lane around some time.
type calendar struct {
	width int64
	cells [][][]offer // by lane and time
}

// An offer spans the slots that a task, or its pieces, have in one cell.
type offer struct {
	stretch
	shortest int64
	task     int
}

func newCalendar(p *plan) *calendar {
	in := p.in
	var open float64
	for _, slot := range in.Slots {
		open += float64(slot.Deadline - slot.Release)
	}
	count := int64(len(in.Slots)/len(in.Lanes)/2 + 1)
	c := &calendar{width: max(in.Span/count, int64(open/float64(tuning.cellsPerSlot*len(in.Slots)+1))) + 1, cells: make([][][]offer, len(in.Lanes))}
	for lane := range c.cells {
		c.cells[lane] = make([][]offer, in.Span/c.width+1)
	}
	for _, slot := range in.Slots {
		c.add(slot, p.whole(slot.Task))
	}
	return c
}

func (c *calendar) add(slot core.Slot, task int) {
	cells := c.around(slot.Lane, stretch{slot.Release, slot.Deadline})
	for k, cell := range cells {
		if last := len(cell) - 1; last >= 0 && cell[last].task == task {
			own := &cell[last]
			*own = offer{stretch{min(own.from, slot.Release), max(own.to, slot.Deadline)}, min(own.shortest, slot.Duration), task}
		} else {
			cells[k] = append(cell, offer{stretch{slot.Release, slot.Deadline}, slot.Duration, task})
		}
	}
}

// around returns the cells of a stretch of time.
func (c *calendar) around(lane int, s stretch) [][]offer {
	cells := c.cells[lane]
	clamp := func(time int64) int64 { return min(max(time/c.width, 0), int64(len(cells)-1)) }
	return cells[clamp(s.from) : clamp(s.to)+1]
}
