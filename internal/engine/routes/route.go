package routes

import "prizecut/internal/core"

// A route is the order of one machine.
type route struct {
	machine int
	visits  []visit
	totals
}

// A visit is a chain of stops in a route.
type visit struct {
	head, stop    *stop // the first of the chain, and the one that it runs in
	start, latest int64
	changeover    int64 // that leads to it
}

func (v *visit) end() int64 { return v.start + v.stop.duration }

type totals struct {
	value, required int64
	setups          int64
}

func (t *totals) add(other totals, sign int64) {
	t.value, t.required, t.setups = t.value+sign*other.value, t.required+sign*other.required, t.setups+sign*other.setups
}

// retime sets a route's times and totals. It drops the visits that no longer fit, as may be after a removal.
func (s *Search) retime(r *route) {
	s.add(r.totals, -1)
	r.totals = totals{}
	var prev *stop
	var end int64
	kept := r.visits[:0]
	for _, v := range r.visits {
		v.changeover = s.changeover(prev, v.head)
		if v.stop, v.start = v.head.startAfter(prev, end, v.changeover); v.stop == nil {
			s.lose(v.head.task)
			continue
		}
		kept, prev, end = append(kept, v), v.stop, v.end()
	}
	for ; len(kept) > 0 && kept[len(kept)-1].start > kept[len(kept)-1].stop.last; kept = kept[:len(kept)-1] {
		s.lose(kept[len(kept)-1].head.task)
	}
	var next *stop
	var latest, changeover int64
	for k := len(kept) - 1; k >= 0; k-- {
		v := &kept[k]
		if v.latest = v.head.latestBefore(next, latest, changeover); next == nil {
			r.setups = v.stop.to
		}
		next, latest, changeover = v.stop, v.latest, v.changeover
		if r.value, r.setups = r.value+v.stop.prize-v.stop.fine(v.start), r.setups+changeover; s.in.Tasks[v.stop.task].Required {
			r.required++
		}
	}
	r.visits, r.value, s.work = kept, r.value-s.cost*r.setups, s.work+20+25*int64(len(kept))
	s.add(r.totals, 1)
}

// An insertion is a place for a chain of stops.
type insertion struct {
	head  *stop
	route *route
	at    int
	gain  float64
}

// scan makes best the better of itself and the places for a chain in a route.
func (s *Search) scan(head *stop, r *route, best *insertion) {
	last := head
	for last.later != nil {
		last = last.later
	}
	visits, k := r.visits, 0
	for high := len(visits); k < high; {
		if middle := int(uint(k+high) >> 1); visits[middle].latest < head.release+head.duration {
			k = middle + 1
		} else {
			high = middle
		}
	}
	most, price := float64(head.prize)-s.timeValue*s.lengthWeight*float64(head.duration), float64(s.cost)+s.timeValue
	for s.work += 25; k <= len(visits); k++ {
		var prev, next *stop
		var end, direct int64
		if k > 0 {
			if prev, end = visits[k-1].stop, visits[k-1].end(); end > last.latest {
				return
			}
			direct = prev.to
		}
		if s.work += 4; k < len(visits) {
			if next, direct = visits[k].stop, visits[k].changeover; end+head.duration > visits[k].latest {
				continue
			}
		}
		in, out := s.changeover(prev, head), s.changeover(head, next)
		gain := most - price*float64(in+out-direct)
		if s.work += 8; gain <= best.gain {
			continue
		}
		own, start := head.startAfter(prev, end, in)
		if s.work += 10; own == nil || next == nil && start > own.last || next != nil &&
			max(start+own.duration+max(out-own.cooldown-next.warmup, 0), next.opens+out) > visits[k].latest {
			continue
		}
		if next != nil { // of equal places, take the one that delays the next least
			gain -= s.timeValue * s.delayWeight * float64(max(start+own.duration+out-visits[k].start, 0))
		}
		if s.fined && gain > best.gain {
			gain -= float64(own.fine(start) + s.furtherFines(visits[k:], own, start+own.duration, out))
		}
		if gain > best.gain && s.random.Float64() > tuning.blink {
			*best = insertion{head, r, k, gain}
		}
	}
}

// furtherFines returns how much more some visits are fined if they follow another stop.
func (s *Search) furtherFines(visits []visit, prev *stop, end, changeover int64) (more int64) {
	for k := range visits {
		v := &visits[k]
		if k > 0 {
			changeover = v.changeover
		}
		own, start := v.head.startAfter(prev, end, changeover)
		if s.work += 10; own == nil {
			return core.NoMax
		} else if start == v.start && own == v.stop {
			break
		}
		more, prev, end = more+own.fine(start)-v.stop.fine(v.start), own, start+own.duration
	}
	return more
}
