package lagrange

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// holds tightens a grid: its paths keep the resources exactly, so only λ is left to price. It labels backward. A label,
// called an end, is the rest of a path from some cell on, with the cell from which it needs each resource. An end is dropped if
// another is as rich and needs each resource no sooner. The grid's μ stays fixed, and serves to drop the ends that no good path has.
type holds struct {
	*grid
	prices  []float64 // of the grid: λ and then μ
	scratch []float64
	least   func() float64 // the prize that a path must reach to matter
	limits  []need         // for each cell: no task that ends by then holds a resource longer

	ends    []end
	from    []int32 // the ends of cell c are ends[from[c+1]:from[c]], the richest first
	used    []bool  // for each arc: some end that matters begins with it
	fresh   []end
	maxEnds int
}

// maxResources is the most resources for which this relaxation is built.
const maxResources = 4

// A need gives for each resource the cell from which it must be free.
type need [maxResources]int32

func (n *need) allows(free *need) bool {
	return n[0] >= free[0] && n[1] >= free[1] && n[2] >= free[2] && n[3] >= free[3]
}

// An end is a path from some cell on.
type end struct {
	value     float64 // its prizes, less λ
	need      need
	arc, rest int32 // its first arc, or -1, and the end after that
}

// NewHolds tightens a grid.
func NewHolds(from *Dual, least func() float64, maxEnds int) *Dual {
	g := from.Relaxation.(*grid)
	h := &holds{grid: g, prices: slices.Clone(from.prices), scratch: from.slopes, least: least,
		limits: make([]need, g.cells+1), from: make([]int32, g.cells+2), maxEnds: maxEnds}
	p := newDual(h, g.in, len(g.profits))
	p.priceTasks(g.in, from.prices, g.leftOut)
	p.pace, p.charged, p.inherited = 0.2, g.steps, from.Margin()
	p.leastSteps = 0 // a step costs about as much as a search
	p.fallback = func() *Dual { return NewGrid(g.in, g.shift, &Dual{Relaxation: g, prices: h.prices}) }
	return p
}

func (*holds) next(*Dual, Budget) *Dual { return nil }

func (h *holds) evaluate(ctx context.Context, prices, slopes []float64) (float64, error) {
	copy(h.prices, prices)
	if _, err := h.grid.evaluate(ctx, h.prices, h.scratch); err != nil {
		return 0, err
	}
	least, paid := h.least(), h.constant-h.held[len(h.held)-1] // Σλ
	if err := h.build(ctx, least-paid); err != nil {
		return 0, err
	}
	h.charge(h.in, h.prices, slopes)
	whole := h.endsOf(0)
	if len(whole) == 0 {
		return least - 0.5, nil
	}
	for e := whole[0]; e.arc >= 0; e = h.ends[e.rest] {
		slopes[h.arcs[e.arc].task]++
	}
	return max(whole[0].value+paid, least-0.5), nil
}

func (h *holds) endsOf(cell int32) []end { return h.ends[h.from[cell+1]:h.from[cell]] }

// build keeps the ends that may be part of a path worth at least least.
func (h *holds) build(ctx context.Context, least float64) error {
	forward := h.forward()
	clear(h.limits)
	for _, a := range h.arcs {
		if r, _, to := h.resource(a); r >= 0 {
			h.limits[a.next][r] = max(h.limits[a.next][r], to)
		}
	}
	for c := 1; c <= h.cells; c++ {
		for r := range maxResources {
			h.limits[c][r] = max(h.limits[c][r], h.limits[c-1][r])
		}
	}
	h.used = append(h.used[:0], make([]bool, len(h.arcs))...)
	h.ends = append(h.ends[:0], end{need: h.limits[h.cells], arc: -1})
	h.from[h.cells] = 1
	for c := int32(h.cells - 1); c >= 0; c-- {
		h.gather(c, least-forward[c])
		if h.keep(c); len(h.ends) > h.maxEnds {
			return ErrTooLarge
		} else if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// gather lists in fresh the ends of a cell that reach least, with the μ that they leave to others.
func (h *holds) gather(c int32, least float64) {
	limit, resources := h.limits[c], h.in.Resources
	h.fresh = h.fresh[:0]
	add := func(e end) bool {
		worth := e.value
		for r := range resources {
			e.need[r] = min(e.need[r], limit[r])
			held := h.held[r*h.cells:]
			worth += held[e.need[r]] - held[0]
		}
		if h.steps += 8; worth >= least {
			h.fresh = append(h.fresh, e)
		}
		return worth >= least
	}
	for _, e := range h.endsOf(c + 1) {
		add(e)
	}
	for k := h.first[c]; k < h.first[c+1]; k++ {
		a := h.arcs[k]
		r, from, to := h.resource(a)
		for i, e := range h.endsOf(a.next) {
			if r >= 0 {
				if e.need[r] < to {
					continue
				}
				e.need[r] = from
			}
			e.value, e.arc, e.rest = e.value+h.profits[a.task], k, h.from[a.next+1]+int32(i)
			h.used[k] = add(e) || h.used[k]
		}
	}
}

func (h *holds) keep(c int32) {
	slices.SortFunc(h.fresh, func(a, b end) int {
		if a.value != b.value {
			return int(math.Copysign(1, b.value-a.value))
		}
		return slices.Compare(b.need[:], a.need[:])
	})
	first := len(h.ends)
next:
	for i := range h.fresh {
		for k := len(h.ends) - 1; k >= first; k-- {
			if h.ends[k].need.allows(&h.fresh[i].need) {
				continue next
			}
		}
		h.ends = append(h.ends, h.fresh[i])
	}
	h.from[c] = int32(len(h.ends))
	h.steps += int64(len(h.fresh)) * int64(80+(len(h.ends)-first)/2)
}

func (h *holds) Rest(at *Position) float64 {
	c := h.cell(at.Next)
	var free need
	for r, t := range at.Free {
		free[r] = min(h.cell(t), h.limits[c][r])
	}
	ends := h.endsOf(c)
	for i := range ends {
		if ends[i].need.allows(&free) {
			return ends[i].value
		}
	}
	return math.Inf(-1)
}

func (h *holds) Fix(ctx context.Context, _ float64) (*core.Instance, error) {
	return h.retain(func(k, _ int) bool { return h.used[k] }), ctx.Err()
}
