package local

import (
	"math"

	"prizecut/internal/core"
)

// A Run is one cooling. Its search must do nothing else until it is over.
type Run struct {
	// Best is the best schedule that the run has seen. It may lack required tasks.
	Best core.Schedule

	search      *Search
	best        totals
	savedAt     int64   // the work when Best was last written
	hot, cold   float64 // temperatures
	timeValue   float64 // the prize that a unit of free time counts for
	began, work int64
}

// Begin starts a run of the given work from a schedule.
func (s *Search) Begin(from core.Schedule, work int64) *Run {
	if s.nearby == nil {
		s.nearby, s.listed = timelines(s.in), make([]uint32, len(s.in.Slots))
		s.plan.trustNeighbours()
	}
	s.plan.load(from)
	tasks, setups := float64(len(from)+1), 1.0
	setup := s.plan.waste / tasks
	r := &Run{Best: from, search: s, best: s.plan.totals, began: s.Work(), work: work}
	// Short setups are only put right in the cold, and if they count for much. Long ones wall a run in.
	if s.in.HasMatrix() {
		setups = min(max(setup/s.meanLoad/tuning.usualSetup, 0.2), 4)
	}
	// A run that is short for its schedule could not repair what heat does.
	heat := min(math.Sqrt(float64(work)/tasks/tuning.ampleWork), setups)
	r.hot, r.cold = tuning.hottest*s.meanPrize*heat, tuning.coldest*s.meanPrize*heat
	r.timeValue = tuning.timeWorth / setups * (0.5 + s.random.Float64()) * s.meanPrize / s.meanLoad
	return r
}

// Current returns the schedule in hand.
func (r *Run) Current() core.Schedule { return r.search.plan.schedule() }

// Left returns the work that the run has yet to do.
func (r *Run) Left() int64 { return r.began + r.work - r.search.Work() }

// Hurry shortens the rest of the run to at most so much work, without a jump in its temperature.
func (r *Run) Hurry(left int64) {
	if left < r.Left() {
		r.hot, r.began, r.work = r.temperature(), r.search.Work(), max(left, 1)
	}
}

func (r *Run) temperature() float64 {
	return r.cold * math.Pow(r.hot/r.cold, float64(r.Left())/float64(r.work))
}

// stake returns a factor for the temperature and for the worth of time. It is the mean prize of the tasks that are left out,
// relative to the usual. Where nearly all tasks fit, those are poor, and the full heat would only do harm.
func (r *Run) stake() float64 {
	tasks := float64(len(r.search.order))
	doubt := (tasks - float64(r.best.prize)/r.search.meanPrize) / max(tasks-float64(len(r.Best)), 1)
	return min(max(doubt/tuning.usualDoubt, tuning.leastStake), 1)
}

// Advance makes moves for about the given work.
func (r *Run) Advance(work int64) {
	s, p, stake := r.search, r.search.plan, r.stake()
	cooled := 1 - float64(r.Left())/float64(r.work)
	temperature, timeValue := math.Pow(stake, 1+cooled/2)*r.temperature(), stake*r.timeValue
	for until := p.work + min(work, r.Left()); p.work < until; {
		s.move()
		gain := float64(p.prize-p.before.prize) - timeValue*(p.waste-p.before.waste)
		record := p.beats(r.best)
		if !record && (p.required < p.before.required || p.required == p.before.required && gain < temperature*math.Log(s.random.Float64())) {
			p.undo()
			continue
		}
		// Writing a long schedule down costs as much as many moves, while records come thick and fast.
		if p.commit(); record && p.work-r.savedAt > 100*int64(len(r.Best)) {
			r.save()
		}
	}
	if p.beats(r.best) {
		r.save()
	}
}

func (r *Run) save() {
	p := r.search.plan
	r.Best, r.best, r.savedAt = p.schedule(), p.totals, p.work
}

func (t totals) beats(other totals) bool {
	return t.required > other.required || t.required == other.required && t.prize > other.prize
}
