// Package board is where the methods that work on one instance share what they know.
package board

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"prizecut/internal/core"
)

// A Board holds the best schedule, the best bound and the cuts. It is safe for concurrent use.
type Board struct {
	in      *core.Instance
	observe func()

	floor, bound atomic.Int64
	found        atomic.Bool

	mu       sync.Mutex
	best     core.Schedule
	closest  core.Schedule // the one with the most required tasks
	required int           // in that
	boundBy  string
	narrowed *core.Instance
	cuts     [][]core.Slot
	guide    Guide
	limit    Limit
}

// maxCuts is how many cuts a board keeps. The first come from the best points of the master.
const maxCuts = 2000

// New returns an empty board. It calls observe, if not nil, after each gain. The first bound,
// the sum of all prizes, is credited to method.
func New(in *core.Instance, method string, observe func()) *Board {
	b := &Board{in: in, boundBy: method, narrowed: in, limit: Limit{Bound: math.Inf(1)}}
	least, most := in.PrizeRange()
	b.floor.Store(least - 1)
	b.bound.Store(most)
	if in.Impossible() {
		b.bound.Store(least - 1)
	}
	b.Offer(nil)
	b.observe = observe
	return b
}

// Floor returns the prize to beat. Before the first schedule it is below that of any schedule.
func (b *Board) Floor() int64 { return b.floor.Load() }

// Bound returns a prize that no schedule exceeds.
func (b *Board) Bound() int64 { return max(b.bound.Load(), b.floor.Load()) }

// Demand makes a new board ignore each schedule that earns less than prize.
func (b *Board) Demand(prize int64) { b.floor.Store(max(b.Floor(), prize-1)) }

// Closed reports whether the best schedule is optimal or, if there is none, that none exists.
func (b *Board) Closed() bool { return b.bound.Load() <= b.floor.Load() }

// Wide reports whether the gap is wider than a task's mean prize. A search seldom closes such a gap.
func (b *Board) Wide() bool {
	_, most := b.in.PrizeRange()
	return b.Bound()-b.Floor() > most/int64(max(len(b.in.Tasks), 1))
}

// Best returns the best schedule, which the caller must not change, and whether there is one.
func (b *Board) Best() (core.Schedule, bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.best, b.found.Load()
}

// BoundBy names the method that gave the bound.
func (b *Board) BoundBy() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.boundBy
}

// Offer keeps a copy of a schedule that holds all required tasks and beats the best.
func (b *Board) Offer(schedule core.Schedule) {
	if !b.found.Load() {
		b.keepClosest(schedule)
	}
	prize := schedule.Prize()
	if prize <= b.Floor() || !b.in.Complete(schedule) {
		return
	}
	b.mu.Lock()
	if prize > b.Floor() {
		b.best = slices.Clone(schedule)
		b.found.Store(true)
		b.floor.Store(prize)
	}
	b.mu.Unlock()
	b.notify()
}

func (b *Board) keepClosest(schedule core.Schedule) {
	required := 0
	for _, p := range schedule {
		if b.in.Tasks[p.Task].Required {
			required++
		}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if required > b.required {
		b.closest, b.required = slices.Clone(schedule), required
	}
}

// Closest returns the schedule with the most required tasks of all that were offered.
func (b *Board) Closest() core.Schedule {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.closest
}

// Whole rounds a bound down to a prize, or to -1 if there is no schedule.
func Whole(bound float64) int64 { return int64(math.Floor(min(max(bound, -1), 1<<60))) }

// Tighten records that no schedule that beats the best one earns more than bound.
func (b *Board) Tighten(bound int64, method string) {
	if bound >= b.bound.Load() || b.Closed() {
		return
	}
	b.mu.Lock()
	if bound < b.bound.Load() {
		b.boundBy = method
		b.bound.Store(bound)
	}
	b.mu.Unlock()
	b.notify()
}

func (b *Board) notify() {
	if b.observe != nil {
		b.observe()
	}
}

// Narrow records a form of the instance with shorter slots, which still holds every schedule
// that beats the best one.
func (b *Board) Narrow(in *core.Instance) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.narrowed = in
}

// Narrowed returns the instance last given to Narrow, or else the whole one.
func (b *Board) Narrowed() *core.Instance {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.narrowed
}

// AddCut records slots that cannot all run.
func (b *Board) AddCut(cut []core.Slot) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.cuts) < maxCuts {
		b.cuts = append(b.cuts, cut)
	}
}

// Cuts returns the cuts so far, which the caller must not change.
func (b *Board) Cuts() [][]core.Slot {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.cuts
}

// A Guide is what a relaxation makes of the instance. No list is ever changed.
type Guide struct {
	Prices []float64  // λ, for each task
	Slots  []int      // those that it uses
	Mix    []core.Use // when it uses each task; only beside an outlook
}

// SetGuide replaces the guide.
func (b *Board) SetGuide(guide Guide) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.guide = guide
}

// Guide returns the last guide, which is empty at first.
func (b *Board) Guide() Guide {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.guide
}

// A Limit is what prices show of each schedule that beats the best: that its tasks' weights sum to at most Sum.
type Limit struct {
	Weights []float64 // not negative, and never changed
	Sum     float64
	Bound   float64 // that follows from it
}

// OfferLimit keeps a limit if its bound is the lowest.
func (b *Board) OfferLimit(limit Limit) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if limit.Bound < b.limit.Bound { // never true of NaN
		b.limit = limit
	}
}

// Limit returns the best so far, which at first has no weights and an infinite bound.
func (b *Board) Limit() Limit {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.limit
}
