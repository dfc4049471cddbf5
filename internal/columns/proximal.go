package columns

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/bundle"
	"prizecut/internal/paths"
)

// proximal prices the root of one machine by a bundle method, once its bound is near the best prize. There
// the labels' work falls steeply with each fraction of a prize that the outlook loses.
type proximal struct {
	*Search
	bundle  *bundle.Bundle[paths.Path]
	refunds bool // optional tasks may have negative prices
	steps   int
	spared  int64   // the prize that the bundle's choices may forgo
	checked float64 // the bound at the last look at the progress
}

const (
	nearGap      = 0.03   // of the best prize
	fine         = 0.0005 // the tolerance of an estimate
	centreEvery  = 6      // steps between two bounds at the centre
	noticeEvery  = 5      // steps between two looks at the cycles of the whole mix
	calm         = 0.3    // the part of the gap that a step may hope for, for that mix to be worth learning from
	fading       = 0.1    // the part of the gap that a forbidden path loses at each bound
	checkSteps   = 150    // steps between two looks at the progress
	leastClosing = 0.01   // of the gap, between those
)

// suitsBundle reports whether the root's prices are due for the bundle method.
func (s *Search) suitsBundle(stalled bool) bool {
	_, first := s.pricer.(*volume)
	return first && s.Show != nil && s.node == s.root && s.finder.Points.Len() == 0 && !s.shortPaths() &&
		(stalled || s.root.priced < (1+nearGap)*float64(s.board.Floor()))
}

func newProximal(s *Search) *proximal {
	lower, upper := make([]float64, len(s.in.Tasks)), make([]float64, len(s.in.Tasks))
	refunds := s.forgoesLittle()
	for i, task := range s.in.Tasks {
		if upper[i] = float64(task.Prize); task.Required || refunds {
			lower[i] = math.Inf(-1)
		}
	}
	blocks := append(slices.Clone(s.machines), 1) // the last chooses the tasks to leave out
	b := bundle.New[paths.Path](s.root.prices, lower, upper, blocks)
	if refunds { // all good paths fill their time, so a price on that is nearly free; but no price may then stop at 0
		durations := make([]float64, len(s.in.Tasks))
		for i, task := range s.in.Tasks {
			durations[i] = float64(task.Duration)
		}
		b.SetValley(durations)
	}
	return &proximal{Search: s, bundle: b, refunds: refunds, checked: math.Inf(1)}
}

func (p *proximal) enter() {
	p.bundle.Drop(func(c *bundle.Column[paths.Path]) bool {
		return isPath(c) && p.finder.Leeway(nil, c.Item, p.ranges) == nil
	})
}

func isPath(c *bundle.Column[paths.Path]) bool { return len(c.Item.Stops) > 0 }

// forgo shows the bundle the tasks that were last left out, and drops the choices that forgo too much by now.
func (p *proximal) forgo() {
	var c bundle.Column[paths.Path]
	for i := range p.in.Tasks {
		if slices.Contains(p.forgone, i) || !paths.Runs(p.in, i, p.ranges) {
			c.Rows = append(c.Rows, int32(i))
		}
	}
	p.bundle.Add(len(p.machines), c)
	if spare := p.spare(p.ranges); spare != p.spared {
		p.spared = spare
		p.bundle.Drop(func(c *bundle.Column[paths.Path]) bool { return !isPath(c) && p.prizeLeft(c.Rows) > spare })
	}
}

func (p *proximal) prizeLeft(tasks []int32) (prize int64) {
	for _, task := range tasks {
		if paths.Runs(p.in, int(task), p.ranges) {
			prize += p.in.Tasks[task].Prize
		}
	}
	return prize
}

// gap is from the best prize. The step from there to the prize that is sought is as steep as the gains.
func (p *proximal) gap() float64 {
	gap := p.root.priced - float64(p.board.Floor())
	if p.grade == steep {
		return gap + steepness - 1
	}
	return gap
}

// evaluate shows the bundle the best paths at some prices, and the finder the very best.
func (p *proximal) evaluate(ctx context.Context, prices []float64, tolerance float64) (float64, error) {
	var best []paths.Path
	value, err := p.price(ctx, paths.Query{Prices: prices, Tolerance: tolerance, Most: pathsPerStep, Found: func(path paths.Path) {
		if len(best) == 0 || best[len(best)-1].Stretch != path.Stretch {
			best = append(best, path)
		}
		c := bundle.Column[paths.Path]{Item: path, Prize: p.prizeOf(path)}
		for _, stop := range path.Stops {
			c.Rows = append(c.Rows, int32(p.in.Slots[stop.Slot].Task))
		}
		p.bundle.Add(path.Stretch, c)
	}})
	for _, path := range best {
		p.finder.Notice(path)
	}
	p.forgo()
	return value, err
}

func (p *proximal) step(ctx context.Context) (done bool, err error) {
	b := p.bundle
	if _, err := p.evaluate(ctx, b.Trial, p.tolerate(fine)); err != nil {
		return false, err
	}
	b.Propose(float64(p.board.Floor()))
	if p.steps++; p.steps%noticeEvery == 0 && b.Hope < calm*p.gap() {
		for _, f := range p.flows() {
			p.finder.Heed(f.Path)
		}
	}
	if due := p.steps%centreEvery == 0; due && p.suitsSteep() {
		err = p.steepen(ctx)
	} else if due {
		err = p.confirm(ctx)
	}
	if p.work += b.Charge(); p.steps%checkSteps == 0 {
		done, p.checked = p.checked-p.root.priced < leastClosing*p.gap(), p.root.priced
	}
	if done && err == nil && p.grade == steep {
		err = p.flatten(ctx)
	}
	return done, err
}

// confirm bounds at the centre. A path that has been forbidden mostly has a sibling that is little poorer,
// so it only fades: without it, the model would be blind and the prices would swing.
func (p *proximal) confirm(ctx context.Context) error {
	b := p.bundle
	model := b.Model(b.Centre)
	bound, err := p.evaluate(ctx, b.Centre, 0)
	if err != nil {
		return err
	}
	for c := range b.Columns {
		if p.finder.Forbids(c.Item) {
			c.Prize -= fading*p.gap() + max(model-bound, 0)
		}
	}
	return nil
}

func (p *proximal) flows() (flows []flow) {
	for c := range p.bundle.Columns {
		if c.Share > tolerance && isPath(c) {
			flows = append(flows, flow{c.Item, c.Share})
		}
	}
	return flows
}
