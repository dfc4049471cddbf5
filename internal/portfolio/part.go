package portfolio

import (
	"context"
	"sync/atomic"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/bound/timed"
	"prizecut/internal/core"
	"prizecut/internal/engine/local"
	"prizecut/internal/portfolio/shared"
)

// A part is a group of tasks that is independent of the others, or a relaxation of one.
type part struct {
	run    *run
	in     *core.Instance
	priced *core.Instance // the same, in the form that suits branch and price
	tasks  []int          // its tasks' indices in the whole
	shared *shared.State
	ctx    context.Context // ends when the part is closed or given up
	end    context.CancelFunc
	work   atomic.Int64 // of its busiest subsolver

	granted int64 // of a relaxation: the prizes of the tasks that it leaves out

	search     *local.Search
	first      core.Schedule                      // by insertion; it may lack required tasks
	completion atomic.Pointer[pricing.Completion] // the lowest that branch and price has shown
	onGrid     atomic.Pointer[timed.Completion]   // likewise, of the paths on a grid
	seeds      atomic.Uint64                      // that its searches have drawn
	layers     *layerSearch                       // on that; nil unless it runs

	roster
	counted totals // as last added to the run's
}

// An assignment is a part, with one subsolver's handle on its shared state.
type assignment struct {
	*part
	shared *shared.State
}

// prepare offers the first schedules, and reports whether they leave the part open.
func (p *part) prepare() bool {
	s, first := p.run.settings, p.shared.For(insertion.name)
	if s.applies(insertion, p.in) && (!s.paperLoop() || s.Start != nil) {
		if p.in.Ties != nil {
			p.prepareTies(first)
		} else {
			p.insert(first)
		}
		p.run.credit(first.Credit())
	}
	if p.shared.Closed() {
		return false
	}
	p.priced = pricedForm(p.in)
	return true
}

func (p *part) insert(first *shared.State) {
	s := p.run.settings
	kept := p.in.Resume(s.Source, s.Start)
	first.Offer(kept)
	if first.Offer(local.ByDeadline(p.in)); !p.shared.Closed() {
		p.search = local.New(p.in, s.Seed)
		p.first = p.search.Fill(p.ctx, kept)
		p.work.Store(p.search.Work())
		first.Offer(p.first)
	}
}

// near reports whether a bound is about as good as the best.
func (p *part) near(bound int64) bool { return p.within(bound, 5, 4) }

// within reports whether a bound's gap is at most times/parts of the best bound's.
func (p *part) within(bound, times, parts int64) bool {
	incumbent := p.shared.Incumbent()
	return parts*(bound-incumbent) <= times*(p.shared.Bound()-incumbent)
}

// gaining reports whether the part has long been open, and a search that has done so much work found its last better
// schedule in the later two thirds of that.
func (p *part) gaining(work, gainedAt int64) bool {
	return p.work.Load() > 300*millisecond && work < 3*gainedAt
}
