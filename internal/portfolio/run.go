package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

// A run is one solve.
type run struct {
	settings Settings
	in       *core.Instance
	deps     *dependencies
	began    time.Time
	limited  bool // it has a time limit
	stop     context.CancelCauseFunc
	open     atomic.Int64 // parts

	mu        sync.Mutex // guards the rest
	parts     []*part
	totals    totals
	history   []Progress
	credits   []*shared.Credit
	times     map[string]time.Duration // by engine
	relaxed   map[string]bool
	abandoned bool // its outcome has been given, though some step is still under way
}

// totals sums up some parts.
type totals struct {
	prize, bound int64
	found        int // parts with a schedule
	closed       int64
}

// ErrMemory says that no engine that could give a proof fits in the memory allowed.
var ErrMemory = errors.New("memory limit")

var (
	errGap        = errors.New("gap")
	errInfeasible = errors.New("infeasible")
	errNoProver   = errors.New("no engine that is switched on can prove this instance: leave out some -without, or give a time limit")
)

// Reason words why a search stopped early. It is empty for a failure.
func Reason(err error) string {
	switch {
	case errors.Is(err, errGap):
		return errGap.Error()
	case errors.Is(err, ErrMemory):
		return ErrMemory.Error()
	case errors.Is(err, context.DeadlineExceeded):
		return "time limit"
	case errors.Is(err, context.Canceled):
		return "interrupted"
	}
	return ""
}

func (r *run) solve(outer context.Context) (Outcome, error) {
	ctx, stop := context.WithCancelCause(outer)
	defer stop(nil)
	r.stop = stop
	_, r.limited = ctx.Deadline()
	stats, err := r.searchInTime(ctx)
	if errors.Is(err, errNoProver) && r.limited {
		err = nil
	} else if err != nil && Reason(err) == "" {
		return Outcome{}, err
	}
	outcome, fault := r.outcome()
	if fault != nil {
		return Outcome{}, fmt.Errorf("%w, which is a fault of ours", fault)
	}
	if outcome.Stats = stats; outcome.ProvedBy == "" {
		outcome.Stopped = Reason(cmp.Or(outer.Err(), context.Cause(ctx), err))
	}
	return outcome, nil
}

func (r *run) search(ctx context.Context) (Stats, error) {
	defer r.deps.close()
	r.presolve(ctx)
	err := r.drive(ctx)
	return r.deps.stats(), err
}

// searchInTime is search, but returns soon after the context ends. On a large instance one sort can take longer than
// that, so it does not wait for the steps that are under way. They end by themselves, and what they find is lost.
func (r *run) searchInTime(ctx context.Context) (Stats, error) {
	const largeSlots, grace = 1000, 100 * time.Millisecond
	if len(r.in.Slots) < largeSlots {
		return r.search(ctx)
	}
	var stats Stats
	done := make(chan error, 1)
	go func() {
		var err error
		stats, err = r.search(ctx)
		done <- err
	}()
	select {
	case err := <-done:
		return stats, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return stats, err
	case <-time.After(grace):
		return Stats{}, nil
	}
}

// presolve sets up the parts. Benders alone gets the instance as it is.
func (r *run) presolve(ctx context.Context) {
	in := r.in
	applies := func(p pass) bool {
		return r.settings.Method != "benders" && ctx.Err() == nil && r.settings.applies(p, r.in)
	}
	if applies(tighten) {
		in = in.Tighten()
	}
	if applies(isolate) && r.settings.Start == nil {
		in = in.Isolate()
	}
	var groups [][]int
	if applies(split) {
		groups = in.Independent()
	}
	if len(groups) < 2 {
		groups = [][]int{in.TasksWhere(func(*core.Task) bool { return true })}
	}
	parts := make([]*part, len(groups))
	for k, tasks := range groups {
		p := &part{run: r, in: in, tasks: tasks}
		if len(groups) > 1 {
			p.in = in.Restrict(tasks, in.SlotsOf)
		}
		if applies(compress) {
			p.in = p.in.Compress()
		}
		p.ctx, p.end = context.WithCancel(ctx)
		p.shared, parts[k] = shared.New(p.in, func() { r.observe(p) }), p
		if r.settings.refused > 0 {
			p.shared.Refuse(r.settings.refused)
		}
	}
	r.publish(parts)
	for _, p := range parts {
		if applies(overload) && p.in.Overloaded() {
			p.shared.Tighten(-1)
		}
	}
}

func (r *run) publish(parts []*part) {
	r.mu.Lock()
	r.parts = parts
	for _, p := range parts {
		r.count(p)
	}
	r.mu.Unlock()
	r.observe(parts[0])
}

// count brings a part's share of the totals up to date.
func (r *run) count(p *part) {
	closed := p.shared.Closed()
	best, found := p.shared.Best()
	now := totals{prize: p.in.Value(best), bound: p.shared.Bound()}
	if found {
		now.found = 1
	}
	if closed {
		now.closed = 1
	}
	all, old := r.totals, p.counted
	r.totals = totals{all.prize + now.prize - old.prize, all.bound + now.bound - old.bound, all.found + now.found - old.found, all.closed + now.closed - old.closed}
	r.open.Store(int64(len(r.parts)) - r.totals.closed)
	if p.counted = now; closed && !found {
		r.stop(errInfeasible)
	}
}

// observe hears of each change to a part.
func (r *run) observe(p *part) {
	if err := p.shared.Err(); err != nil {
		r.stop(err)
		return
	}
	if p.shared.Closed() && !r.settings.paperLoop() {
		p.end()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.abandoned {
		return
	}
	r.count(p)
	now := r.progress()
	// Moments that are close together, for the length of the run, share one entry.
	if last := len(r.history) - 1; last > 0 && now.Elapsed-r.history[last-1].Elapsed < now.Elapsed/100 {
		r.history = r.history[:last]
	}
	r.history = append(r.history, now)
	if r.settings.Progress != nil {
		r.settings.Progress(now)
	}
	if now.HasSchedule && r.settings.Gap > 0 && now.Gap() <= r.settings.Gap {
		r.stop(errGap)
	}
}

func (r *run) progress() Progress {
	now := Progress{Elapsed: time.Since(r.began), HasSchedule: r.totals.found == len(r.parts), Bound: r.in.SourcePrize(r.totals.bound)}
	if now.HasSchedule {
		now.Objective = r.in.SourcePrize(r.totals.prize)
	}
	return now
}
