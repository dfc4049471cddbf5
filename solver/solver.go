// Package solver chooses and times tasks on one machine or several for the highest prize, and proves it.
package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/problem"
	"prizecut/solver/benders"
	"prizecut/solver/internal/portfolio"
	"prizecut/solver/internal/search"
)

// Solve solves an instance, which it does not change. Calls may run concurrently.
//
// A limit or the end of the context is no error: the result then holds the best schedule and
// bound so far. An error is bad input, or a library or model that cannot be loaded.
func Solve(ctx context.Context, instance *problem.Instance, options Options) (*Result, error) {
	options, in, err := prepare(instance, options)
	if err != nil {
		return nil, err
	}
	equipment := options.equipment(len(in.Tasks))
	if options.Method != "sweep" {
		if err := equipment.Preload(ctx); err != nil && ctx.Err() == nil {
			return nil, err
		}
	}
	began := time.Now()
	ctx, cancel := withLimit(ctx, options.TimeLimit)
	defer cancel()

	if in, err = settlePast(ctx, in, options); err != nil {
		return nil, err
	}
	a := &attempt{in: in, options: options, began: began, hints: options.hints(in)}
	a.settings = options.settings(equipment)
	result, err := a.solve(ctx)
	if err == nil {
		err = a.finish(ctx, result)
	}
	if err != nil {
		return nil, err
	}
	result.Stats = newStats(equipment, time.Since(began))
	if result.HasSchedule() && options.OnSchedule != nil {
		a.announce(new(*result))
	}
	return result, nil
}

func prepare(instance *problem.Instance, options Options) (Options, *problem.Instance, error) {
	if instance == nil {
		return options, nil, errors.New("the instance is nil")
	}
	options, err := options.complete()
	if err = errors.Join(err, instance.Validate()); err != nil {
		return options, nil, err
	}
	const program = 32 << 20 // what it takes before any instance
	options.MemoryLimit -= min(program, options.MemoryLimit/2)
	in, err := replanned(instance, options)
	return options, in, err
}

func withLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}

// An attempt is one run of the portfolio on a valid instance.
type attempt struct {
	in       *problem.Instance
	options  Options
	settings portfolio.Settings
	hints    problem.Schedule
	began    time.Time

	m         *model.Model // nil if there was no time to compile it
	plan      model.Plan
	announced *int64 // the objective that Options.OnSchedule last heard of
}

// solve returns a result whose schedule is as the engines left it.
func (a *attempt) solve(ctx context.Context) (*Result, error) {
	forCuts := a.options.Method == "benders"
	m, err := model.Compile(ctx, a.in, model.Options{MaxBytes: a.options.MemoryLimit, ForCuts: forCuts})
	switch stopped := portfolio.Reason(err); {
	case stopped != "":
		return a.unsolved(stopped), nil
	case errors.Is(err, model.ErrTooLarge):
		return nil, fmt.Errorf("the tasks have so many ways to run that %w: give a higher one", err)
	case forCuts:
		err = benders.Refusal(m)
	}
	if err != nil {
		return nil, err
	}
	a.m = m
	if a.options.OnSchedule != nil {
		defer a.followSchedules()()
	}
	outcome, err := portfolio.Solve(ctx, m, m.Hints(a.in, a.hints), a.settings, a.began)
	if err != nil {
		return nil, err
	}
	result := newResult(outcome, a.options.Method)
	a.plan = outcome.Plan
	if result.HasSchedule() {
		_, err = m.Check(a.plan) // which also sorts it
		result.Schedule, result.Breaks = m.Schedule(a.in, a.plan)
	}
	return result, err
}

// unsolved returns what can be said without any model: the past, if that is a schedule, and a bound from the prizes.
func (a *attempt) unsolved(stopped string) *Result {
	r := &Result{Status: Unknown, Stopped: stopped}
	past := pastOf(a.in)
	for i := range a.in.Tasks {
		var most int64
		for k := range a.in.Tasks[i].Windows {
			most = max(most, a.in.MostIn(i, k)+a.options.Stay)
		}
		r.Bound += most * int64(a.in.Tasks[i].MostRuns())
	}
	r.Bound += max(a.in.Prize(past), 0)
	if problem.Verify(a.in, past) == nil {
		r.Status, r.Schedule, r.Breaks, r.Objective = Feasible, past, a.in.FindBreaks(past), a.in.Objective(past)
	}
	return r
}

// finish chooses the schedule to return, and holds the result against the instance.
func (a *attempt) finish(ctx context.Context, r *Result) error {
	stands := a.preferStart(r)
	if !r.HasSchedule() {
		if err := a.fallShort(ctx, r); err != nil || !r.HasSchedule() {
			return err
		}
	} else if !stands && a.m != nil && !a.options.paperLoop() {
		w := shared.Alone(context.WithoutCancel(ctx), shared.New(a.m), "", a.options.Seed)
		w.Without = a.settings.Without
		r.Schedule, r.Breaks = a.m.Schedule(a.in, search.Polish(w, a.plan))
	}
	if err := problem.Verify(a.in, r.Schedule, r.Breaks...); err != nil {
		return fmt.Errorf("the solver's schedule failed verification, which is a fault of ours: %w", err)
	}
	a.account(r)
	if r.Objective > r.Bound || r.Status == Optimal && r.Objective != r.Bound {
		return fmt.Errorf("the schedule earns %d, and its bound is %d, which is a fault of ours", r.Objective, r.Bound)
	}
	return nil
}

// account fills in all that follows from a result's schedule.
func (a *attempt) account(r *Result) {
	r.Objective, r.Terms = a.in.Objective(r.Schedule), Terms{a.in.Ledger(r.Schedule)}
	if a.options.Start != nil {
		r.Changes = changes(a.in, r.Schedule, a.options)
	}
}

// preferStart takes the start plan as it is, if it is still valid and nothing has beaten it.
func (a *attempt) preferStart(r *Result) (stands bool) {
	if a.options.Start == nil || r.Status == Infeasible {
		return false
	}
	start, breaks := located(a.in, a.options), a.options.StartBreaks
	if problem.Verify(a.in, start, breaks...) != nil {
		breaks = nil
	}
	if problem.Verify(a.in, start) != nil ||
		r.HasSchedule() && a.in.ExactObjective(start) < a.in.ExactObjective(r.Schedule) {
		return false
	}
	if breaks == nil || a.options.Now != nil {
		breaks = a.in.FindBreaks(start)
	}
	r.Schedule, r.Breaks = slices.Clone(start), breaks
	if r.Status == Unknown {
		r.Status = Feasible
	}
	return true
}

// fallShort says what can be had without a schedule, and what stands in the way.
func (a *attempt) fallShort(ctx context.Context, r *Result) (err error) {
	q, partial := newInquiry(a.in, a.options), a.hints
	if a.m != nil {
		partial, _ = a.m.Schedule(a.in, a.plan)
	}
	if r.Closest, err = q.closest(ctx, partial); err != nil {
		return err
	}
	if r.Status == Infeasible {
		r.Conflict, r.ConflictRules, r.Stopped, err = q.conflict(ctx)
	} else if closest := r.Closest.Schedule; problem.Verify(a.in, closest) == nil {
		r.Status, r.Schedule, r.Breaks, r.Closest = Feasible, closest, a.in.FindBreaks(closest), nil
	}
	return err
}
