// Package deadline gives a piece of work a time limit of its own.
package deadline

import (
	"context"
	"errors"
	"time"
)

// Within runs a phase, for which running out of its own time is no failure. A limit of zero is none.
func Within(ctx context.Context, limit time.Duration, phase func(context.Context) error) error {
	if limit == 0 {
		return phase(ctx)
	}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	if err := phase(limited); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return ctx.Err()
}
