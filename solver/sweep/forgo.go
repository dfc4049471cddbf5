package sweep

import "prizecut/internal/knapsack"

// readPrices takes up those of the bounds. An optional task may have a negative price, which a label gets back
// if it can spare that task's prize.
func (p *pass) readPrices() {
	prices := p.bounds.TaskPrices()
	items, spare := make([]knapsack.Item, len(p.entries)), -p.floor()-1
	for k := range p.entries {
		e := &p.entries[k]
		if e.price, spare = prices[e.task], spare+e.prize; !e.required {
			items[k] = knapsack.Item{Weight: e.prize, Value: -e.price}
		}
	}
	p.refunds = knapsack.New(items, spare)
	p.work += p.refunds.Work()
}

// refund bounds what the label in hand gets back. It goes by its first open entry alone: a table for each open
// set measured hardly tighter.
func (p *pass) refund(l *label) float64 {
	if p.refunds == nil || len(p.members) == 0 {
		return 0
	}
	return p.refunds.Best(int(p.members[0]), l.prize+p.openPrize-p.floor()-1)
}
