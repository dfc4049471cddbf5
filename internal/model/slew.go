package model

import (
	"math"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// A Slew gives the time between two runs with pointing. It computes in floats, and exactly only where
// that could matter.
//
// No pointing outruns its machine. So a later end never allows an earlier start, and a start that is allowed stays so
// when it is delayed.
type Slew struct {
	*problem.Slew
	Longest int64
	origin  int64
}

// Ready returns the earliest start of a slot from some time on, after another has ended.
func (s *Slew) Ready(a *Slot, end int64, b *Slot, from int64) int64 {
	if s.Allows(a, end, b, from) {
		return from
	}
	enough := end - a.Cooldown + s.Longest - b.Warmup
	return from + 1 + whole.Search(enough-from-1, func(k int64) bool { return s.Allows(a, end, b, from+1+k) })
}

// LatestEnd returns the latest end of a slot up to some time, before another starts.
func (s *Slew) LatestEnd(a *Slot, until int64, b *Slot, start int64) int64 {
	if s.Allows(a, until, b, start) {
		return until
	}
	enough := start + b.Warmup - s.Longest + a.Cooldown
	return until - 1 - whole.Search(until-enough-1, func(k int64) bool { return s.Allows(a, until-1-k, b, start) })
}

// Allows reports whether there is time to turn from the end of one slot to the start of another.
func (s *Slew) Allows(a *Slot, end int64, b *Slot, start int64) bool {
	end, start = end-a.Cooldown+s.origin, start+b.Warmup+s.origin
	if start-end >= s.Longest {
		return true
	}
	from, to := anglesAt(a.Pointing, end), anglesAt(b.Pointing, start)
	var turn, size float64
	for axis := range from {
		own := math.Abs(from[axis] - to[axis])
		if !s.Max {
			own += turn
		}
		turn, size = max(turn, own), size+math.Abs(from[axis])+math.Abs(to[axis])
	}
	noise := 1e-9 * (size + 1)
	low, high, gap := s.time(turn-noise), s.time(turn+noise), float64(start-end)
	if low == high && low == math.Floor(low) || math.Abs(gap-low) > 2*math.Abs(high-low)+1e-9*(low+1) {
		return gap >= low
	}
	return start-end >= s.Takes(a.Pointing, end, b.Pointing, start)
}

func anglesAt(p problem.Pointing, time int64) (angles [3]float64) {
	k := 0
	for k < len(p) && p[k].Time <= time {
		k++
	}
	a, b, share := &p[max(k-1, 0)], &p[min(k, len(p)-1)], 0.0
	if a != b {
		share = float64(time-a.Time) / float64(b.Time-a.Time)
	}
	for axis, angle := range a.Angles {
		angles[axis] = float64(angle) + share*float64(b.Angles[axis]-angle)
	}
	return angles
}

func (s *Slew) time(turn float64) float64 {
	k := 0
	for k < len(s.Times) && float64(s.Times[k].Turn) <= turn {
		k++
	}
	a, b := s.Times[max(k-1, 0)], s.Times[min(k, len(s.Times)-1)]
	if a.Time == b.Time {
		return float64(a.Time)
	}
	return float64(a.Time) + float64(b.Time-a.Time)*(turn-float64(a.Turn))/float64(b.Turn-a.Turn)
}
