package model

import (
	"cmp"
	"slices"
)

// What two slots ask of each other.

// Lag returns the least time from the end of one slot to the start of a later one, and whether they need an order. On
// a lane of several machines they need one only if they are together on one. It counts setups that bind all pairs.
func (m *Model) Lag(a, b *Slot, together bool) (lag int64, ordered bool) {
	lag = -Never
	for k := range a.Holds {
		for _, other := range b.Holds {
			if own := &a.Holds[k]; own.Resource == other.Resource && m.exclude(a, own, b, &other) {
				lag, ordered = max(lag, own.After+other.Before), true
			}
		}
	}
	for k := -1; k < len(a.With) && a.Lane != None; k++ {
		from := &a.Seat
		if k >= 0 {
			from = &a.With[k]
		}
		l, to := &m.Lanes[from.Lane], b.On(from.Lane)
		if to.Lane != from.Lane || l.Count > 1 && !together {
			continue
		}
		lag, ordered = max(lag, 0), true
		if l.Pairs {
			lag = max(lag, l.Gap(a, from, b, to))
		}
	}
	return lag, ordered
}

// exclude reports whether the holds of one resource by two slots put those in an order. Two runs without length may
// hold a capacity in another order than the one in which they run.
func (m *Model) exclude(a *Slot, own *Hold, b *Slot, other *Hold) bool {
	r := &m.Resources[own.Resource]
	return r.Unary || own.Amount+other.Amount > r.Capacity && max(a.Own(a.Duration), b.Own(b.Duration)) > 0 &&
		min(own.Before+a.Duration+own.After, other.Before+b.Duration+other.After) > 0
}

// Reach returns an open time after a slot's end from which it asks nothing of any other, links aside.
func (m *Model) Reach(s *Slot) (reach int64) {
	for _, h := range s.Holds {
		reach = max(reach, h.After+m.lead)
	}
	for seat := range s.Seats {
		if setups := m.Lanes[seat.Lane].Setups; setups != nil {
			reach = max(reach, setups.Largest)
		}
	}
	return reach
}

// CanPrecede reports whether one slot can run before another, or beside it.
func (m *Model) CanPrecede(a, b *Slot) bool {
	lag, ordered := m.Lag(a, b, false)
	return !ordered || a.Release+a.Duration+lag <= b.Latest
}

// Conflict reports whether no plan holds both of two different slots.
func (m *Model) Conflict(a, b *Slot) bool {
	if a.Job == b.Job || !m.CanPrecede(a, b) && !m.CanPrecede(b, a) {
		return true
	}
	return slices.ContainsFunc(m.Jobs[a.Job].Links, func(k int) bool {
		l, from, to := &m.Links[k], a, b
		if l.To == a.Job {
			from, to = b, a
		}
		return l.Other(a.Job) == b.Job &&
			(from.Release+from.Duration+l.Min > to.Latest || l.Unless == None && to.Release-from.Deadline > l.Max)
	})
}

// SortBySlack puts the slots with the most room to move first.
func (m *Model) SortBySlack(slots []int) {
	slack := func(slot int) int64 { return m.Slots[slot].Latest - m.Slots[slot].Release }
	slices.SortStableFunc(slots, func(a, b int) int { return cmp.Compare(slack(b), slack(a)) })
}

// Pooled reports for each lane whether it has several machines, and nothing asks which of them a run takes.
func (m *Model) Pooled() []bool {
	pools := make([]bool, len(m.Lanes))
	for lane := range m.Lanes {
		l := &m.Lanes[lane]
		pools[lane] = l.Count > 1 && !l.Ordered() && !l.Whole()
	}
	for i := range m.Slots {
		s := &m.Slots[i]
		job, local := &m.Jobs[s.Job], slices.ContainsFunc(s.Terms, func(t Term) bool { return t.Local })
		if s.Lane != None && s.Open() && (local || s.Duration == 0 || job.Machine != None || job.Team != None) {
			pools[s.Lane] = false
		}
	}
	return pools
}

// AssignMachines gives each run that has a lane but no machine one that is free. The plan must be in order of start.
func (m *Model) AssignMachines(plan Plan) {
	freed := slices.Repeat([]int64{-Never}, len(m.Machines))
	for k, r := range plan {
		if lane := m.Slots[r.Slot].Lane; lane != None && r.Machine == None {
			own := freed[m.Lanes[lane].First:][:m.Lanes[lane].Count]
			free := max(slices.IndexFunc(own, func(end int64) bool { return end <= r.Start }), 0)
			plan[k].Machine, own[free] = m.Lanes[lane].First+free, r.End()
		}
	}
}

// Mirror returns the slots, setups and holds with time running backward. The model must have no other rules of time.
func (m *Model) Mirror() *Model {
	mirror := m.Clone()
	first := m.Begins()
	for i := range mirror.Slots {
		s := &mirror.Slots[i]
		s.Release, s.Deadline = first+m.Span-s.Deadline, first+m.Span-s.Release
		s.Latest, s.Warmup, s.Cooldown, s.Paused = s.Deadline-s.Duration, s.Cooldown, s.Warmup, -s.Paused
		s.Holds = slices.Clone(s.Holds)
		for k, h := range s.Holds {
			s.Holds[k].Before, s.Holds[k].After = h.After, h.Before
		}
	}
	mirror.Lanes = slices.Clone(m.Lanes)
	for lane, l := range m.Lanes {
		if l.Setups != nil {
			mirror.Lanes[lane].Setups = newTable(l.Setups.Size, len(l.Setups.dense))
			l.Setups.each(func(from, to int, setup int64) { mirror.Lanes[lane].Setups.add(to, from, setup) })
		}
	}
	return mirror
}

// Begins returns the first release of any slot.
func (m *Model) Begins() int64 {
	first := m.Span
	for i := range m.Slots {
		first = min(first, m.Slots[i].Release)
	}
	return first
}
