package portfolio

import (
	"context"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/improve"
)

// A localEngine improves the best schedule by runs of annealing, each longer than the last, or seeks a
// better one afresh.
type localEngine struct {
	part    *part
	search  *improve.Search
	afresh  bool // each run is short, and begins from the first schedule
	clocked bool // it may fit a run to the time that is left, so that it does not repeat exactly
	current core.Schedule
	run     *improve.Run
	length  int64 // of the last run, in work
	gained  int64 // the work at its last better schedule
	merging int64 // the work spent on merges
}

// The work of the first run and of the longest, for each task.
const shortestRun, longestRun = 5000, 20 * millisecond

// freshRun returns the work of a run afresh. A short schedule soon settles in its neighbourhood, so there
// many short runs beat a few long ones.
func freshRun(first core.Schedule) int64 {
	tasks := int64(len(first) + 1)
	return tasks * min(tasks*millisecond/40, 4*millisecond)
}

func (*localEngine) proves() bool  { return false }
func (e *localEngine) Work() int64 { return e.search.Work() }

func (e *localEngine) keepsUp() bool {
	_, found := e.part.board.Best()
	return !found || e.part.gaining(e.Work(), e.gained)
}

// leads holds on a long tour whose bound leaves next to no task out. The relaxations see nothing there, so they
// neither guide the labels nor prune them.
func (e *localEngine) leads() bool {
	p := e.part
	if e.afresh || !p.lasting() || !p.guided() || len(p.in.Tasks) <= longTasks {
		return false
	}
	least, most := p.in.PrizeRange()
	return p.board.Floor() >= least && p.board.Bound() >= most-(most-least)/100
}

func (e *localEngine) Step(ctx context.Context) error {
	if e.run == nil || e.run.Left() <= 0 {
		e.begin()
	}
	guide := e.part.board.Guide()
	e.search.Guide(guide.Prices, guide.Slots)
	e.run.Advance(min(e.length/32, 4*millisecond))
	if deadline, ok := ctx.Deadline(); ok && e.clocked {
		e.run.Hurry(int64(float64(time.Until(deadline)) * 0.9 * float64(e.Work()) / float64(time.Since(e.part.began))))
	}
	if e.current = e.run.Best; e.current.Prize() > e.part.board.Floor() {
		e.gained = e.Work()
	}
	e.part.board.Offer(e.current)
	e.merge()
	return ctx.Err()
}

// merge takes into a fleet's best schedule what the run in hand does better, in at most a tenth of the
// work. On one machine a run seldom has such parts.
func (e *localEngine) merge() {
	best, found := e.part.board.Best()
	if began := e.Work(); found && !e.part.in.Plain() && 10*e.merging < began {
		e.part.board.Offer(e.search.Merge(best, e.run.Current()))
		e.merging += e.Work() - began
	}
}

func (e *localEngine) begin() {
	if e.afresh {
		e.length = freshRun(e.part.first)
		e.run = e.search.Begin(e.part.first, e.length)
		return
	}
	if best, found := e.part.board.Best(); found && (e.current.Prize() < best.Prize() || !e.part.in.Complete(e.current)) {
		e.current = best
	}
	tasks := int64(len(e.part.in.Tasks))
	if e.length = min(max(2*e.length, shortestRun*tasks), longestRun*tasks); e.clocked && e.leads() {
		e.length = longestRun * tasks // runs that grow would spend half of the time on short ones
	}
	e.run = e.search.Begin(e.current, e.length)
}
