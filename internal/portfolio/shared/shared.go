// Package shared holds what the engines that work on one instance know together: the incumbent, which is the best
// schedule so far, the best bound, and the hints that they give each other.
package shared

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"prizecut/internal/core"
)

// A State is one engine's handle on what all share. It is safe for concurrent use.
type State struct {
	*common
	credit *Credit
}

type common struct {
	in      *core.Instance
	observe func()

	incumbent, bound atomic.Int64
	found            atomic.Bool
	refused          int64 // schedules that earn this much are not kept

	mu       sync.Mutex
	best     core.Schedule
	closest  core.Schedule // the one with the most required tasks
	required int           // in that
	boundBy  *Credit
	err      error
	hints
}

// A Credit counts what one engine has given.
type Credit struct {
	Engine            string
	Schedules, Bounds atomic.Int64 // that were the best so far
	offered           atomic.Int64 // the highest prize of a whole schedule that it has offered
}

// Presolve is credited with what is known before any engine runs.
const Presolve = "presolve"

// New returns a state whose bound is the sum of all prizes. It calls observe, if not nil, after each change.
func New(in *core.Instance, observe func()) *State {
	s := (&State{common: &common{in: in, refused: math.MaxInt64, hints: hints{fixed: in, limit: Limit{Bound: math.Inf(1)}}}}).For(Presolve)
	least, most := in.PrizeRange()
	s.incumbent.Store(least - 1)
	s.bound.Store(most)
	if s.boundBy = s.credit; in.Impossible() {
		s.bound.Store(least - 1)
	}
	s.Offer(nil)
	s.observe = observe
	return s
}

// For returns a new handle on the same state, whose schedules and bounds are credited to an engine.
func (s *State) For(engine string) *State {
	credit := &Credit{Engine: engine}
	credit.offered.Store(math.MinInt64)
	return &State{s.common, credit}
}

// Credit returns that of this handle.
func (s *State) Credit() *Credit { return s.credit }

// Incumbent returns the prize to beat. Before the first schedule it is below that of any schedule.
func (s *State) Incumbent() int64 { return s.incumbent.Load() }

// Bound returns a prize that no schedule exceeds.
func (s *State) Bound() int64 { return max(s.bound.Load(), s.incumbent.Load()) }

// Demand makes the state ignore each schedule that earns less than prize.
func (s *State) Demand(prize int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.incumbent.Store(max(s.Incumbent(), prize-1))
}

// Refuse makes a new state keep no schedule that earns prize or more. Tests refuse the optimum, since an incumbent
// that is already optimal would hide a bound that is too low.
func (s *State) Refuse(prize int64) { s.refused = prize }

// Closed reports whether the best schedule is optimal or, if there is none, that none exists.
func (s *State) Closed() bool { return s.bound.Load() <= s.incumbent.Load() }

// Wide reports whether the gap is wider than a task's mean prize. A search seldom closes such a gap.
func (s *State) Wide() bool {
	_, most := s.in.PrizeRange()
	return s.Bound()-s.Incumbent() > most/int64(max(len(s.in.Tasks), 1))
}

// Best returns the best schedule, which the caller must not change, and whether there is one.
func (s *State) Best() (core.Schedule, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.best, s.found.Load()
}

// Closest returns the schedule with the most required tasks of all that were offered.
func (s *State) Closest() core.Schedule {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.closest
}

// BoundBy names the engine that gave the bound.
func (s *State) BoundBy() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.boundBy.Engine
}

// Err returns the first fault of an engine. After one, no bound of the state can be trusted.
func (s *State) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

// Offer verifies a schedule, and keeps a copy if it holds all required tasks and beats the incumbent.
// It may lack required tasks, and break hard rows. If it breaks any other rule, that is a fault of its engine.
func (s *State) Offer(schedule core.Schedule) {
	if err := s.in.Check(schedule); err != nil {
		s.fail(fmt.Errorf("%s offered a schedule in which %w", s.credit.Engine, err))
		return
	}
	prize := s.in.Value(schedule)
	if !s.found.Load() {
		s.keepClosest(schedule)
	}
	if prize <= s.Incumbent() || !s.in.Complete(schedule) {
		return
	}
	s.mu.Lock()
	s.credit.offered.Store(max(s.credit.offered.Load(), prize))
	if prize > s.Incumbent() && prize < s.refused {
		if prize > s.bound.Load() {
			s.err = cmp.Or(s.err, fmt.Errorf("%s found a schedule above the bound of %s", s.credit.Engine, s.boundBy.Engine))
		}
		s.best = slices.Clone(schedule)
		s.found.Store(true)
		s.incumbent.Store(prize)
		s.credit.Schedules.Add(1)
	}
	s.mu.Unlock()
	s.notify()
}

func (s *State) fail(err error) {
	s.mu.Lock()
	s.err = cmp.Or(s.err, err)
	s.mu.Unlock()
	s.notify()
}

func (s *State) keepClosest(schedule core.Schedule) {
	required := 0
	for _, p := range schedule {
		if s.in.Tasks[p.Task].Required {
			required++
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if required > s.required {
		s.closest, s.required = slices.Clone(schedule), required
	}
}

// Whole rounds a bound down to a prize, or to -1 if there is no schedule.
func Whole(bound float64) int64 { return int64(math.Floor(min(max(bound, -1), 1<<60))) }

// Tighten records that no schedule earns more than bound, but for those that do not beat the incumbent and those
// that this engine has offered.
func (s *State) Tighten(bound int64) {
	if bound = max(bound, s.credit.offered.Load()); bound >= s.bound.Load() || s.Closed() {
		return
	}
	s.mu.Lock()
	if bound < s.bound.Load() {
		s.boundBy = s.credit
		s.bound.Store(bound)
		s.credit.Bounds.Add(1)
	}
	s.mu.Unlock()
	s.notify()
}

func (s *State) notify() {
	if s.observe != nil {
		s.observe()
	}
}
