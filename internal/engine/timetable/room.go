package timetable

import "prizecut/internal/core"

// Where a task that is out could go.

// bounds are those that its slot, its links and the hard rows put on a run.
type bounds struct {
	firstStart, lastStart int64
	firstEnd, lastEnd     int64
	least, most           int64 // of its extra
	wanted                int64 // the extra that its task lacks, if it is a piece
}

// bounds returns those of a slot, and whether the hard rows have room for it, but for what it needs.
func (p *plan) bounds(slot int) (b bounds, admitted bool) {
	own, shape := &p.in.Slots[slot], &p.shapes[slot]
	b = bounds{own.Release, shape.LastStart, own.Release, own.Deadline, 0, shape.Extra, 0}
	if p.work += 40; shape.Extra > 0 && p.in.Instant(slot) { // so that the order of two runs follows from their starts
		b.least = 1
	}
	for _, term := range p.hard[slot] {
		if room := p.in.Ties.Rows[term.Index].Max - p.sums[term.Index] - term.Weight; term.Slope > 0 {
			b.most = min(b.most, room)
		} else if room < 0 {
			return b, false
		}
	}
	if p.whole(own.Task) != own.Task {
		p.boundPiece(own.Task, slot, &b)
	}
	for _, link := range p.in.Ties.Links[own.Task] {
		switch other := p.at[link.Other(own.Task)]; {
		case other.slot == out:
		case link.To == own.Task:
			b.firstStart, b.lastStart = max(b.firstStart, p.end(other)+link.Min), min(b.lastStart, p.end(other)+link.Max)
		default:
			b.firstEnd, b.lastEnd = max(b.firstEnd, other.start-link.Max), min(b.lastEnd, other.start-link.Min)
		}
	}
	b.firstStart = max(b.firstStart, b.firstEnd-own.Duration-b.most)
	return b, b.least <= b.most && b.firstEnd <= b.lastEnd
}

// room returns the first start and the last end of the first free stretch that holds a slot from some start on.
func (p *plan) room(slot int, start int64, b *bounds) (room stretch, found bool) {
	uses, length := p.uses[slot], p.in.Slots[slot].Duration+b.least
	start, room = max(start, b.firstStart), stretch{b.firstStart, b.lastEnd}
	for k, agreed := 0, 0; agreed < len(uses); k = (k + 1) % len(uses) {
		if start > b.lastStart || start+length > b.lastEnd {
			return nowhere, false
		}
		own := uses[k].opening(p.in, start, length, b)
		if p.work, agreed = p.work+40, agreed+1; own.from > start {
			start, room, agreed = own.from, stretch{b.firstStart, b.lastEnd}, 1
		}
		room = stretch{max(room.from, own.from), min(room.to, own.to)}
	}
	return room, start <= b.lastStart && start+length <= room.to
}

// A manner says how a run takes its room.
type manner struct {
	late  bool // at its end, or else at its beginning
	short bool // at its least length, unless the hard rows need more
	flush bool // even where a start in between would earn more
}

// take returns the best spot in a room, and its worth apart from setups.
func (s *Search) take(slot int, room stretch, b *bounds, m manner) (best spot, most float64, found bool) {
	duration, shape := s.in.Slots[slot].Duration, &s.shapes[slot]
	try := func(start, extra int64) {
		first, last := max(room.from, b.firstEnd-duration-extra), min(b.lastStart, room.to-duration-extra)
		if extra < b.least || extra > b.most || first > last {
			return
		}
		at := spot{slot, min(max(start, first), last), extra}
		change := s.effect(at, 1)
		if s.work += 15; b.wanted > extra {
			change.debt += float64(b.wanted-extra) / float64(duration+b.wanted)
		}
		if m.short {
			change.value -= (max(shape.Rate, 0) + 1) * extra
		}
		if worth := s.worth(change); !found || worth > most {
			best, most, found = at, worth, true
		}
	}
	starts := func(extra int64) {
		if m.late {
			try(min(room.to, shape.Due-duration-extra), extra)
		} else {
			try(room.from, extra)
		}
		for k := 0; k < len(shape.Curve) && !m.flush; k++ {
			try(shape.Curve[k].Start, extra)
		}
	}
	longest := min(b.most, room.to-room.from-duration)
	if starts(longest); longest <= b.least {
		return best, most, found
	}
	starts(b.least)
	if b.least < b.wanted && b.wanted < longest {
		starts(b.wanted)
	}
	if shape.Penalty > 0 {
		starts(shape.Due - room.from - duration)
	}
	for _, term := range s.in.Ties.Terms[slot] { // the length at which a row is just met
		if extra := term.Slope * (s.in.Ties.Rows[term.Index].Max - s.sums[term.Index] - term.Weight); term.Slope != 0 && !s.in.Ties.Rows[term.Index].Own && b.least < extra && extra < longest {
			starts(extra)
		}
	}
	return best, most, found
}

// choose returns the free spot that gains most. Of equals it takes any, or in one slot the first or the last.
func (s *Search) choose(task int, within stretch, m manner) (best spot, found bool) {
	var most float64
	t, varies := &s.in.Tasks[task], s.in.Rules()&core.Varying != 0
	for slot := t.First; slot < t.End; slot++ {
		own := &s.in.Slots[slot]
		if s.work += 3; own.Release > within.to || own.Deadline < within.from {
			continue
		}
		if s.work += 30; !s.lines[own.Lane].mayHold(own, &s.uses[slot][0]) {
			continue
		}
		if !varies && found {
			if gain := s.worth(s.effect(spot{slot: slot}, 1)); gain < most || gain == most && s.random.IntN(2) == 0 {
				continue
			}
		}
		b, admitted := s.bounds(slot)
		b.firstStart, b.lastStart = max(b.firstStart, within.from-own.Duration-b.most), min(b.lastStart, within.to)
		for start := b.firstStart; admitted; {
			room, free := s.room(slot, start, &b)
			if !free {
				break
			}
			start = room.to - own.Duration - b.least + 1
			at, gain, fits := s.take(slot, room, &b, m)
			if !fits || !s.stocksAdmit(at) {
				continue
			}
			if cost, _ := s.detours(at); varies {
				gain += tuning.blur*s.prize*s.random.Float64() - float64(cost)
			}
			if !found || gain >= most {
				best, most, found = at, gain, true
			}
			admitted = varies || m.late
		}
	}
	return best, found
}

func (p *plan) stocksAdmit(s spot) bool {
	for _, fill := range p.shapes[s.slot].Fills {
		if p.work += 50; !p.stocks[fill.Index].admits(s.start, fill.Weight) {
			return false
		}
	}
	return true
}

// refit gives a task that runs another spot in the room that it has.
func (s *Search) refit(task int, m manner) {
	from, shape := s.at[task], &s.shapes[s.at[task].slot]
	if shape.Extra == 0 && shape.Curve == nil && (m.late && from.start == shape.LastStart || !m.late && from.start == s.in.Slots[from.slot].Release) {
		return
	}
	s.move(task, spot{slot: out})
	b, _ := s.bounds(from.slot)
	b.least = max(b.least, min(b.wanted, from.extra))
	if room, free := s.room(from.slot, from.start, &b); free && room.from <= from.start {
		if to, _, fits := s.take(from.slot, room, &b, m); fits {
			from = to
		}
	}
	s.set(task, from)
}
