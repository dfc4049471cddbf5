package portfolio

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"prizecut/internal/board"
	"prizecut/internal/core"
	"prizecut/internal/guided"
	"prizecut/internal/improve"
	"prizecut/internal/paths"
)

// A run is one solve.
type run struct {
	settings Settings
	in       *core.Instance
	kit      *Kit
	began    time.Time
	parts    []*part
	stop     context.CancelCauseFunc

	mu           sync.Mutex // guards the rest, which sums up the parts
	floor, bound int64
	lacking      int // parts without a schedule
	history      []Progress
}

// A part is a group of tasks that is independent of the others.
type part struct {
	in    *core.Instance
	paths *core.Instance // the same, in the form that suits the paths
	tasks []int          // its tasks' indices in the whole
	board *board.Board
	ctx   context.Context // ends when the board closes, or the part is given up
	end   context.CancelFunc
	work  atomic.Int64 // of its busiest engine

	leader    *job
	alone     int64                         // the work before which the leader has no followers
	seated    bool                          // they have been listed
	followers []*job                        // that have not begun, by after
	provers   int                           // jobs that could still close it
	outlook   atomic.Pointer[paths.Outlook] // the lowest that the paths have shown
	labels    *guidedEngine                 // on that outlook; nil unless the part is guided
	split     atomic.Pointer[guided.Split]  // of their proof with the mirror's; may be nil

	began  time.Time
	search *improve.Search
	first  core.Schedule // by insertion; it may lack required tasks

	floor, bound int64 // as last added to the run's sums
	found        bool
}

// near reports whether a bound is about as good as the best.
func (p *part) near(bound int64) bool { return p.within(bound, 5, 4) }

// within reports whether a bound's gap is at most times/parts of the best bound's.
func (p *part) within(bound, times, parts int64) bool {
	floor := p.board.Floor()
	return parts*(bound-floor) <= times*(p.board.Bound()-floor)
}

// lasting reports whether the part has stayed open for long.
func (p *part) lasting() bool { return p.work.Load() > 300*millisecond }

// gaining reports whether the part is lasting, and a search that has done so much work
// found its last better schedule of late.
func (p *part) gaining(work, gained int64) bool { return p.lasting() && work < 3*gained }

// ErrMemory says that no engine that could give a proof fits in the memory allowed.
var ErrMemory = errors.New("memory limit")

var (
	errGap        = errors.New("gap")
	errInfeasible = errors.New("infeasible")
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
	r.split(ctx)
	err := r.drive(ctx)
	if err != nil && Reason(err) == "" {
		return Outcome{}, err
	}
	outcome := r.outcome()
	if outcome.ProvedBy == "" {
		outcome.Stopped = Reason(cmp.Or(outer.Err(), context.Cause(ctx), err))
	}
	return outcome, nil
}

// split presolves, and sets up the parts. The paper's loop gets the instance as it is.
func (r *run) split(ctx context.Context) {
	in, method := r.in, "sweep"
	groups := [][]int{in.TasksWhere(func(*core.Task) bool { return true })}
	if r.settings.Method == "benders" {
		method = "benders"
	} else {
		in = in.Tighten()
		if independent := in.Independent(); len(independent) > 1 {
			groups = independent
		}
	}
	for _, tasks := range groups {
		p := &part{in: in, tasks: tasks, began: r.began}
		if len(groups) > 1 {
			p.in = in.Restrict(tasks, in.SlotsOf)
		}
		p.ctx, p.end = context.WithCancel(ctx)
		p.board = board.New(p.in, method, func() {
			if r.observe(p); p.board.Closed() && !r.settings.paperLoop() {
				p.end()
			}
		})
		r.parts = append(r.parts, p)
		r.lacking++
		if r.count(p); method == "sweep" && p.in.Overloaded() {
			p.board.Tighten(-1, method)
		}
	}
	r.observe(r.parts[0])
}

// count brings a part's share of the sums up to date.
func (r *run) count(p *part) {
	closed := p.board.Closed()
	best, found := p.board.Best()
	floor, bound := best.Prize(), p.board.Bound()
	r.floor, r.bound = r.floor+floor-p.floor, r.bound+bound-p.bound
	if found && !p.found {
		r.lacking--
	}
	if p.floor, p.bound, p.found = floor, bound, found; closed && !found {
		r.stop(errInfeasible)
	}
}

func (r *run) progress() Progress {
	now := Progress{Elapsed: time.Since(r.began), HasSchedule: r.lacking == 0, Bound: r.in.SourcePrize(r.bound)}
	if now.HasSchedule {
		now.Objective = r.in.SourcePrize(r.floor)
	}
	return now
}

func (r *run) observe(p *part) {
	r.mu.Lock()
	defer r.mu.Unlock()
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

func (r *run) outcome() Outcome {
	outcome, hardest := Outcome{Progress: r.progress(), History: r.history}, r.parts[0]
	for _, p := range r.parts {
		best, found := p.board.Best()
		if !found {
			if best = p.board.Closest(); p.board.Closed() {
				outcome.Progress, outcome.History, outcome.ProvedBy = Progress{}, nil, p.board.BoundBy()
			}
		}
		outcome.Schedule = slices.Grow(outcome.Schedule, len(best))
		for _, placement := range best {
			outcome.Schedule = append(outcome.Schedule, r.in.Lift(p.in, p.tasks, placement))
		}
		if p.work.Load() > hardest.work.Load() {
			hardest = p
		}
	}
	if outcome.HasSchedule && r.floor >= r.bound {
		outcome.ProvedBy = hardest.board.BoundBy()
	}
	outcome.Schedule = r.in.Sorted(outcome.Schedule)
	return outcome
}
