package benders

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"prizecut/internal/bound/linear"
	"prizecut/internal/core"
	"prizecut/internal/engine/local"
	"prizecut/internal/engine/timetable"
	"prizecut/internal/native/highs"
	"prizecut/solver/cut"
)

// A Tree is branch and check: one search over the master's relaxation, in which the scheduler
// checks each integer point and the strengthener turns each failure into cuts.
type Tree struct {
	parts     Parts
	search    *brancher
	oracle    *subproblems
	filler    filler
	separator *linear.Separator
}

// A filler adds to a schedule what else fits.
type filler interface {
	Fill(ctx context.Context, schedule core.Schedule, first ...int) core.Schedule
	Work() int64
}

func newFiller(in *core.Instance) filler {
	if in.Ties != nil {
		return timetable.New(in, 0)
	}
	return local.New(in, 0)
}

// FirstSchedule returns one to begin from, for a tree that has no portfolio around it.
func FirstSchedule(ctx context.Context, in *core.Instance) core.Schedule {
	return newFiller(in).Fill(ctx, nil)
}

// NewTree returns a tree, which the caller must close. Its instance may be a narrowed form of the
// shared state's.
func NewTree(p Parts) *Tree {
	t := &Tree{parts: p, oracle: p.oracle(), filler: newFiller(p.Instance), separator: linear.NewSeparator(p.Instance)}
	t.search = newBrancher(p.Instance, t)
	if p.Instance.Ties == nil { // under ties its slots never change, so it is planted once
		t.search.lp.Add(knownCuts(p.Instance, p.Board.Cuts()))
	}
	return t
}

// knownCuts turns the cuts of earlier trees into rows over the slots that lie inside theirs.
func knownCuts(in *core.Instance, cuts [][]core.Slot) []highs.Row {
	var rows []highs.Row
	for _, cut := range cuts {
		var members []int
		for _, slot := range cut {
			for i := in.Tasks[slot.Task].First; i < in.Tasks[slot.Task].End; i++ {
				if slot.Holds(in.Slots[i]) {
					members = append(members, i)
				}
			}
		}
		if len(members) >= len(cut) {
			rows = append(rows, linear.AtMost(len(cut)-1, members))
		}
	}
	return rows
}

// Close frees the tree.
func (t *Tree) Close() { t.search.close() }

// Limit adds a row that every schedule that beats the best keeps: its tasks' weights, which are
// not negative, sum to at most limit.
func (t *Tree) Limit(weights []float64, limit float64) {
	in := t.parts.Instance
	_, exponent := math.Frexp(max(limit, slices.Max(weights)))
	scaled := func(value float64) int64 { return int64(math.Ldexp(value, 20-exponent)) } // exact but for rounding down
	load := func(slot int) int64 { return scaled(weights[in.Slots[slot].Task]) }
	t.search.lp.Add([]highs.Row{linear.LoadRow(linear.AllSlots(in), load, 1, scaled(limit), 1)})
	t.search.lp.Keep()
}

// Work counts the steps so far, each of about a nanosecond.
func (t *Tree) Work() int64 {
	return t.search.lp.Work() + t.separator.Work() + t.filler.Work() + t.parts.Scheduler.Work()
}

// Bytes estimates the memory that the open nodes take.
func (t *Tree) Bytes() int64 { return t.search.bytes }

// Bound returns a prize that no schedule exceeds, of those that beat the best.
func (t *Tree) Bound() int64 { return int64(min(max(t.search.bound(), -1), 1<<60)) }

// Level is Bound before rounding, and so shows small progress.
func (t *Tree) Level() float64 { return t.search.bound() }

// Step takes one node, and tightens the shared state's bound.
func (t *Tree) Step(ctx context.Context) (err error) {
	if !t.search.done() {
		began := time.Now()
		err = t.search.step(ctx)
		t.parts.Stats.Master += time.Since(began)
	}
	t.parts.Board.Tighten(t.Bound())
	return err
}

func (t *Tree) incumbent() int64 { return t.parts.Board.Incumbent() }

func (t *Tree) separate(ctx context.Context, x []float64) []highs.Row {
	return t.separator.Broken(ctx, x)
}

// try takes several cuts from one failure: it drops the poorest slot of each cut until the rest
// can run, and offers that rest, filled up, as a schedule.
func (t *Tree) try(ctx context.Context, slots []int) ([]highs.Row, error) {
	began := time.Now()
	defer func() { t.parts.Stats.Master -= time.Since(began) }()
	t.parts.Stats.Iterations++
	var rows []highs.Row
	for {
		cuts, err := t.refute(ctx, slots)
		if err != nil {
			return nil, err
		}
		if len(cuts) == 0 {
			t.parts.Board.Offer(t.filler.Fill(ctx, t.oracle.last))
			return rows, nil
		}
		t.parts.Stats.Cuts += len(cuts)
		for _, cut := range cuts {
			rows = append(rows, linear.CutRow(cut))
			t.parts.Board.AddCut(slotsOf(t.parts.Instance, cut))
			if !slices.ContainsFunc(cut, func(slot int) bool { return !slices.Contains(slots, slot) }) {
				poorest := slices.MinFunc(cut, t.byWorth)
				slots = slices.DeleteFunc(slots, func(slot int) bool { return slot == poorest })
			}
		}
	}
}

// A refuter is a strengthener that may find cuts before it is known that there are any. Where it
// returns none, its last question was about all the slots, and they can run.
type refuter interface {
	Refute(ctx context.Context, oracle cut.Oracle, slots []int) ([][]int, error)
}

// refute returns cuts within the slots, or none if they can run.
func (t *Tree) refute(ctx context.Context, slots []int) ([][]int, error) {
	if r, ok := t.parts.Strengthener.(refuter); ok {
		return r.Refute(ctx, t.oracle, slots)
	}
	if feasible, err := t.oracle.Feasible(ctx, slots); feasible || err != nil {
		return nil, err
	}
	return t.parts.Strengthener.Strengthen(ctx, t.oracle, slots)
}

func (t *Tree) byWorth(a, b int) int {
	worth := func(slot int) int64 {
		if t.parts.Instance.TaskOf(slot).Required {
			return math.MaxInt64
		}
		return t.parts.Instance.Slots[slot].Prize
	}
	return cmp.Compare(worth(a), worth(b))
}

func slotsOf(in *core.Instance, cut []int) []core.Slot {
	slots := make([]core.Slot, len(cut))
	for i, slot := range cut {
		slots[i] = in.Slots[slot]
	}
	return slots
}
