package search

import (
	"cmp"
	"math"
	"slices"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/shared"
)

// tuning holds the numbers that steer the search. No proof rests on them.
var tuning = struct {
	maxRuin    int // runs; most ruins take out about a quarter of that
	candidates int // the further jobs that are tried after a ruin
	neighbours int // that a job with a place has
	maxGaps    int // of one machine, that are tried for a run; it keeps the work on a long line constant

	firstRound  int     // the iterations of the first annealing, for each job
	growth      float64 // of each round over the one before
	hot, cold   float64 // the temperatures, as parts of what a typical worse plan loses
	setupWeight float64 // of the setups' time in the acceptance, as a part of the worth of time
	boldness    float64 // how many times hotter every second round begins
	subsidy     float64 // of each run at the beginning of such a round, as a part of a job's worth
	dearPush    float64 // how many times more work pushing must take, for half of all work to go without it
}{
	maxRuin: 14, candidates: 12, neighbours: 48, maxGaps: 128, firstRound: 5, growth: 1.7, hot: 0.25, cold: 0.02,
	setupWeight: 0.1, boldness: 3, subsidy: 0.5, dearPush: 5,
}

// A search anneals one plan.
type search struct {
	*plan
	w       *shared.Worker
	style   style
	losses  []float64                        // of the slots, by the shared prices; or nil
	subsidy float64                          // of each run, so that routes open which no single run pays for
	efforts [2]struct{ work, count float64 } // of the iterations that push, and of the gentle ones
	loss    float64                          // what a worse plan typically loses

	runnable, fined   []int
	candidates, loose jobSet // to insert, and to improve afterwards
	freed             []model.Run
	best              record

	// Buffers.
	options                    []option
	places, bundle, path, late []int
	beside, doomed             []int32
	order                      []queuedJob
}

type queuedJob struct {
	job int
	key float64
}

func newSearch(w *shared.Worker) *search {
	m := w.Model
	s := &search{plan: newPlan(m, newIndex(m)), w: w, candidates: newJobSet(len(m.Jobs)), loose: newJobSet(len(m.Jobs))}
	s.best = newRecord(s.plan)
	for j := range m.Jobs {
		if !m.CanRun(j) {
			continue
		}
		s.runnable = append(s.runnable, j)
		if m.SlotsOf(j)[0].Fine > 0 {
			s.fined = append(s.fined, j)
		}
	}
	s.followsFines = s.followsFines && len(s.fined) > 0
	w.Spend(100 * len(m.Slots))
	return s
}

// Run improves the best plan for as long as it is allowed, in ever longer rounds of annealing.
func Run(w *shared.Worker) {
	s := newSearch(w)
	if len(s.runnable) == 0 {
		return
	}
	iterations := float64(tuning.firstRound * min(len(s.runnable), 2000))
	for round := 0; ; round, iterations = round+1, iterations*tuning.growth {
		plan, _, _ := w.Best()
		if len(plan) == 0 {
			plan = w.Hints
		}
		s.construct(plan)
		s.anneal(int(iterations), round%2 == 1)
	}
}

func (s *search) spend() {
	work := s.work
	s.work = 0
	s.w.Spend(work)
}

// construct makes the plan anew: the hints, then the required jobs in the order of their links, then the others.
// It offers the result.
func (s *search) construct(hints model.Plan) {
	s.resumeAll(hints)
	order := slices.Clone(s.runnable)
	keys := make([]float64, len(s.m.Jobs))
	for _, j := range order {
		keys[j] = -s.worth[j] / s.load[j]
		if s.m.Jobs[j].Required {
			keys[j] = float64(s.urgency(j))
		}
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(s.requiredFirst(a, b), cmp.Compare(keys[a], keys[b]), s.depth[a]-s.depth[b])
	})
	for _, gentle := range []bool{true, false} {
		s.style.gentle = gentle
		for _, j := range order {
			// Optional jobs wait until all required ones have had the chance to push.
			if !s.has(j) && (!gentle || s.m.Jobs[j].Required || len(s.missing.members) == 0) && (gentle || len(order) < 2000 || s.m.Jobs[j].Required) {
				s.insertBundle(j, 0)
				s.commit()
			}
		}
		s.settleAll()
		s.best.note(s.plan)
		s.offer()
	}
}

// resumeAll makes the plan anew, of what fits of some hints.
func (s *search) resumeAll(hints model.Plan) {
	s.plan = newPlan(s.m, s.index)
	s.best.follow(s.plan)
	s.style = style{timePrice: s.density / 2, gentle: true, long: true, focus: none}
	for _, r := range hints {
		s.resume(r)
		s.commit()
	}
}

// settleAll starts each run as early as it can, and finds its slack.
func (s *search) settleAll() {
	for _, j := range s.runnable {
		if s.has(j) {
			s.stale.add(j, -s.Runs[j].Start)
			s.queue.add(j, s.Runs[j].Start)
		}
	}
	s.close()
	s.commit()
	s.loose.clear()
}

func (s *search) requiredFirst(a, b int) int {
	switch first := s.m.Jobs[a].Required; {
	case first == s.m.Jobs[b].Required:
		return 0
	case first:
		return -1
	}
	return 1
}

// urgency orders the required jobs, so that each comes after those that it follows.
func (s *search) urgency(job int) int64 {
	if s.m.Jobs[job].Break {
		return -model.Never
	}
	return s.m.Extent(job).Last
}

// resume puts a run of another plan in its place, if it fits there.
func (s *search) resume(r model.Run) {
	slot, o := &s.m.Slots[r.Slot], option{run: r}
	if s.has(slot.Job) {
		return
	}
	if slot.Lane != none {
		o.place = s.placeAfter(r.Machine, r.Start)
	}
	for _, other := range s.teams[s.m.Jobs[slot.Job].Team] {
		if s.has(other) && s.Runs[other].Machine != r.Machine {
			return
		}
	}
	if mark := len(s.trail); s.apply(o) {
		s.settleIn(slot.Job)
	} else {
		s.undo(mark)
	}
}

// commit makes the changes so far final.
func (s *search) commit() {
	s.best.outdate(s.plan)
	s.trail = s.trail[:0]
	s.spend()
}

// anneal ruins and recreates, and accepts a worse plan ever more rarely. A bold round strays further from the plan.
func (s *search) anneal(iterations int, bold bool) {
	hot := tuning.hot
	if bold {
		hot *= tuning.boldness
	}
	began, offered := time.Now(), s.w.Work
	for k, progress := 0, 0.0; progress < 1; k++ {
		if k%64 == 0 {
			progress = float64(k) / float64(iterations)
			if !s.w.Deadline.IsZero() { // the round must not be cut off while it is hot
				progress = max(progress, 1.03*float64(time.Since(began))/float64(s.w.Deadline.Sub(began)))
			}
			if prices := s.w.Prices(); prices != nil {
				s.losses = prices.Losses
			}
			s.subsidy = 0
			if bold && s.hasCosts {
				s.subsidy = tuning.subsidy * s.meanWorth * max(1-2*progress, 0)
			}
		}
		before, taken, work := s.standing(), s.taken(), s.w.Work
		s.recreate(s.ruin())
		now := s.standing()
		lost := float64(before.value-now.value) + s.taken() - taken
		if now.faults == before.faults && now.value < before.value {
			s.observeLoss(float64(before.value - now.value))
		}
		temperature := s.loss * hot * math.Pow(tuning.cold/hot, progress)
		if now.faults > before.faults || now.faults == before.faults && lost > temperature*s.w.Rand.ExpFloat64() && now.faults == 0 {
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

// isGentleDue reports whether the next iteration should push no run. Where pushing is dear, half of the work goes without.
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

// recreate inserts the candidates in one of several orders.
func (s *search) recreate(seed int) {
	random := s.w.Rand
	s.style = style{timePrice: s.density * random.Float64(), lossPrice: float64(random.IntN(2)), long: random.IntN(2) == 0, focus: s.style.focus, gentle: s.isGentleDue(),
		noise: s.loss * float64(random.IntN(3)/2) * random.Float64()}
	s.order = s.order[:0]
	for k := 0; k < 4 && k < len(s.missing.members); k++ {
		s.candidates.add(s.missing.members[random.IntN(len(s.missing.members))])
	}
	kind, seedFirst := random.IntN(6), random.IntN(2) == 0
	for _, job := range s.candidates.members {
		key := s.priority(job, kind)
		if job == seed && seedFirst {
			key = math.Inf(1)
		}
		s.order = append(s.order, queuedJob{job, key})
	}
	slices.SortFunc(s.order, func(a, b queuedJob) int {
		return cmp.Or(s.requiredFirst(a.job, b.job), cmp.Compare(b.key, a.key))
	})
	s.work += 100 + 60*len(s.order)
	for _, next := range s.order {
		least := -s.subsidy
		if next.job == seed && seedFirst && random.IntN(2) == 0 { // no single job may pay for a new route, or for emptying a stock
			least = -faultWeight / 2
		}
		if !s.has(next.job) {
			s.insertBundle(next.job, least)
		}
	}
	for _, job := range slices.Backward(s.loose.members) {
		if s.has(job) {
			s.improve(job)
		}
	}
	for _, job := range s.candidates.members {
		if s.style.gentle && s.has(job) {
			s.stale.add(job, -s.Runs[job].Start)
		}
	}
	s.updateLatest()
	s.loose.clear()
	s.candidates.clear()
	s.freed = s.freed[:0]
}

// priority returns a job's key in some kind of order, the highest first.
func (s *search) priority(job, kind int) float64 {
	noise := 0.7 + 0.6*s.w.Rand.Float64()
	switch {
	case kind == 0:
		return noise
	case kind == 1 && s.m.CanRun(job):
		return -float64(s.m.SlotsOf(job)[0].Latest) - noise*s.load[job]
	case s.m.Jobs[job].Required && kind%2 == 0:
		return noise * s.load[job] * float64(s.weight[job])
	case s.m.Jobs[job].Required:
		return noise - float64(s.depth[job])
	case kind == 2:
		return noise * s.worth[job]
	case kind >= 4 && s.losses != nil && s.m.CanRun(job):
		return -slices.Min(s.losses[s.m.Jobs[job].First:s.m.Jobs[job].End]) + (noise-1)*s.worth[job]/4
	}
	return noise * s.worth[job] / s.load[job]
}

// offer hands the best plan to the shared state, if it is new.
func (s *search) offer() {
	if !s.best.unseen {
		return
	}
	s.best.unseen = false
	if s.best.value >= s.w.Target() {
		s.w.Offer(s.export(&s.best.Chain))
	}
}
