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
	Schedule problem.Schedule // of required tasks; it keeps every rule but that all of them run
	Missing  []int            // the indices of the others
}

// closestWork is some seconds. It ends the search for the closest schedule, which needs no proof.
const closestWork = 600_000_000

// findClosest runs as many required tasks as it can, beginning from a partial schedule. It leaves two
// thirds of the time to the conflict.
func findClosest(ctx context.Context, in *core.Instance, settings portfolio.Settings, partial core.Schedule) (*Closest, error) {
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/3)
		defer cancel()
	}
	source, settings := settings.Source, aside(settings)
	settings.Start, settings.MaxWork = in.SourceSchedule(source, partial), closestWork
	counted := in.Counted(in.TasksWhere(func(t *core.Task) bool { return t.Required && t.First < t.End }), false)
	outcome, err := portfolio.Solve(ctx, counted, settings, time.Now())
	if err != nil {
		return nil, err
	}
	closest := &Closest{Schedule: counted.SourceSchedule(source, outcome.Schedule)}
	free := *source
	free.Tasks = slices.Clone(source.Tasks)
	for _, p := range closest.Schedule {
		free.Tasks[p.Task].Required = false
	}
	for i := range free.Tasks {
		if free.Tasks[i].Required {
			free.Tasks[i].Required, closest.Missing = false, append(closest.Missing, i)
		}
	}
	return closest, verify(&free, closest.Schedule)
}
