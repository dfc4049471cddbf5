package shared

import (
	"context"
	"math/rand/v2"

	"prizecut/internal/model"
)

// Millisecond is about so much work. Work is counted in steps of about a nanosecond, and so repeats exactly.
const Millisecond = 1_000_000

// A Worker is one engine's hold on a state. An engine is a plain function of its worker, which runs until it has
// nothing more to do. Within Spend it may lose its thread for a while, or be stopped for good.
type Worker struct {
	*State
	*Meter
	Context  context.Context // for calls that cannot count their work
	Hints    model.Plan      // to begin from; they need not be valid
	Name     string
	Rand     *rand.Rand
	MaxBytes int64
	Without  map[string]bool // the techniques that are switched off
}

// A Meter counts the work of one engine.
type Meter struct {
	Work int64
	// Pause is called once Work has reached Until. It does not return if the engine is stopped, but unwinds it.
	Until int64
	Pause func()
	// Used is the part of the solve's limit that is over. It stays 0 without one, and where the run
	// must not depend on the clock.
	Used float64
	// Waiting says that the engine has nothing to do until the state changes.
	Waiting bool
	// Promise multiplies the engine's share. It is 1 unless the engine has signs that a proof is near, or far.
	Promise float64
}

// Spend counts some work.
func (m *Meter) Spend(work int) {
	m.Work += int64(work)
	if m.Work >= m.Until {
		m.Pause()
	}
}

// Wait gives the thread away until the engine's next turn.
func (m *Meter) Wait() {
	m.Waiting = true
	m.Pause()
	m.Waiting = false
}

// Offer is that of the state, in the worker's name.
func (w *Worker) Offer(plan model.Plan) (value int64, valid bool) {
	value, valid = w.State.Offer(w.Name, plan)
	w.Work += int64(300*len(plan) + 10*len(w.Model.Jobs))
	return value, valid
}

// Propose offers a plan that may well break a rule, and reports whether it is valid.
func (w *Worker) Propose(plan model.Plan) bool {
	w.Work += int64(300*len(plan) + 10*len(w.Model.Jobs))
	value, err := w.Model.Check(plan)
	if err == nil && value >= w.Target() {
		w.Offer(plan)
	}
	return err == nil
}

// Tighten is that of the state, in the worker's name.
func (w *Worker) Tighten(bound int64) { w.State.Tighten(w.Name, bound) }

// Exhaust says that no plan reaches Target.
func (w *Worker) Exhaust() { w.Tighten(-model.Never) }

// On returns a worker for another state, whose work counts as this one's.
func (w *Worker) On(s *State) *Worker {
	other := *w
	other.State = s
	return &other
}

// Alone returns a worker that keeps its thread, and is never stopped.
func Alone(ctx context.Context, s *State, name string, seed uint64) *Worker {
	return &Worker{State: s, Meter: &Meter{Until: model.Never, Pause: func() {}}, Context: ctx, Name: name,
		Rand: rand.New(rand.NewPCG(seed, 0)), MaxBytes: 1 << 30}
}

// ended unwinds an engine that has used up the work that Within allows.
type ended struct{ meter *Meter }

// Within runs a function of a worker for at most about so much work or until its context ends, and
// reports whether it came to its end.
func (w *Worker) Within(work int64, run func(*Worker)) (finished bool) {
	inner, outer := *w, w.Meter
	meter, counted := new(Meter), int64(0)
	settle := func() {
		spent := meter.Work - counted
		counted = meter.Work
		outer.Spend(int(spent))
		meter.Until = min(meter.Work+outer.Until-outer.Work, meter.Work+Millisecond, work)
	}
	meter.Pause = func() {
		settle()
		if meter.Work >= work || meter.Waiting || w.Context.Err() != nil {
			panic(ended{meter})
		}
	}
	inner.Meter = meter
	defer func() {
		outer.Work += meter.Work - counted
		if cause := recover(); cause != nil && cause != (ended{meter}) {
			panic(cause)
		}
	}()
	settle()
	run(&inner)
	return true
}
