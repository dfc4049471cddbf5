package price

import (
	"math"

	"prizecut/internal/shared"
	"prizecut/solver/internal/search"
)

// A prober chooses the sweeps of labels. Its probes ask for plans ever further below the bound, and so lower that until
// they meet the best plan. In between, ever wider beams seek better plans.
type prober struct {
	*course
	w      *shared.Worker
	room   room
	filler search.Filler
	done   bool // under the course's prices

	step   float64 // by which the next probe lowers the bound
	states int     // of the last probe
	budget int64   // the work after which a probe gives up

	width int   // of the next beam
	idle  int64 // how many in a row have found no better plan
	owed  int64 // the work of probes before it
}

// Labels searches by labels, on the completion bounds of the shared prices.
func Labels(w *shared.Worker) {
	p := &prober{w: w, filler: search.NewFiller(w), budget: 2 * shared.Millisecond, width: 8}
	for {
		switch prices := w.Prices(); {
		case prices != nil && (p.course == nil || p.guide != prices.Detail):
			p.course, p.done = newCourse(prices.Detail.(*guide), w.Model), false
			p.step = min(p.step, (prices.Bound-float64(w.Target()))/4)
			w.Spend(300 * len(p.nodes))
		case prices == nil || p.done:
			w.Wait()
		case p.owed <= 0:
			p.beam()
		default:
			p.probe()
		}
	}
}

// beam leaves the probes more work if it finds no better plan.
func (p *prober) beam() {
	w, target := p.w, p.w.Target()
	s := &sweep{course: p.course, w: w, room: &p.room, width: p.width, least: float64(target), patient: true,
		began: w.Work, limit: never}
	p.done = s.run(p.filler)
	if w.Target() > target { // what the last probe took beyond its due goes to the next beam
		p.idle = 0
	} else {
		p.idle, p.owed = p.idle+1, 0
	}
	p.owed += (w.Work - s.began) * (1 + p.idle*p.idle)
	if 2*s.bytes < w.MaxBytes && !p.isOutdated(w) {
		p.width *= 3
	}
}

func (p *prober) probe() {
	const (
		leastWork   = 5000 // that a probe takes in all for each state of its widest layer
		mostPerByte = 20   // the budget for each byte of memory, beyond which a probe that stops early lacks memory
	)
	w, bound, unit := p.w, p.w.Bound(), float64(p.m.Unit)
	s := &sweep{course: p.course, w: w, room: &p.room, width: int(p.budget / leastWork), began: w.Work,
		limit: w.Work + p.budget,
		least: float64(max(p.m.Above(bound-int64(p.step)-1), w.Target()))}
	whole := s.run(p.filler)
	p.owed -= w.Work - s.began
	if !whole {
		if !p.isOutdated(w) {
			p.done = w.Work <= s.limit && p.step < unit && p.budget > mostPerByte*w.MaxBytes
			p.step, p.budget, w.Promise = p.step/2, min(p.budget*3, never), 0.8*w.Promise+0.2*tuning.leastPromise
		}
		return
	}
	// Each probe should take a few times the states of the one before.
	growth := float64(len(s.trail)+100) / float64(p.states+100)
	p.step = float64(bound-w.Bound())*min(max(math.Log(tuning.growth)/math.Log(max(growth, 1.01)), 0.5), 3) - unit/4
	p.step = max(p.step, float64(w.Bound()-w.Target())/64)
	if left := float64(w.Bound() - w.Target()); left < 1.5*(p.step+unit) {
		p.step = left
	}
	p.states, p.budget = len(s.trail), max(p.budget, int64(8*tuning.growth)*(w.Work-s.began))
	p.done = s.least <= float64(w.Target()) || w.Bound() == bound
	w.Promise = min(tuning.leastPromise+8*(p.step+unit)/float64(w.Bound()-w.Target()+p.m.Unit), 3)
}

// isOutdated reports whether the shared prices leave a much smaller gap than the course's, or far fewer nodes.
func (c *course) isOutdated(w *shared.Worker) bool {
	target := float64(w.Target())
	prices := w.Prices()
	return prices.Bound-target < 0.7*(c.bound-target) || 2*len(prices.Detail.(*guide).nodes) < len(c.nodes)
}
