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
		for {
			select {
			case <-done:
				return
			case latest := <-news:
				if r := a.interim(latest()); r != nil {
					a.announce(r)
				}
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

// interim returns the result of a plan while the search goes on, or nil if that is not valid.
func (a *attempt) interim(plan model.Plan, progress portfolio.Progress) *Result {
	if _, err := a.m.Check(plan); err != nil {
		return nil
	}
	r := &Result{Status: Feasible, Bound: progress.Bound, Stats: Stats{Elapsed: progress.Elapsed}}
	r.Schedule, r.Breaks = a.m.Schedule(a.in, plan)
	if problem.Verify(a.in, r.Schedule, r.Breaks...) != nil {
		return nil
	}
	a.account(r)
	return r
}

// announce hands over a result if it earns more than the last.
func (a *attempt) announce(r *Result) {
	if a.announced == nil || r.Objective > *a.announced {
		a.announced = new(r.Objective)
		a.options.OnSchedule(r)
	}
}
