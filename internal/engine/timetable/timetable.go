// Package timetable is the local search for instances with ties. Links and capacities have no use for an order of
// tasks, so it keeps their starts and lengths. A move removes the tasks around some time, slides their neighbours away, and inserts
// what then fits. Annealing decides which moves stay.
package timetable

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"prizecut/internal/core"
)

// A Search holds one plan. Its steps repeat exactly.
type Search struct {
	*plan
	random   *rand.Rand
	neededBy [][]int     // for each task
	favoured []core.Hint // or nil
	seeds    []int       // the tasks that can run, but for pieces
	members  [][]int     // for each row, its tasks
	calendar *calendar
	prize    float64   // a task's mean
	prices   []float64 // for each slot, what a relaxation charges for its rows

	best      []spot
	bestScore score
	unsaved   bool // the plan is the best one, and best is older

	shelved []bool // unless nil, the tasks that are not tried
	ward    *ward  // or nil

	reach      reach
	candidates []candidate
	listed     []int // for each task, the last move that listed it
	places     []int // and where
	moves      int
}

// New returns a search with an empty plan.
func New(in *core.Instance, seed uint64) *Search {
	s := &Search{plan: newPlan(in), random: rand.New(rand.NewPCG(seed, 29)), prices: make([]float64, len(in.Slots)),
		neededBy: make([][]int, len(in.Tasks)), members: make([][]int, len(in.Ties.Rows)), listed: make([]int, len(in.Tasks)), places: make([]int, len(in.Tasks))}
	if s.calendar = newCalendar(s.plan); in.Flex() != nil {
		s.reach = tuning.flexReach
	}
	earners := 0
	for i, task := range in.Tasks {
		for _, other := range in.Ties.Needs[i] {
			s.neededBy[other] = append(s.neededBy[other], i)
		}
		if s.whole(i) != i {
			continue
		} else if s.sample(i).slot != out {
			s.seeds = append(s.seeds, i)
		}
		if task.Prize > 0 {
			s.prize, earners = s.prize+float64(task.Prize), earners+1
		}
	}
	for slot, terms := range in.Ties.Terms {
		for _, term := range terms {
			if list := s.members[term.Index]; len(list) == 0 || list[len(list)-1] != in.Slots[slot].Task {
				s.members[term.Index] = append(list, in.Slots[slot].Task)
			}
		}
	}
	s.prize = max(s.prize/float64(max(earners, 1)), 1)
	s.best, s.bestScore = slices.Clone(s.at), s.score
	return s
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 { return s.work }

// Guide takes a price for each row, which steers what is inserted first, and the runs of a relaxation, around which it then ruins.
func (s *Search) Guide(rows []float64, runs []core.Hint) {
	s.favoured = runs
	for slot := 0; slot < len(s.prices) && len(rows) > 0; slot++ {
		s.prices[slot] = 0
		for _, term := range s.in.Ties.Terms[slot] {
			if row := &s.in.Ties.Rows[term.Index]; !row.Need && !row.Own {
				s.prices[slot] += rows[term.Index] * float64(term.Weight)
			}
		}
	}
}

// worth folds a score into one number.
func (s *Search) worth(c score) float64 { return float64(c.value) - tuning.debtCost*s.prize*c.debt }

func (c score) beats(other score) bool {
	const rounding = 1e-7
	return c.debt < other.debt-rounding || c.debt < other.debt+rounding && c.value > other.value
}

// Best returns the best schedule since the last Resume. It may lack required tasks, and break hard rows.
func (s *Search) Best() core.Schedule {
	s.save()
	return s.schedule(s.best)
}

// BestValue returns the value of Best.
func (s *Search) BestValue() int64 { return s.bestScore.value }

func (s *Search) save() {
	if s.unsaved {
		s.unsaved, s.work = false, s.work+int64(copy(s.best, s.at))
	}
}

// Resume makes the plan what still fits of some runs: first those that fit where they were, then the others.
func (s *Search) Resume(hints []core.Hint) {
	for task := range s.at {
		s.set(task, spot{slot: out})
	}
	for _, h := range hints {
		if at := (spot{h.Slot, h.Start, h.Extra}); h.Slot >= 0 && s.isFree(at) {
			s.set(h.Task, at)
		}
	}
	for _, h := range hints {
		task := s.whole(h.Task)
		if pieces := s.pieces(task); h.Task != task && (!s.runs(h.Task) || s.sum(pieces) < s.in.Flex().Splits[task].Least) {
			s.clearOut(task)
		}
	}
	for _, h := range hints {
		if task := s.whole(h.Task); !s.served(task) {
			s.insert(task, everywhere, manner{})
		}
	}
	for _, h := range hints {
		s.satisfy(s.whole(h.Task))
	}
	s.relieve()
	s.journal, s.bestScore, s.unsaved = s.journal[:0], s.score, true
}

// isFree reports whether a task that is out fits a spot. The ends of a machine are left to relieve, since its runs come one by one.
func (s *Search) isFree(at spot) bool {
	b, admitted := s.bounds(at.slot)
	end := s.end(at)
	if !admitted || at.extra < b.least || at.extra > b.most || at.start < b.firstStart || at.start > b.lastStart || end < b.firstEnd || end > b.lastEnd {
		return false
	}
	return !slices.ContainsFunc(s.uses[at.slot], func(u use) bool {
		if l := u.line; l.neighbours {
			k := l.after(at.start + u.from)
			return k > 0 && l.runs.at(k-1).to > at.start+u.from || k < l.runs.len() && l.runs.at(k).from < end+u.to
		}
		room := u.opening(s.in, at.start, end-at.start, &b)
		return room.from > at.start || room.to < end
	})
}

// Load is Resume for a schedule of the same instance.
func (s *Search) Load(schedule core.Schedule) { s.Resume(hintsOf(s.in, schedule)) }

func hintsOf(in *core.Instance, schedule core.Schedule) []core.Hint {
	hints := make([]core.Hint, len(schedule))
	for k, p := range schedule {
		hints[k] = core.Hint{Task: p.Task, Slot: p.Slot, Start: p.Start, Extra: p.Duration - in.Slots[p.Slot].Duration}
	}
	return hints
}

// Fill returns a schedule with what else fits.
func (s *Search) Fill(ctx context.Context, schedule core.Schedule, _ ...int) core.Schedule {
	s.Load(schedule)
	return s.Complete(ctx)
}

// Complete inserts what fits into the plan, the richest for its time first, and returns the schedule.
func (s *Search) Complete(ctx context.Context) core.Schedule {
	s.moves, s.candidates = s.moves+1, s.candidates[:0]
	for task := range s.at {
		s.list(task, everywhere)
	}
	s.rank(taste{length: 1, rows: 1})
	for k, c := range s.candidates {
		if k%64 == 0 && ctx.Err() != nil {
			break
		}
		s.try(c, manner{})
	}
	s.relieve()
	s.journal, s.bestScore, s.unsaved = s.journal[:0], s.score, true
	return s.Best()
}

// Anneal makes moves for some work, at the heat of a run of which some part is done.
func (s *Search) Anneal(work int64, done float64) {
	heat := s.prize * tuning.firstHeat * math.Pow(tuning.lastHeat/tuning.firstHeat, min(done, 1))
	for until := s.work + work; s.work < until; {
		before := s.score
		s.moves, s.candidates, s.work = s.moves+1, s.candidates[:0], s.work+300
		s.recreate(s.ruin())
		switch {
		case s.worth(s.score) < s.worth(before)-heat*s.random.ExpFloat64() || s.breaksWard(done):
			s.undo(0)
		case !s.bestScore.beats(s.score) && (s.unsaved || s.beats(s.bestScore)):
			s.bestScore, s.unsaved = s.score, true
		case s.unsaved:
			s.save()
			for _, c := range slices.Backward(s.journal) {
				s.best[c.task] = c.spot
			}
		}
		s.journal = s.journal[:0]
	}
}

// A stretch is one of time.
type stretch struct{ from, to int64 }

var everywhere, nowhere = stretch{-core.NoMax, core.NoMax}, stretch{core.NoMax, -core.NoMax}

func byKey(a, b candidate) int { return cmp.Compare(b.key, a.key) }
