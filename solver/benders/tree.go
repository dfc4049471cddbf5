package benders

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
	"prizecut/internal/shared"
	"prizecut/solver/cut"
	"prizecut/solver/internal/search"
)

// A Tree is branch and check: one search over the master's relaxation, in which the scheduler
// checks each integer point and the strengthener turns each failure into cuts.
type Tree struct {
	Cuts [][]int // so far

	parts     Parts
	search    *brancher
	oracle    *subproblems
	filler    search.Filler
	separator *separator
	passed    int64 // the value of a point that could run, and that the shared state has not taken
}

// NewTree returns a tree that knows the cuts of earlier ones. The caller must close it.
func NewTree(p Parts, cuts [][]int) *Tree {
	t := &Tree{Cuts: cuts, parts: p, oracle: &subproblems{Parts: p}, filler: search.NewFiller(p.Worker),
		separator: newSeparator(p.Model), passed: -model.Never}
	t.search = newBrancher(p.Model, t)
	var rows []highs.Row
	for _, cut := range cuts {
		if !slices.ContainsFunc(cut, func(slot int) bool { return !p.Model.Slots[slot].Open() }) {
			rows = append(rows, cutRow(cut))
		}
	}
	t.search.lp.Add(rows)
	return t
}

// Begin offers a first plan, for a tree that has no other engine beside it.
func (t *Tree) Begin() { t.filler.Fill(nil) }

// Close frees the tree.
func (t *Tree) Close() { t.search.close() }

// Limit adds a row that every plan from the target on keeps: the prices of the jobs that it leaves out sum to at most
// the prices' bound less the target.
func (t *Tree) Limit(prices *shared.Prices) {
	gap := max(prices.Bound-float64(t.target()), 0)
	_, exponent := math.Frexp(gap + 1)
	row := highs.Row{Lower: math.Inf(-1), Upper: math.Floor(math.Ldexp(gap, 16-exponent))}
	for job, price := range prices.Jobs {
		if weight := min(math.Floor(math.Ldexp(price, 16-exponent)), row.Upper+1); weight > 0 {
			row.Columns, row.Weights =
				append(row.Columns, int32(len(t.parts.Model.Slots)+job)), append(row.Weights, weight)
		}
	}
	t.search.lp.Add([]highs.Row{row})
	t.search.lp.Keep()
}

// Work counts the steps so far, each of about a nanosecond.
func (t *Tree) Work() int64 {
	return t.search.lp.Work() + t.separator.Work() + t.parts.Scheduler.Work()
}

// Bytes estimates the memory that the open nodes take.
func (t *Tree) Bytes() int64 { return t.search.bytes }

// Level returns a value that no plan from the shared target on exceeds. It is not rounded, and so shows small progress.
func (t *Tree) Level() float64 { return max(t.search.bound(), float64(t.passed)) }

// Done reports whether no node is open.
func (t *Tree) Done() bool { return t.search.done() }

// Step takes one node, and tightens the shared state's bound.
func (t *Tree) Step(ctx context.Context) (err error) {
	if !t.Done() {
		began := time.Now()
		err = t.search.step(ctx)
		t.parts.Stats.Master += time.Since(began)
	}
	t.parts.Worker.Tighten(t.parts.Model.Floor(t.Level()))
	return err
}

func (t *Tree) target() int64 { return max(t.parts.Worker.Target(), t.parts.Model.Above(t.passed)) }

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
			if value, kept := worth(t.parts.Model, slots); kept {
				t.passed = max(t.passed, value)
			}
			t.filler.Fill(t.oracle.last)
			return rows, nil
		}
		t.parts.Stats.Cuts += len(cuts)
		for _, cut := range cuts {
			rows, t.Cuts = append(rows, cutRow(cut)), append(t.Cuts, cut)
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
		if t.parts.Model.Jobs[t.parts.Model.Slots[slot].Job].Required {
			return math.MaxInt64
		}
		return t.parts.Model.Slots[slot].Prize
	}
	return cmp.Compare(worth(a), worth(b))
}
