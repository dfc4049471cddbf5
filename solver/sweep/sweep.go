// Package sweep solves an instance by a search over time, pruned by a Lagrangian bound. It
// alternates between better prices and a wider search, until a search cuts nothing off. Where a few
// rich tasks keep the bound high, it splits their windows and does so for each part.
//
// It is a part of the solver, whose door is package solver.
package sweep

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"prizecut/internal/board"
	"prizecut/internal/core"
)

// name is how the board credits this method.
const name = "sweep"

// ErrMemory says that a wider search would not fit in the memory allowed.
var ErrMemory = errors.New("the sweep reached its memory limit")

// A Sweep works on one instance, step by step. Its steps repeat exactly.
type Sweep struct {
	source   *core.Instance
	board    *board.Board
	backward bool
	maxBytes int64

	root *node
	open []*node // together they hold every schedule that beats the best
	work int64
}

// New returns a sweep that runs forward in time or, which can be much quicker or slower, backward.
func New(in *core.Instance, b *board.Board, backward bool, maxBytes int64) *Sweep {
	return &Sweep{source: in, board: b, backward: backward, maxBytes: maxBytes}
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Sweep) Work() int64 { return s.work }

// next returns the open node with the highest bound.
func (s *Sweep) next() *node {
	if s.root == nil {
		s.root = &node{sweep: s, in: s.source, bound: s.board.Bound(), width: firstWidth}
		if s.open = []*node{s.root}; s.backward {
			s.root.in = s.source.Mirror()
		}
	}
	return slices.MaxFunc(s.open, func(a, b *node) int { return cmp.Compare(a.bound, b.bound) })
}

// Step prices a node, and then splits or searches it, at a few times the cost of the step before.
func (s *Sweep) Step(ctx context.Context) error {
	n := s.next()
	defer s.publish()
	if err := n.reprice(ctx); err != nil || n.closed() {
		return err
	}
	children, err := n.split(ctx)
	if err != nil {
		return err
	}
	if children == nil {
		return n.search(ctx)
	}
	s.open = append(slices.DeleteFunc(s.open, func(other *node) bool { return other == n }), children...)
	return nil
}

// publish gives the board the highest bound of all nodes, and forgets the others that are closed.
func (s *Sweep) publish() {
	top := s.next()
	s.open = slices.DeleteFunc(s.open, func(n *node) bool { return n != top && n.closed() })
	s.board.Tighten(top.bound, name)
}

// Converge only prices, for about the given work, and leaves the narrowed instance on the board.
// It returns what the prices show of each schedule that beats the best: that its tasks' weights sum
// to at most limit.
func (s *Sweep) Converge(ctx context.Context, work int64) (weights []float64, limit float64, err error) {
	n := s.next()
	for n.lastSearch = work / 4; n.steps == 0 || n.steps < 6 && !n.closed(); {
		if err := n.reprice(ctx); err != nil {
			return nil, 0, err
		}
	}
	weights, limit = make([]float64, len(n.in.Tasks)), n.pricer.bound+n.pricer.margin()
	for i, price := range n.pricer.taskPrices() {
		if task := n.in.Tasks[i]; task.First < task.End {
			weights[i], limit = max(float64(task.Prize)-price, 0), limit-price
		}
	}
	return weights, max(limit, 0), nil
}

func (s *Sweep) offer(schedule core.Schedule) {
	if s.backward {
		schedule = s.source.MirrorSchedule(schedule)
	}
	s.board.Offer(schedule)
}
