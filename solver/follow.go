package solver

import (
	"sync"
	"time"

	"prizecut/internal/model"
	"prizecut/problem"
	"prizecut/solver/internal/portfolio"
)

// schedulePause is the least time between two calls of Options.OnSchedule.
const schedulePause = 200 * time.Millisecond

// followSchedules hands each better schedule to Options.OnSchedule, from a goroutine of its own so that the engines
// never wait for it. It returns what ends that.
func (a *attempt) followSchedules() (stop func()) {
	news, done := make(chan func() (model.Plan, portfolio.Progress), 1), make(chan struct{})
	a.settings.Improved = func(latest func() (model.Plan, portfolio.Progress)) {
		select {
		case news <- latest:
		default:
		}
	}
	var follower sync.WaitGroup
	follower.Go(func() {
		for best := -model.Never; ; {
			select {
			case <-done:
				return
			case latest := <-news:
				best = a.announce(latest, best)
			}
			select {
			case <-done:
				return
			case <-time.After(schedulePause):
			}
		}
	})
	return func() {
		close(done)
		follower.Wait()
	}
}

// announce hands over the latest plan if it earns more than the best so far, and returns what the best then earns.
func (a *attempt) announce(latest func() (model.Plan, portfolio.Progress), best int64) int64 {
	plan, progress := latest()
	if _, err := a.m.Check(plan); err != nil {
		return best
	}
	r := &Result{Status: Feasible, Bound: progress.Bound, Stats: Stats{Elapsed: progress.Elapsed}}
	r.Schedule, r.Breaks = a.m.Schedule(a.in, plan)
	a.account(r)
	if r.Objective <= best || problem.Verify(a.in, r.Schedule, r.Breaks...) != nil {
		return best
	}
	a.options.OnSchedule(r)
	return r.Objective
}
