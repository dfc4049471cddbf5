package timetable

import (
	"slices"

	"prizecut/internal/core"
)

// ruin makes room for a random slot, and returns it. It lists the tasks that might then fit.
func (s *Search) ruin() (seed int, around stretch) {
	seed = s.random.IntN(len(s.in.Slots))
	slot := &s.in.Slots[seed]
	start := slot.Release + s.random.Int64N(s.shapes[seed].LastStart-slot.Release+1)
	if own := s.at[slot.Task]; own.slot != out && s.random.IntN(2) == 0 {
		seed, start = own.slot, own.start
	}
	length := s.in.Slots[seed].Duration + s.random.Int64N(s.shapes[seed].Extra+1)
	margin := int64(s.random.Float64() * s.random.Float64() * tuning.margin * float64(length+1))
	around = stretch{start - margin, start + length + margin + 1}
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
	removed := len(s.journal)
	for _, c := range s.journal[:removed] {
		s.list(c.task, everywhere)
	}
	s.list(slot.Task, everywhere)
	s.widen(s.in.Slots[seed].Lane, around)
	for k := range removed {
		c := s.journal[k]
		from := &s.in.Slots[c.slot]
		if from.Lane != s.in.Slots[seed].Lane || c.start > around.to || s.end(c.spot) < around.from {
			s.widen(from.Lane, stretch{c.start, s.end(c.spot)})
		}
		for k := 1; k < len(s.shapes[c.slot].Seats); k++ {
			s.widen(s.shapes[c.slot].Seats[k].Lane, stretch{c.start, s.end(c.spot)})
		}
		for _, term := range s.in.Ties.Terms[c.slot] { // the room in a row is of use at any time
			if members := s.members[term.Index]; !s.in.Ties.Rows[term.Index].Need && !s.in.Ties.Rows[term.Index].Own && s.random.IntN(2) == 0 {
				s.list(members[s.random.IntN(len(members))], everywhere)
			}
		}
	}
	return seed, around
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
	var tasks []int
	for _, r := range l.runs[l.after(around.from-l.longest):l.after(around.to-1)] {
		if r.to > around.from {
			tasks = append(tasks, r.task)
		}
	}
	s.random.Shuffle(len(tasks), func(i, j int) { tasks[i], tasks[j] = tasks[j], tasks[i] })
	if l.capacity > 1 {
		tasks = tasks[:min(len(tasks), 1+s.random.IntN(tuning.maxShared))]
	}
	for _, task := range tasks[:min(len(tasks), tuning.maxRemoved)] {
		s.remove(task)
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
	s.listOpen(own.Lane, stretch{near[0].start, max(near[len(near)-1].start, time)})
}

// widen slides the neighbours of a free stretch of a lane away from it, and lists the tasks that are open there.
func (s *Search) widen(lane int, free stretch) {
	l, count := &s.lines[lane], s.random.IntN(tuning.maxSlid+1)
	middle, _ := slices.BinarySearchFunc(l.runs, free.from, func(r run, time int64) int { return int(min(max(s.at[r.task].start-time, -1), 1)) })
	var room [32]run
	near, before := append(room[:0], l.runs[max(middle-count, 0):min(middle+count, len(l.runs))]...), min(middle, count)
	shortens := func() bool { return s.in.Rules()&core.Lengths != 0 && s.random.Float64() < tuning.shortening }
	for _, r := range near[:before] {
		s.refit(r.task, manner{false, shortens(), true})
	}
	for _, r := range slices.Backward(near[before:]) {
		s.refit(r.task, manner{true, shortens(), true})
	}
	s.listOpen(lane, free)
}

// listOpen lists some of the tasks that are open in a stretch of a lane.
func (s *Search) listOpen(lane int, free stretch) {
	longest := s.lines[lane].longest
	for _, cell := range s.calendar.around(lane, free) {
		skip := len(cell)/tuning.maxListed + 1
		for k := s.random.IntN(skip); k < len(cell); k += skip {
			if slot := &s.in.Slots[cell[k]]; slot.Release < free.to && slot.Deadline >= free.from {
				s.list(slot.Task, stretch{free.from - longest, free.to + longest})
			}
		}
		s.work += 4 * int64(len(cell)/skip)
	}
}
