package layers

import (
	"prizecut/internal/bound/pricing"
	"prizecut/internal/util/bitset"
)

// bounds is what a search has read of a completion bound, beside the entries' prices and the slots' prospects.
type bounds struct {
	completion *pricing.Completion
	margin     float64 // of all completion bounds so far
	gap        float64 // from the prize that is sought
}

// renew takes up the latest completion bound.
func (s *Search) renew() {
	o := s.Completion()
	if s.completion != nil && o.Bound >= s.completion.Bound-tuning.worthwhile*max(s.gap, 0) {
		return
	}
	s.bounds = bounds{completion: o, margin: max(s.margin, o.Margin), gap: o.Bound - float64(s.shared.Incumbent()+1)}
	s.readPrices()
	for t := range s.tracks {
		track := &s.tracks[t]
		track.later = o.After(track.to)
		for k, c := range track.choices {
			for i := range c.slots {
				slot := &c.slots[i]
				slot.slotBound, slot.neighbours = o.SlotBound(s.entries[k].task, slot.release), slot.neighbours[:0]
				for _, task := range slot.slotBound.Neighbours() {
					slot.neighbours = append(slot.neighbours, s.entryOf[task])
				}
			}
		}
	}
	s.eachPile(func(p *pile) { p.stale = true })
}

// readPrices takes up those of the completion bound.
func (s *Search) readPrices() {
	prices := s.completion.TaskPrices()
	for k := range s.entries {
		s.entries[k].price = prices[s.entries[k].task]
	}
	s.work.Add(30 * int64(len(s.in.Slots)))
}

// reprice bounds the labels of a pile by the completion bound in hand, too.
func (w *worker) reprice(p *pile) {
	for i := range p.count {
		c := w.child
		c.copy(p.at(i))
		c.credit = float64(c.prize)
		for k := range c.open().Members() {
			c.credit += w.entries[k].price
		}
		bound := c.credit
		for t := range c.heads {
			c.heads[t].rest = w.rest(t, 0)
			bound += c.heads[t].rest
		}
		c.bound = min(c.bound, bound)
		p.at(i).copy(c)
	}
	w.work += int64(p.count * len(w.entries))
}

// rest bounds what can follow on a track of the child, less its prices. Below need, the bound may be loose.
func (w *worker) rest(t int, need float64) float64 {
	h, track := &w.child.heads[t], &w.tracks[t]
	switch {
	case w.child.on(t).First() < 0:
		return 0
	case h.entry < 0:
		return w.completion.After(track.from) - track.later
	}
	w.work += 100
	// A task without a length may end a track just as the next begins. The completion bound then speaks of that one.
	return max(w.completion.Rest(w.entries[h.entry].task, h.end, need+track.later, w.closed)-track.later, 0)
}

// closed says which of the tasks that a slot's slot bound has as a neighbour are not open.
func (s *slot) closed(open bitset.Set) (bits uint16) {
	for b, k := range s.neighbours {
		if k >= 0 {
			bits |= uint16(^open[k>>6]>>(k&63)&1) << (b & 15)
		}
	}
	return bits
}
