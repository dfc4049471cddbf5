package lagrange

import "prizecut/internal/core"

// A span is the first and last start of a slot that some good path uses.
type span struct{ first, last int64 }

var noSpan = span{1 << 62, -1}

func (s *span) cover(first, last int64) { *s = span{min(s.first, first), max(s.last, last)} }

// cutDown cuts each slot down to its span, but for the tasks that a relaxation leaves out.
func cutDown(in *core.Instance, used []span, leftOut func(task int) bool) *core.Instance {
	return in.WithSlots(func(i int) core.Slot {
		slot := in.Slots[i]
		if !leftOut(slot.Task) {
			slot.Release = max(slot.Release, used[i].first)
			slot.Deadline = min(slot.Deadline, used[i].last+in.TaskOf(i).Duration)
		}
		return slot
	})
}
