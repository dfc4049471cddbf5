// Package clauses solves a model exactly by lazy clause generation: constraints narrow the bounds of starts and
// choices, and each conflict is traced back to a clause that keeps it from happening again.
package clauses

import (
	"prizecut/internal/model"
	"prizecut/internal/shared"
)

const none = model.None

// tuning holds the numbers that steer the search. No proof rests on them.
var tuning = struct {
	restart     int64 // the conflicts between two restarts, on average
	firstReduce int   // the clauses that are learnt before half of them are dropped; it grows by a twentieth each time
	firstProbe  int64 // the conflicts before the first probe, within which small models are solved
}{restart: 60, firstReduce: 2000, firstProbe: 200}

// A solver searches one encoding for plans above a target.
type solver struct {
	*encoding
	w      *shared.Worker
	target int64

	// What it has taken from the shared state.
	guidedBy int64
	phases   []int64
	narrowed *model.Model
	prices   *shared.Prices
	priceRow *linear

	reduceAt int
	probe    probe
}

// A probe asks only for plans close to the bound. Those are soon refuted, and that lowers the bound.
type probe struct {
	depth         int64 // below the bound
	spent, credit int64 // the conflicts of all probes, and how many the bound's gains have earned them
	atDepth       int64 // the conflicts at the present depth
}

// Run searches until it has closed the state. It returns at once if the model does not fit in memory.
func Run(w *shared.Worker) { Keeping(w, nil) }

// Keeping is Run among the plans in which the jobs that have a place above 0 keep the order of those, wherever they
// need an order. Such a job must be required, and have one slot and one machine.
func Keeping(w *shared.Worker, places []int) {
	m := w.Narrowed()
	c := encode(newEngine(w.Meter), m, places, w.MaxBytes)
	if c == nil {
		return
	}
	s := &solver{encoding: c, w: w, target: w.Target(), narrowed: m, reduceAt: tuning.firstReduce}
	for restarts := int64(1); s.restart(); restarts++ {
		conflicts := tuning.restart * (restarts & -restarts) / 2
		conflicts = min(conflicts, 16*tuning.restart)
		if s.conflicts > tuning.firstProbe && s.probe.spent < s.conflicts/8+s.probe.credit && !w.Without["probing"] {
			s.probeBound(conflicts)
		} else {
			s.search(always.holds(), conflicts)
		}
	}
	w.Tighten(s.target - 1)
}

// restart takes back all decisions, and trades news with the shared state. It reports whether a
// better plan may be left.
func (s *solver) restart() bool {
	s.backtrack(0)
	s.target = max(s.target, s.w.Target())
	s.state(literal{s.objective, s.target})
	s.state(point{view: s.objective}.atMost(s.w.Bound()))
	if m := s.w.Narrowed(); m != s.narrowed {
		s.narrowed = m
		s.narrow(m)
	}
	s.adoptPrices()
	if s.refuted || !s.propagate() {
		return false
	}
	s.forgetTrail()
	s.w.Tighten(s.m.FloorOf(s.upper(s.objective)))
	if s.learnt > s.reduceAt {
		s.reduceAt = min(s.reduceAt+s.reduceAt/20, int(s.w.MaxBytes>>13))
		s.reduce()
	}
	if plan, value, _ := s.w.Best(); s.phases == nil || value != s.guidedBy {
		s.phases, s.guidedBy = s.guide(plan), value
	}
	for _, v := range s.heap {
		s.choices[v/2].phase = s.phases[v/2]
	}
	return true
}

// adoptPrices puts the row of the shared prices in place of the last one, if they leave a much smaller gap.
func (s *solver) adoptPrices() {
	p, target := s.w.Prices(), float64(s.target)
	if p == nil || s.prices != nil && p.Bound-target >= 0.9*(s.prices.Bound-target) {
		return
	}
	if s.priceRow != nil {
		s.priceRow.guard = never
	}
	s.prices, s.priceRow = p, s.addPrices(p)
}

// probeBound doubles the depth of a probe that is refuted at once, and halves that of one which takes long.
func (s *solver) probeBound(conflicts int64) {
	p, unit := &s.probe, s.m.Unit
	bound, before := s.m.FloorOf(s.upper(s.objective)), s.conflicts
	gap := bound - s.target
	p.depth = min(p.depth, gap/2) / unit * unit
	asked := literal{s.objective, bound - p.depth}
	s.search(asked, conflicts)
	p.spent, p.atDepth = p.spent+s.conflicts-before+1, p.atDepth+s.conflicts-before
	switch {
	case len(s.levels) == 0 && s.entails(asked.not()):
		p.credit += int64(float64(s.conflicts) * float64(p.depth+unit) / float64(gap+unit))
		if p.atDepth <= max(conflicts, p.spent/8) {
			p.depth = 2*p.depth + unit
		}
		p.atDepth = 0
	case p.atDepth > p.spent/4 && p.depth > 0:
		p.depth, p.atDepth = p.depth/2, 0
	}
}

// search goes on under an assumption until it has a plan, has refuted the assumption or has met so many conflicts.
func (s *solver) search(assumption literal, conflicts int64) {
	for until := s.conflicts + conflicts; !s.refuted; {
		if !s.propagate() {
			s.learn()
			continue
		}
		if s.conflicts >= until || s.entails(assumption.not()) {
			return
		}
		decision, open := assumption, true
		if s.entails(assumption) {
			decision, open = s.next()
		}
		if open {
			s.decide(decision)
		} else if s.offer() {
			return
		}
	}
}

// offer hands over the plan that the decisions have fixed, and reports whether it reaches the target. If not, which
// takes a bound that crept, those decisions become a conflict.
func (s *solver) offer() bool {
	if value, valid := s.w.Offer(s.plan()); valid && value >= s.target {
		s.target = s.m.Above(value)
		return true
	}
	s.nogood = s.nogood[:0]
	for _, l := range s.levels {
		s.nogood = append(s.nogood, literal{s.trail[l.trail].view, s.trail[l.trail].new})
	}
	s.learn()
	return false
}
