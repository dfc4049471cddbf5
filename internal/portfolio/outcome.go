package portfolio

import (
	"errors"
	"slices"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

// An Outcome is how a solve ended. A proof without a schedule shows that there is none.
type Outcome struct {
	Progress
	Schedule core.Schedule // it lacks required tasks unless HasSchedule
	ProvedBy string        // the method; empty without a proof
	Engine   string        // that gave the proof of the hardest part
	Stopped  string        // why there is no proof
	History  []Progress
	Engines  []EngineStats
	Stats    Stats
}

// EngineStats says what one engine took and gave.
type EngineStats struct {
	Name              string
	Time              time.Duration
	Schedules, Bounds int
	Relaxed           bool
}

// credit makes the outcome count what a handle is credited with.
func (r *run) credit(c *shared.Credit) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.credits = append(r.credits, c)
}

// account adds a step of a job.
func (r *run) account(j *job, took time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.times == nil {
		r.times, r.relaxed = map[string]time.Duration{}, map[string]bool{}
	}
	if !j.accounted {
		r.credits, j.accounted = append(r.credits, j.credit), true
	}
	name := j.credit.Engine
	r.times[name], r.relaxed[name] = r.times[name]+took, r.relaxed[name] || j.relaxed
}

func (r *run) engineStats() (all []EngineStats) {
	for _, c := range r.credits {
		k := slices.IndexFunc(all, func(s EngineStats) bool { return s.Name == c.Engine })
		if k < 0 {
			k, all = len(all), append(all, EngineStats{Name: c.Engine, Time: r.times[c.Engine], Relaxed: r.relaxed[c.Engine]})
		}
		all[k].Schedules += int(c.Schedules.Load())
		all[k].Bounds += int(c.Bounds.Load())
	}
	return all
}

// outcome joins the parts. Its error is a fault of an engine or a pass.
func (r *run) outcome() (Outcome, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.abandoned = true; r.parts == nil { // presolve has not ended
		_, most := r.in.PrizeRange()
		return Outcome{Progress: Progress{Elapsed: time.Since(r.began), HasSchedule: r.in.Complete(nil), Bound: r.in.SourcePrize(most)}}, nil
	}
	var outcome Outcome
	var prize, bound int64
	hardest, found := r.parts[0], 0
	for _, p := range r.parts {
		if err := p.shared.Err(); err != nil {
			return outcome, err
		}
		closed := p.shared.Closed()
		best, ok := p.shared.Best()
		if ok {
			prize, found = prize+p.in.Value(best), found+1
		} else if best = p.shared.Closest(); closed {
			outcome.Engine = p.shared.BoundBy()
		}
		bound += p.shared.Bound()
		outcome.Schedule = slices.Grow(outcome.Schedule, len(best))
		for _, placement := range best {
			outcome.Schedule = append(outcome.Schedule, r.in.Lift(p.in, p.tasks, placement))
		}
		if p.work.Load() > hardest.work.Load() {
			hardest = p
		}
	}
	if outcome.Engine == "" {
		r.totals = totals{prize: prize, bound: bound, found: found}
		outcome.Progress, outcome.History = r.progress(), r.history
	}
	if outcome.HasSchedule && prize >= bound {
		outcome.Engine = hardest.shared.BoundBy()
	}
	if outcome.Engine != "" {
		outcome.ProvedBy = r.settings.methodOf(outcome.Engine)
	}
	outcome.Engines, outcome.Schedule = r.engineStats(), r.in.Sorted(outcome.Schedule)
	if !r.settings.applies(leftShift, r.in) {
		return outcome, nil
	}
	shifted := r.in.Earliest(outcome.Schedule)
	if len(shifted) < len(outcome.Schedule) {
		return outcome, errors.New("moving the tasks to their earliest starts dropped one")
	}
	outcome.Schedule = shifted
	return outcome, nil
}
