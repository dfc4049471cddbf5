package layers

import (
	"context"
	"math"

	"prizecut/internal/util/bitset"
)

// A worker is what one thread needs for a shard. It keeps the children that it makes in piles of its own.
type worker struct {
	*Search
	incumbent int64   // the prize to beat
	least     float64 // the bound that may do so

	piles     []pile // for each layer and shard
	pool      pool
	child     view
	closed    func(task int) bool // in the child
	sieve     sieve
	followers followers

	cutOff float64 // the highest bound of a label lost to the width
	work   int64   // since the last report
}

func (s *Search) newWorker() *worker {
	words := len(s.required)
	w := &worker{Search: s, pool: pool{words: words, tracks: len(s.tracks), bytes: &s.bytes}, cutOff: math.Inf(-1)}
	w.piles = make([]pile, (len(s.entries)+1)*s.shards)
	for i := range w.piles {
		w.piles[i] = pile{pool: &w.pool, cutAt: math.Inf(-1)}
	}
	w.child = view{&label{}, make([]head, len(s.tracks)), make(bitset.Set, words*(1+len(s.tracks))), words}
	w.closed = func(task int) bool { return s.entryOf[task] < 0 || !w.child.open().Has(s.entryOf[task]) }
	return w
}

func (w *worker) pile(open, shard int) *pile { return &w.piles[open*w.shards+shard] }

// plant puts the empty schedule into its layer.
func (w *worker) plant() {
	c := w.child
	c.bound = math.MaxFloat64
	for t, track := range w.tracks {
		c.heads[t] = head{stop: stop{end: track.from, entry: -1, before: -1}, quiet: track.from}
		for k := range w.entries {
			if len(track.choices[k].slots) > 0 {
				c.on(t).Add(int32(k))
			}
		}
	}
	for k, e := range w.entries {
		c.open().Add(int32(k))
		c.most += e.prize
	}
	w.pile(len(w.entries), 0).add(c)
}

// sweep extends the labels of a shard.
func (w *worker) sweep(ctx context.Context, s shard) error {
	defer func() { w.Search.work.Add(w.work); w.work = 0 }()
	w.readIncumbent()
	all := &pile{pool: &w.pool}
	for _, p := range s.piles {
		if p.stale {
			w.reprice(p)
		}
		all.absorb(p)
	}
	w.thin(all)
	for i := range all.count {
		if i%blockSize == 0 {
			if err := ctx.Err(); err != nil {
				return err
			} else if w.bytes.Load()*5/4+2*w.trail.bytes() > w.MaxBytes { // a slice that grows is there twice for a moment
				return ErrMemory
			}
			w.readIncumbent()
		}
		if v := all.at(i); v.bound >= w.least {
			w.extend(v, s.place+int32(i))
		}
	}
	all.truncate(0)
	return nil
}

func (w *worker) readIncumbent() {
	w.incumbent = w.shared.Incumbent()
	w.least = float64(w.incumbent+1) - w.margin
}
