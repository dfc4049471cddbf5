package main

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"prizecut/internal/util/text"
	"prizecut/problem"
	"prizecut/report"
	"prizecut/solver"
)

// follow shows the state of a solve after a prefix, or logs it for a program, until stop is called.
func (a *app) follow(prefix string, in *problem.Instance) (observe func(solver.Progress), stop func()) {
	if !a.screen.live && !a.attached {
		return nil, func() {}
	}
	var latest atomic.Pointer[solver.Progress]
	began, done := time.Now(), make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for tick := time.Tick(100 * time.Millisecond); ; {
			if p, seconds := latest.Load(), time.Since(began).Seconds(); a.attached {
				a.logProgress(in.Units, p, seconds)
			} else {
				a.screen.show(fmt.Sprintf("%s%s%.1f s  %s", prefix, stateOf(in.Units, p), seconds, text.Plain(in.Name)))
			}
			select {
			case <-tick:
			case <-done:
				a.screen.show("")
				return
			}
		}
	})
	return func(p solver.Progress) { latest.Store(&p) }, func() { close(done); drawing.Wait() }
}

func stateOf(units problem.Units, p *solver.Progress) string {
	switch {
	case p == nil:
		return ""
	case p.HasSchedule:
		return fmt.Sprintf("prize %s  bound %s  gap %.2f%%  ", units.Prize(p.Objective), units.Prize(p.Bound),
			100*p.Gap())
	}
	return fmt.Sprintf("no schedule yet  bound %s  ", units.Prize(p.Bound))
}

func (a *app) logProgress(units problem.Units, p *solver.Progress, seconds float64) {
	event := a.log.Info().Float64("seconds", seconds)
	if p != nil {
		if event.RawJSON("bound", []byte(units.Prize(p.Bound))); p.HasSchedule {
			event.RawJSON("objective", []byte(units.Prize(p.Objective)))
		}
	}
	event.Send()
}

// scheduleLogger returns what logs each result of a solve that a report has been begun for.
func (a *app) scheduleLogger(r report.Report) func(*solver.Result) {
	return func(result *solver.Result) {
		var line strings.Builder
		r.Result = result
		_ = report.JSON(&line, r) // it writes to memory
		a.log.Info().Str("result", line.String()).Send()
	}
}
