package columns

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/paths"
)

// A task's gain is its prize less its price. With refunds, the bound's excess over the prize that is sought shrinks
// with all gains alike, so the least bound favours small gains. But a label is pruned by what it wastes, and that
// shrinks as well. What counts for the labels is the excess beside the gains. So the bundle makes the gains so steep
// that the prizes only say which tasks may be left out, and lowers the bound without letting the gains shrink.
// Such a bound is as valid as any, though far above the best unless it is a proof.

const (
	steepness  = 100
	leastGains = 0.1 // of the prizes, before they are made steep
	steepGap   = 32  // units of prize; steep labels seek just one more, and would crawl up a wider gap
	steepTasks = 100 // with more, the labels seldom reach a proof, and the bound itself is worth more
)

// A grade is the state of the root's prices.
type grade int

const (
	mild grade = iota
	steep
	mildAgain // the labels keep the last steep outlook
)

func (p *proximal) suitsSteep() bool {
	return p.grade == mild && p.refunds && len(p.in.Tasks) <= steepTasks && p.gap() < min(nearGap*float64(p.board.Floor()), steepGap)
}

// steepen prices the root anew.
func (p *proximal) steepen(ctx context.Context) error {
	p.raiseGains()
	p.bundle.Steepen(steepness)
	p.grade, p.root.priced, p.checked = steep, math.Inf(1), math.Inf(1)
	return p.confirm(ctx)
}

// raiseGains lifts the gains to their least sum, each by its task's duration. Where nearly all tasks fit, the least bound
// is the sum of the prizes, and leaves no gains to make steep.
func (p *proximal) raiseGains() {
	var lacking, durations float64
	for i, task := range p.in.Tasks {
		lacking += p.bundle.Centre[i] - (1-leastGains)*float64(task.Prize)
		durations += float64(task.Duration)
	}
	for i := 0; i < len(p.in.Tasks) && lacking > 0; i++ {
		p.bundle.Centre[i] -= lacking * float64(p.in.Tasks[i].Duration) / max(durations, 1)
	}
}

// flatten gives the root prices again that the master and the branches can start from.
func (p *proximal) flatten(ctx context.Context) error {
	prices := p.mildPrices()
	p.grade, p.root.priced = mildAgain, math.Inf(1)
	_, err := p.evaluate(ctx, prices, 0)
	return err
}

// mildPrices returns the root's λ, with any steepness undone.
func (s *Search) mildPrices() []float64 {
	prices := slices.Clone(s.root.prices[:len(s.in.Tasks)])
	for i := 0; i < len(prices) && s.grade == steep; i++ {
		prize := float64(s.in.Tasks[i].Prize)
		prices[i] = prize - (prize-prices[i])/steepness
	}
	return prices
}

func (s *Search) show(o *paths.Outlook) {
	if aim := float64(s.board.Floor() + 1); s.grade == steep {
		o.Steepness, o.Level = steepness, aim+(o.Bound-aim)/steepness
	}
	s.Show(o)
}
