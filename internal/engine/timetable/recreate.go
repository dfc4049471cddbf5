package timetable

import (
	"math"
	"slices"

	"prizecut/internal/core"
)

// A candidate is a task that is out, with the stretch in which to try it.
type candidate struct {
	task int
	stretch
	key float64
}

// A taste says how much a task's time and its rows count against it, and by what part chance moves its rank.
type taste struct{ length, rows, noise float64 }

// list makes a task a candidate, unless it runs. One that is listed again is tried in both stretches.
func (s *Search) list(task int, within stretch) {
	switch task = s.whole(task); {
	case s.served(task):
	case s.listed[task] != s.moves:
		s.listed[task], s.places[task], s.candidates = s.moves, len(s.candidates), append(s.candidates, candidate{task: task, stretch: within})
	default:
		c := &s.candidates[s.places[task]]
		c.stretch = stretch{min(c.from, within.from), max(c.to, within.to)}
	}
}

// sample returns a spot by which to judge a task that is out: a slot of it or of its first piece, at full length.
func (s *Search) sample(task int) spot {
	t := &s.in.Tasks[task]
	if pieces := s.pieces(task); t.First == t.End && len(pieces) > 0 {
		t = &s.in.Tasks[pieces[0]]
	}
	if t.First == t.End {
		return spot{slot: out}
	}
	return spot{t.First, s.in.Slots[t.First].Release, s.shapes[t.First].Extra}
}

// hope returns the most that a task may add to the score, but for what it needs.
func (s *Search) hope(at spot) score {
	gain := s.effect(at, 1)
	if gain.debt = min(gain.debt, 0); s.in.Flex() != nil {
		gain.value += s.in.TaskOf(at.slot).Prize - s.in.Earn(at.slot, at.start, at.extra)
	}
	return gain
}

func (s *Search) rank(t taste) {
	for k := range s.candidates {
		c := &s.candidates[k]
		at := s.sample(c.task)
		if at.slot == out {
			continue
		}
		var load float64
		for _, u := range s.uses[at.slot] {
			load += float64(s.end(at)-at.start+u.to-u.from) * float64(u.amount) / float64(u.line.capacity)
		}
		for _, fill := range s.shapes[at.slot].Fills {
			load *= 0.1 + 10*t.rows*float64(max(fill.Weight, 0))/float64(s.stocks[fill.Index].Max+1)
		}
		if c.key = (s.worth(s.hope(at)) - t.rows*s.prices[at.slot]) * (1 + t.noise*s.random.Float64()); t.length > 0 {
			c.key /= load + 0.1
		}
		if s.drains(at.slot) {
			c.key = math.Inf(1)
		}
	}
	slices.SortFunc(s.candidates, byKey)
	s.work += 100 * int64(len(s.candidates))
}

// drains reports whether a slot lowers a stock, which is of use though it earns nothing.
func (s *Search) drains(slot int) bool {
	return slices.ContainsFunc(s.shapes[slot].Fills, func(fill core.Term) bool { return fill.Weight < 0 })
}

// recreate inserts the candidates, often the seed first. Then it drops what has lost its reason or its right to run, and
// lets all that it has touched grow.
func (s *Search) recreate(seed int, around stretch) {
	ruined, late, short := len(s.journal), s.random.IntN(2) == 0, 0.0
	if s.in.Rules()&core.Lengths != 0 {
		short = s.random.Float64()
	}
	draw := func() manner {
		return manner{late != (s.random.Float64() < tuning.turn), short > 0 && s.random.Float64() < short, s.shapes[seed].Curve != nil && s.random.IntN(2) == 0}
	}
	if s.random.Float64() < tuning.seedFirst {
		s.try(candidate{task: s.whole(s.in.Slots[seed].Task), stretch: around}, draw())
	}
	s.rank(taste{float64(s.random.IntN(4)), s.random.Float64(), tuning.noise * s.random.Float64()})
	for _, c := range s.candidates {
		s.try(c, draw())
	}
	for k := range ruined {
		if task := s.whole(s.journal[k].task); !s.served(task) {
			for _, other := range s.neededBy[task] {
				s.satisfy(other)
			}
		}
	}
	for k := 0; k < len(s.journal); k++ {
		if task := s.journal[k].task; !s.served(task) {
			for _, other := range s.in.Ties.Needs[task] {
				if s.runs(other) && s.worth(s.effect(s.at[other], -1)) >= 0 {
					s.move(other, spot{slot: out})
				}
			}
		}
	}
	s.grow(late)
	s.relieve()
}

// grow refits the tasks of the journal that can gain by that: the richest and those below a floor first, and otherwise by chance.
func (s *Search) grow(late bool) {
	if s.in.Rules()&(core.Lengths|core.Curves) == 0 {
		return
	}
	s.moves, s.candidates = s.moves+1, s.candidates[:0]
	for _, c := range s.journal {
		if at := s.at[c.task]; at.slot != out && s.listed[c.task] != s.moves &&
			(at.extra < s.shapes[at.slot].Extra || s.in.Earn(at.slot, at.start, at.extra) < s.in.Slots[at.slot].Prize) {
			s.listed[c.task], s.candidates = s.moves, append(s.candidates, candidate{task: c.task, key: float64(s.shapes[at.slot].Rate+s.urgency(at.slot)) + 2*s.random.Float64()})
		}
	}
	slices.SortFunc(s.candidates, byKey)
	for _, c := range s.candidates {
		s.refit(c.task, manner{late: late})
	}
}

// try inserts a candidate with all that it needs, if that gains anything.
func (s *Search) try(c candidate, m manner) {
	at := s.sample(c.task)
	if at.slot == out || s.served(c.task) || s.shelved != nil && s.shelved[c.task] {
		return
	}
	drains := s.drains(at.slot)
	if s.in.TaskOf(at.slot).Prize <= 0 && !drains && s.worth(s.hope(at)) <= 0 {
		return
	}
	mark, before := len(s.journal), s.worth(s.score)
	if !s.insert(c.task, c.stretch, m) || s.worth(s.score) <= before && !drains {
		s.undo(mark)
	}
}

// side returns whether a task should go late, which leaves room for what it needs before it, or else early.
func (s *Search) side(task int, late bool) bool {
	for _, link := range s.in.Ties.Links[task] {
		if other := link.Other(task); !s.served(other) && slices.Contains(s.in.Ties.Needs[task], other) {
			return link.To == task
		}
	}
	return late
}

// insert places a task and all that it needs. If it reports false, it may have placed some.
func (s *Search) insert(task int, within stretch, m manner) bool {
	if !s.place(task, within, manner{s.side(task, m.late), m.short, m.flush}) {
		return false
	}
	moved := false
	for _, other := range s.in.Ties.Needs[task] {
		if moved = moved || !s.served(other); !s.served(other) && !s.insert(other, everywhere, m) {
			return false
		}
	}
	if moved && s.runs(task) {
		s.refit(task, m)
	}
	return true
}

// satisfy gives a task that runs what it needs, or else takes it out with all that need it.
func (s *Search) satisfy(task int) {
	for _, other := range s.in.Ties.Needs[task] {
		if mark := len(s.journal); s.served(task) && !s.served(other) && !s.insert(other, everywhere, manner{}) {
			s.undo(mark)
			s.drop(task)
		}
	}
}

func (s *Search) drop(task int) {
	s.clearOut(task)
	for _, other := range s.neededBy[s.whole(task)] {
		if s.served(other) {
			s.drop(other)
		}
	}
}
