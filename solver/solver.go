// Package solver chooses and times tasks on one machine or several for the highest prize, and proves it.
package solver

import (
	"context"
	"errors"
	"fmt"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/portfolio"
	"prizecut/problem"
)

// Solve solves an instance, which it does not change. Calls may run concurrently.
//
// A limit or the end of the context is no error: the result then holds the best schedule and
// bound so far. An error is bad input, or a library or model that cannot be loaded.
func Solve(ctx context.Context, instance *problem.Instance, options Options) (*Result, error) {
	options, err := prepare(instance, options)
	if err != nil {
		return nil, err
	}
	settings := options.settings(instance)
	if err := portfolio.Preload(ctx, settings); err != nil && ctx.Err() == nil {
		return nil, err
	}
	began := time.Now()
	ctx, cancel := withLimit(ctx, options.TimeLimit)
	defer cancel()

	in := core.Compile(instance)
	outcome, err := portfolio.Solve(ctx, in, settings, began)
	if err != nil {
		return nil, err
	}
	result := newResult(outcome)
	if result.HasSchedule() {
		result.Schedule = in.SourceSchedule(instance, outcome.Schedule)
	} else if err := result.fallShort(ctx, in, settings, outcome.Schedule); err != nil {
		return nil, err
	}
	if result.HasSchedule() {
		result.Objective = instance.Prize(result.Schedule) // which is more where a richer window holds the same run
		if err := verify(instance, result.Schedule); err != nil {
			return nil, err
		}
		if result.Objective > result.Bound || result.Status == Optimal && result.Objective != result.Bound {
			return nil, fmt.Errorf("the schedule earns %d, and its bound is %d, which is a fault of ours", result.Objective, result.Bound)
		}
	}
	result.Stats = newStats(outcome.Stats, time.Since(began))
	return result, nil
}

// fallShort says what can be had without a schedule, and what stands in the way.
func (r *Result) fallShort(ctx context.Context, in *core.Instance, settings portfolio.Settings, partial core.Schedule) (err error) {
	if r.Closest, err = findClosest(ctx, in, settings, partial); err != nil {
		return err
	}
	if r.Status == Infeasible {
		required := in.TasksWhere(func(task *core.Task) bool { return task.Required })
		r.Conflict, r.Stopped, err = together{in: in, settings: settings}.minimal(ctx, required)
	} else if len(r.Closest.Missing) == 0 {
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

func prepare(instance *problem.Instance, options Options) (Options, error) {
	if instance == nil {
		return options, errors.New("the instance is nil")
	}
	options, err := options.complete()
	if err = errors.Join(err, instance.Validate()); err != nil {
		return options, err
	}
	// The engines share what the program and the instance's own structures leave of the limit. Those of a small one hardly count.
	const program, negligible = 32 << 20, 4 << 20
	switch need := core.Footprint(instance); {
	case need <= negligible:
	case need > options.MemoryLimit/5*4:
		return options, fmt.Errorf("this instance needs a memory limit of about %d MB, and has %d MB", need/4*5>>20+1, options.MemoryLimit>>20)
	default:
		options.MemoryLimit -= need
	}
	options.MemoryLimit -= min(program, options.MemoryLimit/2)
	return options, nil
}

func withLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}
