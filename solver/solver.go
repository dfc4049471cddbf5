// Package solver chooses and times tasks on one machine for the highest prize, and proves it.
package solver

import (
	"context"
	"errors"
	"fmt"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/improve"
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
	kit := portfolio.NewKit(options.settings(len(instance.Tasks)))
	if err := kit.Preload(ctx); err != nil && ctx.Err() == nil {
		return nil, err
	}
	began := time.Now()
	ctx, cancel := withLimit(ctx, options.TimeLimit)
	defer cancel()

	in := core.Compile(instance)
	outcome, err := kit.Solve(ctx, in, began)
	if err != nil {
		return nil, err
	}
	result := newResult(outcome)
	if result.Status == Infeasible {
		if err := findConflict(ctx, in, options, result); err != nil {
			return nil, err
		}
	}
	if result.HasSchedule() {
		result.Schedule = in.SourceSchedule(instance, improve.Earliest(in, outcome.Schedule))
		if err := problem.Verify(instance, result.Schedule); err != nil {
			return nil, fmt.Errorf("the solver's schedule failed verification, which is a fault of ours: %w", err)
		}
	}
	result.Stats = newStats(kit.Stats(), time.Since(began))
	return result, nil
}

func prepare(instance *problem.Instance, options Options) (Options, error) {
	if instance == nil {
		return options, errors.New("the instance is nil")
	}
	options, err := options.complete()
	return options, errors.Join(err, instance.Validate())
}

func withLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}
