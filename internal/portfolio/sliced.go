package portfolio

import (
	"context"
	"iter"
	"time"
)

// slice is how long a sliced engine keeps its thread.
const slice = 10 * time.Millisecond

// A slicedEngine gives its thread back in the middle of a step, which can take seconds. It pauses
// wherever the engine looks at its context.
type slicedEngine struct {
	engine
	kit    *Kit
	resume func() (error, bool)
}

func (e engines) sliced(inner engine) engine {
	if e.settings.Threads == 1 || len(e.parts) > 1 { // a paused search keeps its memory
		return inner
	}
	return &slicedEngine{engine: inner, kit: e.kit}
}

func (s *slicedEngine) keepsUp() bool  { return keepsUp(s.engine) }
func (s *slicedEngine) leads() bool    { return leads(s.engine) }
func (s *slicedEngine) canBegin() bool { return canBegin(s.engine) }

func (s *slicedEngine) Step(ctx context.Context) error {
	if s.resume == nil {
		if s.Work() < millisecond { // such steps are short, and a new stack would cost as much
			return s.engine.Step(ctx)
		}
		resume, stop := iter.Pull(func(yield func(error) bool) {
			paused := &pausing{Context: ctx, yield: yield, since: time.Now()}
			for paused.pause(s.engine.Step(paused)) {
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
