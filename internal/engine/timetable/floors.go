package timetable

import (
	"slices"

	"prizecut/internal/core"
)

// A group below a soft floor earns more for its time than the others, so its runs freeze while those still move. If it must be
// packed tightly, it freezes before it has found how.

// urgency returns the penalties that a further unit of a slot's time would spare.
func (s *Search) urgency(slot int) (spared int64) {
	for _, term := range s.in.Ties.Terms[slot] {
		if row := &s.in.Ties.Rows[term.Index]; row.Rate > 0 && s.sums[term.Index] > row.Max && term.Weight < 0 {
			spared += row.Rate * max(-term.Slope, 1)
		}
	}
	return spared
}

// Favour guards the floor that costs the plan most, if it misses any. Given some work, it first plans that floor's tasks
// alone, and if they gain puts back what fits of the others.
func (s *Search) Favour(work int64) {
	dearest, most := -1, int64(0)
	for k, row := range s.in.Ties.Rows {
		if penalty := row.Rate * row.Over(s.sums[k]); row.Max < 0 && penalty > most && len(s.members[k]) > 0 {
			dearest, most = k, penalty
		}
	}
	if s.ward = nil; dearest < 0 {
		return
	}
	if before, sum := hintsOf(s.in, s.Best()), s.sums[dearest]; work > 0 {
		own := s.planAlone(s.members[dearest], work)
		if s.sums[dearest] < sum {
			before = slices.Concat(own, slices.DeleteFunc(before, func(h core.Hint) bool { return !s.shelved[s.whole(h.Task)] }))
		}
		s.shelved = nil
		s.Resume(before)
	}
	s.ward = &ward{dearest, s.sums[dearest] + int64(-tuning.wardSlack*float64(s.sums[dearest]))}
}

// planAlone shelves all but some tasks, and makes the plan their best one that a few hot runs find.
func (s *Search) planAlone(tasks []int, work int64) []core.Hint {
	seeds, favoured := s.seeds, s.favoured
	s.shelved, s.seeds, s.favoured = slices.Repeat([]bool{true}, len(s.at)), nil, nil
	for _, member := range tasks {
		if task := s.whole(member); s.shelved[task] {
			s.shelved[task], s.seeds = false, append(s.seeds, task)
		}
	}
	s.Resume(nil)
	const runs, steps, hotter = 4, 4, 0.7
	for k := range runs * steps {
		s.Anneal(work/(runs*steps), float64(k%steps)/steps-hotter)
	}
	own := hintsOf(s.in, s.Best())
	s.seeds, s.favoured = seeds, favoured
	s.Resume(own)
	return own
}

// A ward keeps the sum of a favoured floor from rising past some value, while the others settle around it.
type ward struct {
	row  int
	most int64
}

func (s *Search) breaksWard(done float64) bool {
	return s.ward != nil && done < tuning.wardEnds && s.sums[s.ward.row] > s.ward.most
}
