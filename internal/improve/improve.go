// Package improve finds good schedules by insertion and local search. It proves nothing.
package improve

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"prizecut/internal/core"
)

// A Search removes a few tasks from a schedule, inserts what fits, and accepts the result as in
// simulated annealing.
type Search struct {
	in             *core.Instance
	random         *rand.Rand
	current, trial *sequence
	order          []ranked  // all tasks, by falling prize for each unit of time
	sizes          []float64 // the time that each task takes
	bonus          float64   // for a required task: more than all prizes
	meanPrize      float64
	candidates     []ranked
}

type ranked struct {
	task int
	rank float64
}

// New returns a search that holds the empty schedule.
func New(in *core.Instance, seed uint64) *Search {
	s := &Search{in: in, random: rand.New(rand.NewPCG(seed, 0)), current: newSequence(in), trial: newSequence(in)}
	_, most := in.PrizeRange()
	s.bonus, s.meanPrize = float64(most)+1, float64(most)/float64(max(len(in.Tasks), 1))
	for i, load := range in.Loads() {
		task := &in.Tasks[i]
		s.sizes = append(s.sizes, 1+float64(load)+float64(task.Before+task.After)/float64(4*in.Resources+1))
		s.order = append(s.order, ranked{i, float64(task.Prize) / s.sizes[i]})
	}
	s.sort(s.order)
	return s
}

// sort puts required tasks first, and then the higher ranks.
func (s *Search) sort(tasks []ranked) {
	slices.SortFunc(tasks, func(a, b ranked) int {
		if first := s.in.Tasks[a.task].Required; first != s.in.Tasks[b.task].Required {
			if first {
				return -1
			}
			return 1
		}
		return cmp.Compare(b.rank, a.rank)
	})
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 { return s.current.work + s.trial.work }

// Fill inserts what fits into a schedule, until the context ends, and starts each task as early
// as it can.
func (s *Search) Fill(ctx context.Context, schedule core.Schedule) core.Schedule {
	s.current.load(schedule)
	for i, r := range s.order {
		if i%16 == 0 && ctx.Err() != nil {
			break
		}
		s.add(s.current, r.task, func() bool { return false })
	}
	return s.current.schedule()
}

// Keep returns the schedule of those of the tasks that fit in the order given.
func (s *Search) Keep(tasks []int) core.Schedule {
	seq := s.trial
	seq.load(nil)
	for _, task := range tasks {
		if start, fits := s.in.EarliestStart(task, seq.ready(task, len(seq.visits))); fits && !seq.holds[task] {
			seq.visits = append(seq.visits, visit{task: task, earliest: start, duration: s.in.Tasks[task].Duration})
			seq.holds[task] = true
		}
	}
	return seq.schedule()
}

// ByDeadline is Keep for all tasks, by their last deadlines. It takes linear time, and is optimal
// where there is room for all.
func (s *Search) ByDeadline() core.Schedule {
	tasks := s.in.TasksWhere(func(task *core.Task) bool { return task.First < task.End })
	deadline := func(task int) int64 { return s.in.Slots[s.in.Tasks[task].End-1].Deadline }
	slices.SortStableFunc(tasks, func(a, b int) int { return cmp.Compare(deadline(a), deadline(b)) })
	return s.Keep(tasks)
}

func (s *Search) add(to *sequence, task int, skip func() bool) {
	if !to.holds[task] {
		if position := to.place(task, skip); position >= 0 {
			to.insert(task, position)
		}
	}
}

func (s *Search) worth(of *sequence) float64 {
	var worth float64
	for _, v := range of.visits {
		if worth += float64(s.in.Tasks[v.task].Prize); s.in.Tasks[v.task].Required {
			worth += s.bonus
		}
	}
	return worth
}

// Anneal cools from a schedule for the given work, or until the context ends, and returns the best
// that it saw. That may lack required tasks.
func (s *Search) Anneal(ctx context.Context, from core.Schedule, work int64) core.Schedule {
	s.current.load(from)
	best, worth := s.current.schedule(), s.worth(s.current)
	bestWorth := worth
	skip := func() bool { return s.random.Uint32()%16 == 0 }
	for end := s.Work() + work; s.Work() < end && ctx.Err() == nil; {
		s.trial.copyFrom(s.current)
		s.ruin()

		for _, r := range s.shuffled(s.trial) {
			s.add(s.trial, r.task, skip)
		}

		temperature := s.meanPrize * (0.03 + 0.4*float64(end-s.Work())/float64(work))
		if trial := s.worth(s.trial); trial >= worth+temperature*math.Log(s.random.Float64()) {
			s.current, s.trial, worth = s.trial, s.current, trial
		}
		if worth > bestWorth {
			best, bestWorth = s.current.schedule(), worth
		}
	}
	return best
}

// shuffled lists the tasks that a sequence lacks, by their prize or their prize for each unit of
// time, with noise.
func (s *Search) shuffled(of *sequence) []ranked {
	s.candidates = s.candidates[:0]
	bySize := s.random.IntN(2) == 0
	for _, r := range s.order {
		if !of.holds[r.task] {
			if !bySize {
				r.rank *= s.sizes[r.task]
			}
			s.candidates = append(s.candidates, ranked{r.task, r.rank * (0.4 + s.random.Float64())})
		}
	}
	s.sort(s.candidates)
	of.work += 100 + 60*int64(len(s.candidates))
	return s.candidates
}

// ruin removes one or two short runs of tasks from the trial.
func (s *Search) ruin() {
	count := len(s.trial.visits)
	var runs [2][2]int
	for i := range 1 + s.random.IntN(2) {
		length := 1 + s.random.IntN(min(count/3+1, 6))
		first := s.random.IntN(count+length) - length + 1
		runs[i] = [2]int{first, first + length}
	}
	s.trial.remove(func(k int) bool { return runs[0][0] <= k && k < runs[0][1] || runs[1][0] <= k && k < runs[1][1] })
}
