package search

import (
	"slices"

	"prizecut/internal/model"
)

// Where a job could be inserted, and what it would gain there.

// An option is a way to insert a job.
type option struct {
	run   model.Run
	place int // in its machine's line
	// gain is about what it adds to the plan's value, and score also has what it does to faults and to the room left.
	gain, score float64
}

// A style says how jobs are inserted. Each recreation draws another.
type style struct {
	timePrice float64 // of a unit of a machine's time
	noise     float64 // on the scores
	lossPrice float64 // of a slot's loss in the relaxation
	long      bool    // a run takes all the length that it can at once
	local     bool    // a job is tried only on the machines where the ruin has made room
	gentle    bool    // no run is pushed
	focus     int64   // the time near which a long line is searched
}

// maxOptions is how many of the best are kept, in case that the first turn out worse than they seem.
const maxOptions = 4

// faultWeight makes the least fault outweigh any value.
const faultWeight = 1e17

// consider keeps an option if it is among the best.
func (s *search) consider(o option) {
	k := min(len(s.options), maxOptions-1)
	if len(s.options) < maxOptions {
		s.options = append(s.options, o)
	} else if o.score <= s.options[k].score {
		return
	}
	for ; k > 0 && s.options[k-1].score < o.score; k-- {
		s.options[k] = s.options[k-1]
	}
	s.options[k] = o
}

// findOptions lists the best of a job that gain at least so much.
func (s *search) findOptions(job int, least float64) {
	s.options = s.options[:0]
	team := none
	for _, other := range s.teams[s.m.Jobs[job].Team] {
		if s.has(other) {
			team = s.Runs[other].Machine
		}
	}
	for i, slot := range s.m.OpenSlots(job) {
		first, last := s.linkRange(job, slot.Duration)
		first, last = max(first, slot.Release), min(last, slot.Latest)
		s.work += 15
		if first > last {
			continue
		} else if slot.Lane == none {
			s.consider(option{run: model.Run{Slot: i, Machine: none, Start: first, Length: slot.Duration}})
			continue
		}
		triedEmpty := false
		for machine, end := s.m.MachinesFor(slot); machine < end; machine++ {
			if team != none && machine != team || triedEmpty && s.used[machine] == 0 ||
				s.style.local && !s.mayUseRoom(slot, machine) {
				continue
			}
			triedEmpty = triedEmpty || s.used[machine] == 0
			s.scan(model.Run{Slot: i, Machine: machine, Start: first, Length: slot.Duration}, last, least)
		}
	}
}

// mayUseRoom reports whether the ruin can have made room for a slot on a machine.
func (s *search) mayUseRoom(slot *model.Slot, machine int) bool {
	s.work += len(s.freed)
	return len(slot.Holds)+len(slot.With) > 0 ||
		slices.ContainsFunc(slot.Terms, func(t model.Term) bool { return !t.Local }) ||
		slices.ContainsFunc(s.freed, func(r model.Run) bool { return r.Machine == machine })
}

// rowEffect returns what a run with some extra length gains in the rows, and the most extra length that they allow.
func (s *search) rowEffect(slot *model.Slot, machine int, extra int64) (gain float64, room int64) {
	room = slot.Extra
	for _, t := range slot.Terms {
		row := s.m.RowOf(t, machine)
		r := &s.m.Rows[row]
		if t.Slope > 0 && r.Rate == 0 {
			room = min(room, (r.Max-s.sums[row]-t.Weight)/t.Slope)
		}
		if r.Inner && r.Max == 0 && t.Slope == 0 { // a need, which the rest of the job's bundle will meet
			continue
		}
		cost, fault := s.rowCost(row, s.sums[row])
		newCost, newFault := s.rowCost(row, s.sums[row]+t.At(min(extra, max(room, 0))))
		gain += float64(cost - newCost)
		if r.Inner && t.Slope < 0 { // the task's next piece may make up for it
			gain += float64(fault-newFault) * s.density * s.load[slot.Job] / faultUnit
		} else {
			gain += float64(fault-newFault) * faultWeight
		}
	}
	s.work += 12 * len(slot.Terms)
	return gain, room
}

// A gap is one between two runs of a machine, as a scan meets it from the last to the first.
type gap struct {
	place      int
	prev, next int32
	// If the runs from next on were pushed by shift, their fines would rise by cost. For any push they rise by at least
	// fines for each unit.
	shift, cost, fines int64
}

// scan considers each gap of a machine for a run that can start from its start until last.
func (s *search) scan(r model.Run, last int64, least float64) {
	slot, line := &s.m.Slots[r.Slot], s.lines[r.Machine]
	gain, room := s.rowEffect(slot, r.Machine, 0)
	if room < 0 || gain < -faultWeight/2 && slot.Extra == 0 && !s.m.Jobs[slot.Job].Required {
		return
	}
	high := len(line)
	if high > 0 && s.Runs[line[high-1]].End() > last {
		high = s.placeAfter(r.Machine, last)
	}
	if high > tuning.maxGaps && s.style.focus >= r.Start && s.style.focus < last {
		high = min(high, s.placeAfter(r.Machine, s.style.focus)+tuning.maxGaps/2)
	}
	g := gap{shift: -1}
	for g.place = high; g.place >= max(high-tuning.maxGaps, 0); g.place-- {
		g.prev, g.next = none, none
		if g.place > 0 {
			g.prev = line[g.place-1]
		}
		if g.place < len(line) {
			g.next = line[g.place]
			if s.latest[s.jobOf[g.next]] < r.End() {
				break
			}
		}
		s.work += 8
		if s.hasFines {
			s.widen(&g)
		}
		// A quick look at the bare room spares most gaps the rest.
		if g.prev == none || g.next == none || s.Runs[g.prev].End()+r.Length <= s.latest[s.jobOf[g.next]] {
			s.tryGap(r, last, &g, gain, room, least)
		}
	}
}

// widen adds the gap's next run to those that a push reaches.
func (s *search) widen(g *gap) {
	if g.next == none {
		return
	}
	r, slot := &s.Runs[g.next], s.slot(g.next)
	if after := s.next[g.next]; after != none {
		if l := &s.m.Lanes[slot.Lane]; s.Runs[after].Start >
			r.End()+l.Gap(slot, &slot.Seat, s.slot(after), &s.slot(after).Seat) {
			g.shift, g.fines = -1, 0
		}
	}
	if r.End() >= slot.Due {
		g.fines += slot.Fine
	}
	g.cost += slot.Fine * (max(r.End()+g.shift-slot.Due, 0) - max(r.End()-slot.Due, 0))
}

// pushCost returns the fines that the runs after a gap pay for being pushed, or a part if they are
// beyond what is bearable.
func (s *search) pushCost(g *gap, lane int, shift int64, bearable float64) int64 {
	if shift == g.shift {
		return g.cost
	} else if least := g.fines * shift; float64(least) > bearable {
		return least
	}
	l := &s.m.Lanes[lane]
	g.shift, g.cost = shift, 0
	for node := g.next; node != none && shift > 0; node = s.next[node] {
		r, slot := &s.Runs[node], s.slot(node)
		g.cost += slot.Fine * (max(r.End()+shift-slot.Due, 0) - max(r.End()-slot.Due, 0))
		if after := s.next[node]; after != none {
			shift -= s.Runs[after].Start - r.End() - l.Gap(slot, slot.On(lane), s.slot(after), s.slot(after).On(lane))
		}
		s.work += 6
	}
	return g.cost
}

// tryGap considers a run in a gap: as early as it can start, and as early as its resources are free.
func (s *search) tryGap(r model.Run, last int64, g *gap, gain float64, room int64, least float64) {
	slot := &s.m.Slots[r.Slot]
	l := &s.m.Lanes[slot.Lane]
	until, apart := min(slot.Deadline, slot.Exit), int64(0) // its latest end, and the setup after it
	if g.next != none {
		next := s.slot(g.next)
		apart, until = l.Gap(slot, &slot.Seat, next, next.On(slot.Lane)), s.latest[s.jobOf[g.next]]
		if s.style.gentle {
			until = s.Runs[g.next].Start
		}
		until = min(until-apart, slot.Deadline)
	}
	last = min(last, until-r.Length)
	s.work += 20
	if r.Start > last {
		return
	}
	r.Start = s.ready(slot.Lane, g.prev, slot, r.Start)
	if r.Start > last || s.overfills(slot, g.prev, r.Start) {
		return
	}
	if slot.Curve != nil {
		free := last
		if g.next != none && s.w.Rand.IntN(2) == 0 {
			free = max(min(last, s.Runs[g.next].Start-apart-r.Length), r.Start)
		}
		r.Start = slot.Curve.Peak(r.Start, free)
		s.work += 200
	}
	cost, detour := s.detour(slot.Lane, g.prev, slot.Family, g.next)
	if s.used[r.Machine] == 0 && !s.m.Jobs[slot.Job].Break {
		cost += l.Cost
	}
	gain -= float64(cost)
	free := s.fitAll(slot, r.Start, last)
	if free > r.Start && !s.style.gentle && len(slot.With) == 0 {
		s.judge(r, g, gain, detour+r.Length+(min(free, last)-r.Start)*int64(s.w.Rand.IntN(2)), apart, least)
	}
	if free <= last {
		r.Start = free
		if room > 0 {
			extra := min(room, s.freeLength(slot, r.Start, s.seatRoom(slot, r.Start, until-r.Start))-r.Length)
			gain += s.lengthen(&r, max(extra, 0))
		}
		s.judge(r, g, gain, detour, apart, least)
	}
}

// overfills reports whether a stock has no room for a run of a slot after some node.
func (s *search) overfills(slot *model.Slot, prev int32, start int64) bool {
	for _, t := range slot.Changes {
		mark := s.markBefore(slot.Lane, prev, t.Index)
		if _, over := s.m.Lanes[slot.Lane].Stocks[t.Index].Change(mark, start+slot.Warmup,
			min(t.Weight, t.At(slot.Extra))); over > 0 {
			return true
		}
	}
	return false
}

// lengthen gives a run that may have some extra length what suits it, and returns the further gain that it hopes for.
func (s *search) lengthen(r *model.Run, extra int64) (hope float64) {
	slot := &s.m.Slots[r.Slot]
	wanted := false
	for _, t := range slot.Terms {
		row := s.m.RowOf(t, r.Machine)
		if lacking := s.sums[row] + t.Weight - s.m.Rows[row].Max; t.Slope < 0 && lacking > 0 &&
			s.m.Rows[row].Rate == 0 {
			wanted = true
			// What is left for the task's next piece must be long enough for one.
			if next := s.m.Jobs[slot.Job].Next; next != none && s.m.CanRun(next) && lacking > extra &&
				s.m.Rows[row].Inner {
				piece := &s.m.SlotsOf(next)[0]
				extra = max(min(extra, lacking-piece.Own(piece.Duration)), 0)
			}
		}
	}
	for _, t := range slot.Changes {
		wanted = wanted || t.Slope < 0
	}
	short, _ := s.rowEffect(slot, r.Machine, 0)
	long, _ := s.rowEffect(slot, r.Machine, extra)
	if wanted || s.style.long && float64(slot.Rate*extra)+long > short {
		r.Length += extra
		return long - short
	}
	return max(float64(slot.Rate*extra)+long-short, 0)
}

// fitAll returns the first start at which a slot's resources and further machines have room, or one after last.
func (s *search) fitAll(slot *model.Slot, start, last int64) int64 {
	for before := start - 1; before != start && start <= last && len(slot.Holds)+len(slot.With) > 0; {
		before = start
		for k := range slot.With {
			start, _ = s.fitSeat(slot, slot.With[k].Lane, start, last)
		}
		start = s.fit(slot, start, slot.Duration, last)
		if len(slot.With) == 0 {
			break
		}
	}
	return start
}

// fitSeat returns the first start at which the one machine of a lane has a gap for a slot, and its place in the line.
func (s *search) fitSeat(slot *model.Slot, lane int, from, last int64) (start int64, place int) {
	machine := s.m.Lanes[lane].First
	line := s.lines[machine]
	for place = s.placeAfter(machine, from); ; place++ {
		prev := int32(none)
		if place > 0 {
			prev = line[place-1]
		}
		start = s.ready(lane, prev, slot, from)
		s.work += 30
		if start > last || place == len(line) || start+slot.Duration <= s.latest[s.jobOf[line[place]]] {
			return start, place
		}
	}
}

// seatRoom returns the longest run of a slot, up to some length, for which its further machines have room.
func (s *search) seatRoom(slot *model.Slot, start, length int64) int64 {
	for _, seat := range slot.With {
		machine := s.m.Lanes[seat.Lane].First
		if place := s.placeAfter(machine, start); place < len(s.lines[machine]) {
			length = min(length, s.latest[s.jobOf[s.lines[machine][place]]]-start)
		}
	}
	return min(length, slot.Duration+slot.Extra)
}
