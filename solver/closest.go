package solver

import (
	"context"
	"slices"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/portfolio"
	"prizecut/problem"
)

// Closest is the nearest that a solve came to a schedule with all required tasks.
type Closest struct {
	Schedule problem.Schedule // of required tasks and what they need; it keeps every rule but that all of them run, and the limits' minima
	Missing  []int            // the indices of the others
}

// closestWork is some seconds. It ends the search for the closest schedule, which needs no proof.
const closestWork = 600_000_000

// findClosest runs as many required tasks as it can, beginning from a partial schedule. It leaves two
// thirds of the time to the conflict.
func findClosest(ctx context.Context, in *core.Instance, ties *inquiry, settings portfolio.Settings, partial core.Schedule) (*Closest, error) {
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/3)
		defer cancel()
	}
	source, settings := settings.Source, aside(settings)
	settings.Start, settings.MaxWork = in.SourceSchedule(source, partial), closestWork
	var counted *core.Instance
	kept := source
	if ties != nil {
		kept = ties.counted()
		counted, settings.Source = core.Compile(kept), kept
	} else {
		counted = in.Counted(in.TasksWhere(func(t *core.Task) bool { return t.Required && t.First < t.End }), false)
	}
	outcome, err := portfolio.Solve(ctx, counted, settings, time.Now())
	if err != nil {
		return nil, err
	}
	closest := &Closest{Schedule: counted.SourceSchedule(kept, outcome.Schedule)}
	free := *kept
	free.Tasks = slices.Clone(kept.Tasks)
	for i, runs := range byTask(closest.Schedule, len(free.Tasks)) {
		if free.Tasks[i].Required = false; source.Tasks[i].Required && len(runs) == 0 {
			closest.Missing = append(closest.Missing, i)
		}
	}
	return closest, verify(&free, closest.Schedule)
}
