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

// An engine works on one part in steps, and shares what it finds through the part's board.
type engine interface {
	Step(ctx context.Context) error
	// Work counts the steps so far, each of about a nanosecond. It repeats exactly, so that a run
	// on one thread does too.
	Work() int64
	// proves reports whether it can close the part. When all such engines have ended, the part is given up.
	proves() bool
}

// keepsUp reports whether an engine is a rival, and has earned a full share: its bound is about as good as the best.
func keepsUp(e engine) bool {
	rival, ok := e.(interface{ keepsUp() bool })
	return ok && rival.keepsUp()
}

// leadingShare is about a whole thread of two.
const leadingShare = 4

// leads reports whether an engine is the one hope of closing the gap.
func leads(e engine) bool {
	leading, ok := e.(interface{ leads() bool })
	return ok && leading.leads()
}

// settledShare divides the share of an engine that has settled.
const settledShare = 8

// settled reports whether an engine has as good as stopped gaining.
func settled(e engine) bool {
	settling, ok := e.(interface{ settled() bool })
	return ok && settling.settled()
}

// canBegin is false of an engine that waits for the others to give it something to work on.
func canBegin(e engine) bool {
	dependent, ok := e.(interface{ canBegin() bool })
	return !ok || dependent.canBegin()
}

// A job is an engine with its claim on the threads.
type job struct {
	part   *part
	engine engine
	after  int64   // it begins when some engine of its part has done this much work
	share  float64 // of the work from then on, beside the leader's 1

	counted int64   // its work so far
	spent   float64 // its leader's when it began, and each step since over the share at the time
	last    float64 // the last step, likewise
}

// due counts a part of the next step too, since that may be several times the last.
func (j *job) due() float64 { return j.spent + 2*j.last }

// count adds the last step: by its work or, where a run need not repeat, by the time that it took.
func (j *job) count(took time.Duration, clocked bool) {
	share, work := j.share, j.engine.Work()
	if keepsUp(j.engine) {
		share = max(share, 1)
	}
	if leads(j.engine) {
		share = leadingShare
	}
	if settled(j.engine) {
		share /= settledShare
	}
	if j.last = float64(work-j.counted) / share; clocked {
		j.last = float64(took) / share
	}
	j.spent, j.counted = j.spent+j.last, work
}

// errDone ends a job that has nothing more to give.
var errDone = errors.New("done")

// A driver hands each free thread the job that is furthest behind its share.
type driver struct {
	run     *run
	mu      sync.Mutex
	threads sync.WaitGroup
	idle    int // threads not started
	ready   jobHeap
	err     error
}

// drive runs the engines of all parts until each is closed or given up, or the context ends.
func (r *run) drive(ctx context.Context) error {
	d := &driver{run: r, idle: r.settings.Threads - 1}
	defer r.kit.close()
	for _, p := range r.parts {
		if !p.board.Closed() && r.prepare(p) {
			p.leader, p.alone = r.lead(p)
			p.provers = 1
			heap.Push(&d.ready, p.leader)
			d.release(p, p.work.Load())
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
		if j.part.board.Closed() || j.part.ctx.Err() != nil {
			continue
		}
		if len(d.ready) > 0 && d.idle > 0 {
			d.idle--
			d.threads.Go(func() { d.work(ctx) })
		}
		d.mu.Unlock()
		began := time.Now()
		err := j.engine.Step(j.part.ctx)
		took := time.Since(began)
		d.mu.Lock()
		j.count(took, d.run.settings.Threads > 1)
		d.after(j, err)
	}
	d.idle++
}

// release lets the followers of a part begin that are due after so much work.
func (d *driver) release(p *part, work int64) {
	if work < p.alone || p.ctx.Err() != nil {
		return
	}
	if !p.seated {
		p.followers, p.seated = d.run.followers(p), true
		for _, j := range p.followers {
			if j.engine.proves() {
				p.provers++
			}
		}
	}
	p.followers = slices.DeleteFunc(p.followers, func(j *job) bool {
		if j.after > work || !canBegin(j.engine) {
			return false
		}
		j.spent = p.leader.spent
		heap.Push(&d.ready, j)
		return true
	})
}

// after puts a job back, or ends it.
func (d *driver) after(j *job, err error) {
	j.part.work.Store(max(j.part.work.Load(), j.counted))
	if d.release(j.part, j.part.work.Load()); err != nil && j == j.part.leader {
		d.release(j.part, math.MaxInt64)
	}
	switch {
	case j.part.ctx.Err() != nil:
	case err == nil && d.run.settings.MaxWork > 0 && j.counted > d.run.settings.MaxWork:
		j.part.end()
	case err == nil:
		heap.Push(&d.ready, j)
	case errors.Is(err, errDone) || errors.Is(err, ErrMemory):
		if j.engine.proves() {
			if j.part.provers--; j.part.provers == 0 {
				d.err = cmp.Or(d.err, ErrMemory)
				j.part.end()
			}
		}
	default:
		d.err = err
		d.run.stop(err)
	}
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
