package portfolio

import (
	"context"
	"errors"
	"sync"

	"prizecut/internal/engine/layers"
)

// A layerSearch is labelling by layer: searches of growing width, on the lowest completion bound so far.
type layerSearch struct {
	assignment

	mu     sync.Mutex
	search *layers.Search // nil between two
	failed bool
	work   int64 // of those that have ended
	last   lastSearch
}

// A lastSearch is what the width of the next one goes by.
type lastSearch struct {
	aim      int64
	width    int
	widened  int // by this factor
	gap      float64
	work     int64
	whole    bool // it was wide enough
	thinning bool // its work grew less than its width
}

const firstWidth = 16

func newLayers(a assignment) subsolver {
	a.layers = &layerSearch{assignment: a, last: lastSearch{width: firstWidth}}
	return a.layers
}

// waits holds until the completion bound is about as low as the best bound, or within a hundredth of the incumbent.
func (s *layerSearch) waits() bool {
	c := s.completion.Load()
	return c == nil || !s.near(int64(c.Bound)) && c.Bound >= 1.01*float64(s.shared.Incumbent())
}

// Work weighs a label under a matrix against the steps of the other engines.
func (s *layerSearch) Work() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.search == nil {
		return 3 * s.work
	}
	return 3 * (s.work + s.search.Work())
}

func (s *layerSearch) Step(ctx context.Context) error {
	search := s.current()
	if search == nil {
		return errDone
	}
	// With several parts a step is a whole search, since a paused one keeps its memory.
	for until := search.Work() + 2*millisecond; len(s.run.parts) > 1 || search.Work() < until; {
		if done, err := search.Step(ctx); errors.Is(err, layers.ErrMemory) {
			s.finish(search, true)
			return ErrMemory
		} else if done {
			s.finish(search, err != nil)
			return err
		}
	}
	return nil
}

// current returns the search in hand, or begins the next. It returns nil if there will be none.
func (s *layerSearch) current() *layers.Search {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.failed || s.search != nil {
		return s.search
	}
	aim := s.shared.Incumbent() + 1
	gap, last := max(s.completion.Load().Bound-float64(aim), 0), &s.last
	last.widened = last.widening(aim, gap)
	last.aim, last.gap, last.width = aim, gap, last.width*last.widened
	s.search = layers.New(s.shared, layers.Query{Completion: s.completion.Load, Width: last.width, MaxBytes: s.memory(layerMemory)})
	return s.search
}

// finish counts a search, unless another thread has.
func (s *layerSearch) finish(search *layers.Search, failed bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.search != search {
		return
	}
	work, last := search.Work(), &s.last
	last.thinning = last.widened > 1 && float64(work) < 0.85*float64(last.widened)*float64(last.work)
	last.whole, last.work = search.Whole(), work
	s.search, s.failed, s.work = nil, failed, s.work+work+1
}

// widening keeps the width for a new aim, and where the gap has shrunk by much. Once the labels no longer fill their
// width, or only one more prize is in doubt, a proof is near, and it widens by more.
func (l *lastSearch) widening(aim int64, gap float64) int {
	switch {
	case aim != l.aim || l.whole || gap < 0.8*l.gap:
		return 1
	case l.thinning || gap < 1 && l.width > 1000:
		return 9
	}
	return 3
}

// wide reports whether there is a search with work for several threads.
func (s *layerSearch) wide() bool {
	if s == nil {
		return false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.last.width >= layers.SharedWidth && !s.failed
}

// A layerHelper gives a wide search one more thread.
type layerHelper struct{ *layerSearch }

func newLayerHelper(a assignment) subsolver { return layerHelper{a.layers} }

func (h layerHelper) waits() bool { return !h.wide() }
