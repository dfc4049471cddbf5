package branchprice

import (
	"context"
	"math"

	"prizecut/internal/bound/bundle"
	"prizecut/internal/bound/pricing"
)

// proximal prices the root of one machine by a bundle method, once its bound is near the incumbent. Labelling by layer gains
// most from better prices there, since its work falls steeply with each fraction of a prize that the completion bound loses.
type proximal struct {
	*Search
	bundle  *bundle.Bundle[pricing.Path]
	steps   int
	checked float64 // the bound at the last look at the progress
}

// suitsBundle reports whether the root's prices are due for the bundle method.
func (s *Search) suitsBundle(stalled bool) bool {
	_, first := s.dual.(*volume)
	return first && !s.NoBundle && s.Show != nil && s.node == s.root && s.pricer.Points.Len() == 0 && !s.shortPaths() &&
		(stalled || s.root.priced < (1+tuning.nearGap)*float64(s.shared.Incumbent()))
}

func newProximal(s *Search) *proximal {
	lower, upper := make([]float64, len(s.in.Tasks)), make([]float64, len(s.in.Tasks))
	for i, task := range s.in.Tasks {
		if upper[i] = float64(task.Prize); task.Required {
			lower[i] = math.Inf(-1)
		}
	}
	b := bundle.New[pricing.Path](s.root.prices, lower, upper, s.machines)
	return &proximal{Search: s, bundle: b, checked: math.Inf(1)}
}

func (p *proximal) enter() {
	p.bundle.Drop(func(c *bundle.Column[pricing.Path]) bool {
		return p.pricer.Leeway(nil, c.Item, p.ranges) == nil
	})
}

func (p *proximal) gap() float64 { return p.root.priced - float64(p.shared.Incumbent()) }

// evaluate shows the bundle the best paths at some prices, and the pricer the very best.
func (p *proximal) evaluate(ctx context.Context, prices []float64, tolerance float64) (float64, error) {
	var best []pricing.Path
	value, err := p.price(ctx, pricing.Query{Prices: prices, Tolerance: tolerance, Most: tuning.pathsPerStep, Found: func(path pricing.Path) {
		if len(best) == 0 || best[len(best)-1].Block != path.Block {
			best = append(best, path)
		}
		c := bundle.Column[pricing.Path]{Item: path, Prize: p.prizeOf(path)}
		for _, stop := range path.Stops {
			c.Rows = append(c.Rows, int32(p.in.Slots[stop.Slot].Task))
		}
		p.bundle.Add(path.Block, c)
	}})
	for _, path := range best {
		p.pricer.AugmentIfFrequent(path)
	}
	return value, err
}

func (p *proximal) step(ctx context.Context) (done bool, err error) {
	b := p.bundle
	if _, err := p.evaluate(ctx, b.Trial, p.tolerate(tuning.fine)); err != nil {
		return false, err
	}
	b.Propose(float64(p.shared.Incumbent()))
	if p.steps++; p.steps%tuning.augmentEvery == 0 && b.Hope < tuning.calm*p.gap() {
		for _, f := range p.flows() {
			p.pricer.AugmentIfSettled(f.Path)
		}
	}
	if p.steps%tuning.centreEvery == 0 {
		err = p.confirm(ctx)
	}
	if p.work += b.Charge(); p.steps%tuning.checkSteps == 0 {
		done, p.checked = p.checked-p.root.priced < tuning.leastClosing*p.gap(), p.root.priced
	}
	return done, err
}

// confirm computes a true bound at the centre. A path that has since been forbidden mostly has a sibling that is little
// poorer. So it stays in the model at a lower prize: without it the prices would swing.
func (p *proximal) confirm(ctx context.Context) error {
	b := p.bundle
	model := b.Model(b.Centre)
	bound, err := p.evaluate(ctx, b.Centre, 0)
	if err != nil {
		return err
	}
	for c := range b.Columns {
		if p.pricer.Forbids(c.Item) {
			c.Prize -= tuning.fading*p.gap() + max(model-bound, 0)
		}
	}
	return nil
}

func (p *proximal) flows() (flows []flow) {
	for c := range p.bundle.Columns {
		if c.Share > tolerance {
			flows = append(flows, flow{c.Item, c.Share})
		}
	}
	return flows
}
