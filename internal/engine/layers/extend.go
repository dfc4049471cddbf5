package layers

import "math"

// behind returns the track on which a label has come least far, of those with an entry left.
func (w *worker) behind(v view) (track int) {
	progress := int64(math.MaxInt64)
	for t := range v.heads {
		if p := v.heads[t].end - w.tracks[t].from; p < progress && v.on(t).First() >= 0 {
			track, progress = t, p
		}
	}
	return track
}

// extend makes a child for each entry that may come next on one track. No child ends the track while an entry still
// fits there: moving that entry to this track from another loses nothing.
func (w *worker) extend(v view, place int32) {
	t := w.behind(v)
	h, track := &v.heads[t], &w.tracks[t]
	var others float64
	for other := range v.heads {
		if other != t {
			others += v.heads[other].rest
		}
	}
	need := w.least - v.credit - others + track.later
	next := head{stop: stop{before: -1}, quiet: h.quiet}
	if h.entry >= 0 {
		w.trail.stops[place], next.before = h.stop, place
		next.quiet = max(h.quiet, h.end+w.entries[h.entry].reach)
	}
	leader, clearAt := int32(-1), int64(0)
	for k := range w.candidates(v, t, need).Members() {
		ready := w.ready(h, k)
		slot := track.choices[k].slotFrom(ready)
		start := max(ready, slot.release)
		w.work += 30
		ahead := slot.slotBound.From(start, need, slot.closed(v.open()))
		if ahead < need {
			continue
		}
		if start > ready && leader < 0 {
			leader, clearAt = w.leader(v, t)
		}
		if leader >= 0 && start >= clearAt && k != leader {
			continue // the leader would fit ahead of it, at no cost to anyone
		}
		e := &w.entries[k]
		next.entry, next.end, next.rest = k, start+e.duration, ahead-track.later-(float64(e.prize)-e.price)
		w.push(v, t, next, others)
	}
}

// leader returns the entry that is the first to be done with all its setups if it comes next on a track, and when.
func (w *worker) leader(v view, t int) (leader int32, clearAt int64) {
	clearAt = math.MaxInt64
	for k := range v.on(t).Members() {
		e, ready := &w.entries[k], w.ready(&v.heads[t], k)
		if done := max(ready, w.tracks[t].choices[k].slotFrom(ready).release) + e.duration + e.reach; done < clearAt {
			leader, clearAt = k, done
		}
		w.work += 4
	}
	return leader, clearAt
}

// push gives a label a new head on a track, and adds that child to its layer if it may beat the incumbent.
func (w *worker) push(parent view, t int, next head, others float64) {
	c, e := w.child, &w.entries[next.entry]
	c.copy(parent)
	c.heads[t], c.prize, c.credit = next, c.prize+e.prize, c.credit+float64(e.prize)-e.price
	for at := 0; at < len(c.sets); at += c.words {
		c.sets[at:].Remove(next.entry)
	}
	if w.work += 40; !w.expire(t) || c.most <= w.incumbent {
		return
	}
	if c.prize > w.incumbent && !c.open().Meets(w.required) {
		w.shared.Offer(w.schedule(c))
		w.readIncumbent()
	}
	open := c.open().Count()
	c.key = c.hash()
	l := w.pile(open, int(uint64(c.key)*uint64(w.shards)>>32))
	known := c.credit + others
	if e.price >= float64(e.prize) { // it has no suffixes of its own
		c.heads[t].rest = w.rest(t, max(w.least, l.cutAt)-known)
	}
	switch c.bound = known + c.heads[t].rest; {
	case c.bound < w.least || open == 0:
	case c.bound <= l.cutAt:
		w.cutOff = max(w.cutOff, c.bound)
	default:
		if l.add(c); l.count > tuning.slack*w.Width/w.shards {
			w.thin(l)
		}
	}
}

// expire takes from a track of the child the entries that no longer fit. It reports false if that loses a required one.
func (w *worker) expire(t int) bool {
	c := w.child
	h, choices := &c.heads[t], w.tracks[t].choices
	quiet := max(h.quiet, h.end+w.entries[h.entry].reach)
	for k := range c.on(t).Members() {
		if choices[k].soon >= quiet {
			break
		}
		if w.work += 4; choices[k].last >= quiet || choices[k].last >= w.ready(h, k) {
			continue
		}
		c.on(t).Remove(k)
		if e := &w.entries[k]; !c.anywhere(k) {
			if e.required {
				return false
			}
			c.open().Remove(k)
			c.most, c.credit = c.most-e.prize, c.credit-e.price
		}
	}
	return true
}

func (v view) anywhere(k int32) bool {
	for t := range v.heads {
		if v.on(t).Has(k) {
			return true
		}
	}
	return false
}
