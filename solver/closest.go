package solver

import (
	"context"
	"slices"
	"time"

	"prizecut/internal/shared"
	"prizecut/problem"
)

// Closest is the nearest that a solve came to a schedule with all required tasks.
type Closest struct {
	// Schedule has required tasks and what they need. It keeps every rule but that all of them run,
	// and the limits' minima.
	Schedule problem.Schedule
	Missing  []int // the indices of the others
}

// closest runs as many required tasks as it can, beginning from a partial schedule. It leaves two thirds of the time to
// the conflict. If no time is left, it takes what a first plan needs.
func (q *inquiry) closest(ctx context.Context, partial problem.Schedule) (*Closest, error) {
	const (
		prize     = 1000
		work      = 600 * shared.Millisecond // it needs no proof
		leastTime = 100 * time.Millisecond
	)
	if deadline, limited := ctx.Deadline(); limited || ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx),
			min(max(time.Until(deadline)/3, leastTime), 20*leastTime))
		defer cancel()
	}
	in := withoutFloors(withoutPrizes(q.source))
	for i := range in.Tasks {
		if least, _ := in.Tasks[i].Runs(); q.source.Tasks[i].Required {
			in.Tasks[i].Prize = int64(prize / max(least, 1))
		}
	}
	r, err := q.aside(ctx, in, partial, work)
	if err != nil {
		return nil, err
	}
	closest := &Closest{Schedule: slices.Clone(r.Schedule)}
	for i, runs := range byTask(closest.Schedule, len(in.Tasks)) {
		if q.source.Tasks[i].Required && len(runs) == 0 {
			closest.Missing = append(closest.Missing, i)
		}
	}
	return closest, nil
}
