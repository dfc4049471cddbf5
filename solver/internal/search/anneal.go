package search

import "math"

// A round is one cooling, from the best plan.
type round struct {
	iterations float64 // infinite for one that takes all that is left of the limit
	heat       float64 // at first, as a part of what a typical worse plan loses
	subsidy    float64 // of each run at first, as a part of a job's worth
}

// after returns the next round, given the value that this one began with, and what it took as a part of what is left.
func (r round) after(s *search, began int64, took float64) round {
	r.subsidy *= tuning.fading
	switch now := s.standing(); {
	case s.best.value > began || now.faults > 0:
	case r.subsidy > 0:
		r.subsidy = 0
	case float64(began-now.value) > s.loss: // it was too short to recover from its heat
		r.heat = max(r.heat/2, 2*tuning.cold)
	default:
		r.heat = min(r.heat*2, tuning.hottest)
	}
	r.iterations *= tuning.growth
	if took*tuning.growth > tuning.lastRound {
		r.iterations = math.Inf(1)
	}
	return r
}

// anneal ruins and recreates, and accepts a worse plan ever more rarely.
func (s *search) anneal(r round) {
	used, offered := s.w.Used, s.w.Work
	for k, progress := 0, 0.0; progress < 1; k++ {
		if k%16 == 0 {
			// the limit must not end it while it is hot
			progress = max(float64(k)/r.iterations, 1.02*(s.w.Used-used)/(1-used))
			if prices := s.w.Prices(); prices != nil {
				s.losses = prices.Losses
			}
			s.subsidy = r.subsidy * s.meanWorth * max(1-2*progress, 0)
		}
		before, taken, work := s.standing(), s.taken(), s.w.Work
		s.recreate(s.ruin())
		now := s.standing()
		lost := float64(before.value-now.value) + s.taken() - taken
		if now.faults == before.faults && now.value < before.value {
			s.observeLoss(float64(before.value - now.value))
		}
		temperature := s.loss * r.heat * math.Pow(tuning.cold/r.heat, progress)
		if now.faults > before.faults ||
			now.faults == before.faults && lost > temperature*s.w.Rand.ExpFloat64() && now.faults == 0 {
			s.undo(0)
		}
		s.commit()
		s.best.note(s.plan)
		s.weighMissing()
		e := &s.efforts[0]
		if s.style.gentle {
			e = &s.efforts[1]
		}
		e.work, e.count = e.work+float64(s.w.Work-work), e.count+1
		if s.best.unseen && s.w.Work-offered > 3000*int64(len(s.runnable)) {
			offered = s.w.Work
			s.offer()
		}
	}
	s.offer()
}

// taken returns what the acceptance holds against a plan beside its value: the time that it leaves to no further run.
func (s *search) taken() float64 {
	return tuning.setupWeight*s.density*float64(s.setups) - s.subsidy*float64(s.runs)
}

// isGentleDue reports whether the next iteration should push no run. Where pushing is dear, half of
// the work goes without.
func (s *search) isGentleDue() bool {
	pushing, gentle := s.efforts[0], s.efforts[1]
	share := 0.01 // enough to know what a gentle one takes
	if pushing.work*gentle.count > tuning.dearPush*gentle.work*pushing.count {
		share = 1
	}
	return gentle.work < share*pushing.work
}

// observeLoss moves the typical loss towards the one that a third of all are below.
func (s *search) observeLoss(loss float64) {
	switch {
	case s.loss == 0:
		s.loss = loss
	case loss > s.loss:
		s.loss *= 1.01
	default:
		s.loss *= 0.98
	}
}

// weighMissing makes each missing job a little more urgent, so that the search comes to leave out others in its place.
func (s *search) weighMissing() {
	for _, job := range s.missing.members[:min(len(s.missing.members), 32)] {
		s.weight[job] += 4
		s.broken += 4
	}
}
