package sweep

import (
	"math"
	"slices"

	"prizecut/internal/core"
)

// forgone returns how much the board's cuts take off the relaxation's bound. That bound counts the λ
// of every task, but of tasks that cannot all run, one's λ goes uncollected.
func (s *Sweep) forgone() float64 {
	cuts := s.board.Cuts()
	if len(cuts) == 0 {
		return 0
	}
	narrowed, left := s.board.Narrowed(), slices.Clone(s.pricer.TaskPrices())
	var total float64
	for _, cut := range cuts {
		share := math.Inf(1)
		for _, slot := range cut {
			// A cut speaks of a task only if its slot holds all that is left of that task's.
			outside := func(other core.Slot) bool { return !slot.Holds(other) }
			if len(s.in.SlotsOf(slot.Task)) == 0 || slices.ContainsFunc(narrowed.SlotsOf(slot.Task), outside) {
				share = 0
			}
			share = min(share, left[slot.Task])
		}
		if share > 0 {
			for _, slot := range cut {
				left[slot.Task] -= share
			}
			total += share
		}
	}
	return total * (1 - 1e-9) // for rounding
}
