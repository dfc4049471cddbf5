package benders

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
)

// A judge knows what the relaxation does not: the rows left out of it, and which integer
// points are solutions.
type judge interface {
	// target is the least value that is worth finding.
	target() int64
	// separate lists rows that x breaks. Once the context ends, it may miss those that try would find.
	separate(ctx context.Context, x []float64) []highs.Row
	// try takes an integer point that reaches the target. It returns rows that the point breaks, or
	// else raises the target above the point's value.
	try(ctx context.Context, slots []int) ([]highs.Row, error)
}

// A brancher is an exact branch and bound over the relaxation. It dives, and restarts from
// the open node with the highest bound.
type brancher struct {
	in     *model.Model
	upper  []float64 // of each column, before any branch
	lp     *relaxation
	judge  judge
	open   nodeHeap
	next   *node
	park   bool         // the incumbent may fall again, so a node below it stays open
	bytes  int64        // of all nodes made
	losses [][2]average // for each column, the bound lost for each unit that it moved to 0 or 1

	tasksFirst bool // branch on whether a task runs before on where
}

type node struct {
	parent *node
	fixed  []fixing // the first is the branch that made the node
	bound  float64
	moved  float64 // how far that branch moved its column; 0 if unknown
	depth  int
}

type fixing struct {
	column int32
	value  int8
}

type average struct{ sum, count float64 }

const (
	rootRounds = 40 // of separation at a fractional point
	nodeRounds = 1
)

func newBrancher(in *model.Model, judge judge) *brancher {
	b := &brancher{in: in, lp: newRelaxation(in), judge: judge}
	b.losses = make([][2]average, len(b.lp.Prizes))
	b.upper = slices.Clone(b.lp.Upper)
	b.restart(nil)
	return b
}

func (b *brancher) close() { b.lp.Close() }

// restart begins a new search, for points that hold the given slots.
func (b *brancher) restart(slots []int) {
	b.open, b.next = nil, &node{bound: math.Inf(1)}
	for _, slot := range slots {
		b.next.fixed = append(b.next.fixed, fixing{int32(slot), 1})
	}
}

// done reports whether no point beats the incumbent.
func (b *brancher) done() bool { return !b.promising(b.bound()) }

// bound returns a prize that no point above the incumbent exceeds.
func (b *brancher) bound() float64 {
	bound := math.Inf(-1)
	if b.next != nil {
		bound = b.next.bound
	}
	if len(b.open) > 0 {
		bound = max(bound, b.open[0].bound)
	}
	return bound
}

func (b *brancher) promising(bound float64) bool { return bound >= float64(b.judge.target()) }

// step settles or splits one node. After an error that node is still open.
func (b *brancher) step(ctx context.Context) error {
	if b.next == nil || !b.promising(b.next.bound) {
		if b.next != nil && b.park {
			heap.Push(&b.open, b.next)
		}
		b.next = heap.Pop(&b.open).(*node)
	}
	b.lp.DropIdle()
	n := b.next
	ceiling, consistent := b.enter(n)
	n.bound = min(n.bound, ceiling)
	if !consistent {
		n.bound = math.Inf(-1)
	}
	solved, err := b.tighten(ctx, n)
	if err != nil {
		return err
	}
	if !b.promising(n.bound) {
		b.next = nil
		if b.park && !math.IsInf(n.bound, -1) {
			heap.Push(&b.open, n)
		}
		return ctx.Err()
	}
	column := b.choose(solved)
	if column < 0 {
		return b.settle(ctx)
	}
	first, value := int8(1), 0.5
	if solved {
		value = b.lp.X[column]
	}
	if value < 0.5 {
		first = 0
	}
	child := func(to int8) *node {
		return &node{parent: n, fixed: []fixing{{int32(column), to}}, bound: n.bound,
			moved: math.Abs(float64(to) - value), depth: n.depth + 1}
	}
	b.bytes += 160 + 8*int64(cap(n.fixed))
	heap.Push(&b.open, child(1-first))
	b.next = child(first)
	return nil
}

// enter sets the columns' bounds to those of a node. It returns the exact sum of the prizes
// still to be had, and whether rows (2) can hold.
func (b *brancher) enter(n *node) (ceiling float64, consistent bool) {
	lower, upper := b.lp.Lower, b.lp.Upper
	for i := range lower {
		lower[i], upper[i] = 0, b.upper[i]
	}
	for ; n != nil; n = n.parent {
		for _, f := range n.fixed {
			if f.value == 1 {
				lower[f.column] = 1
			} else {
				upper[f.column] = 0
			}
		}
	}
	ceiling = float64(b.in.Base)
	for i, task := range b.in.Jobs {
		out := len(b.in.Slots) + i
		taken, possible, richest := lower[out], 0.0, 0.0
		for slot := task.First; slot < task.End; slot++ {
			taken, possible = taken+lower[slot], possible+upper[slot]
			richest = max(richest, upper[slot]*b.lp.Prizes[slot])
		}
		if taken > 1 || possible+upper[out] == 0 || lower[out] > upper[out] {
			return 0, false
		}
		if lower[out] == 0 {
			ceiling += richest
		}
	}
	return ceiling, true
}

// tighten solves the relaxation of a node and adds rows to it. It reports whether lp.X is its
// solution.
func (b *brancher) tighten(ctx context.Context, n *node) (bool, error) {
	rounds := nodeRounds
	if n.depth == 0 {
		rounds = rootRounds
	}
	for round := 0; b.promising(n.bound); round++ {
		bound, err := b.lp.Solve(ctx)
		if err != nil {
			return false, err
		}
		if round == 0 && n.moved > tolerance && !math.IsInf(n.bound, 1) {
			loss := &b.losses[n.fixed[0].column][n.fixed[0].value]
			loss.sum += max(min(n.bound-bound, b.stake(int(n.fixed[0].column))), 0) / n.moved
			loss.count, n.moved = loss.count+1, 0
		}
		n.bound = min(n.bound, bound)
		if !b.promising(n.bound) || math.IsInf(bound, 1) {
			return false, nil
		}
		var rows []highs.Row
		integral := !slices.ContainsFunc(b.lp.X, fractional)
		if integral || round < rounds {
			rows = b.judge.separate(ctx, b.lp.X)
		}
		if integral && len(rows) == 0 {
			if rows, err = b.try(ctx, b.lp.X); err != nil {
				return false, err
			}
		}
		if len(rows) == 0 {
			b.fixByReducedPrize(n, bound)
			return true, nil
		}
		b.lp.Add(rows)
	}
	return false, nil
}

func fractional(value float64) bool { return tolerance < value && value < 1-tolerance }

func (b *brancher) try(ctx context.Context, point []float64) ([]highs.Row, error) {
	slots := support(b.in, point, 0.5)
	if value, kept := worth(b.in, slots); !kept || value < b.judge.target() {
		return nil, nil
	}
	return b.judge.try(ctx, slots)
}

// settle closes a node whose columns are all fixed, without trusting HiGHS.
func (b *brancher) settle(ctx context.Context) error {
	if _, consistent := b.enter(b.next); consistent && len(b.judge.separate(ctx, b.lp.Lower)) == 0 {
		if _, err := b.try(ctx, b.lp.Lower); err != nil {
			return err
		}
	}
	b.next = nil
	return nil
}

// fixByReducedPrize fixes each column whose other value would sink the bound.
func (b *brancher) fixByReducedPrize(n *node, bound float64) {
	for column, reduced := range b.lp.Reduced {
		if b.park || b.lp.Lower[column] == b.lp.Upper[column] || b.promising(bound-math.Abs(reduced)) {
			continue
		}
		f := fixing{column: int32(column)}
		if reduced > 0 {
			f.value = 1
		}
		n.fixed = append(n.fixed, f)
		b.lp.Lower[column], b.lp.Upper[column] = float64(f.value), float64(f.value)
	}
}

// choose returns the free column to branch on, or -1. Among fractional columns it goes by the
// losses seen so far. With none, rounding keeps the node open, and it fixes tasks before slots,
// which makes the ceiling exact.
func (b *brancher) choose(solved bool) int {
	best, bestScore, least := -1, -1.0, 0.01*float64(b.in.Unit)
	for column := len(b.lp.X) - 1; column >= 0; column-- {
		if b.lp.Lower[column] == b.lp.Upper[column] {
			continue
		}
		score := 0.0
		if x := b.lp.X[column]; solved && fractional(x) {
			score = (b.loss(column, 0)*x + least) * (b.loss(column, 1)*(1-x) + least)
			if b.tasksFirst && column >= len(b.in.Slots) {
				score *= 1000
			}
		}
		if score > bestScore {
			best, bestScore = column, score
		}
	}
	return best
}

// loss estimates a column's loss, starting from a guess by its task's prize.
func (b *brancher) loss(column, value int) float64 {
	guess := b.stake(column)
	if column < len(b.in.Slots) {
		guess /= 4 // the task may have other slots
	}
	seen := b.losses[column][value]
	return (seen.sum + guess/2) / (seen.count + 0.5)
}

// stake is the prize of a column's task, or a unit if it has none.
func (b *brancher) stake(column int) float64 {
	job := column - len(b.in.Slots)
	if job < 0 {
		job = b.in.Slots[column].Job
	}
	richest := b.in.Unit
	for _, s := range b.in.OpenSlots(job) {
		richest = max(richest, s.Prize)
	}
	return float64(richest)
}

type nodeHeap []*node

func (h nodeHeap) Len() int      { return len(h) }
func (h nodeHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h nodeHeap) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(math.Floor(h[j].bound), math.Floor(h[i].bound)), h[j].depth-h[i].depth) < 0
}
func (h *nodeHeap) Push(n any) { *h = append(*h, n.(*node)) }
func (h *nodeHeap) Pop() any {
	n := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return n
}
