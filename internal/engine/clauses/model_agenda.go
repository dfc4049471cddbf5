package clauses

import (
	"container/heap"
	"slices"

	"prizecut/internal/core"
)

// An agenda holds the open choices, the one that has been in the most conflicts of late first.
type agenda struct {
	*model
	heap     []int32   // quantities
	places   []int32   // for each quantity, its place there; absent, or never if it is no choice
	activity []float64 // for each quantity
	likely   []bool    // likewise, what to try first
	bump     float64
}

const absent, never = -1, -2

func newAgenda(m *model) *agenda {
	count := len(m.lengths)
	a := &agenda{model: m, places: slices.Repeat([]int32{never}, count), activity: make([]float64, count), likely: make([]bool, count), bump: 1}
	for k, choice := range m.choices { // at first in the order in which they were made, which begins with the runs
		a.activity[choice.quantity()] = 1 / float64(k+2)
		heap.Push(a, int32(choice.quantity()))
	}
	for _, r := range m.runs {
		a.likely[r.present.quantity()] = true
	}
	return a
}

func (a *agenda) Len() int           { return len(a.heap) }
func (a *agenda) Less(i, j int) bool { return a.activity[a.heap[i]] > a.activity[a.heap[j]] }

func (a *agenda) Swap(i, j int) {
	a.heap[i], a.heap[j] = a.heap[j], a.heap[i]
	a.places[a.heap[i]], a.places[a.heap[j]], a.work = int32(i), int32(j), a.work+8
}

func (a *agenda) Push(quantity any) {
	a.places[quantity.(int32)], a.heap = int32(len(a.heap)), append(a.heap, quantity.(int32))
}

func (a *agenda) Pop() any {
	last := a.heap[len(a.heap)-1]
	a.heap, a.places[last] = a.heap[:len(a.heap)-1], absent
	return last
}

func (a *agenda) next() (fact, bool) {
	for len(a.heap) > 0 {
		k := heap.Pop(a).(int32)
		if f := (fact{variable(2 * k), 1}); a.open(f) && a.likely[k] {
			return f, true
		} else if a.open(f) {
			return a.not(f), true
		}
	}
	return fact{}, false
}

// free puts back a choice that is about to be open again, and remembers how it was.
func (a *agenda) free(v variable) {
	k := v.quantity()
	if a.likely[k] = v&1 == 0; a.places[k] == absent {
		heap.Push(a, int32(k))
	}
}

func (a *agenda) involve(v variable) {
	k := v.quantity()
	if a.activity[k] += a.bump; a.places[k] >= 0 {
		heap.Fix(a, int(a.places[k]))
	}
}

func (a *agenda) fade() {
	if a.bump /= tuning.decay; a.bump > 1e100 {
		for k := range a.activity {
			a.activity[k] /= a.bump
		}
		a.bump = 1
	}
}

// imitate makes the runs of a schedule, and their order, the likely choices.
func (a *agenda) imitate(schedule core.Schedule) {
	places := make([]int, len(a.runs))
	for slot, chosen := range a.chosen {
		a.likely[chosen.quantity()], a.likely[a.runOf(slot).present.quantity()] = false, false
	}
	for k, p := range schedule {
		a.likely[a.chosen[p.Slot].quantity()], a.likely[a.runs[p.Task].present.quantity()], places[p.Task] = true, true, k+1
	}
	for pair, f := range a.ahead {
		if first, second := places[pair[0]], places[pair[1]]; first > 0 && second > 0 {
			a.likely[f.quantity()] = first < second
		}
	}
	a.work += 20 * int64(len(a.ahead)+len(a.chosen))
}
