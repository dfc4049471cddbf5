package lagrange

import (
	"context"
	"math/bits"
	"slices"

	"prizecut/internal/core"
)

// grid is the time-indexed relaxation: a longest path over cells of time, with a price λ on each
// task and a price μ on each resource in each cell.
//
// A cell is 2^shift units wide, and every time is rounded down to its cell, so each real schedule
// is a path. Tasks shorter than a cell would make cycles, and are left out.
type grid struct {
	in      *core.Instance
	shift   int
	cells   int
	arcs    []arc   // by start cell
	first   []int32 // the arcs of cell c are arcs[first[c]:first[c+1]]
	befores []int64 // for each resource, the longest that it is held ahead of a start

	charges
	held     []float64 // running sum of μ, over the resources one after another
	backward []float64 // F: the best path from each cell on
	choice   []int32   // the first arc of that path, or -1 to wait
	steps    int64
}

// An arc starts a task within one cell.
type arc struct {
	task, next int32 // the cell in which the machine is free again
	from, to   int32 // the cells of its resource that it surely holds, as indices of held
}

// gridSize returns about how many arcs and prices a grid would have.
func gridSize(in *core.Instance, shift int) int64 {
	size := float64(in.Span>>shift+2) * float64(1+in.Resources)
	for i, slot := range in.Slots {
		size += float64(in.Latest(i)>>shift - slot.Release>>shift + 1)
	}
	return int64(min(size, 1e18))
}

func newGrid(in *core.Instance, shift int) *grid {
	cells := int(in.Span>>shift) + 1
	g := &grid{in: in, shift: shift, cells: cells, befores: make([]int64, in.Resources),
		first: make([]int32, cells+2), charges: newCharges(in), held: make([]float64, in.Resources*cells+1),
		backward: make([]float64, cells+1), choice: make([]int32, cells)}
	g.build()
	return g
}

// NewGrid builds a grid, with the prices of a flat relaxation or of a coarser grid.
func NewGrid(in *core.Instance, shift int, from *Dual) *Dual {
	g := newGrid(in, shift)
	n, cells := len(in.Tasks), g.cells
	p := newDual(g, in, n+in.Resources*cells)
	p.priceTasks(in, from.TaskPrices(), g.leftOut)
	var holds, holders float64
	for _, task := range in.Tasks {
		if task.Resource != core.NoResource {
			holds, holders = holds+float64((task.Before+task.Duration+task.After)>>shift), holders+1
			g.befores[task.Resource] = max(g.befores[task.Resource], task.Before)
		}
	}
	weight := 3 * holders / max(holds, holders, 1) // a task meets many μ and one λ
	for r := range in.Resources {
		for c := range cells {
			i := n + r*cells + c
			p.weights[i] = weight
			switch old := from.Relaxation.(type) {
			case *flat:
				p.prices[i] = old.prices[1+r] * float64(int64(1)<<shift)
			case *grid:
				finer := old.shift - shift
				p.prices[i] = from.prices[n+r*old.cells+c>>finer] / float64(int(1)<<finer)
			}
		}
	}
	return p
}

// firstGrid makes a typical task 16 to 32 cells long or, where that is too large a grid, 4 to 8.
func firstGrid(in *core.Instance, from *Dual, budget Budget) *Dual {
	loads := in.Loads()
	slices.Sort(loads)
	typical := bits.Len64(uint64(loads[len(loads)/2]))
	shift := max(typical-5, 0)
	for shift < typical-3 && gridSize(in, shift) > budget.Size {
		shift++
	}
	if !budget.covers(gridSize(in, shift), 100) {
		return nil
	}
	return NewGrid(in, shift, from)
}

// next halves the cells down to one unit, and then keeps a few resources exactly.
func (g *grid) next(from *Dual, budget Budget) *Dual {
	switch {
	case g.halves(budget):
		return NewGrid(g.in, g.shift-1, from)
	case g.shift == 0 && 0 < g.in.Resources && g.in.Resources <= maxResources && !budget.Spent && budget.LastSearch > 500*int64(len(g.arcs)):
		return NewHolds(from, budget.Least, int(budget.Size/2))
	}
	return nil
}

// halves reports whether cells of half the width are due.
func (g *grid) halves(budget Budget) bool {
	return g.shift > 0 && gridSize(g.in, g.shift-1) <= min(budget.Size, (budget.Work+budget.LastSearch)/50)
}

func (g *grid) leftOut(task int) bool { return g.in.Tasks[task].Duration>>g.shift == 0 }

// cell returns the cell of a time, or the nearer end of the grid.
func (g *grid) cell(t int64) int32 { return int32(min(max(t>>g.shift, 0), int64(g.cells))) }

func (g *grid) build() {
	each := func(visit func(slot int, cell int64)) {
		for i, slot := range g.in.Slots {
			for c := slot.Release >> g.shift; c <= g.in.Latest(i)>>g.shift && !g.leftOut(slot.Task); c++ {
				visit(i, c)
			}
		}
	}
	each(func(_ int, c int64) { g.first[c+2]++ })
	for c := 2; c < len(g.first); c++ {
		g.first[c] += g.first[c-1]
	}
	g.arcs = make([]arc, g.first[g.cells+1])
	each(func(i int, c int64) {
		slot, task := g.in.Slots[i], g.in.TaskOf(i)
		earliest, latest := max(c<<g.shift, slot.Release), min((c+1)<<g.shift-1, g.in.Latest(i))
		a := arc{task: int32(slot.Task), next: g.cell(earliest + task.Duration)}
		if task.Resource != core.NoResource {
			base := int32(task.Resource * g.cells)
			a.from = base + g.cell(latest-task.Before)
			a.to = max(a.from, base+g.cell(earliest+task.Duration+task.After))
		}
		g.arcs[g.first[c+1]] = a
		g.first[c+1]++
	})
	g.steps += 4 * int64(len(g.arcs))
}

func (g *grid) value(a arc) float64 { return g.profits[a.task] - (g.held[a.to] - g.held[a.from]) }

// resource returns the resource that an arc holds and the cells of that hold, or -1.
func (g *grid) resource(a arc) (r int, from, to int32) {
	if a.from == a.to {
		return -1, 0, 0
	}
	r = g.in.Tasks[a.task].Resource
	return r, a.from - int32(r*g.cells), a.to - int32(r*g.cells)
}

func (g *grid) evaluate(ctx context.Context, prices, slopes []float64) (float64, error) {
	n := len(g.profits)
	g.charge(g.in, prices, slopes)
	var sum float64
	for i, price := range prices[n:] {
		sum += price
		g.held[i+1], slopes[n+i] = sum, -1
	}
	g.constant += sum

	profits, held, backward := g.profits, g.held, g.backward
	var best float64
	for c := g.cells - 1; c >= 0; c-- {
		choice := -1
		for k, a := range g.arcs[g.first[c]:g.first[c+1]] {
			if value := profits[a.task] - (held[a.to] - held[a.from]) + backward[a.next]; value > best {
				best, choice = value, int(g.first[c])+k
			}
		}
		backward[c], g.choice[c] = best, int32(choice)
	}
	for c := int32(0); int(c) < g.cells; c++ {
		if k := g.choice[c]; k >= 0 {
			a := g.arcs[k]
			slopes[a.task]++
			for i := a.from; i < a.to; i++ {
				slopes[n+int(i)]++
			}
			c = a.next - 1
		}
	}
	g.steps += int64(len(g.arcs) + 2*g.cells + 5*len(prices))
	return best + g.constant, ctx.Err()
}

func (g *grid) Work() int64 { return g.steps }

func (g *grid) Rest(at *Position) float64 {
	bound := g.backward[g.cell(at.Next)]
	for r, free := range at.Free {
		held := g.held[r*g.cells:]
		bound += held[g.cells] - held[g.cell(max(free, at.Next-g.befores[r]))]
	}
	return bound
}

// forward returns the best path up to each cell.
func (g *grid) forward() []float64 {
	forward := make([]float64, g.cells+1)
	for c := range g.cells {
		for _, a := range g.arcs[g.first[c]:g.first[c+1]] {
			if value := forward[c] + g.value(a); value > forward[a.next] {
				forward[a.next] = value
			}
		}
		forward[c+1] = max(forward[c+1], forward[c])
	}
	g.steps += 2 * int64(len(g.arcs))
	return forward
}

func (g *grid) Fix(ctx context.Context, least float64) (*core.Instance, error) {
	forward := g.forward()
	return g.retain(func(k, c int) bool {
		a := g.arcs[k]
		return forward[c]+g.value(a)+g.backward[a.next]+g.constant >= least
	}), ctx.Err()
}

// retain keeps the arcs for which wanted holds, and trims the instance to them.
func (g *grid) retain(wanted func(arc, cell int) bool) *core.Instance {
	used := slices.Repeat([]span{noSpan}, len(g.in.Slots))
	current := make([]int, len(g.in.Tasks)) // each task's first slot that the cell has not passed
	for i, task := range g.in.Tasks {
		current[i] = task.First
	}
	kept := int32(0)
	for c := range g.cells {
		from, to := int64(c)<<g.shift, int64(c+1)<<g.shift-1
		first, end := int(g.first[c]), int(g.first[c+1])
		g.first[c] = kept
		for k := first; k < end; k++ {
			if !wanted(k, c) {
				continue
			}
			a := g.arcs[k]
			g.arcs[kept], kept = a, kept+1
			for slot := current[a.task]; slot < g.in.Tasks[a.task].End && g.in.Slots[slot].Release <= to; slot++ {
				if g.in.Latest(slot) < from {
					current[a.task]++
				} else {
					used[slot].cover(from, to)
				}
			}
		}
	}
	g.steps += 5 * int64(len(g.arcs))
	g.first[g.cells], g.arcs = kept, g.arcs[:kept]
	g.in = cutDown(g.in, used, g.leftOut)
	return g.in
}
