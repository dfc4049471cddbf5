package improve

import (
	"slices"

	"prizecut/internal/core"
)

// Tolls keep a task out of a crowded time if its window reaches a quieter one. Moving it there gains no
// prize until another takes its place, so a search would not do that of itself.
type tolls struct {
	size  int64     // of a cell of time
	rates []float64 // what a unit of time earns in each cell, where the mean task pays 1; nil for no tolls
	least []float64 // for each task, the lowest rate in its window
}

const (
	tollCells, tollRounds = 64, 300
	tollWeight, tollTaste = 1.5, 0.3  // beside a setup: in a plan, and of that in the choice of an opening
	firstPace, slowing    = 0.1, 0.98 // of the rates, as parts of the mean yield
)

// tollWork is the most that finding tolls takes.
func tollWork(in *core.Instance) int64 { return tollRounds * tollCells * int64(len(in.Tasks)) }

// suitsTolls reports whether tasks compete for the time of one machine with a matrix alone, each in one window.
func suitsTolls(in *core.Instance) bool {
	return in.Plain() && in.HasMatrix() && in.Resources == 0 && len(in.Slots) == len(in.Tasks) && !in.Impossible()
}

// newTolls finds the rates by subgradient steps. Each task that can pay takes its duration and a setup from
// the cheapest cell of its window, which raises the rate there, and all rates ebb in turn.
func newTolls(in *core.Instance, setup float64) tolls {
	t := tolls{size: in.Span/tollCells + 1, rates: make([]float64, tollCells), least: make([]float64, len(in.Tasks))}
	_, most := in.PrizeRange()
	pace := firstPace * float64(most) / float64(in.Span+1) / float64(t.size)
	for range tollRounds {
		for _, slot := range in.Slots {
			cells := t.rates[t.cell(slot.Release, slot.Duration) : t.cell(slot.Latest(), slot.Duration)+1]
			least, load := slices.Min(cells), float64(slot.Duration)+setup
			if t.least[slot.Task] = least; float64(slot.Prize) > least*load || in.Tasks[slot.Task].Required {
				cells[slices.Index(cells, least)] += pace * load
			}
		}
		for c := range t.rates {
			t.rates[c] = max(t.rates[c]-pace*float64(t.size), 0)
		}
		pace *= slowing
	}
	return t.normalised()
}

// normalised counts in the mean of the least rates, but in no less than half the highest.
func (t tolls) normalised() tolls {
	var mean float64
	for _, rate := range t.least {
		mean += rate / float64(len(t.least))
	}
	unit := max(mean, slices.Max(t.rates)/2)
	if unit == 0 {
		return t
	}
	for _, rates := range [][]float64{t.rates, t.least} {
		for k := range rates {
			rates[k] /= unit
		}
	}
	return t
}

func (t *tolls) cell(start, duration int64) int64 { return (start + duration/2) / t.size }

// of returns the time that a task wastes by a start in a dearer cell than it need take.
func (t *tolls) of(task int32, start, duration int64) float64 {
	if t.rates == nil {
		return 0
	}
	return tollWeight * max(t.rates[t.cell(start, duration)]-t.least[task], 0) * float64(duration)
}
