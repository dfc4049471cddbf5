package clauses

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
)

// A capacity is timetabling for a resource or a lane of like machines: the parts of holds that are sure to be taken
// leave no room for others.
type capacity struct {
	*trail
	total int64
	users []hold
	seen  int // how many entries it has looked at

	parts   []part
	profile []level
	reason  []fact
}

type hold struct {
	core.Hold
	slot int
}

// A part is the time for which a hold is sure to be taken.
type part struct {
	*hold
	from, to int64
}

// A level is the amount that is taken from a time until the next level's.
type level struct{ time, amount int64 }

func newCapacities(t *trail, in *core.Instance) (all []*capacity) {
	if in.Ties == nil {
		return nil
	}
	for _, total := range in.Ties.Capacities {
		all = append(all, &capacity{trail: t, total: total, seen: -1})
	}
	for slot, holds := range in.Ties.Holds {
		for _, h := range holds {
			all[h.Resource].users = append(all[h.Resource].users, hold{h, slot})
		}
	}
	return slices.DeleteFunc(all, func(c *capacity) bool { return c.total <= 1 })
}

func (t *trail) latest(slot int) int64 { return -t.values[end(slot)] - t.lengths[slot] }

// by is the fact that a slot starts at some time or sooner.
func (t *trail) by(slot int, time int64) fact { return fact{end(slot), -time - t.lengths[slot]} }

// draw lists the sure parts and their profile, and returns its peak.
func (c *capacity) draw() (peak level) {
	c.parts, c.profile = c.parts[:0], c.profile[:0]
	for k := range c.users {
		h := &c.users[k]
		if p := (part{h, c.latest(h.slot) + h.From, c.values[start(h.slot)] + h.To}); p.from < p.to && c.holds(c.runs(h.slot)) {
			c.parts, c.profile = append(c.parts, p), append(c.profile, level{p.from, h.Amount}, level{p.to, -h.Amount})
		}
	}
	slices.SortFunc(c.profile, func(a, b level) int { return cmp.Compare(a.time, b.time) })
	merged, sum := c.profile[:0], int64(0)
	for k, change := range c.profile {
		if sum += change.amount; k+1 == len(c.profile) || c.profile[k+1].time > change.time {
			if merged = append(merged, level{change.time, sum}); sum > peak.amount {
				peak = level{change.time, sum}
			}
		}
	}
	c.profile, c.work = merged, c.work+6*int64(len(c.users))+100*int64(len(c.parts))
	return peak
}

func (c *capacity) enforce() bool {
	if c.seen == len(c.entries) {
		return true
	}
	c.seen, c.reason = len(c.entries), c.reason[:0]
	peak := c.draw()
	if peak.amount > c.total {
		return c.fail(c.takers(peak.time, c.total, nil)...)
	}
	for k := range c.users {
		h := &c.users[k]
		if peak.amount+h.Amount > c.total && !c.fails(c.runs(h.slot)) && !c.narrow(h) {
			return false
		}
	}
	return true
}

// narrow moves a hold's first start past a level that leaves it no room, and its last start ahead of one.
func (c *capacity) narrow(h *hold) bool {
	first, last := c.values[start(h.slot)], c.latest(h.slot)
	own := c.holds(c.runs(h.slot))
	early, late := int64(-core.NoMax), int64(core.NoMax) // the last full instant in its first hold, and the first in its last
	k, _ := slices.BinarySearchFunc(c.profile, first+h.From, func(l level, time int64) int { return cmp.Compare(l.time, time) })
	for k = max(k-1, 0); k+1 < len(c.profile) && c.profile[k].time < last+h.To; k++ {
		from, to := c.profile[k].time, c.profile[k+1].time
		if c.work += 4; c.profile[k].amount+h.Amount <= c.total || own && last+h.From <= from && to <= first+h.To {
			continue
		}
		if from < first+h.To && to > first+h.From {
			early = min(to, first+h.To) - 1
		}
		if to > last+h.From {
			late = min(late, max(from, last+h.From))
		}
	}
	if early > -core.NoMax {
		c.reason = append(c.reason[:0], fact{start(h.slot), early + 1 - h.To})
		if !c.infer(fact{start(h.slot), early + 1 - h.From}, 0, c.takers(early, c.total-h.Amount, h)...) {
			return false
		}
	}
	if late == core.NoMax || c.fails(c.runs(h.slot)) {
		return true
	}
	c.reason = append(c.reason[:0], c.by(h.slot, late-h.From))
	return c.infer(c.by(h.slot, late-h.To), 0, c.takers(late, c.total-h.Amount, h)...)
}

// takers adds to the reason that other holds take more than some room at an instant.
func (c *capacity) takers(time, room int64, but *hold) []fact {
	for _, p := range c.parts {
		if room >= 0 && p.hold != but && p.from <= time && time < p.to {
			room, c.reason = room-p.Amount, append(c.reason, c.runs(p.slot), fact{start(p.slot), time + 1 - p.To}, c.by(p.slot, time-p.From))
		}
	}
	c.work += 3 * int64(len(c.parts))
	return c.reason
}
