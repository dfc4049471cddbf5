package sweep

import (
	"cmp"
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// The grid's bound is that of a mix of paths, and stays high when the mix runs a rich task partly
// early and partly late. A split gives one child the task's early starts and the other its late ones.

// moments is a running average of the cells in which the best paths start a task.
type moments struct{ weight, sum, squares float64 }

func (m *moments) add(cell float64) { *m = moments{m.weight + 1, m.sum + cell, m.squares + cell*cell} }
func (m *moments) fade()            { *m = moments{0.97 * m.weight, 0.97 * m.sum, 0.97 * m.squares} }
func (m moments) mean() float64     { return m.sum / m.weight }
func (m moments) spread() float64   { return math.Sqrt(max(m.squares/m.weight-m.mean()*m.mean(), 0)) }

// split tries some tasks, once searching costs more than that, and returns the children of the
// best. It returns none unless they lower the bound by enough to beat a wider search.
func (n *node) split(ctx context.Context) ([]*node, error) {
	g, isGrid := n.pricer.relaxation.(*grid)
	if !isGrid {
		return nil, nil
	}
	trials, trialSteps := int(T("trials", 8)), int(T("tsteps", 30))
	size := gridSize(n.in, g.shift)
	if float64(n.lastSearch) < T("sk", 1)*float64(2*int64(trials*trialSteps)*size) || int64(len(n.sweep.open)+2)*size > n.maxSize() {
		return nil, nil
	}
	gap := n.pricer.bound - float64(n.floor())
	var best []*node
	bestCost := T("accept", 0.8)
	for _, task := range g.undecided(trials) {
		children, cost := n.children(task, int64(g.starts[task].mean()+1)<<g.shift, g.shift), 0.0
		for _, child := range children {
			err := child.settle(ctx)
			if err == nil {
				err = child.descend(ctx, trialSteps, 0)
			}
			if child.charge(); err != nil {
				return nil, err
			}
			// A search grows with about the fourth power of the gap, and shrinks with the slots.
			cost += math.Pow(min(max(child.pricer.bound-float64(n.floor()), 0)/gap, 1), T("pow", 4)) * T("half", 0.7)
		}
		if T("v",0)>1 { println("  try",task,n.in.Tasks[task].Prize,n.in.Tasks[task].Resource,int(g.lambda[task]),int(g.starts[task].spread()),int(10*n.pricer.bound), int(10*children[0].pricer.bound), int(10*children[1].pricer.bound)) }
		if cost < bestCost {
			best, bestCost = children, cost
		}
	}
	if T("v", 0) > 0 && best != nil {
		println("split", int(n.pricer.bound), int(best[0].pricer.bound), int(best[1].pricer.bound), len(n.sweep.open))
	}
	return best, nil
}

// undecided lists the tasks that have most at stake in when they start.
func (g *grid) undecided(count int) []int {
	stakes := make([]float64, len(g.starts))
	var tasks []int
	for i, m := range g.starts {
		if task := &g.in.Tasks[i]; m.weight > 1 && task.First < task.End && m.spread() > 0.4 {
			length := float64(task.Duration>>g.shift + 1)
			stakes[i], tasks = math.Abs(g.lambda[i])*m.spread()/(m.spread()+length), append(tasks, i)
		}
	}
	slices.SortStableFunc(tasks, func(a, b int) int { return cmp.Compare(stakes[b], stakes[a]) })
	return tasks[:min(len(tasks), count)]
}

// children returns the node in which a task starts before a time, if at all, and the one in which
// it starts from then on.
func (n *node) children(task int, at int64, shift int) []*node {
	var children []*node
	for _, late := range []bool{false, true} {
		child := *n
		child.in = n.in.WithSlots(func(i int) core.Slot {
			slot := n.in.Slots[i]
			if slot.Task == task && late {
				slot.Release = max(slot.Release, at)
			} else if slot.Task == task {
				slot.Deadline = min(slot.Deadline, at-1+n.in.Tasks[task].Duration)
			}
			return slot
		})
		if len(child.in.Slots) == 0 || child.in.Impossible() {
			child.bound = -1
		}
		child.pricer = newGrid(child.in, shift, n.pricer)
		child.pricer.pace = T("cpace", 0.2)
		child.width, child.lastSearch = max(n.width/int(T("cw", 16)), firstWidth), n.lastSearch/int64(T("cl", 4))
		children = append(children, &child)
	}
	return children
}
