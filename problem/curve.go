package problem

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/whole"
)

// A Curve gives a prize by the time of a start: linear between its points, level beyond them, and rounded down.
type Curve []Point

// A Point is one of a curve.
type Point struct{ Start, Prize int64 }

// At returns the prize of a start. The curve must have a point.
func (c Curve) At(start int64) int64 {
	k := sort.Search(len(c), func(k int) bool { return c[k].Start > start })
	if k == 0 || k == len(c) {
		return c[max(k-1, 0)].Prize
	}
	a, b := c[k-1], c[k]
	return a.Prize + whole.FloorDiv((b.Prize-a.Prize)*(start-a.Start), b.Start-a.Start)
}

// Between returns the least and the most that the starts from first to last earn.
func (c Curve) Between(first, last int64) (least, most int64) {
	least, most = min(c.At(first), c.At(last)), max(c.At(first), c.At(last))
	for k := sort.Search(len(c), func(k int) bool { return c[k].Start > first }); k < len(c) && c[k].Start < last; k++ {
		least, most = min(least, c[k].Prize), max(most, c[k].Prize)
	}
	return least, most
}

// CurveIn returns that of the window at an index, or nil if its prize is constant.
func (t *Task) CurveIn(window int) Curve {
	if own := t.TermsIn(window).Curve; own != nil || t.Mode(window).Prize != nil {
		return own
	}
	return t.Curve
}

// allCurves yields the task's, and those of its windows.
func (t *Task) allCurves(yield func(Curve) bool) {
	more := t.Curve == nil || yield(t.Curve)
	for k := 0; k < len(t.Modes) && more; k++ {
		more = t.TermsIn(k).Curve == nil || yield(t.TermsIn(k).Curve)
	}
}

func (c Curve) fault(units Units) string {
	if len(c) == 0 || len(c) > limit.Points {
		return "a curve of prizes must have from 1 point to the limit of 1,000"
	} else if slices.ContainsFunc(c, func(p Point) bool { return p.Start > limit.Time || p.Start < -limit.Time }) {
		return "a time of a curve is past the limit of 4*10^18 time units from zero"
	}
	for k := 1; k < len(c); k++ {
		if c[k].Start <= c[k-1].Start {
			return fmt.Sprintf("the times of a curve must rise, but %s follows %s", units.Time(c[k].Start),
				units.Time(c[k-1].Start))
		}
	}
	return ""
}

// size returns the largest prize of the curve, whatever its sign, and the time from its first point to its last.
func (c Curve) size() (prize, length float64) {
	for _, p := range c {
		prize = max(prize, math.Abs(float64(p.Prize)))
	}
	return prize, float64(c[len(c)-1].Start - c[0].Start)
}
