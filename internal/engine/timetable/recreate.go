package timetable

import (
	"slices"
)

// A candidate is a task that is out, with the stretch in which to try it.
type candidate struct {
	task int
	stretch
	key float64
}

// A taste says how much a task's time and its rows count against it, and by what part chance moves its rank.
type taste struct{ length, rows, noise float64 }

func (s *Search) list(task int, within stretch) {
	if t := &s.in.Tasks[task]; s.listed[task] != s.moves && !s.runs(task) && t.First < t.End {
		s.listed[task], s.candidates = s.moves, append(s.candidates, candidate{task: task, stretch: within})
	}
}

func (s *Search) rank(t taste) {
	for k := range s.candidates {
		c := &s.candidates[k]
		slot := s.in.Tasks[c.task].First
		var load float64
		for _, h := range s.holds[slot] {
			load += float64(h.To-h.From) * float64(h.Amount) / float64(s.lines[h.Resource].capacity)
		}
		gain := s.effect(slot, 1)
		gain.debt = min(gain.debt, 0)
		c.key = (s.worth(gain) - t.rows*s.prices[slot]) * (1 + t.noise*s.random.Float64())
		if t.length > 0 {
			c.key /= load + 0.1
		}
	}
	slices.SortFunc(s.candidates, byKey)
	s.work += 100 * int64(len(s.candidates))
}

// recreate inserts the candidates, often the seed first. Then it drops what has lost its reason or its right to run.
func (s *Search) recreate(seed int, around stretch) {
	ruined, late := len(s.journal), s.random.IntN(2) == 0
	if s.random.Float64() < tuning.seedFirst {
		s.try(candidate{task: s.in.Slots[seed].Task, stretch: around}, late)
	}
	s.rank(taste{float64(s.random.IntN(4)), s.random.Float64(), tuning.noise * s.random.Float64()})
	for _, c := range s.candidates {
		s.try(c, late != (s.random.Float64() < tuning.turn))
	}
	for k := range ruined {
		if task := s.journal[k].task; !s.runs(task) {
			for _, other := range s.neededBy[task] {
				s.satisfy(other)
			}
		}
	}
	for k := 0; k < len(s.journal); k++ {
		if task := s.journal[k].task; !s.runs(task) {
			for _, other := range s.in.Ties.Needs[task] {
				if s.runs(other) && s.worth(s.effect(s.at[other].slot, -1)) >= 0 {
					s.move(other, spot{slot: out})
				}
			}
		}
	}
}

// try inserts a candidate with all that it needs, if that gains anything.
func (s *Search) try(c candidate, late bool) {
	task := &s.in.Tasks[c.task]
	if s.runs(c.task) || task.Prize <= 0 && s.worth(s.effect(task.First, 1)) <= 0 {
		return
	}
	mark, before := len(s.journal), s.worth(s.score)
	if !s.insert(c.task, c.stretch, late) || s.worth(s.score) <= before {
		s.undo(mark)
	}
}

// side returns whether a task should go late, which leaves room for what it needs before it, or else early.
func (s *Search) side(task int, late bool) bool {
	for _, link := range s.in.Ties.Links[task] {
		if other := link.Other(task); !s.runs(other) && slices.Contains(s.in.Ties.Needs[task], other) {
			return link.To == task
		}
	}
	return late
}

// insert places a task and all that it needs. If it reports false, it may have placed some.
func (s *Search) insert(task int, within stretch, late bool) bool {
	to, found := s.choose(task, within, s.side(task, late))
	if !found {
		return false
	}
	s.move(task, to)
	moved := false
	for _, other := range s.in.Ties.Needs[task] {
		if moved = moved || !s.runs(other); !s.runs(other) && !s.insert(other, everywhere, late) {
			return false
		}
	}
	if moved {
		s.slide(task, late)
	}
	return true
}

// choose returns the free spot that gains most, and of those the first or the last, or one by chance.
func (s *Search) choose(task int, within stretch, late bool) (best spot, found bool) {
	var most float64
	t := &s.in.Tasks[task]
	for slot := t.First; slot < t.End; slot++ {
		own := &s.in.Slots[slot]
		if s.work += 3; own.Release > within.to || own.Deadline < within.from || !s.admits(slot) {
			continue
		}
		gain := s.worth(s.effect(slot, 1))
		if found && (gain < most || gain == most && s.random.IntN(2) == 0) {
			continue
		}
		first, last := s.leeway(slot)
		if start, free := s.fit(slot, max(first, within.from-own.Duration), min(last, within.to), late); free {
			best, most, found = spot{slot, start}, gain, true
		}
	}
	return best, found
}

// satisfy gives a task that runs what it needs, or else takes it out with all that need it.
func (s *Search) satisfy(task int) {
	for _, other := range s.in.Ties.Needs[task] {
		if mark := len(s.journal); s.runs(task) && !s.runs(other) && !s.insert(other, everywhere, false) {
			s.undo(mark)
			s.drop(task)
		}
	}
}

func (s *Search) drop(task int) {
	s.move(task, spot{slot: out})
	for _, other := range s.neededBy[task] {
		if s.runs(other) {
			s.drop(other)
		}
	}
}
