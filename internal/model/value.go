package model

import (
	"math"
	"slices"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// Value returns what a run of the slot earns.
func (s *Slot) Value(start, length int64) int64 {
	value := s.Prize + s.Rate*(length-s.Duration) - s.Fine*max(start+length-s.Due, 0)
	if s.Curve != nil {
		value += s.Curve.At(start)
	}
	return value
}

// Varies reports whether the value of a run depends on its time.
func (s *Slot) Varies() bool { return s.Fine > 0 || s.Curve != nil }

// Range returns no more than the least, and no less than the most, that a run of an open slot earns.
func (s *Slot) Range() (least, most int64) {
	least = s.Prize + min(s.Rate*s.Extra, 0) - s.Fine*max(s.Deadline-s.Due, 0)
	most = s.Prize + max(s.Rate*s.Extra, 0) - s.Fine*max(s.Release+s.Duration-s.Due, 0)
	if s.Curve != nil {
		low, high := s.Curve.Between(s.Release, s.Latest)
		least, most = least+low, most+high
	}
	return least, most
}

// A Curve is a part of a slot's value that depends on its start.
type Curve struct {
	points problem.Curve
	shift  int64 // from a start here to one of the points
	scale  int64
}

// NewCurve returns the one through some points.
func NewCurve(points problem.Curve) *Curve { return &Curve{points: points, scale: 1} }

// At returns the value of a start.
func (c *Curve) At(start int64) int64 { return c.points.At(start+c.shift) * c.scale }

// Between returns the least and the most that the starts from first to last earn.
func (c *Curve) Between(first, last int64) (least, most int64) {
	least, most = c.points.Between(first+c.shift, last+c.shift)
	return least * c.scale, most * c.scale
}

// FirstWorth returns the first start from first to last that earns at least some value, or last+1.
func (c *Curve) FirstWorth(first, last, value int64) int64 {
	return first + whole.Search(last-first+1, func(k int64) bool {
		_, most := c.Between(first, first+k)
		return most >= value
	})
}

// LastWorth returns the last start from first to last that earns at least some value, or first-1.
func (c *Curve) LastWorth(first, last, value int64) int64 {
	return last - whole.Search(last-first+1, func(k int64) bool {
		_, most := c.Between(last-k, last)
		return most >= value
	})
}

// Valleys returns the starts at which the curve turns from falling to rising, or the last of each level bottom.
func (c *Curve) Valleys() (starts []int64) {
	falls := false
	for k := 1; k < len(c.points); k++ {
		change := c.points[k].Prize - c.points[k-1].Prize
		if falls && change > 0 {
			starts = append(starts, c.points[k-1].Start-c.shift)
		}
		falls = change < 0 || falls && change == 0
	}
	return starts
}

// Peak returns the first of the best starts from first to last.
func (c *Curve) Peak(first, last int64) int64 {
	_, most := c.Between(first, last)
	return c.FirstWorth(first, last, most)
}

// ValueRange returns no more than any plan earns, and no less.
func (m *Model) ValueRange() (least, most int64) {
	least, most = m.Base, m.Base
	worst := make([]int64, len(m.Rows))
	for j := range m.Jobs {
		low, high := int64(0), int64(0)
		if m.Jobs[j].Required && m.CanRun(j) {
			high = -Never
		}
		for _, s := range m.OpenSlots(j) {
			own, best := s.Range()
			for seat := range s.Seats {
				own -= m.Lanes[seat.Lane].DearestArc
			}
			low, high = min(low, own), max(high, best)
		}
		least, most = least+low, most+high
	}
	m.eachTermRange(func(row int, _, high int64) { worst[row] += high })
	for k := range m.Rows {
		least -= m.Rows[k].Rate * m.Rows[k].Over(worst[k])
	}
	for _, l := range m.Lanes {
		worst, best := l.Cost+2*l.DearestArc, int64(0)
		for _, cost := range l.Leave {
			best = min(best, l.Cost+cost)
		}
		for _, span := range l.Spans {
			worst += span.Rate * (m.Span + 2*l.LongestTrip() - min(l.Left, 0))
		}
		least, most = least-int64(l.Count)*worst, most-int64(l.Count)*best
	}
	return least, most
}

// eachTermRange visits each row of each job, with the least and the most that the job can add to it.
func (m *Model) eachTermRange(visit func(row int, low, high int64)) {
	low, high, seen := make([]int64, len(m.Rows)), make([]int64, len(m.Rows)), make([]bool, len(m.Rows))
	var rows []int
	for j := 0; j < len(m.Jobs) && len(m.Rows) > 0; j++ {
		for _, s := range m.OpenSlots(j) {
			for _, t := range s.Terms {
				if !seen[t.Index] {
					seen[t.Index], low[t.Index], high[t.Index], rows = true, 0, 0, append(rows, t.Index)
				}
				low[t.Index] = min(low[t.Index], t.Weight, t.At(s.Extra))
				high[t.Index] = max(high[t.Index], t.Weight, t.At(s.Extra))
			}
		}
		for _, row := range rows {
			seen[row] = false
			for copy := range m.Rows[row].Copies {
				visit(row+copy, low[row], high[row])
			}
		}
		rows = rows[:0]
	}
}

// Floor returns the highest value up to a bound that a best plan can have.
func (m *Model) Floor(bound float64) int64 {
	return m.FloorOf(int64(math.Floor(min(max(bound, -float64(Never)), float64(Never)))))
}

// FloorOf is Floor for a whole bound.
func (m *Model) FloorOf(bound int64) int64 { return m.Above(bound) - m.Unit }

// Above returns the least value above some other that a best plan can have.
func (m *Model) Above(value int64) int64 {
	return m.Base + (whole.FloorDiv(value-m.Base, m.Unit)+1)*m.Unit
}

// Prize returns a value in the instance's unit.
func (m *Model) Prize(value int64) int64 { return whole.FloorDiv(value, m.parts) }

// measure sets Span, Regular, Grain, Lattice and Unit.
func (m *Model) measure() {
	var grain, ends, unit, slopes int64
	divide := func(into *int64, numbers ...int64) {
		for _, n := range numbers {
			if *into != 1 && max(n, -n) < Never/2 {
				*into = whole.GCD(*into, n)
			}
		}
	}
	m.Span, m.Regular = 0, true
	// Under bounds on differences of times and a piecewise linear value, some best plan has only sums
	// of the data as times.
	differences := true
	sloped := func(t Term) bool { return t.Slope != 0 }
	for _, s := range m.AllOpen {
		m.Span, m.Regular = max(m.Span, s.Deadline), m.Regular && s.Extra == 0 && s.Curve == nil
		differences = differences && s.Curve == nil && (s.Extra == 0 || !slices.ContainsFunc(s.Terms, sloped))
		divide(&grain, s.Release, s.Duration, s.Warmup, s.Cooldown, s.Due)
		divide(&ends, s.Latest, s.Deadline, s.Extra)
		divide(&unit, s.Prize)
		divide(&slopes, s.Fine, s.Rate)
		for seat := range s.Seats {
			divide(&grain, seat.Paused, seat.Entry, seat.SetupFrom)
			divide(&ends, seat.Exit)
			differences = differences && (s.Extra == 0 || !slices.ContainsFunc(seat.Changes, sloped))
		}
		for _, h := range s.Holds {
			divide(&grain, h.Before, h.After)
			m.lead = max(m.lead, h.Before)
		}
		for _, t := range s.Terms {
			divide(&unit, m.Rows[t.Index].Rate*t.Weight)
			divide(&slopes, m.Rows[t.Index].Rate*t.Slope)
		}
		for k := 0; s.Curve != nil && k < len(s.Curve.points); k++ {
			divide(&grain, s.Curve.points[k].Start-s.Curve.shift)
			divide(&unit, s.Curve.scale)
		}
	}
	for _, l := range m.Links {
		divide(&grain, l.Min, l.Max)
	}
	for _, r := range m.Resources {
		for _, level := range r.Levels {
			divide(&grain, level.Time)
		}
	}
	for _, r := range m.Rows {
		divide(&unit, r.Rate*r.Max)
	}
	for _, l := range m.Lanes {
		divide(&grain, l.Setups.divisor())
		divide(&unit, l.Costs.divisor(), l.Cost)
		divide(&unit, l.Enter...)
		divide(&unit, l.Leave...)
		for _, span := range l.Spans {
			divide(&slopes, span.Rate)
		}
		m.Regular, differences = m.Regular && len(l.Spans) == 0, differences && len(l.Spans) == 0
		if l.Slew != nil || l.Drains() {
			grain, m.Regular = 1, false
		}
	}
	if !m.Regular {
		divide(&grain, ends)
	}
	if differences {
		slopes *= max(grain, 1)
	}
	divide(&unit, slopes)
	m.Grain, m.Unit, m.Lattice = max(grain, 1), max(unit, 1), 1
	if differences {
		m.Lattice = m.Grain
	}
}

// Idle returns what a plan without runs would be worth, and whether some plan can keep each hard row.
func (m *Model) Idle() (value int64, possible bool) {
	least := make([]int64, len(m.Rows))
	m.eachTermRange(func(row int, low, _ int64) { least[row] += low })
	value, possible = m.Base, true
	for k := range m.Rows {
		row := &m.Rows[k]
		value, possible = value-row.Rate*row.Over(0), possible && (row.Rate > 0 || least[k] <= row.Max)
	}
	for lane := range m.Lanes {
		leaves, returns := m.Away(nil, None, lane)
		cost, _ := m.Lanes[lane].Overtime(returns - leaves)
		value -= cost * int64(m.Lanes[lane].Count)
	}
	return value, possible
}
