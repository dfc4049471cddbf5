package clauses

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

// A ModelSearch is clause learning for an instance with varying rules. It decides all choices, and then the times.
type ModelSearch struct {
	*model
	shared   *shared.State
	building func() (struct{}, bool) // nil once the model is whole
	stop     func()
	analysis *analysis
	order    *agenda
	timing   *timing // nil without HiGHS

	woken               int
	conflicts, restarts int
	restartAt, purgedAt int
	aim, imitated       int64 // the value that the objective asks for, and that of the schedule that the choices follow
}

// NewModelSearch returns a search, which the caller must close. Its first steps state the model.
func NewModelSearch(in *core.Instance, state *shared.State) *ModelSearch {
	s := &ModelSearch{model: newModel(in), shared: state, aim: -1, imitated: -1}
	s.analysis = &analysis{trail: s.trail}
	s.building, s.stop = iter.Pull(func(yield func(struct{}) bool) { s.build(func() bool { return yield(struct{}{}) }) })
	return s
}

// UseMaster lets a linear program settle the times under given choices. HiGHS must be loaded.
func (s *ModelSearch) UseMaster() { s.timing = newTiming(s.system) }

// Close frees the search.
func (s *ModelSearch) Close() {
	if s.stop(); s.timing != nil {
		s.timing.lp.Close()
	}
}

// Work counts the steps so far, each of about a nanosecond.
func (s *ModelSearch) Work() int64 { return s.work }

// Bytes estimates the memory that its model and its nogoods take.
func (s *ModelSearch) Bytes() int64 { return s.bytes + s.size + 100*int64(len(s.values)) }

// Step makes one decision, or learns from one conflict.
func (s *ModelSearch) Step(ctx context.Context) (err error) {
	if s.building != nil {
		if _, more := s.building(); !more {
			s.building, s.order = nil, newAgenda(s.model)
		}
		s.work += 100
		return ctx.Err()
	}
	if incumbent := s.shared.Incumbent(); incumbent >= s.aim || s.conflicts >= s.restartAt {
		s.restart(incumbent)
	}
	ok := s.propagate()
	if len(s.entries) > tuning.maxEntries {
		return ErrCreeps
	}
	if ok {
		if ok, err = s.branch(ctx); err != nil {
			return err
		}
	}
	if !ok && !s.learn() {
		s.shared.Tighten(s.aim - 1)
	}
	return ctx.Err()
}

func (s *ModelSearch) restart(incumbent int64) {
	s.backjump(0)
	s.restarts++
	if s.restartAt = s.conflicts + tuning.restartAfter*luby(s.restarts); s.conflicts > s.purgedAt+tuning.purgeAfter {
		s.purge()
		s.purgedAt = s.conflicts
	}
	s.aim = max(s.aim, incumbent+1)
	s.objective.most = s.in.Base() - s.aim
	s.enqueue(s.objective)
	if best, found := s.shared.Best(); found && (s.imitated != incumbent || s.restarts%tuning.imitateEvery == 0) {
		s.imitated = incumbent
		s.order.imitate(best)
	}
}

func (s *ModelSearch) propagate() bool {
	for k := 0; len(s.entries) <= tuning.maxEntries; k++ {
		for ; s.woken < len(s.entries); s.woken++ {
			e := s.entries[s.woken]
			if s.notice(e.variable); !s.wake(e) {
				return false
			}
		}
		if len(s.queue) == 0 {
			break
		}
		q := s.queue[0]
		if s.queue, q.queued = s.queue[1:], false; !s.enforce(q) {
			return false
		}
	}
	return true
}

// branch makes a decision or offers a schedule. It reports false on a conflict.
func (s *ModelSearch) branch(ctx context.Context) (bool, error) {
	if len(s.levels) == 0 {
		var least int64
		for _, t := range s.objective.terms {
			least += t.weight * s.values[t.variable]
		}
		s.shared.Tighten(max(s.in.Base()-least, s.aim-1))
	}
	if choice, found := s.order.next(); found {
		s.decide(choice)
		return true, nil
	}
	if s.timing != nil {
		if ok, err := s.timing.solve(ctx, s.objective); !ok || err != nil {
			return false, err
		}
	}
	if choice, found := s.nextTime(); found {
		s.decide(choice)
		return true, nil
	}
	schedule := s.schedule()
	s.shared.Offer(schedule)
	s.aim, s.restartAt = max(s.aim, s.in.Value(schedule)+1), 0
	return true, nil
}

// nextTime returns a fact that narrows a quantity of a run: to the linear program's value, or else to its longer or its earlier half.
func (s *ModelSearch) nextTime() (fact, bool) {
	s.work += 10 * int64(len(s.runs))
	for _, side := range []func(run) variable{func(r run) variable { return r.length }, func(r run) variable { return r.start ^ 1 }, func(r run) variable { return r.rank }} {
		for _, r := range s.runs {
			v := side(r)
			low, high := s.values[v], -s.values[v^1]
			if low == high || !s.holds(r.present) {
				continue
			}
			value, known := s.timing.value(v)
			if !known {
				return fact{v, low + (high-low+1)/2}, true
			} else if value > low {
				return fact{v, min(value, high)}, true
			}
			return fact{v ^ 1, -low}, true
		}
	}
	return fact{}, false
}

func (s *ModelSearch) schedule() (schedule core.Schedule) {
	for slot, chosen := range s.chosen {
		if r := s.runOf(slot); s.holds(chosen) {
			schedule = append(schedule, s.in.Place(slot, s.values[r.start], s.values[r.length]-s.in.Slots[slot].Duration))
		}
	}
	lasts := func(p core.Placement) int64 {
		return min(p.Duration-s.in.Tasks[p.Task].Warmup-s.in.Tasks[p.Task].Cooldown, 1)
	}
	slices.SortFunc(schedule, func(a, b core.Placement) int {
		return cmp.Or(cmp.Compare(lasts(a), lasts(b)), cmp.Compare(s.values[s.runs[a.Task].rank], s.values[s.runs[b.Task].rank]))
	})
	s.work += 2000 * int64(len(schedule))
	return s.in.Sorted(schedule)
}

func (s *ModelSearch) learn() bool {
	facts := s.analysis.analyse(s.order.involve)
	if len(facts) == 0 {
		return false
	}
	s.conflicts++
	s.order.fade()
	s.backjump(s.keepNogood(facts))
	return s.refute(facts[0], facts[1:]...) || s.learn()
}

func (s *ModelSearch) backjump(level int) {
	if level == len(s.levels) {
		return
	}
	for _, e := range s.entries[s.levels[level]:] {
		s.order.free(e.variable)
	}
	for _, q := range s.queue {
		q.queued = false
	}
	if s.undo(level); s.timing != nil {
		s.timing.optimum = nil
	}
	s.woken, s.queue = len(s.entries), s.queue[:0]
}
