package search

import (
	"cmp"
	"math"
	"slices"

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
	hottest     float64 // that a round begins, after others have come back to where they began
	lastRound   float64 // a round that would take this part of what is left of the limit takes all of it
	subsidy     float64 // of each run in the first round, as a part of a job's worth
	fading      float64 // of that, from round to round
	dearPush    float64 // how many times more work pushing must take, for half of all work to go without it
	blocks      float64 // the part of the ruins that move a block, under setups
}{
	maxRuin: 14, candidates: 6, neighbours: 48, maxGaps: 128, firstRound: 5, growth: 2.2, hot: 0.25, cold: 0.02,
	setupWeight: 0.1, hottest: 2, lastRound: 0.1, subsidy: 1.5, fading: 0.7, dearPush: 5, blocks: 0.1,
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
	freed, block      []model.Run
	removed           jobSet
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
	s := &search{plan: newPlan(m, newIndex(m)), w: w, candidates: newJobSet(len(m.Jobs)), loose: newJobSet(len(m.Jobs)),
		removed: newJobSet(len(m.Jobs))}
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
	next := round{iterations: float64(tuning.firstRound * min(len(s.runnable), 2000)), heat: tuning.hot}
	s.construct(s.start())
	// no single run may pay for a machine, so all go in, and are judged later
	if s.hasCosts && slices.Contains(s.used, 0) {
		next.subsidy, s.subsidy = tuning.subsidy, faultWeight/4
		s.construct(s.start())
	}
	for {
		before, used := s.best.value, w.Used
		s.anneal(next)
		next = next.after(s, before, (w.Used-used)/(1-w.Used))
		s.subsidy = 0
		s.construct(s.start())
	}
}

// start returns the plan that a round begins from.
func (s *search) start() model.Plan {
	if plan, _, _ := s.w.Best(); len(plan) > 0 {
		return plan
	}
	return s.w.Hints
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
			if !s.has(j) && (!gentle || s.m.Jobs[j].Required || len(s.missing.members) == 0) &&
				(gentle || len(order) < 2000 || s.m.Jobs[j].Required) {
				s.style.focus = s.due[j]
				s.insertBundle(j, -s.subsidy)
				s.commit()
				if s.m.Jobs[j].Required && len(s.missing.members) == 0 { // a first plan, at once
					s.best.note(s.plan)
					s.offer()
				}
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
	if len(s.m.Jobs[job].Needs) > 0 {
		return min(s.m.Extent(job).Last, s.due[job])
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

// recreate inserts the candidates in one of several orders.
func (s *search) recreate(seed int) {
	random := s.w.Rand
	s.style = style{timePrice: s.density * random.Float64() * random.Float64(), lossPrice: float64(random.IntN(2)),
		long: random.IntN(2) == 0, focus: s.style.focus, gentle: s.isGentleDue(),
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
		s.style.local = next.job != seed && !s.m.Jobs[next.job].Required && !s.removed.has(next.job)
		// no single job may pay for a new route, or for emptying a stock
		if next.job == seed && seedFirst && random.Float64() < 0.5 {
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
	s.removed.clear()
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
