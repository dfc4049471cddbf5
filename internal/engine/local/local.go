// Package local finds good schedules by insertion, and by ruin and recreate under simulated annealing. It proves nothing.
package local

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"prizecut/internal/core"
)

// A Search removes a few tasks from a schedule, inserts what fits, and accepts the result as in
// simulated annealing.
type Search struct {
	in     *core.Instance
	random *rand.Rand
	plan   *plan
	order  []int // all tasks, the required first, by falling prize for each unit of time

	meanPrize, meanLoad float64
	prices              []float64 // λ, or nil
	favoured            []int     // slots, or nil

	nearby     []timeline // for each lane and then each resource; made by the first run
	regions    []region
	candidates []candidate
	listed     []uint32 // for each slot, the last move in which it became a candidate
}

// New returns a search.
func New(in *core.Instance, seed uint64) *Search {
	s := &Search{in: in, random: rand.New(rand.NewPCG(seed, 0)), plan: newPlan(in)}
	ranks := make([]float64, len(in.Tasks))
	s.order = make([]int, 0, len(in.Tasks))
	for i, load := range in.Loads() {
		task := &in.Tasks[i]
		if task.First == task.End {
			continue
		}
		size := 1 + float64(load) + float64(max(task.Before+task.After, 0))/float64(4*in.Resources+1)
		if ranks[i] = -size / max(float64(task.Prize), 0.5); task.Required {
			ranks[i] = 1 / (1 - ranks[i])
		}
		s.order = append(s.order, i)
		s.meanPrize, s.meanLoad = s.meanPrize+float64(task.Prize), s.meanLoad+size
	}
	count := float64(max(len(s.order), 1))
	s.meanPrize, s.meanLoad = max(s.meanPrize/count, 1), max(s.meanLoad/count, 1)
	slices.SortFunc(s.order, func(a, b int) int { return cmp.Compare(ranks[b], ranks[a]) })
	return s
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 { return s.plan.work }

// Guide tells later runs what a relaxation makes of the instance: the price of each task, and the
// slots that it uses.
func (s *Search) Guide(prices []float64, slots []int) { s.prices, s.favoured = prices, slots }

// ByDeadline appends the tasks by their last deadlines. It takes linear time, and is optimal where
// there is room for all.
func ByDeadline(in *core.Instance) core.Schedule {
	tasks := in.TasksWhere(func(task *core.Task) bool { return task.First < task.End })
	deadline := func(task int) int64 { return in.Slots[in.Tasks[task].End-1].Deadline }
	slices.SortStableFunc(tasks, func(a, b int) int { return cmp.Compare(deadline(a), deadline(b)) })
	b := core.NewBuilder(in)
	b.Grow(len(tasks))
	for _, task := range tasks {
		b.Append(task)
	}
	return b.Schedule
}
