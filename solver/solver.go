// Package solver chooses and times tasks on one machine or several for the highest prize, and proves it.
package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/engine/tidy"
	"prizecut/internal/portfolio"
	"prizecut/problem"
)

// Solve solves an instance, which it does not change. Calls may run concurrently.
//
// A limit or the end of the context is no error: the result then holds the best schedule and
// bound so far. An error is bad input, or a library or model that cannot be loaded.
func Solve(ctx context.Context, instance *problem.Instance, options Options) (*Result, error) {
	options, plan, err := prepare(instance, options)
	if err != nil {
		return nil, err
	}
	settings := options.settings(plan.Instance)
	if plan.origins != nil || core.HasTies(instance) {
		settings.Start = plan.forth(plan.earlier)
	}
	if err := portfolio.Preload(ctx, settings); err != nil && ctx.Err() == nil {
		return nil, err
	}
	began := time.Now()
	ctx, cancel := withLimit(ctx, options.TimeLimit)
	defer cancel()

	in := core.Compile(plan.Instance)
	outcome, err := portfolio.Solve(ctx, in, settings, began)
	if err != nil {
		return nil, err
	}
	result := newResult(outcome)
	if result.HasSchedule() {
		result.Schedule = in.SourceSchedule(plan.Instance, outcome.Schedule)
	}
	if options.Start != nil {
		result.preferStart(plan)
	}
	if !result.HasSchedule() {
		err = result.fallShort(ctx, in, settings, outcome.Schedule)
	}
	if err == nil {
		err = result.finish(plan, in, settings, options.Start != nil)
	}
	if err != nil {
		return nil, err
	}
	result.Stats = newStats(outcome.Stats, time.Since(began))
	return result, nil
}

// preferStart takes the start plan as it is, if it is still valid and nothing has beaten it.
func (r *Result) preferStart(plan *replan) {
	start := plan.forth(plan.earlier)
	if r.Status == Infeasible || problem.Verify(plan.Instance, start) != nil || r.HasSchedule() && plan.Objective(start) < plan.Objective(r.Schedule) {
		return
	}
	if r.Schedule = append(problem.Schedule{}, start...); r.Status == Unknown {
		r.Status = Feasible
	}
}

// finish turns the schedules into those of the user's instance, and holds the result against that.
func (r *Result) finish(plan *replan, in *core.Instance, settings portfolio.Settings, started bool) error {
	if r.ConflictRules = plan.own(r.ConflictRules); !r.HasSchedule() {
		r.Closest.Schedule = plan.back(r.Closest.Schedule)
		return nil
	}
	if err := verify(plan.Instance, r.Schedule); err != nil {
		return err
	}
	if stands := started && slices.Equal(r.Schedule, plan.forth(plan.earlier)); !stands {
		if in.Ties != nil {
			r.Schedule = withoutIdlers(plan.Instance, r.Schedule)
		}
		if settings.Tidies() {
			r.Schedule = tidied(in, plan.Instance, r.Schedule)
		}
	}
	r.Schedule = plan.back(r.Schedule)
	// The objective is more than the engine's where a richer window holds the same run.
	r.Objective, r.Terms = plan.Objective(plan.forth(r.Schedule)), Terms{Ledger: plan.source.Ledger(r.Schedule)}
	if r.Terms.Stay = r.Objective - plan.source.Objective(r.Schedule); started {
		r.Changes = plan.changes(r.Schedule)
	}
	if r.Objective > r.Bound || r.Status == Optimal && r.Objective != r.Bound {
		return fmt.Errorf("the schedule earns %d, and its bound is %d, which is a fault of ours", r.Objective, r.Bound)
	} else if plan.origins != nil {
		return verify(plan.source, r.Schedule)
	}
	return nil
}

// fallShort says what can be had without a schedule, and what stands in the way.
func (r *Result) fallShort(ctx context.Context, in *core.Instance, settings portfolio.Settings, partial core.Schedule) (err error) {
	ties := newInquiry(settings.Source)
	if r.Closest, err = findClosest(ctx, in, ties, settings, partial); err != nil {
		return err
	}
	if r.Status == Infeasible {
		r.Conflict, r.ConflictRules, r.Stopped, err = together{in: in, ties: ties, settings: settings}.minimal(ctx)
	} else if problem.Verify(settings.Source, r.Closest.Schedule) == nil {
		r.Status, r.Schedule, r.Closest = Feasible, r.Closest.Schedule, nil
	}
	return err
}

func verify(instance *problem.Instance, schedule problem.Schedule) error {
	if err := problem.Verify(instance, schedule); err != nil {
		return fmt.Errorf("the solver's schedule failed verification, which is a fault of ours: %w", err)
	}
	return nil
}

func withLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}

func prepare(instance *problem.Instance, options Options) (Options, *replan, error) {
	if instance == nil {
		return options, nil, errors.New("the instance is nil")
	}
	options, err := options.complete()
	if err = errors.Join(err, instance.Validate()); err != nil {
		return options, nil, err
	}
	plan, err := newReplan(instance, options)
	if err != nil {
		return options, nil, err
	}
	// The engines share what the program and the instance's own structures leave of the limit. Those of a small one hardly count.
	const program, negligible = 32 << 20, 4 << 20
	switch need := core.Footprint(plan.Instance); {
	case need <= negligible:
	case need > options.MemoryLimit/5*4:
		return options, nil, fmt.Errorf("this instance needs a memory limit of about %d MB, and has %d MB", need/4*5>>20+1, options.MemoryLimit>>20)
	default:
		options.MemoryLimit -= need
	}
	options.MemoryLimit -= min(program, options.MemoryLimit/2)
	return options, plan, nil
}

// tidied returns a schedule with shorter setups, if a short search finds one. Without ties its tasks then start as early as they can.
func tidied(in *core.Instance, source *problem.Instance, schedule problem.Schedule) problem.Schedule {
	shorter, found := tidy.Shorten(source, schedule)
	if !found || in.Ties != nil {
		return shorter
	}
	early := in.SourceSchedule(source, in.Resume(source, shorter))
	if len(early) < len(shorter) || source.Objective(early) != source.Objective(shorter) || source.SetupTime(early) > source.SetupTime(shorter) {
		return shorter
	}
	return early
}
