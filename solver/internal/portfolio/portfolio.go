// Package portfolio runs engines side by side on the independent parts of a model. It knows none of them by name: each
// gets a share of the threads that follows what it has lately gained for its work.
package portfolio

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/shared"
)

// An Engine is one method of search.
type Engine struct {
	Name string
	// Run returns when it has nothing more to do. An error ends the solve.
	Run     func(*shared.Worker) error
	Share   float64 // of the work, while no engine gains anything
	After   int64   // it joins when its part has had so much work
	Leads   bool    // it makes the first plan, and so has a head start
	Follows bool    // it joins only once there is such a plan, or the head start is over
	Proves  bool    // it closes any part, given time and memory
	Narrow  bool    // it searches all plans, and so has a chance only where the gap is narrow
	Copies  bool    // further copies of it, with other seeds, fill the spare threads
}

// Settings steer a solve.
type Settings struct {
	Engines  []Engine
	Threads  int
	Seed     uint64
	Without  map[string]bool
	MaxBytes int64
	MaxWork  int64   // of all engines together; zero is any
	Gap      float64 // at which to stop

	Progress func(Progress) // may be nil
	// Improved, if not nil, hears of each better plan. It must return at once, and may ask for the latest later.
	Improved func(latest func() (model.Plan, Progress))
	Prepare  func(*shared.State) // may be nil; it sees the state of each part before any engine does
}

// Progress is the state of a solve at one moment, in the prizes of the instance.
type Progress struct {
	Elapsed          time.Duration
	HasSchedule      bool
	Objective, Bound int64
}

// Gap returns the distance from Objective to Bound, relative to Objective.
func (p Progress) Gap() float64 {
	return float64(p.Bound-p.Objective) / float64(max(p.Objective, -p.Objective, 1))
}

// An Outcome is how a solve ended. A proof without a schedule shows that there is none.
type Outcome struct {
	Progress
	Plan    model.Plan // it lacks some parts unless HasSchedule
	Engine  string     // that proved the hardest part; empty without a proof
	Stopped string     // why there is no proof
	Work    int64
	History []Progress
	Engines []Account
}

// An Account says what one engine took and gave.
type Account struct {
	Name              string
	Time              time.Duration
	Schedules, Bounds int // that were the best so far
}

// The reasons to stop without a proof, beside those of a context.
const (
	AtGap       = "gap"
	OutOfWork   = "work limit"
	OutOfMemory = "memory limit"
)

// Reason returns why a context's error stops a solve, or nothing for any other.
func Reason(err error) string {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return "time limit"
	case errors.Is(err, context.Canceled):
		return "interrupted"
	}
	return ""
}

// presolve is the name under which a proof goes that needed no search.
const presolve = "presolve"

// A solve holds the parts of one model. Its lock guards all but their shared states.
type solve struct {
	Settings
	ctx   context.Context
	m     *model.Model
	began time.Time

	mu       sync.Mutex
	idle     *sync.Cond // for the threads without a task
	parts    []*part
	open     []*part
	waiting  []*part // that have not begun, the smallest first
	running  int
	work     int64
	stopped  string
	err      error
	accounts []Account

	value, bound int64 // the sums over the parts, and the model's constant
	planless     int   // how many parts have no plan
	history      []Progress
}

// Solve runs the engines until they have a proof or must stop. Its clock began at began.
func Solve(ctx context.Context, m *model.Model, hints model.Plan, settings Settings, began time.Time) (Outcome, error) {
	constant, possible := m.Idle()
	if !possible || m.Impossible() || m.Overloaded() {
		return Outcome{Engine: presolve}, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &solve{Settings: settings, ctx: ctx, m: m, began: began, value: constant, bound: constant}
	s.idle = sync.NewCond(&s.mu)
	for _, e := range s.Engines {
		s.accounts = append(s.accounts, Account{Name: e.Name})
	}
	s.split(hints)
	s.report()
	var threads sync.WaitGroup
	for range s.Threads - 1 {
		threads.Go(func() { s.serve(cancel) })
	}
	s.serve(cancel)
	threads.Wait()
	for _, p := range s.parts {
		p.stop()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.outcome(), s.err
}

func (s *solve) split(hints model.Plan) {
	pieces := s.m.Split(!s.Without["split"])
	for k, lowered := range model.LowerAll(pieces, hints) {
		p := &part{Part: pieces[k], state: shared.New(pieces[k].Model), hints: lowered}
		if s.Prepare != nil {
			s.Prepare(p.state)
		}
		if _, err := p.Check(nil); err == nil {
			p.state.Offer(presolve, nil)
		}
		idle, _ := p.Idle()
		s.value, s.bound, s.planless = s.value-idle, s.bound-idle, s.planless+1
		s.count(p)
		p.state.Changed = func(engine string, plan bool) { s.changed(p, engine, plan) }
		if p.state.Fault == nil {
			p.state.Fault = s.fault
		}
		s.parts = append(s.parts, p)
	}
	s.waiting = s.parts
}

// fault ends the solve if a plan has shown a bound to be wrong.
func (s *solve) fault(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if errors.Is(err, shared.ErrContradiction) {
		s.err = cmp.Or(s.err, err)
	}
}

// count brings the sums up to date with one part.
func (s *solve) count(p *part) {
	_, value, found := p.state.Best()
	if found && !p.found {
		s.planless--
	}
	bound := p.state.Bound()
	s.value, s.bound = s.value+value-p.value, s.bound+bound-p.bound
	p.value, p.bound, p.found = value, bound, found
}

func (s *solve) changed(p *part, engine string, plan bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	gap := p.gap()
	s.count(p)
	for k := range s.accounts {
		switch own := &s.accounts[k]; {
		case own.Name != engine:
		case plan:
			own.Schedules++
			p.planned = true
		default:
			own.Bounds++
		}
	}
	p.credit(engine, 1-p.gap()/max(gap, 1))
	s.report()
	if plan && s.planless == 0 && s.Improved != nil {
		s.Improved(s.latest)
	}
}

func (s *solve) progress() Progress {
	now := Progress{Elapsed: time.Since(s.began), HasSchedule: s.planless == 0, Bound: s.m.Prize(s.bound)}
	if now.HasSchedule {
		now.Objective = s.m.Prize(s.value)
	}
	return now
}

func (s *solve) report() {
	now := s.progress()
	s.history = append(s.history, now)
	if s.Progress != nil {
		s.Progress(now)
	}
	if s.Gap > 0 && now.HasSchedule && now.Gap() <= s.Gap {
		s.stopped = cmp.Or(s.stopped, AtGap)
	}
}

func (s *solve) latest() (model.Plan, Progress) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.plan(), s.progress()
}

// plan joins the best of the parts.
func (s *solve) plan() (plan model.Plan) {
	for _, p := range s.parts {
		best, _, _ := p.state.Best()
		plan = append(plan, p.Lift(best)...)
	}
	return plan
}

func (s *solve) outcome() Outcome {
	o := Outcome{Progress: s.progress(), Plan: s.plan(), Engine: presolve, Work: s.work, History: s.history}
	o.Engines = slices.DeleteFunc(s.accounts, func(a Account) bool { return a.Time == 0 })
	var hardest int64
	for _, p := range s.parts {
		switch closed := p.state.Closed(); {
		case closed && !p.found:
			o.Engine, o.Stopped = cmp.Or(p.state.ProvedBy(), presolve), ""
			return o
		case !closed:
			o.Engine, o.Stopped, hardest = "", cmp.Or(s.stopped, OutOfMemory), model.Never
		case p.work > hardest:
			o.Engine, hardest = cmp.Or(p.state.ProvedBy(), presolve), p.work
		}
	}
	return o
}
