// Package shared holds what the engines of one model have in common: the best plan, the bound, the slots that are left
// and the prices. Each engine reaches it through a Worker, which also counts its work.
package shared

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"prizecut/internal/model"
)

// A State is safe for concurrent use.
type State struct {
	Model *model.Model
	// Changed, if not nil, hears of each better plan or bound, and of the engine that found it.
	Changed func(engine string, plan bool)
	// Fault, if not nil, hears of each plan that breaks a rule. Such a plan is dropped, so it costs only time.
	Fault func(error)
	// Ceiling is for tests of the bounds: a plan above it is dropped, and so cannot hide a bound that is too low.
	Ceiling int64

	least         int64 // no plan is worth less
	target, bound atomic.Int64
	narrowed      atomic.Pointer[model.Model]
	prices        atomic.Pointer[Prices]

	mu       sync.Mutex
	best     model.Plan
	value    int64
	found    bool
	provedBy string
}

// Prices are those of a Lagrangian bound. A plan from Target on within the narrowed model is worth at most Bound, less
// the price of each job that it leaves out. One that uses a slot is worth at most Bound less the slot's loss.
type Prices struct {
	Bound  float64
	Jobs   []float64
	Losses []float64 // of the slots
	Detail any       // for the engines that know the relaxation
}

// New returns the state of a model of which nothing is known.
func New(m *model.Model) *State {
	s := &State{Model: m, Ceiling: model.Never}
	least, most := m.ValueRange()
	s.least = m.FloorOf(least)
	s.target.Store(s.least)
	s.bound.Store(m.FloorOf(most))
	s.narrowed.Store(m)
	return s
}

// Target returns the least value of a plan that is still worth finding.
func (s *State) Target() int64 { return s.target.Load() }

// Demand makes only plans from some value on worth finding. It must come before any plan.
func (s *State) Demand(target int64) { s.target.Store(max(target, s.Target())) }

// Bound returns a value that no plan exceeds.
func (s *State) Bound() int64 { return s.bound.Load() }

// Closed reports whether the best plan is proved, or that there is none.
func (s *State) Closed() bool { return s.Bound() < s.Target() }

// Best returns the best plan, which the caller must not change, and its value.
func (s *State) Best() (plan model.Plan, value int64, found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.best, s.value, s.found
}

// ProvedBy returns the engine that gave the bound, or nothing if that follows from the prizes alone.
func (s *State) ProvedBy() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.provedBy
}

// Narrowed returns a model that holds every plan from Target on, or for each one that is as good.
func (s *State) Narrowed() *model.Model { return s.narrowed.Load() }

// Narrow publishes a clone of the model in which only plans below Target are lost.
func (s *State) Narrow(m *model.Model) { s.narrowed.Store(m) }

// Prices returns the best so far, or nil.
func (s *State) Prices() *Prices { return s.prices.Load() }

// SetPrices publishes some, which must not change afterwards.
func (s *State) SetPrices(p *Prices) { s.prices.Store(p) }

// Offer checks a plan, and keeps it if it is the best. It returns the plan's value, and whether it is valid.
func (s *State) Offer(engine string, plan model.Plan) (value int64, valid bool) {
	plan = slices.Clone(plan)
	value, err := s.Model.Check(plan)
	if err != nil {
		if s.Fault != nil {
			s.Fault(fmt.Errorf("%s: %w", engine, err))
		}
		return 0, false
	}
	s.update(engine, true, func() bool {
		if s.found && value <= s.value || value > s.Ceiling || !s.found && value < s.Target() {
			return false
		}
		if value > s.Bound() && s.Fault != nil {
			s.Fault(fmt.Errorf("%w: %s found %d under the bound %d", ErrContradiction, engine, value, s.Bound()))
		}
		s.best, s.value, s.found = plan, value, true
		s.target.Store(s.Model.Above(value))
		return true
	})
	return value, true
}

// ErrContradiction says that a valid plan exceeds the bound.
var ErrContradiction = errors.New("a schedule exceeds the bound, which is a fault of ours")

// Tighten says that no plan from Target on is worth more than some bound.
func (s *State) Tighten(engine string, bound int64) {
	bound = s.Model.FloorOf(bound)
	if bound >= s.Bound() {
		return
	}
	s.update(engine, false, func() bool {
		bound = max(bound, s.Target()-s.Model.Unit)
		if s.found {
			bound = max(bound, s.value)
		}
		if bound >= s.Bound() {
			return false
		}
		s.bound.Store(bound)
		return true
	})
}

func (s *State) update(engine string, plan bool, change func() bool) {
	s.mu.Lock()
	changed := change()
	if changed && !plan {
		s.provedBy = engine
	}
	s.mu.Unlock()
	if changed && s.Changed != nil {
		s.Changed(engine, plan)
	}
}
