package portfolio

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/shared"
)

// tuning holds the numbers that share out the threads. No proof rests on them.
var tuning = struct {
	shortestTurn, longestTurn int64   // a turn is a twentieth of its part's work so far, within these
	headStart                 int64   // of the leading engine, for each slot
	boost                     float64 // how many times its least share an engine gets that makes all the gains
	narrowGap                 float64 // the open jobs up to which a search of all plans gets its whole share
}{shortestTurn: shared.Millisecond / 5, longestTurn: 4 * shared.Millisecond, headStart: 4000, boost: 6,
	narrowGap: 12}

// A part is a model that nothing ties to the others.
type part struct {
	*model.Part
	state *shared.State
	hints model.Plan

	value, bound   int64 // as the solve has counted them
	found, planned bool  // planned: by an engine

	tasks  []*task
	joined []bool  // for each engine
	work   int64   // of all its tasks, and of the turns that are under way
	clock  float64 // the least of its tasks'
	turns  int     // in which a task has done something
	copies int
}

// A task is one engine at work on one part. It is a coroutine, which runs for a turn on whichever thread is free.
type task struct {
	engine int
	worker *shared.Worker
	resume func() (struct{}, bool)
	stop   func()
	err    error

	running bool
	waited  int     // the part's turns when it last had nothing to do, or -1
	clock   float64 // its work, each turn's divided by its share at the time
	gain    float64 // the parts of the gap that it has lately closed
	spent   float64 // its work lately
}

// stopped unwinds a task that is no longer needed.
type stopped struct{}

func (p *part) gap() float64 { return float64(p.bound - p.state.Target() + p.Unit) }

// openJobs returns how many jobs of the mean value would fill the gap.
func (p *part) openJobs() float64 {
	return p.gap() * float64(len(p.Jobs)) / float64(max(p.bound, -p.value, 1))
}

func (p *part) credit(engine string, gain float64) {
	if k := slices.IndexFunc(p.tasks, func(t *task) bool { return t.running && t.worker.Name == engine }); k >= 0 {
		p.tasks[k].gain += min(max(gain, 0), 1)
	}
}

func (p *part) stop() {
	for _, t := range p.tasks {
		t.stop()
	}
	p.tasks = nil
}

func (s *solve) start(p *part, engine int) *task {
	e := &s.Engines[engine]
	w := &shared.Worker{State: p.state, Meter: &shared.Meter{Promise: 1}, Context: s.ctx, Name: e.Name, Hints: p.hints,
		Without: s.Without, Rand: rand.New(rand.NewPCG(s.Seed, uint64(len(s.Engines)*p.copies+engine)))}
	t := &task{engine: engine, worker: w, clock: p.clock, waited: -1}
	if e.Leads && p.work == 0 {
		t.clock -= float64(p.headStart()) / e.Share
	}
	t.resume, t.stop = iter.Pull(func(yield func(struct{}) bool) {
		defer func() {
			if cause := recover(); cause != nil && cause != (stopped{}) {
				t.err = fmt.Errorf("%s failed, which is a fault of ours: %v\n%s", e.Name, cause, debug.Stack())
			}
		}()
		w.Pause = func() {
			if !yield(struct{}{}) {
				panic(stopped{})
			}
		}
		t.err = e.Run(w)
	})
	p.tasks = append(p.tasks, t)
	return t
}

// serve gives one thread to the tasks until the solve is over.
func (s *solve) serve(cancel func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.goesOn() {
		p, t := s.choose()
		switch {
		case t != nil:
			s.turn(p, t)
			s.idle.Broadcast()
		case s.running == 0:
			s.stopped = OutOfMemory
		default:
			s.idle.Wait()
		}
	}
	cancel()
	s.idle.Broadcast()
}

func (s *solve) goesOn() bool {
	s.open = slices.DeleteFunc(s.open, s.isOver)
	// Most parts of a sparse instance close at once, so only a few begin at a time.
	fresh := 0
	for _, p := range s.open {
		if p.isFresh() {
			fresh++
		}
	}
	for ; len(s.waiting) > 0 && fresh < s.Threads; s.waiting = s.waiting[1:] {
		if next := s.waiting[0]; !s.isOver(next) {
			s.open, fresh = append(s.open, next), fresh+1
		}
	}
	if len(s.open) == 0 {
		return false
	}
	s.stopped = cmp.Or(s.stopped, Reason(s.ctx.Err()))
	if s.MaxWork > 0 && s.work >= s.MaxWork {
		s.stopped = cmp.Or(s.stopped, OutOfWork)
	}
	return s.stopped == "" && s.err == nil
}

// isOver reports whether a part needs no more work. One without any plan ends the solve.
func (s *solve) isOver(p *part) bool {
	if !p.state.Closed() {
		return s.isHopeless(p)
	}
	if _, _, found := p.state.Best(); !found {
		s.stopped = cmp.Or(s.stopped, "infeasible")
	}
	return true
}

// isFresh reports whether a part has had little more work than its first plan takes.
func (p *part) isFresh() bool { return p.work < 2*tuning.shortestTurn+p.headStart() }

func (p *part) headStart() int64 { return tuning.headStart * int64(len(p.Slots)) }

// need orders the parts: the fresh ones first, and then those with the least work for their size.
func (p *part) need() int64 {
	if p.isFresh() {
		return 0
	}
	return p.work / int64(len(p.Slots))
}

// isHopeless reports whether the work on a part would never end: there is no limit, and no engine is left to close it.
func (s *solve) isHopeless(p *part) bool {
	const leastWork = 1000 * shared.Millisecond // for the plan's sake
	_, limited := s.ctx.Deadline()
	if limited || s.MaxWork > 0 || p.work < leastWork {
		return false
	}
	for engine, e := range s.Engines {
		if e.Proves && (!p.joined[engine] ||
			slices.ContainsFunc(p.tasks, func(t *task) bool { return t.engine == engine })) {
			return false
		}
	}
	return true
}

// choose returns the task that is furthest behind, of the part with the least work for its size. If all are taken,
// that is a further copy of an engine.
func (s *solve) choose() (*part, *task) {
	if len(s.open) > 1 {
		slices.SortStableFunc(s.open, func(a, b *part) int {
			return cmp.Compare(a.need(), b.need())
		})
	}
	for _, p := range s.open {
		if t := s.next(p); t != nil {
			return p, t
		}
	}
	return s.copy(s.open[0])
}

// copy starts a further copy of an engine on a part that has not closed at once, if there is one to make.
func (s *solve) copy(p *part) (*part, *task) {
	if s.running == 0 || p.work < 10*tuning.longestTurn || len(p.tasks) >= len(s.Engines)+s.Threads {
		return nil, nil
	}
	// Copies that end at once, as for lack of memory, must not be made for ever.
	for tries := 0; tries < len(s.Engines) && p.copies < 8*s.Threads; tries++ {
		p.copies++
		if engine := p.copies % len(s.Engines); s.Engines[engine].Copies && p.joined[engine] {
			return p, s.start(p, engine)
		}
	}
	return nil, nil
}

func (s *solve) next(p *part) (next *task) {
	if p.joined == nil {
		p.joined = make([]bool, len(s.Engines))
	}
	free := func(t *task) bool { return !t.running && t.waited != p.turns }
	led := p.planned || p.work > p.headStart()+tuning.longestTurn
	for engine, e := range s.Engines {
		if !p.joined[engine] && (p.work >= e.After && (led || !e.Follows) ||
			s.running == 0 && !slices.ContainsFunc(p.tasks, free)) {
			p.joined[engine] = true
			s.start(p, engine)
		}
	}
	for _, t := range p.tasks {
		if free(t) && (next == nil || t.clock < next.clock) {
			next = t
		}
	}
	return next
}

// turn runs a task for a while, without the lock.
func (s *solve) turn(p *part, t *task) {
	w, length := t.worker, min(max(p.work/20, tuning.shortestTurn*int64(min(len(s.open), 16))), tuning.longestTurn)
	if p.isFresh() {
		length = min(length, 2*p.headStart()+p.work/4)
	}
	before, began := w.Work, time.Now()
	w.Until, w.Used = before+length, s.used()
	w.MaxBytes = s.MaxBytes / int64(max(len(p.tasks)-1, 3)) / int64(min(len(s.open), 16))
	t.running, s.running, p.work, p.clock = true, s.running+1, p.work+length, max(p.clock, t.clock)
	s.mu.Unlock()
	_, alive := t.resume()
	s.mu.Lock()
	work := w.Work - before
	t.running, s.running, p.work, s.work = false, s.running-1, p.work+work-length, s.work+work
	took := time.Since(began)
	s.accounts[t.engine].Time += took
	if s.Threads > 1 && s.MaxWork == 0 { // the run need not repeat, and time is the better measure
		work = int64(took)
	}
	if w.Waiting {
		t.waited, work = p.turns, max(work, length)
	} else {
		p.turns++
	}
	s.charge(p, t, float64(work))
	if !alive {
		p.tasks = slices.DeleteFunc(p.tasks, func(other *task) bool { return other == t })
	}
	s.stopped = cmp.Or(s.stopped, Reason(t.err)) // an engine may see the deadline pass before the context does
	if p.state.Closed() && !slices.ContainsFunc(p.tasks, func(t *task) bool { return t.running }) {
		p.stop()
	}
	if s.ctx.Err() == nil && Reason(t.err) == "" {
		s.err = cmp.Or(s.err, t.err)
	}
}

// used returns the part of the limit that is over. One thread must repeat, and so ignores the clock.
func (s *solve) used() float64 {
	if s.MaxWork > 0 {
		return float64(s.work) / float64(s.MaxWork)
	}
	if deadline, limited := s.ctx.Deadline(); limited && s.Threads > 1 {
		return float64(time.Since(s.began)) / float64(deadline.Sub(s.began))
	}
	return 0
}

// charge moves a task's clock on. Its share grows with its part in all gains for each unit of work. What is past
// counts the less the older it is, beside all the work that the part has had.
func (s *solve) charge(p *part, t *task, work float64) {
	fading := math.Exp(-3 * work / float64(p.work+1))
	t.spent += work
	var rates float64
	for _, other := range p.tasks {
		other.gain, other.spent = other.gain*fading, other.spent*fading
		rates += other.gain / (other.spent + 1)
	}
	const negligible = 0.01 // of the gap, within the part's work so far
	share := 1 + (tuning.boost-1)*t.gain/(t.spent+1)/(rates+negligible/float64(p.work+1))
	if s.Engines[t.engine].Narrow && p.found {
		share *= min(max(tuning.narrowGap/p.openJobs(), 0.02), 1)
	}
	t.clock = max(t.clock, min(p.clock, 0)-float64(p.headStart())) +
		work/(share*s.Engines[t.engine].Share*t.worker.Promise)
}
