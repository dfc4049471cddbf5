package branchprice

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/bound/pricing"
)

// An auction looks for a schedule among short paths that pack their blocks tightly, which local
// search seldom meets. Each machine in turn takes its best path, and pays more for a task that another
// has. That surcharge grows until they agree (the alternating direction method of multipliers).
type auction struct {
	*Search
	held    []flow    // a path for each machine of each block
	takers  []float64 // for each task
	lambda  []float64
	prices  []float64
	tension float64 // the surcharge, as a part of the mean prize
	unit    float64 // that mean
	growth  float64 // of the tension in each round
}

// callAuction begins one more auction if that is due, and reports whether it did.
func (s *Search) callAuction() bool {
	if s.NoAuction || !s.shortPaths() || s.in.Resources > 0 || s.auctions == tuning.maxAuctions || len(s.in.Tasks) <= tuning.quickMaster && (s.master == nil || s.auctions > 1) {
		return false
	}
	tasks := len(s.in.Tasks)
	_, most := s.in.PrizeRange()
	s.auction = &auction{Search: s, takers: make([]float64, tasks), lambda: slices.Clone(s.root.prices[:tasks]), prices: make([]float64, tasks),
		tension: tuning.firstTension, unit: float64(most) / float64(tasks), growth: tuning.firstGrowth / math.Pow(2.5, float64(s.auctions))}
	for block, count := range s.machines {
		s.auction.held = append(s.auction.held, slices.Repeat([]flow{{pricing.Path{Block: block}, 1}}, count)...)
	}
	s.auctions++
	return true
}

// take counts the tasks of a path once more, or once less, and reprices them.
func (a *auction) take(p pricing.Path, change float64) {
	for _, stop := range p.Stops {
		task := a.in.Slots[stop.Slot].Task
		a.takers[task] += change
		a.reprice(task)
	}
}

func (a *auction) reprice(task int) {
	a.prices[task] = a.lambda[task] + a.tension*a.unit*(2*a.takers[task]-1)
	if !a.in.Tasks[task].Required {
		a.prices[task] = max(a.prices[task], 0)
	}
}

// bid is one round, which may end the auction.
func (a *auction) bid(ctx context.Context) (err error) {
	for task := range a.prices {
		a.reprice(task)
	}
	for k := range a.held {
		h := &a.held[k]
		a.take(h.Path, -1)
		if h.Path, err = a.pricer.Best(ctx, h.Block, pricing.Query{Ranges: a.whole, Prices: a.prices}); err != nil {
			return err
		}
		a.take(h.Path, 1)
	}
	disputed, idle := 0, 0
	for task, takers := range a.takers {
		if a.lambda[task] += tuning.priceStep * a.growth * a.tension * a.unit * (takers - 1); a.lambda[task] < 0 && !a.in.Tasks[task].Required {
			a.lambda[task] = 0
		} else if takers == 0 {
			idle++
		}
		if takers > 1 {
			disputed++
		}
	}
	a.tension *= 1 + a.growth
	if a.tension > 4*tuning.firstTension {
		a.round(ctx, a.tally(slices.Clone(a.held)))
	}
	if disputed+idle == 0 || a.tension > 1 {
		if a.auction = nil; a.callAuction() {
			a.auction.lambda = a.lambda
		}
	}
	return nil
}
