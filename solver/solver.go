// Package solver chooses and times tasks on one machine for the highest prize, and proves it.
package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/improve"
	"prizecut/problem"
)

// Solve solves an instance, which it does not change. Calls may run concurrently.
//
// A limit or the end of the context is no error: the result then holds the best schedule and
// bound so far. An error is bad input, or a library or model that cannot be loaded.
func Solve(ctx context.Context, instance *problem.Instance, options Options) (*Result, error) {
	options, err := prepare(instance, options)
	if err != nil {
		return nil, err
	}
	r := &run{options: options, source: instance, kit: newKit(options, len(instance.Tasks))}
	if err := r.kit.preload(ctx); err != nil && ctx.Err() == nil {
		return nil, err
	}
	r.began = time.Now()
	ctx, cancel := withLimit(ctx, options.TimeLimit)
	defer cancel()

	r.in = core.Compile(instance)
	result, err := r.solve(ctx)
	if err == nil && result.Status == Infeasible {
		err = r.findConflict(ctx, result)
	}
	if err != nil {
		return nil, err
	}
	if result.HasSchedule() {
		if err := problem.Verify(instance, result.Schedule); err != nil {
			return nil, fmt.Errorf("the solver's schedule failed verification, which is a fault of ours: %w", err)
		}
	}
	result.Stats = r.kit.stats()
	result.Stats.Elapsed = time.Since(r.began)
	return result, nil
}

func prepare(instance *problem.Instance, options Options) (Options, error) {
	if instance == nil {
		return options, errors.New("the instance is nil")
	}
	options, err := options.complete()
	return options, errors.Join(err, instance.Validate())
}

func withLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}

// A run is one solve.
type run struct {
	options Options
	source  *problem.Instance
	in      *core.Instance
	kit     *kit
	began   time.Time
	parts   []*part
	stop    context.CancelCauseFunc

	mu           sync.Mutex // guards the rest, which sums up the parts
	floor, bound int64
	lacking      int // parts without a schedule
	history      []Progress
}

// A part is a group of tasks that is independent of the others.
type part struct {
	in    *core.Instance
	tasks []int // its tasks' indices in the whole
	board *board.Board
	ctx   context.Context // ends when the board closes, or the part is given up
	end   context.CancelFunc
	work  int64 // of its busiest engine

	floor, bound int64 // as last added to the run's sums
	found        bool
}

var (
	errGap        = errors.New("gap")
	errMemory     = errors.New("memory limit")
	errInfeasible = errors.New("infeasible")
)

// reason words why a search stopped early. It is empty for a failure.
func reason(err error) string {
	switch {
	case errors.Is(err, errGap):
		return errGap.Error()
	case errors.Is(err, errMemory):
		return errMemory.Error()
	case errors.Is(err, context.DeadlineExceeded):
		return "time limit"
	case errors.Is(err, context.Canceled):
		return "interrupted"
	}
	return ""
}

func (r *run) solve(outer context.Context) (*Result, error) {
	ctx, stop := context.WithCancelCause(outer)
	defer stop(nil)
	r.stop = stop
	r.split(ctx)
	err := r.drive(ctx)
	if err != nil && reason(err) == "" {
		return nil, err
	}
	result := r.result()
	if result.Status == Feasible || result.Status == Unknown {
		result.Stopped = reason(cmp.Or(outer.Err(), context.Cause(ctx), err))
	}
	return result, nil
}

// split presolves, and sets up the parts. The paper's loop gets the instance as it is.
func (r *run) split(ctx context.Context) {
	in, method := r.in, "sweep"
	groups := [][]int{in.TasksWhere(func(*core.Task) bool { return true })}
	if r.options.Method == "benders" {
		method = "benders"
	} else {
		in = in.Tighten()
		if independent := in.Independent(); len(independent) > 1 {
			groups = independent
		}
	}
	for _, tasks := range groups {
		p := &part{in: in, tasks: tasks}
		if len(groups) > 1 {
			p.in = in.Restrict(tasks, in.SlotsOf)
		}
		p.ctx, p.end = context.WithCancel(ctx)
		p.board = board.New(p.in, method, func() {
			if r.observe(p); p.board.Closed() && !r.options.paperLoop() {
				p.end()
			}
		})
		r.parts = append(r.parts, p)
		r.lacking++
		r.count(p)
	}
	r.observe(r.parts[0])
}

// count brings a part's share of the sums up to date.
func (r *run) count(p *part) {
	closed := p.board.Closed()
	best, found := p.board.Best()
	floor, bound := p.in.Prize(best), p.board.Bound()
	r.floor, r.bound = r.floor+floor-p.floor, r.bound+bound-p.bound
	if found && !p.found {
		r.lacking--
	}
	if p.floor, p.bound, p.found = floor, bound, found; closed && !found {
		r.stop(errInfeasible)
	}
}

func (r *run) observe(p *part) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.count(p)
	now := Progress{Elapsed: time.Since(r.began), HasSchedule: r.lacking == 0, Bound: r.in.SourcePrize(r.bound)}
	if now.HasSchedule {
		now.Objective = r.in.SourcePrize(r.floor)
	}
	// Moments that are close together, for the length of the run, share one entry.
	if last := len(r.history) - 1; last > 0 && now.Elapsed-r.history[last-1].Elapsed < now.Elapsed/100 {
		r.history = r.history[:last]
	}
	r.history = append(r.history, now)
	if r.options.Progress != nil {
		r.options.Progress(now)
	}
	if now.HasSchedule && r.options.Gap > 0 && now.Gap() <= r.options.Gap {
		r.stop(errGap)
	}
}

func (r *run) result() *Result {
	result := &Result{Status: Optimal, Bound: r.in.SourcePrize(r.bound), History: r.history}
	var schedule core.Schedule
	hardest := r.parts[0]
	for _, p := range r.parts {
		best, found := p.board.Best()
		if !found && p.board.Closed() {
			return &Result{Status: Infeasible, ProvedBy: p.board.BoundBy()}
		}
		for _, placement := range best {
			schedule = append(schedule, r.in.Lift(p.in, p.tasks, placement))
		}
		if p.work > hardest.work {
			hardest = p
		}
	}
	switch {
	case r.lacking > 0:
		result.Status = Unknown
		return result
	case r.floor < r.bound:
		result.Status = Feasible
	default:
		result.ProvedBy = hardest.board.BoundBy()
	}
	slices.SortStableFunc(schedule, func(a, b core.Placement) int { return cmp.Compare(a.Start, b.Start) })
	if r.source != nil {
		result.Schedule = r.in.SourceSchedule(r.source, improve.Earliest(r.in, schedule))
	}
	result.Objective = r.in.SourcePrize(r.floor)
	return result
}
