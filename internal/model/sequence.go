package model

// What the order of a machine's runs asks of their times, and what it costs.

// A Chain holds runs that each know the one before them on their machine, or None.
type Chain struct {
	Runs []Run
	Prev []int32
}

// Gap returns the least time from the end of one slot to the start of the next on a lane.
func (l *Lane) Gap(a *Slot, from *Seat, b *Slot, to *Seat) int64 {
	if l.Setups == nil || from.Family == None || to.Family == None {
		return 0
	}
	return max(l.Setups.At(from.Family, to.Family)+to.Paused-from.Paused-a.Cooldown-b.Warmup, 0)
}

// Ready returns the earliest start of a slot from some time on, on a machine of a lane whose last run
// is given, or None.
func (m *Model) Ready(c *Chain, last int32, lane int, s *Slot, from int64) int64 {
	l, seat := &m.Lanes[lane], s.On(lane)
	if last != None {
		from = max(from, c.Runs[last].End())
	}
	if l.Setups != nil && seat.Family != None {
		from = m.AfterSetups(c, last, lane, s, from)
	}
	if l.Slew == nil || s.Pointing == nil {
		return from
	}
	for node := last; node != None; node = c.Prev[node] {
		if earlier := &m.Slots[c.Runs[node].Slot]; earlier.Pointing != nil {
			return l.Slew.Ready(earlier, c.Runs[node].End(), s, from)
		}
	}
	return max(from, seat.FirstAim)
}

// AfterSetups is the part of Ready that comes from setups. It counts in open time. A setup that begins at t, and is
// paused by runs without a family for idle, lets the run's own start be t + idle + setup.
func (m *Model) AfterSetups(c *Chain, last int32, lane int, s *Slot, start int64) int64 {
	l, seat := &m.Lanes[lane], s.On(lane)
	shift := seat.Paused - s.Warmup // from the open time of its own start to its start
	var idle, idleSinceFrom int64
	neighbour := true
	for node := last; node != None; node = c.Prev[node] {
		run := &c.Runs[node]
		earlier := &m.Slots[run.Slot]
		other := earlier.On(lane)
		end := run.End() - earlier.Cooldown - other.Paused
		if other.Family == None {
			idle += earlier.Own(run.Length)
			idleSinceFrom += min(max(end-seat.SetupFrom, 0), earlier.Own(run.Length))
			continue
		}
		setup := l.Setups.At(other.Family, seat.Family)
		start = max(start, end+idle+setup+shift)
		if neighbour && setup > 0 {
			start = max(start, seat.SetupFrom+idleSinceFrom+setup+shift)
		}
		if !l.Far || end+idle+l.Setups.Largest+shift <= start {
			return start
		}
		neighbour = false
	}
	if neighbour && l.From != None && l.Setups.At(l.From, seat.Family) > 0 {
		start = max(start, seat.SetupFrom+idleSinceFrom+l.Setups.At(l.From, seat.Family)+shift)
	}
	return max(start, seat.Entry+idle)
}

// GetsBack reports whether a machine of a lane has time for its trip to its end, after its last run.
func (m *Model) GetsBack(c *Chain, last int32, lane int) bool {
	l := &m.Lanes[lane]
	if l.Setups == nil {
		return true
	}
	var idle int64
	var placed, used bool
	for node := last; node != None; node = c.Prev[node] {
		run := &c.Runs[node]
		s := &m.Slots[run.Slot]
		switch seat := s.On(lane); {
		case seat.Family == None:
			idle, used = idle+s.Own(run.Length), used || !m.Jobs[s.Job].Break
		case run.End()+idle > seat.Exit:
			return false
		case !l.Far || l.Back == nil:
			return true
		default:
			placed = true
		}
	}
	return placed || !used || idle <= l.IdleTime
}

// Away returns when a machine of a lane leaves and when it returns. They are equal if it has no run.
func (m *Model) Away(c *Chain, last int32, lane int) (leaves, returns int64) {
	l := &m.Lanes[lane]
	leaves, returns = l.Left, l.Freed
	out, placed := Never, false
	for node := last; node != None; node = c.Prev[node] {
		run := &c.Runs[node]
		s := &m.Slots[run.Slot]
		if m.Jobs[s.Job].Break {
			continue
		}
		leaves, returns = min(leaves, run.Start), max(returns, run.End())
		if family := s.On(lane).Family; family != None && l.Back != nil {
			out = run.Start + s.Warmup - l.Out[family]
			if !placed {
				returns, placed = max(returns, run.End()-s.Cooldown+l.Back[family]), true
			}
		}
	}
	if !placed {
		returns = max(returns, l.Returns)
	}
	if leaves == Never {
		return 0, 0
	}
	return min(leaves, out), returns
}

// Overtime returns what a machine's time away costs, and by how much it breaks the lane's hard spans.
func (l *Lane) Overtime(away int64) (cost, over int64) {
	for _, span := range l.Spans {
		cost += span.Rate * max(away-span.Max, 0)
		if span.Rate == 0 {
			over += max(away-span.Max, 0)
		}
	}
	return cost, over
}

// Trip returns the setup from one family to another, or a short one in place of one that is impossible. None stands for
// the ends of the machine.
func (l *Lane) Trip(from, to int) int64 {
	var trip int64
	switch {
	case l.Setups == nil || from == None && to == None:
	case from != None && to != None:
		trip = l.Setups.At(from, to)
	case l.Back == nil:
	case from == None:
		trip = l.Out[to]
	default:
		trip = l.Back[from]
	}
	return min(trip, 1<<40)
}
