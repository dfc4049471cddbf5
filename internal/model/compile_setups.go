package model

import (
	"cmp"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// The tables of setups and trips of a lane, and what is known about them.

// newTables returns a lane with only a machine's setups and their costs.
func (c *compiler) newTables(m *machine) *Lane {
	l := &Lane{Setups: c.newTable(m, m.Setups, c.in.Setups), Costs: c.newTable(m, m.SetupCosts, c.in.SetupCosts)}
	if l.Costs != nil {
		costs := newTable(l.Costs.Size, len(l.Costs.dense))
		l.Costs.each(func(from, to int, cost int64) { costs.add(from, to, cost*c.parts) })
		l.Costs = costs
	}
	if rate := c.perUnit(c.in.SetupCost); rate > 0 && l.Setups != nil {
		l.Costs = cmp.Or(l.Costs, newTable(l.Setups.Size, len(l.Setups.dense)))
		l.Setups.each(func(from, to int, setup int64) {
			if setup < impossible {
				l.Costs.add(from, to, rate*setup)
			}
		})
	}
	return l
}

func (c *compiler) newTable(m *machine, byFamily problem.Changeovers, matrix [][]int64) (t *Table) {
	capped := func(number int64) int64 {
		if number > limit.Span {
			return impossible
		}
		return number
	}
	if !m.byFamily && matrix != nil {
		t = newTable(len(matrix), len(matrix)*len(matrix))
		for from, row := range matrix {
			for to, number := range row {
				if from != to {
					t.add(from, to, capped(number))
				}
			}
		}
	} else if byFamily != nil {
		entries := 0
		for _, row := range byFamily {
			entries += len(row)
		}
		t = newTable(len(c.families), entries)
		for name, from := range c.families {
			for other, number := range byFamily[name] {
				if to, known := c.families[other]; known {
					t.add(from, to, capped(number))
				}
			}
		}
	}
	return t
}

// addTrips gives a lane the times and costs of its ends, for a machine that is in some family.
func (c *compiler) addTrips(l *Lane, m *machine, at string) {
	cost := func(from, to string) int64 {
		if setup := m.Setups[from][to]; setup <= limit.Span {
			return m.SetupCosts[from][to]*c.parts + setup*c.perUnit(c.in.SetupCost)
		}
		return m.SetupCosts[from][to] * c.parts
	}
	idle := cost(at, m.To)
	l.Cost = m.Cost*c.parts + idle
	if l.Costs != nil {
		l.Enter, l.Leave = make([]int64, l.Costs.Size), make([]int64, l.Costs.Size)
		for family := 0; family < l.Costs.Size && l.From != None; family++ {
			l.Enter[family] = l.Costs.At(l.From, family)
		}
		for name, family := range c.families {
			if m.byFamily {
				l.Leave[family] = cost(name, m.To) - idle
			}
		}
		l.DearestArc = max(l.Costs.Largest, slices.Max(append(l.Leave, 0)))
	}
	if m.Setups != nil && m.From+m.To != "" {
		l.Out, l.Back = make([]int64, len(c.families)), make([]int64, len(c.families))
		for name, family := range c.families {
			l.Back[family] = min(m.Setups[name][m.To], limit.Span)
			if len(m.placed) == 0 {
				l.Out[family] = min(m.Setups[m.From][name], limit.Span)
			}
		}
	}
}

// classify finds out what the order of the runs asks on the lane at an index.
func (c *compiler) classify(lane int) {
	l := &c.Lanes[lane]
	var idle, aimed, trips bool
	var shortest []int64 // of each family's runs
	if l.Setups != nil {
		shortest = slices.Repeat([]int64{Never}, l.Setups.Size)
	}
	for i := 0; i < len(c.Slots) && (l.Setups != nil || l.Slew != nil); i++ {
		s := &c.Slots[i]
		if seat := s.On(lane); seat.Lane == lane && l.Setups != nil && seat.Family != None {
			shortest[seat.Family] = min(shortest[seat.Family], s.Own(s.Duration))
			aimed, trips = aimed || s.Pointing != nil, trips || seat.Entry > -Never || seat.Exit < Never
		} else if seat.Lane == lane {
			aimed, idle = aimed || s.Pointing != nil, true
		}
	}
	if !aimed {
		l.Slew = nil
	}
	if !idle {
		l.IdleTime = Never
	}
	if l.Setups != nil && l.Setups.Largest == 0 && !trips && l.IdleTime == Never {
		l.Setups = nil
	}
	rule := c.in.SetupRule
	if l.Setups != nil && rule != problem.NextAfterRelease {
		metric := (c.in.Replan == nil || !trips) && c.isMetric(l, shortest)
		l.Pairs, l.Far = metric || rule == problem.Pairs, !metric && rule == problem.Pairs
	}
	l.Idle = idle && l.Setups != nil
	l.Simple = l.Slew == nil && (l.Setups == nil || !idle && !l.Far && rule != problem.NextAfterRelease)
}

// isMetric reports whether no run is known to shorten a setup: setup[a][c] <= setup[a][b] + length[b] + setup[b][c].
// That includes the trips from and to the machine's ends.
func (c *compiler) isMetric(l *Lane, shortest []int64) bool {
	const affordable = 400 // families, for work that grows with their cube
	var used []int
	for family, length := range shortest {
		if length < Never {
			used = append(used, family)
		}
	}
	if len(used) == 0 || max(l.Setups.Largest, l.LongestTrip()) <= slices.Min(shortest) {
		return true
	}
	if len(used) > affordable || len(used)*len(used)*len(used)*len(c.Lanes) > 4*affordable*affordable*affordable ||
		l.Setups.dense == nil {
		return false
	}
	sources := used
	if l.From != None {
		sources = append(slices.Clip(used), l.From)
	}
	for _, a := range sources {
		direct := l.Setups.dense[a*l.Setups.Size:][:l.Setups.Size]
		for _, b := range used {
			via, onward := direct[b]+shortest[b], l.Setups.dense[b*l.Setups.Size:][:l.Setups.Size]
			for _, family := range used {
				if direct[family] > via+onward[family] {
					return false
				}
			}
			if l.Back != nil && (l.Back[a] > via+l.Back[b] || l.Back[a] == limit.Span) {
				return false
			}
		}
	}
	return true
}
