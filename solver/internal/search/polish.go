package search

import (
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/shared"
)

// A Filler adds to plans what else fits, and offers them.
type Filler struct{ s *search }

// NewFiller returns one for a worker.
func NewFiller(w *shared.Worker) Filler { return Filler{newSearch(w)} }

// Fill keeps what fits of some hints, which need not be a valid plan.
func (f Filler) Fill(hints model.Plan) { f.s.construct(hints) }

// polishWork is what each step of Polish may take, since it comes after the limit.
const polishWork = 40 * shared.Millisecond

// Polish returns a plan that is worth no less than a valid one. It has no run that is of no use, starts each as early
// as it can and, as far as a short search finds, has shorter setups.
func Polish(w *shared.Worker, plan model.Plan) model.Plan {
	value, _ := w.Model.Check(plan)
	s := newSearch(w)
	s.resumeAll(plan)
	s.settleAll()
	if now := s.standing(); now.faults > 0 || now.value < value {
		return plan
	}
	s.dropIdlers()
	until := w.Work + polishWork
	for k := 0; k < 5*len(plan) && s.setups > 0 && w.Work < until && !w.Without["tidy"]; k++ {
		before, setups := s.standing(), s.setups
		s.recreate(s.ruin())
		if now := s.standing(); now != before || s.setups >= setups {
			s.undo(0)
		}
		s.commit()
	}
	s.dropIdlers()
	polished := s.export(&s.Chain)
	if own, err := w.Model.Check(polished); err != nil || own < value {
		return plan
	}
	return polished
}

// dropIdlers takes out each run that earns nothing, unless the plan is the worse for it.
func (s *search) dropIdlers() {
	until := s.w.Work + 4*polishWork
	for _, job := range slices.Backward(s.runnable) {
		r := s.Runs[job]
		if s.w.Work > until || !s.has(job) || s.m.Jobs[job].Required || s.m.Slots[r.Slot].Value(r.Start, r.Length) > 0 {
			continue
		}
		before := s.standing()
		s.remove(job)
		s.close()
		if before.above(s.standing()) {
			s.undo(0)
		}
		s.commit()
	}
	s.candidates.clear()
	s.freed = s.freed[:0]
}
