package search

import (
	"math"
	"slices"

	"prizecut/internal/model"
)

// apply inserts a job and pushes the others, and reports whether they fit. If not, the caller must undo it.
func (s *search) apply(o option) bool {
	slot, places := &s.m.Slots[o.run.Slot], s.places[:0]
	if slot.Lane != none {
		places = append(places, o.place)
	}
	for _, seat := range slot.With {
		_, place := s.fitSeat(slot, seat.Lane, o.run.Start, model.Never)
		places = append(places, place)
	}
	s.places = places
	s.enter(o.run, places)
	s.set(&s.floor[slot.Job], -model.Never)
	if slot.Curve != nil {
		s.set(&s.floor[slot.Job], o.run.Start)
	}
	s.pushed.clear()
	fits := s.delay(slot.Job, s.earliest(slot.Job, o.run.Length)) && s.push(slot.Job)
	s.queue.clear()
	s.review()
	return fits
}

// insert puts a job where it does best, if it gains at least so much there, and reports whether it did.
func (s *search) insert(job int, least float64) bool {
	s.spend()
	s.findOptions(job, least)
	before, mark := s.standing(), len(s.trail)
	best, bestScore := none, math.Inf(-1)
	for k, o := range s.options {
		if o.score <= bestScore {
			break
		}
		expected := s.excess
		if s.apply(o) {
			// What the option did not foresee comes off its score.
			now := s.standing()
			surprise := min(float64(now.value-before.value)-min(o.gain,
				float64(s.m.Slots[o.run.Slot].Value(o.run.Start, o.run.Length))), 0)
			score := o.score + surprise - faultWeight*float64(max(s.excess-expected, 0))
			if score > bestScore && (k+1 == len(s.options) || score >= s.options[k+1].score) {
				s.settleIn(job)
				return true
			} else if score > bestScore {
				best, bestScore = k, score
			}
		}
		s.undo(mark)
	}
	if best != none && s.apply(s.options[best]) {
		s.settleIn(job)
		return true
	}
	s.undo(mark)
	return false
}

// settleIn brings the latest starts up to date for a job that has entered or grown.
func (s *search) settleIn(job int) {
	s.set(&s.latest[job], model.Never)
	if !s.style.gentle {
		s.stale.add(job, -s.Runs[job].Start)
		s.updateLatest()
	}
	if slot := s.slot(int32(job)); slot.Extra > 0 || slot.Curve != nil {
		s.loose.add(job)
	}
}

// insertBundle puts in a job, all that it needs, and its further visits or pieces. It keeps them if together they
// remove a fault or gain at least so much.
func (s *search) insertBundle(job int, least float64) {
	before, mark := s.standing(), len(s.trail)
	bundle := s.bundleOf(job)
	own := least
	if len(bundle) > 1 || s.m.Jobs[job].Next != none {
		own = -faultWeight / 2
	}
	for _, j := range bundle {
		if s.m.Jobs[j].Required {
			own = math.Inf(-1)
		}
		if !s.insert(j, own) {
			s.undo(mark)
			return
		}
	}
	for _, j := range bundle {
		for next := s.m.Jobs[j].Next; next != none && !s.has(next); next = s.m.Jobs[next].Next {
			so, far := s.standing(), len(s.trail)
			if !s.insert(next, -faultWeight/2) || !s.standing().above(so) {
				s.undo(far)
				break
			}
		}
	}
	now := s.standing()
	if now.faults > before.faults || now.faults == before.faults && float64(now.value-before.value) < least {
		s.undo(mark)
	}
}

// bundleOf returns a job and those that it needs which are out, in the order of their links.
func (s *search) bundleOf(job int) []int {
	s.bundle = append(s.bundle[:0], job)
	for k := 0; k < len(s.bundle); k++ {
		for _, needed := range s.m.Jobs[s.bundle[k]].Needs {
			if !s.has(needed) && !slices.Contains(s.bundle, needed) {
				s.bundle = append(s.bundle, needed)
			}
		}
	}
	if len(s.bundle) > 1 {
		slices.SortStableFunc(s.bundle, func(a, b int) int { return s.depth[a] - s.depth[b] })
	}
	return s.bundle
}

// improve lets a job grow, and start later where its curve rises, as far as that pays.
func (s *search) improve(job int) {
	slot := s.slot(int32(job))
	if r := s.Runs[job]; slot.Curve != nil {
		s.stretch(job, slot.Curve.Peak(r.Start, max(min(s.latest[job], slot.Latest), r.Start))-r.Start, 1, 0)
	}
	if r := s.Runs[job]; slot.Extra > 0 {
		extra := min(slot.Duration+slot.Extra-r.Length, slot.Deadline-r.End())
		for seat := range s.seats(job) {
			if next := s.next[s.node(job, seat)]; next != none {
				extra = min(extra, s.latest[s.jobOf[next]]-r.End())
			}
		}
		for _, t := range slot.Terms {
			if row := s.m.RowOf(t, r.Machine); t.Slope > 0 && s.m.Rows[row].Rate == 0 {
				extra = min(extra, (s.m.Rows[row].Max-s.sums[row])/t.Slope)
			}
		}
		if free := s.freeLength(slot, r.Start, r.Length+extra) - r.Length; free >= extra ||
			!s.stretch(job, extra, 0, 1) {
			s.stretch(job, free, 0, 1)
		}
	}
}

// stretch adds some amount to a job's start or to its length, or else a part of it, and reports whether that paid.
func (s *search) stretch(job int, amount, toStart, toLength int64) bool {
	before, mark, r := s.standing(), len(s.trail), s.Runs[job]
	for tries := 0; amount > 0 && tries < 1+2*int(toStart); tries, amount = tries+1, amount/3/s.m.Grain*s.m.Grain {
		if r.End()+amount > s.slot(int32(job)).Deadline {
			continue
		}
		s.move(job, r.Start+toStart*amount, r.Length+toLength*amount)
		if toStart > 0 {
			s.set(&s.floor[job], r.Start+amount)
		}
		fits := s.push(job)
		s.review()
		if fits && s.standing().above(before) {
			s.stale.add(job, -r.Start)
			s.updateLatest()
			return true
		}
		s.undo(mark)
	}
	return false
}
