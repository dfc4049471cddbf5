package portfolio

import (
	"cmp"
	"container/heap"
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"
)

// A driver hands each free thread the job that is furthest behind its share.
type driver struct {
	run     *run
	mu      sync.Mutex
	threads sync.WaitGroup
	idle    int // threads not started
	ready   jobHeap
	err     error
}

// aloneWork is what a leader does before the others are listed.
const aloneWork = millisecond / 2

// drive runs the jobs of all parts until each is closed or given up, or the context ends.
func (r *run) drive(ctx context.Context) error {
	d := &driver{run: r, idle: r.settings.Threads - 1}
	var open []*part
	for _, p := range r.parts {
		if !p.shared.Closed() && p.prepare() {
			open = append(open, p)
		}
	}
	for _, p := range open {
		if ctx.Err() == nil {
			p.unlisted = r.settings.engines()
			p.enlist(false)
			d.release(p)
		}
	}
	d.work(ctx)
	d.threads.Wait()
	return d.err
}

func (d *driver) work(ctx context.Context) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for len(d.ready) > 0 && ctx.Err() == nil {
		j := heap.Pop(&d.ready).(*job)
		if j.part.shared.Closed() || j.part.ctx.Err() != nil {
			continue
		}
		if len(d.ready) > 0 && d.idle > 0 {
			d.idle--
			d.threads.Go(func() { d.work(ctx) })
		}
		d.mu.Unlock()
		began := time.Now()
		err := j.Step(j.part.ctx)
		took := time.Since(began)
		d.mu.Lock()
		j.count(took, d.run.settings.Threads > 1)
		d.run.account(j, took)
		d.after(j, err)
	}
	d.idle++
}

// release lets the jobs of a part begin that are due. With none at work, all are.
func (d *driver) release(p *part) {
	if p.ctx.Err() != nil {
		return
	}
	work := p.work.Load() * d.run.settings.haste()
	if p.active == 0 && (p.leader == nil || !slices.Contains(p.waiting, p.leader)) {
		work = math.MaxInt64
	}
	alone := work < aloneWork && p.in.Plain() && !p.huge()
	if !alone {
		p.enlist(true)
	}
	p.waiting = slices.DeleteFunc(p.waiting, func(j *job) bool {
		if j != p.leader && (alone || j.after > work || waits(j.subsolver)) {
			return false
		}
		j.spent = p.pace
		p.active++
		heap.Push(&d.ready, j)
		return true
	})
	if len(p.unlisted) > 0 || p.provers > 0 {
		return
	}
	// No proof will come. Until a time limit the others go on, but without one they would never end.
	if d.err = cmp.Or(d.err, p.lastProver()); !d.run.limited {
		p.end()
	}
}

// lastProver returns why a part has no job that could close it.
func (p *part) lastProver() error {
	if p.starved {
		return ErrMemory
	}
	return errNoProver
}

// after puts a job back, or retires it. The other jobs of its part go on.
func (d *driver) after(j *job, err error) {
	p := j.part
	p.work.Store(max(p.work.Load(), j.counted))
	if j == p.leader || p.leader == nil {
		p.pace = j.spent
	}
	switch {
	case p.ctx.Err() != nil, p.shared.Closed() && (err == nil || errors.Is(err, errDone)):
		return
	case err == nil && d.run.settings.MaxWork > 0 && j.counted > d.run.settings.MaxWork:
		p.end()
	case err == nil:
		heap.Push(&d.ready, j)
	case errors.Is(err, errDone) || errors.Is(err, ErrMemory):
		if p.active--; j.complete {
			p.provers, p.starved = p.provers-1, p.starved || errors.Is(err, ErrMemory)
		}
		if j == p.leader {
			p.leader = nil
		}
	default:
		d.err = err
		d.run.stop(err)
	}
	d.release(p)
}

type jobHeap []*job

func (h jobHeap) Len() int           { return len(h) }
func (h jobHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h jobHeap) Less(i, j int) bool { return h[i].due() < h[j].due() }
func (h *jobHeap) Push(j any)        { *h = append(*h, j.(*job)) }
func (h *jobHeap) Pop() any {
	j := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return j
}
