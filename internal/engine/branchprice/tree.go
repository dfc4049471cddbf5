package branchprice

import (
	"container/heap"
	"math"

	"prizecut/internal/bound/pricing"
)

// A node is a part of the search: the schedules that keep its changes and those of its ancestors.
type node struct {
	parent  *node
	changes []change
	require []int // tasks
	depth   int

	bound  float64
	prices []float64 // its best, or its parent's
	priced float64   // the bound at its best; infinite until it has any
}

func (n *node) hasPriced() bool { return !math.IsInf(n.priced, 1) }

// A change narrows a slot.
type change struct {
	slot int
	pricing.Range
}

func (n *node) child() *node {
	return &node{parent: n, depth: n.depth + 1, bound: n.bound, prices: n.prices, priced: math.Inf(1)}
}

// A tree goes depth first, and restarts from the open node with the highest bound.
type tree struct {
	root *node
	node *node // in hand, or nil
	open nodeHeap
}

func (t *tree) bound() float64 {
	bound := math.Inf(-1)
	if t.node != nil {
		bound = t.node.bound
	}
	if len(t.open) > 0 {
		bound = max(bound, t.open[0].bound)
	}
	return bound
}

func (t *tree) push(n *node) { heap.Push(&t.open, n) }
func (t *tree) pop() *node   { return heap.Pop(&t.open).(*node) }

// enter takes a node in hand.
func (s *Search) enter(n *node) {
	if s.node = n; s.promising(n.bound) {
		s.restrict(n)
	}
}

// restrict sets the ranges and the required tasks to those of a node. It lowers the node's bound to
// the exact sum of the prizes still to be had, which needs no margin.
func (s *Search) restrict(n *node) {
	copy(s.ranges, s.whole)
	for i := range s.required {
		s.required[i] = s.in.Tasks[i].Required
	}
	for at := n; at != nil; at = at.parent {
		for _, c := range at.changes {
			r := &s.ranges[c.slot]
			r.First, r.Last = max(r.First, c.First), min(r.Last, c.Last)
		}
		for _, task := range at.require {
			s.required[task] = true
		}
		s.work += 20 + 2*int64(len(at.changes))
	}
	var ceiling float64
	for i, task := range s.in.Tasks {
		richest := int64(-1)
		for slot := task.First; slot < task.End; slot++ {
			if s.ranges[slot].Open() {
				richest = max(richest, s.in.Slots[slot].Prize)
			}
		}
		if ceiling += float64(max(richest, 0)); richest < 0 && s.required[i] {
			ceiling = math.Inf(-1)
		}
	}
	s.work += 5 * int64(len(s.ranges))
	if n.bound = min(n.bound, ceiling); s.promising(n.bound) {
		s.dual.enter()
	}
}

type nodeHeap []*node

func (h nodeHeap) Len() int           { return len(h) }
func (h nodeHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h nodeHeap) Less(i, j int) bool { return h[i].bound > h[j].bound }
func (h *nodeHeap) Push(n any)        { *h = append(*h, n.(*node)) }
func (h *nodeHeap) Pop() any {
	n := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return n
}
