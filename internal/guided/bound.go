package guided

import (
	"prizecut/internal/bitset"
	"prizecut/internal/knapsack"
	"prizecut/internal/paths"
)

// bounds is what a search has read of an outlook, beside the entries' prices and the slots' prospects.
type bounds struct {
	outlook *paths.Outlook
	refunds *knapsack.Table // of the entries
	margin  float64         // of all outlooks so far
	gap     float64         // from the prize that is sought
}

// worthwhile is the part of the gap that an outlook must close for the labels to be bounded anew.
const worthwhile = 0.02

// renew takes up the latest outlook.
func (s *Search) renew() {
	o := s.Outlook()
	if s.outlook != nil && o.Steepness == s.outlook.Steepness && o.Bound >= s.outlook.Bound-worthwhile*max(s.gap, 0) {
		return
	}
	s.bounds = bounds{outlook: o, margin: max(s.margin, o.Margin), gap: o.Bound - float64(s.floor()+1)}
	s.readPrices()
	for t := range s.tracks {
		track := &s.tracks[t]
		track.later = o.After(track.to)
		for k, c := range track.choices {
			for i := range c.slots {
				slot := &c.slots[i]
				slot.prospect, slot.watched = o.Prospect(s.entries[k].task, slot.release), slot.watched[:0]
				for _, task := range slot.prospect.Watched() {
					slot.watched = append(slot.watched, s.entryOf[task])
				}
			}
		}
	}
	s.eachPile(func(p *pile) { p.stale = true })
}

// readPrices takes up those of the outlook. An optional task may have a negative price, which a label gets back
// if it can spare that task's prize.
func (s *Search) readPrices() {
	prices := s.outlook.TaskPrices()
	items, spare := make([]knapsack.Item, len(s.entries)), -s.floor()-1
	for k := range s.entries {
		e := &s.entries[k]
		if e.price, spare = prices[e.task], spare+e.prize; !e.required {
			items[k] = knapsack.Item{Weight: e.prize, Value: -e.price}
		}
	}
	s.refunds = knapsack.New(items, spare)
	s.work.Add(s.refunds.Work() + 30*int64(len(s.in.Slots)))
}

// reprice bounds the labels of a pile by the outlook in hand, too.
func (w *worker) reprice(p *pile) {
	for i := range p.count {
		c := w.child
		c.copy(p.at(i))
		c.credit = float64(c.prize)
		for k := range c.open().Members() {
			c.credit += w.entries[k].price
		}
		bound := w.known(c)
		for t := range c.heads {
			c.heads[t].rest = w.rest(t, 0)
			bound += c.heads[t].rest
		}
		c.bound = min(c.bound, bound)
		p.at(i).copy(c)
	}
	w.work += int64(p.count * len(w.entries))
}

// known bounds a label's prize and the prices of what it runs later. Its refund goes by its first open entry
// alone: a table for each open set measured hardly tighter.
func (w *worker) known(v view) float64 {
	if first := v.open().First(); first >= 0 {
		return v.credit + w.refunds.Best(int(first), v.most-w.floor-1)
	}
	return v.credit
}

// rest bounds what can follow on a track of the child, less its prices. Below need, the bound may be loose.
func (w *worker) rest(t int, need float64) float64 {
	h, track := &w.child.heads[t], &w.tracks[t]
	switch {
	case w.child.on(t).First() < 0:
		return 0
	case h.entry < 0:
		return w.outlook.After(track.from) - track.later
	}
	w.work += 100
	// A task without a length may end a track just as the next begins. The outlook then speaks of that one.
	return max(w.outlook.Rest(w.entries[h.entry].task, h.end, need+track.later, w.closed)-track.later, 0)
}

// closed says which of the tasks that a slot's prospect watches are not open.
func (s *slot) closed(open bitset.Set) (bits uint16) {
	for b, k := range s.watched {
		if k >= 0 {
			bits |= uint16(^open[k>>6]>>(k&63)&1) << (b & 15)
		}
	}
	return bits
}
