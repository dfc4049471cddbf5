package portfolio

import (
	"context"
	"iter"
	"time"
)

// slice is how long a sliced engine keeps its thread.
const slice = 10 * time.Millisecond

// A slicedSweep gives its thread back in the middle of a step, which can take seconds. It pauses
// wherever the sweep looks at its context.
type slicedSweep struct {
	sweepEngine
	kit    *Kit
	resume func() (error, bool)
}

func (s *slicedSweep) Step(ctx context.Context) error {
	if s.resume == nil {
		if s.Work() < millisecond { // such steps are short, and a new stack would cost as much
			return s.sweepEngine.Step(ctx)
		}
		resume, stop := iter.Pull(func(yield func(error) bool) {
			paused := &pausing{Context: ctx, yield: yield, since: time.Now()}
			for paused.pause(s.sweepEngine.Step(paused)) {
			}
		})
		s.resume = resume
		s.kit.onClose(stop)
	}
	err, _ := s.resume()
	return err
}

type pausing struct {
	context.Context
	yield   func(error) bool
	since   time.Time
	stopped bool
}

func (p *pausing) pause(err error) bool {
	p.stopped = p.stopped || !p.yield(err)
	p.since = time.Now()
	return !p.stopped
}

func (p *pausing) Err() error {
	if p.stopped || time.Since(p.since) > slice && !p.pause(nil) {
		return context.Canceled
	}
	return p.Context.Err()
}
