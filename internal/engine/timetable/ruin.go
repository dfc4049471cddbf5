package timetable

import (
	"slices"

	"prizecut/internal/core"
)

// ruin makes room for a random slot, and returns it. It lists the tasks that might then fit.
func (s *Search) ruin() (seed int, around stretch) {
	at := s.seed()
	seed, start, length := at.slot, at.start, s.end(at)-at.start
	slot := &s.in.Slots[seed]
	widest := tuning.margin
	if s.in.Rules()&core.Lengths != 0 {
		widest = tuning.trimmedMargin
	}
	margin := int64(s.random.Float64() * s.random.Float64() * widest * float64(length+1))
	around = stretch{start - margin, start + max(length+margin, 1)}
	served := s.served(s.whole(slot.Task))
	s.remove(slot.Task)
	for _, u := range s.uses[seed] {
		s.clear(u.line, stretch{around.from + u.from, around.to + u.to})
	}
	for _, fill := range s.shapes[seed].Fills {
		s.empty(&s.stocks[fill.Index], start)
	}
	for _, term := range s.in.Ties.Terms[seed] {
		if row := &s.in.Ties.Rows[term.Index]; !row.Need && !row.Own && term.Weight > 0 && s.sums[term.Index]+term.Weight > row.Max {
			s.removeOne(s.members[term.Index])
		}
	}
	if s.random.Float64() < tuning.afar {
		s.remove(s.random.IntN(len(s.at)))
	}
	if s.whole(slot.Task) != slot.Task && !served { // its other pieces need room too
		s.clearFor(slot.Task)
	}
	for k := 0; k < tuning.maxChained && len(s.journal) > 0 && s.random.Float64() < s.reach.chaining; k++ {
		s.clearFor(s.journal[s.random.IntN(len(s.journal))].task)
	}
	removed := len(s.journal)
	for _, c := range s.journal[:removed] {
		s.list(c.task, everywhere)
	}
	s.list(slot.Task, everywhere)
	s.widen(seed, around)
	for k := range removed {
		c := s.journal[k]
		if s.in.Slots[c.slot].Lane != s.in.Slots[seed].Lane || c.start > around.to || s.end(c.spot) < around.from || len(s.shapes[c.slot].Seats) > 1 {
			s.widen(c.slot, stretch{c.start, s.end(c.spot)})
		}
		for _, term := range s.in.Ties.Terms[c.slot] { // the room in a row is of use at any time
			if members := s.members[term.Index]; !s.in.Ties.Rows[term.Index].Need && !s.in.Ties.Rows[term.Index].Own && s.random.IntN(2) == 0 {
				s.list(members[s.random.IntN(len(members))], everywhere)
			}
		}
	}
	return seed, around
}

// seed draws a run of the relaxation that the plan lacks. Or it draws a task, and then its own spot or any.
func (s *Search) seed() spot {
	for draws, guided := 0, len(s.favoured) > 0 && s.random.Float64() < tuning.guiding; guided; draws++ {
		if h := s.favoured[s.random.IntN(len(s.favoured))]; !s.served(s.whole(h.Task)) || s.at[h.Task].slot != h.Slot && s.random.Float64() < tuning.moving || draws > 4 {
			return spot{h.Slot, h.Start, h.Extra}
		}
	}
	for draws := 0; ; draws++ {
		task := s.seeds[s.random.IntN(len(s.seeds))]
		if draws < s.reach.redraws && s.served(task) {
			continue
		}
		if pieces := s.pieces(task); pieces != nil && s.random.IntN(2) == 0 {
			task = pieces[0]
		}
		if t := &s.in.Tasks[task]; s.runs(task) && s.random.IntN(2) == 0 {
			return s.at[task]
		} else if t.First < t.End {
			return s.anySpot(task)
		}
	}
}

func (s *Search) anySpot(task int) spot {
	t := &s.in.Tasks[task]
	slot := t.First + s.random.IntN(t.End-t.First)
	own := &s.in.Slots[slot]
	start := own.Release + s.random.Int64N(s.shapes[slot].LastStart-own.Release+1)
	return spot{slot, start, s.random.Int64N(min(s.shapes[slot].Extra, own.Latest()-start) + 1)}
}

// clearFor makes room where a task that has been removed could go instead.
func (s *Search) clearFor(task int) {
	at := s.anySpot(task)
	for _, u := range s.uses[at.slot] {
		s.clear(u.line, stretch{at.start + u.from, s.end(at) + u.to})
	}
}

// trim cuts a run short so that it leaves a stretch of one of its lines, and reports whether it could.
func (s *Search) trim(r run, free stretch) bool {
	at := s.at[r.task]
	cut, late := r.to-free.from, r.from+r.to > free.from+free.to
	if late {
		cut = free.to - r.from
	}
	if cut <= 0 || cut >= at.extra {
		return false
	}
	to := spot{at.slot, at.start, at.extra - cut}
	if late {
		to.start += cut
	}
	mark := len(s.journal)
	s.move(r.task, spot{slot: out})
	if b, _ := s.bounds(at.slot); to.start > b.lastStart || s.end(to) < b.firstEnd || to.extra < b.wanted {
		s.undo(mark)
		return false
	}
	s.set(r.task, to)
	return true
}

// remove takes a task out, and often those that are tied to it too. Otherwise they wait for it to come back.
func (s *Search) remove(task int) {
	if task = s.whole(task); !s.served(task) {
		return
	}
	s.clearOut(task)
	if len(s.journal) > tuning.maxRemoved || s.random.Float64() > tuning.spread {
		return
	}
	for _, tied := range [2][]int{s.neededBy[task], s.in.Ties.Needs[task]} {
		for _, other := range tied {
			s.remove(other)
		}
	}
}

// removeOne removes a poor one of some tasks, if it soon finds one that runs.
func (s *Search) removeOne(tasks []int) {
	poorest := -1
	for range 4 {
		if task := tasks[s.random.IntN(len(tasks))]; s.runs(task) && (poorest < 0 || s.in.Tasks[task].Prize < s.in.Tasks[poorest].Prize) {
			poorest = task
		}
	}
	if poorest >= 0 {
		s.remove(poorest)
	}
}

// clear removes the tasks that hold a line in a stretch, or some of them if it has room for several.
func (s *Search) clear(l *line, around stretch) {
	var room [16]run
	runs := room[:0]
	for k, end := l.after(around.from-l.longest), l.after(around.to-1); k < end; k++ {
		if r := l.runs.at(k); r.to > around.from {
			runs = append(runs, *r)
		}
	}
	s.random.Shuffle(len(runs), func(i, j int) { runs[i], runs[j] = runs[j], runs[i] })
	if l.capacity > 1 {
		runs = runs[:min(len(runs), 1+s.random.IntN(tuning.maxShared))]
	}
	for _, r := range runs[:min(len(runs), tuning.maxRemoved)] {
		if s.runs(r.task) && (s.at[r.task].extra == 0 || s.random.Float64() > tuning.trimming || !s.trim(r, around)) {
			s.remove(r.task)
		}
	}
}

// empty removes a few of the tasks that bear on a stock at some time, and lists those that could take their place.
func (s *Search) empty(own *stock, time int64) {
	near := slices.Clone(own.around(own.from(time), tuning.maxRemoved))
	if len(near) == 0 {
		return
	}
	for range s.random.IntN(tuning.maxShared) {
		if c := near[s.random.IntN(len(near))]; c.amount > 0 {
			s.remove(c.task)
		}
	}
	span := stretch{min(near[0].start, time), max(near[len(near)-1].start, time)}
	s.listOpen(own.Lane, span, stretch{span.from, span.to + s.lines[own.Lane].longest})
}

// widen makes more room on the lines of a slot around a free stretch, and lists the tasks that are open there.
func (s *Search) widen(slot int, free stretch) {
	for k, u := range s.uses[slot] {
		if k == 0 || u.seat != nil {
			s.part(u.line, free)
			room := s.roomAround(u.line, free)
			s.listOpen(u.line.lane, stretch{max(free.from, room.from), min(free.to, room.to)}, room)
		} else if u.line.capacity == 1 && s.random.Float64() < s.reach.parting {
			s.part(u.line, free)
		}
	}
}

// part slides the neighbours of a free stretch of a line away from it.
func (s *Search) part(l *line, free stretch) {
	count := s.reach.minSlid + s.random.IntN(tuning.maxSlid+1-s.reach.minSlid)
	middle := s.runAt(l, free.from)
	var room [32]run
	near, before := room[:0], min(middle, count)
	for k := middle - before; k < min(middle+count, l.runs.len()); k++ {
		near = append(near, *l.runs.at(k))
	}
	shortens := func() bool { return s.in.Rules()&core.Lengths != 0 && s.random.Float64() < tuning.shortening }
	slide := func(k int, late bool) {
		m := manner{late, shortens() && s.at[near[k].task].extra > 0, true}
		if m.short || !s.leans(l, middle-before+k, late) {
			s.refit(near[k].task, m)
		} else if at := s.at[near[k].task]; at.extra < s.shapes[at.slot].Extra { // it may grow at the end of the move
			s.journal = append(s.journal, change{near[k].task, at})
		}
	}
	for k := range before {
		slide(k, false)
	}
	for k := len(near) - 1; k >= before; k-- {
		slide(k, true)
	}
}

// leans reports whether the run at an index of a line plainly cannot slide one way.
func (s *Search) leans(l *line, k int, late bool) bool {
	if l.capacity > 1 {
		return false
	}
	r, own := l.runs.at(k), &s.in.Slots[l.runs.at(k).slot]
	if late {
		return r.to-r.use.to == own.Deadline || k+1 < l.runs.len() && l.runs.at(k+1).from == r.to
	}
	return r.start() == own.Release || k > 0 && l.runs.at(k-1).to == r.from
}

// listOpen lists some of the tasks that are open in a stretch of a lane, and that have a length of room there.
func (s *Search) listOpen(lane int, free, room stretch) {
	cells := s.calendar.around(lane, stretch{free.from, max(free.from, free.to)})
	for at := 0; at < len(cells); at += len(cells)/tuning.maxCells + 1 {
		cell := cells[at]
		skip := len(cell)/tuning.maxListed + 1
		for k := s.random.IntN(skip); k < len(cell); k += skip {
			if o := &cell[k]; s.running[o.task] == 0 && min(o.to, room.to)-max(o.from, room.from) >= o.shortest {
				s.list(o.task, room)
			}
		}
		s.work += 4 * int64(len(cell)/skip)
	}
}

// roomAround returns the stretch that a lane has free around the middle of one, or where that is taken or unclear, a wide one.
func (s *Search) roomAround(l *line, free stretch) stretch {
	room, k := stretch{free.from - l.longest, free.to + l.longest}, s.runAt(l, free.from/2+free.to/2)
	if k > 0 && l.capacity == 1 && s.end(s.at[l.runs.at(k-1).task]) <= free.to {
		room.from = max(room.from, s.end(s.at[l.runs.at(k-1).task]))
	}
	if k < l.runs.len() && l.capacity == 1 {
		room.to = min(room.to, s.at[l.runs.at(k).task].start)
	}
	return room
}

// runAt returns the first run of a line that starts at a time or later.
func (s *Search) runAt(l *line, time int64) int {
	low, high := 0, l.runs.len()
	for low < high {
		if middle := int(uint(low+high) >> 1); l.runs.at(middle).start() < time {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
