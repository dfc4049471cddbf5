package portfolio

import (
	"context"
	"errors"
	"sync"

	"prizecut/internal/guided"
	"prizecut/internal/paths"
)

// A guidedEngine searches labels on the best bounds that the paths have shown.
type guidedEngine struct {
	part     *part
	outlook  func() *paths.Outlook
	summit   bool // it seeks only a schedule at the top of the gap, which takes far fewer labels
	unbroken bool // a step is a whole search, since a paused one keeps its memory
	maxBytes int64

	mu     sync.Mutex
	search *guided.Search // nil between two
	failed bool
	work   int64 // of those that have ended

	// Of the last search:
	aim      int64
	width    int
	widened  int // by this factor
	gap      float64
	last     int64 // its work
	keep     bool  // its width, as it was wide enough or has been dropped
	thinning bool  // that grew less than its width
}

const firstWidth = 16

func (e engines) labels(sixteenths int64) *guidedEngine {
	return &guidedEngine{part: e.part, outlook: e.part.outlook.Load, unbroken: len(e.parts) > 1, maxBytes: e.memory(sixteenths), width: firstWidth}
}

func (e engines) guided() engine {
	e.part.labels = e.labels(guidedMemory)
	return e.part.labels
}

func (e engines) guidedHelper() engine { return guidedHelper{e.part.labels} }

// summitParts divides the gap, so that the summit falls as fast where prizes are fine.
const summitParts = 16

func (e engines) summit() engine {
	summit := e.labels(summitMemory)
	summit.summit = true
	return summit
}

// canBegin waits until the outlook is about as low as the best bound, or within a hundredth of the best prize.
func (e *guidedEngine) canBegin() bool {
	o := e.part.outlook.Load()
	return o != nil && (e.part.near(int64(o.Level)) || o.Level < 1.01*float64(e.part.board.Floor()))
}

func (*guidedEngine) proves() bool { return false }

// Work weighs a label under a matrix against the steps of the other engines.
func (e *guidedEngine) Work() int64 {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.search == nil {
		return 3 * e.work
	}
	return 3 * (e.work + e.search.Work())
}

func (e *guidedEngine) Step(ctx context.Context) error {
	s := e.current()
	if s == nil {
		return errDone
	}
	for until := s.Work() + 2*millisecond; e.unbroken || s.Work() < until; {
		if done, err := s.Step(ctx); errors.Is(err, guided.ErrMemory) {
			e.end(s, true)
			return ErrMemory
		} else if done {
			e.end(s, err != nil)
			return err
		}
	}
	return nil
}

// current returns the search in hand, or begins the next. It returns nil if there will be none.
func (e *guidedEngine) current() *guided.Search {
	e.mu.Lock()
	defer e.mu.Unlock()
	b := e.part.board
	aim, bound := b.Floor()+1, b.Bound()
	split, over := e.part.split.Load(), e.failed || e.summit && bound <= aim // from then on, the other search is the same
	if e.summit {
		aim, split = bound-(bound-aim)/summitParts, nil
	}
	if e.search != nil && (over || e.search.Split != split) {
		e.work, e.search, e.keep = e.work+e.search.Work(), nil, true
	}
	if over || e.search != nil {
		return e.search
	}
	gap := max(e.outlook().Level-float64(aim), 0)
	e.widened = e.widening(aim, gap)
	e.aim, e.gap, e.width = aim, gap, e.width*e.widened
	e.search = guided.New(b, guided.Query{Outlook: e.outlook, Aim: aim, Width: e.width, MaxBytes: e.maxBytes, Split: split})
	return e.search
}

// end counts a search, unless another thread has.
func (e *guidedEngine) end(s *guided.Search, failed bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.search != s {
		return
	}
	work := s.Work()
	e.keep = s.Whole()
	e.thinning = e.widened > 1 && float64(work) < 0.85*float64(e.widened)*float64(e.last)
	e.search, e.failed, e.last, e.work = nil, failed, work, e.work+work+1
}

// widening keeps the width for a new aim or a new share of a split, and where the gap has shrunk by much.
// Once the labels no longer fill their width, or only one more prize is in doubt, a proof is near, and it widens by more.
func (e *guidedEngine) widening(aim int64, gap float64) int {
	switch {
	case aim != e.aim || e.keep || gap < 0.8*e.gap:
		return 1
	case e.thinning || gap < 1 && e.width > 1000:
		return 9
	}
	return 3
}

// A guidedHelper gives a wide search one more thread.
type guidedHelper struct{ *guidedEngine }

func (h guidedHelper) canBegin() bool { return h.wide() }

func (e *guidedEngine) wide() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.width >= guided.SharedWidth
}
