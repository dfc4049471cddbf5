// Package clauses is clause learning (lazy clause generation) for one machine, or for any number under ties. Under varying
// rules it works on a model of inequalities, in the files that begin with model.
// It decides which slots run and in what order some of them do, and narrows their times by that. Each conclusion keeps its reason, so a conflict yields a nogood:
// facts that no better schedule has together. The linear master of Benders bounds the prize.
package clauses

import (
	"context"
	"errors"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

// Misfits returns the tasks that are too short beside their leeway. Orders that form a cycle delay each other lap by lap
// until one has no start left, which would take too long for these. Under ties such cycles are looked for.
func Misfits(in *core.Instance) []int {
	if in.Ties != nil {
		return nil
	}
	creeps := func(s core.Slot) bool { return s.Latest()-s.Release >= tuning.maxLaps*min(s.Duration, 1<<50) }
	return in.TasksWhere(func(t *core.Task) bool { return slices.ContainsFunc(in.Slots[t.First:t.End], creeps) })
}

// A Search works on one instance, step by step. Its steps repeat exactly.
type Search struct {
	*trail
	in       *core.Instance
	shared   *shared.State
	narrowed *core.Instance // the shared state's, at the last restart

	store      *store
	orders     *orders
	machines   []*machine
	capacities []*capacity
	rows       *rows
	master     *master // nil until it is asked for
	analysis   *analysis
	chooser    *chooser
	woken      int // the entries that nogoods and orders have seen

	decisions, conflicts, restarts int
	restartAt, purgedAt            int // conflicts
}

// ErrCreeps says that one round of conclusions has moved times in more small steps than memory allows.
var ErrCreeps = errors.New("too many conclusions")

// New returns a search, which the caller must close. The instance has slots and no misfits, and is plain or has ties.
func New(in *core.Instance, b *shared.State) *Search {
	t := &trail{slots: len(in.Slots), work: 1000 * int64(len(in.Slots))}
	for _, slot := range in.Slots {
		t.declare(slot.Release, slot.Latest(), slot.Duration)
	}
	s := &Search{trail: t, in: in, shared: b, store: &store{trail: t}, machines: newMachines(t, in), capacities: newCapacities(t, in), analysis: &analysis{trail: t}}
	s.rows = newRows(s.store, in)
	s.orders = newOrders(s.store, in)
	s.chooser = newChooser(s.orders)
	return s
}

// UseMaster bounds by the master from the next restart on. HiGHS must be loaded.
func (s *Search) UseMaster() {
	s.master, s.restartAt, s.narrowed = newMaster(s.rows, s.in), 0, nil
}

// Close frees the search.
func (s *Search) Close() {
	if s.master != nil {
		s.master.lp.Close()
	}
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 { return s.work }

// Bytes estimates the memory that its nogoods take.
func (s *Search) Bytes() int64 { return s.store.bytes }

// Step makes one decision, or learns from one conflict.
func (s *Search) Step(ctx context.Context) (err error) {
	incumbent := s.shared.Incumbent()
	ok := (s.conflicts < s.restartAt || s.restart()) && s.propagate(incumbent)
	if ok && s.master != nil && (len(s.levels) == 0 || s.decisions%tuning.priceEvery == 0) {
		if ok, err = s.master.price(ctx, incumbent); err != nil {
			return err
		}
		if s.master.solved {
			s.chooser.imitate(s.rows.columns, s.master.lp.X)
		}
		ok = ok && s.propagate(incumbent)
	}
	if len(s.entries) > tuning.maxEntries {
		return ErrCreeps
	}
	if ok = ok && s.branch(); !ok && !s.learn() {
		s.shared.Tighten(incumbent)
	}
	return ctx.Err()
}

// propagate draws all conclusions, the cheap ones first. It reports false on a conflict.
func (s *Search) propagate(incumbent int64) bool {
	for {
		for ; s.woken < len(s.entries); s.woken++ {
			if e := s.entries[s.woken]; !s.store.wake(e) || !s.orders.follow(e) {
				return false
			} else if s.woken > tuning.maxEntries {
				return true
			}
		}
		if !s.rows.enforce(incumbent) {
			return false
		}
		for _, c := range s.capacities {
			if s.woken == len(s.entries) && !c.enforce() {
				return false
			}
		}
		for k := 0; k < 2*len(s.machines) && s.woken == len(s.entries); k++ {
			if !s.machines[k/2].findEdges(k % 2) {
				return false
			}
		}
		if s.woken == len(s.entries) {
			return true
		}
	}
}

// branch makes a decision or offers a schedule. It reports false on a conflict.
func (s *Search) branch() bool {
	if len(s.levels) == 0 {
		s.shared.Tighten(s.rows.bound())
	}
	s.decisions++
	if choice, found := s.chooser.choose(); found {
		s.decide(choice)
	} else if s.in.Ties != nil {
		return s.settle()
	} else if schedule, choice, done := s.orders.sequence(); done {
		s.shared.Offer(schedule)
	} else {
		s.decide(choice)
	}
	return true
}

// learn goes back to where a conflict's nogood has a say, and applies it. It reports false if the conflict took no decision.
func (s *Search) learn() bool {
	facts := s.analysis.analyse(s.chooser.involve)
	if len(facts) == 0 {
		return false
	}
	s.conflicts++
	s.chooser.fade()
	s.backjump(s.store.keepNogood(facts))
	return s.refute(facts[0], facts[1:]...) || s.learn()
}

func (s *Search) backjump(level int) {
	if level == len(s.levels) {
		return
	}
	s.chooser.remember()
	s.undo(level)
	s.woken = len(s.entries)
	for _, m := range s.machines {
		m.seen = [2]int{s.woken, s.woken}
	}
	for _, c := range s.capacities {
		c.seen = s.woken
	}
}
