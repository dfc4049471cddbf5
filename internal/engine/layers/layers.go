// Package layers is labelling by layer, for one machine with a matrix. It prunes by the completion bounds of the pricing problem.
//
// A label is a partial schedule, each task at its earliest start. Labels go in layers, by how many tasks they have left
// open, so those that can dominate each other meet. Each layer keeps only so many. A search that has dropped none
// that could beat the incumbent is a proof.
package layers

import (
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/portfolio/shared"
)

// ErrMemory says that the search does not fit in the memory allowed.
var ErrMemory = errors.New("the labels reached their memory limit")

// A Query asks for one search.
type Query struct {
	// Completion returns the latest. Each completion bound bounds each label, so a search takes up lower ones as it goes.
	Completion func() *pricing.Completion
	Width      int
	MaxBytes   int64
}

// A layer falls into shards, each of which one thread thins and extends within its cache.
const shardWidth, maxShards = 2048, 64

// SharedWidth is the least at which a search has work for several threads.
const SharedWidth = 3 * shardWidth

// A Search offers the shared state the schedules that it finds, and at its end the bound that it leaves.
type Search struct {
	// These change only between two layers.
	Query
	*layout
	bounds
	shared *shared.State
	trail  trail
	shards int
	whole  bool // it has ended, and the width has cost it no label that matters

	bytes, work atomic.Int64

	mu       sync.Mutex
	finished sync.Cond // tells of each shard
	workers  []*worker
	idle     []*worker
	open     int     // the layer in hand
	waiting  []shard // of that layer
	err      error
}

// A shard is the labels of a layer with some keys, as each worker has made them.
type shard struct {
	piles []*pile
	place int32 // in the trail, for their stops
}

// New returns a search of what is left of the shared state's instance.
func New(b *shared.State, q Query) *Search {
	s := &Search{Query: q, shared: b, shards: min(max(q.Width/shardWidth, 1), maxShards)}
	s.finished.L = &s.mu
	if in := b.AfterFixing(); len(in.Slots) > 0 && !in.Impossible() {
		s.layout = newLayout(in.AsMatrix(), q.Completion().Breaks())
		s.open = len(s.entries) + 1
		s.work.Add(300 * int64(len(in.Slots)))
		w := s.hire()
		w.plant()
		s.idle = append(s.idle, w)
	}
	return s
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 { return s.work.Load() }

// Step works on one shard, and reports whether the search has ended. Several threads may step at once.
func (s *Search) Step(ctx context.Context) (done bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.err == nil && s.open > 0 && len(s.waiting) == 0 {
		if len(s.idle) < len(s.workers) {
			s.finished.Wait()
		} else {
			s.advance()
		}
	}
	if s.err != nil || s.open == 0 {
		return true, s.err
	}
	next, w := s.waiting[0], s.hire()
	s.waiting = s.waiting[1:]
	s.mu.Unlock()
	err = w.sweep(ctx, next)
	s.mu.Lock()
	if s.idle = append(s.idle, w); s.err == nil {
		s.err = err
	}
	s.finished.Broadcast()
	return s.err != nil, s.err
}

func (s *Search) hire() (w *worker) {
	if last := len(s.idle) - 1; last >= 0 {
		w, s.idle = s.idle[last], s.idle[:last]
		return w
	}
	s.workers = append(s.workers, s.newWorker())
	return s.workers[len(s.workers)-1]
}

// advance takes the next layer in hand, or ends the search.
func (s *Search) advance() {
	if s.open--; s.open == 0 {
		s.conclude()
		return
	}
	s.renew()
	s.tidy()
	for k := range s.shards {
		var piles []*pile
		count := 0
		for _, w := range s.workers {
			if p := w.pile(s.open, k); p.count > 0 {
				piles, count = append(piles, p), count+p.count
			}
		}
		if count > 0 {
			s.waiting = append(s.waiting, shard{piles, s.trail.reserve(min(count, s.Width/s.shards))})
		}
	}
}

// conclude tells the shared state what the labels that were given up may still reach.
func (s *Search) conclude() {
	cutOff := math.Inf(-1)
	for _, w := range s.workers {
		cutOff = max(cutOff, w.cutOff)
	}
	bound := shared.Whole(cutOff + s.margin)
	s.whole = bound <= s.shared.Incumbent()
	s.shared.Tighten(bound)
}

// Whole reports whether a search that has ended was wide enough.
func (s *Search) Whole() bool { return s.whole }

// eachPile visits those that wait, between two layers.
func (s *Search) eachPile(visit func(*pile)) {
	for _, w := range s.workers {
		for i := range w.piles {
			if p := &w.piles[i]; p.count > 0 {
				visit(p)
			}
		}
	}
}
