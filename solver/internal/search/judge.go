package search

import (
	"math"

	"prizecut/internal/model"
)

// What a run would gain in a gap, before it is tried.

// judge completes the gain and the score of a run in a gap, which takes some time of its machine beside its length.
func (s *search) judge(r model.Run, g *gap, gain float64, taken, apart int64, least float64) {
	slot := &s.m.Slots[r.Slot]
	gain += float64(slot.Value(r.Start, r.Length))
	if gain < least {
		return
	}
	var shift int64
	if g.next != none {
		shift = max(r.End()+apart-s.Runs[g.next].Start, 0)
	}
	var waiting int64 // the shorter of the idle times that it leaves on its two sides
	if g.prev != none && g.next != none {
		waiting = min(r.Start-s.Runs[g.prev].End(), max(s.Runs[g.next].Start-r.End(), 0))
	}
	bonus := s.style.noise*s.w.Rand.Float64() -
		s.style.timePrice*(float64(slot.Duration*int64(1+len(slot.With))+taken)+0.1*float64(shift+2*waiting))
	if s.losses != nil {
		bonus -= s.style.lossPrice * s.losses[r.Slot]
	}
	if s.hasFines {
		bearable := math.Inf(1)
		if len(s.options) > 0 {
			bearable = gain + bonus - s.options[0].score
		}
		fines, slack := s.distantFines(r, g, apart)
		if shift > 0 && !s.followsFines {
			fines = s.pushCost(g, slot.Lane, shift, bearable)
		}
		gain, bonus = gain-float64(fines), bonus+s.style.timePrice*float64(slack)
	}
	s.work += 25
	if gain >= least {
		s.consider(option{r, g.place, gain, gain + bonus})
	}
}

// distantFines returns what the job that a run makes latest pays for that, and the slack that is left to it.
func (s *search) distantFines(r model.Run, g *gap, apart int64) (fines, slack int64) {
	if !s.followsFines {
		return 0, 0
	}
	job, slack := s.m.Slots[r.Slot].Job, model.Never
	before := func(other int, start int64) {
		if culprit := s.culprit[other]; s.tight[other] < model.Never && s.has(int(culprit)) {
			slot := s.slot(int32(culprit))
			spare := s.tight[other] + max(s.Runs[culprit].End()-slot.Due, 0) - start
			fines, slack = max(fines, -spare*slot.Fine), min(slack, spare)
		}
	}
	if g.next != none {
		before(s.jobOf[g.next], r.End()+apart)
	}
	for _, k := range s.m.Jobs[job].Links {
		if l := &s.m.Links[k]; l.From == job && s.has(l.To) {
			before(l.To, r.End()+l.Min)
		}
	}
	if slack == model.Never {
		slack = s.m.Span - r.End()
	}
	return fines, slack
}
