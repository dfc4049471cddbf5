package relax

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// table is the same relaxation as holds, for holds of a few units of time. It has the best path for each
// cell and each state of the resources, so its cost does not grow with the gap, and a label's bound is one look.
//
// A state has a level for each resource: how long it is still held, counted from its longest hold ahead of a
// start. Gains are rounded up to whole numbers, which keeps the bound valid and the loops free of branches.
type table struct {
	*grid
	levels, strides []int32 // for each resource
	tops            []int32 // likewise: no task starts at a higher level
	states          int
	later           [][]int32 // [d][s]: what a state has become after d cells
	slabs           [][]int32 // for each resource, the states in which its level is 0; last, all states

	unit  float64
	whole []int32 // the gains, in units
	best  []int32 // [c*states+s]
}

// levelsOf returns how many levels each resource of a grid needs.
func levelsOf(g *grid) []int64 {
	levels := slices.Repeat([]int64{1}, g.in.Resources)
	for _, task := range g.in.Tasks {
		if r := task.Resource; r != core.NoResource {
			levels[r] = max(levels[r], g.befores[r]+task.After+1)
		}
	}
	return levels
}

// tableSize returns how many entries the table of a grid would have.
func tableSize(g *grid) int64 {
	levels, states := levelsOf(g), 1.0
	for _, count := range levels {
		states *= float64(count)
	}
	return int64(min(states*float64(int64(g.cells)+slices.Max(levels)), 1e18))
}

// entriesPerEnd is how many entries of a table are worth an end of holds, which also narrows the instance.
const entriesPerEnd = 40

// holdsOrTable returns holds, which gives way to a table as soon as one fits and would cost less.
func holdsOrTable(from *Pricer, budget Budget) *Pricer {
	size := tableSize(from.Relaxation.(*grid))
	if size > budget.Size {
		return NewHolds(from, budget.Least, int(budget.Size/2))
	}
	p := NewHolds(from, budget.Least, int(size/entriesPerEnd))
	p.fallback = func() *Pricer { return NewTable(from) }
	return p
}

// NewTable tightens a grid whose cells are one unit wide.
func NewTable(from *Pricer) *Pricer {
	g := from.Relaxation.(*grid)
	levels := levelsOf(g)
	t := &table{grid: g, states: 1, whole: make([]int32, len(g.gains)), later: make([][]int32, slices.Max(levels)), slabs: make([][]int32, len(levels)+1)}
	for _, count := range levels {
		t.levels, t.strides, t.states = append(t.levels, int32(count)), append(t.strides, int32(t.states)), t.states*int(count)
	}
	t.tops = make([]int32, len(levels))
	for _, task := range g.in.Tasks {
		if r := task.Resource; r != core.NoResource {
			t.tops[r] = max(t.tops[r], int32(min(g.befores[r]-min(task.Before, 0), levels[r]-1)))
		}
	}
	for s := range int32(t.states) {
		for d := range t.later {
			var later int32
			for r, stride := range t.strides {
				later += max(t.level(s, r)-int32(d), 0) * stride
			}
			t.later[d] = append(t.later[d], later)
		}
		for r := range t.slabs {
			if r == len(levels) || t.level(s, r) == 0 {
				t.slabs[r] = append(t.slabs[r], s)
			}
		}
	}
	t.best = make([]int32, (g.cells+1)*t.states)
	p := newPricer(t, g.in, len(g.gains))
	p.priceTasks(g.in, from.prices, g.leftOut)
	p.charged, p.leastSteps = g.steps, 40
	return p
}

func (*table) next(*Pricer, Budget) *Pricer { return nil }

func (t *table) level(state int32, r int) int32 { return state / t.strides[r] % t.levels[r] }

func (t *table) row(c int32) []int32 { return t.best[int(c)*t.states:][:t.states] }

func (t *table) after(cells int32) []int32 { return t.later[min(int(cells), len(t.later)-1)] }

// move returns the resource of an arc that starts in a cell, the highest level at which it can start, and the
// level that it leaves. Both are times the resource's stride. With a warm-up or a cool-down, a hold may lie so far
// inside its slot that it starts at any level, or leaves none.
func (t *table) move(a arc, c int32) (r int, highest, left int32) {
	r, from, to := t.resource(a)
	if r < 0 {
		return len(t.levels), 0, 0
	}
	before := int32(t.befores[r])
	return r, min(from-c+before, t.tops[r]) * t.strides[r], max(to-a.next+before, 0) * t.strides[r]
}

func (t *table) evaluate(ctx context.Context, prices, slopes []float64, _ bool) (float64, error) {
	t.charge(t.in, prices, slopes)
	t.unit = math.Ldexp(1, math.Ilogb(max(slices.Max(t.gains), 1)*float64(t.cells))-29)
	for i, gain := range t.gains {
		t.whole[i] = int32(math.Ceil(max(gain, 0) / t.unit))
	}
	for c := int32(t.cells - 1); c >= 0; c-- {
		if t.fill(c); c%16 == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
	}
	t.trace(slopes)
	return float64(t.best[0])*t.unit + t.constant, nil
}

// fill sets the row of a cell from the later ones.
func (t *table) fill(c int32) {
	row, wait := t.row(c), t.row(c+1)
	for s, later := range t.after(1)[:len(row)] {
		row[s] = wait[later]
	}
	for _, a := range t.arcs[t.first[c]:t.first[c+1]] {
		if gain := t.whole[a.task]; gain > 0 {
			r, highest, left := t.move(a, c)
			into, rest, later := row[highest:], t.row(a.next)[left:], t.after(a.next-c)
			for _, s := range t.slabs[r] {
				into[s] = max(into[s], gain+rest[later[s]])
			}
			t.steps += int64(len(t.slabs[r]))
		}
	}
	for r, stride := range t.strides { // what can start at a level can start at each lower one
		for level := t.tops[r]; level > 0; level-- {
			low, high := row[(level-1)*stride:], row[level*stride:]
			for _, s := range t.slabs[r] {
				low[s] = max(low[s], high[s])
			}
		}
		t.steps += int64(t.tops[r]) * int64(len(t.slabs[r]))
	}
	t.steps += int64(t.states)
}

// trace takes the best path.
func (t *table) trace(slopes []float64) {
	for c, s := int32(0), int32(0); t.row(c)[s] > 0; {
		next, state := c+1, t.after(1)[s]
		for _, a := range t.arcs[t.first[c]:t.first[c+1]] {
			r, highest, left := t.move(a, c)
			var own int32
			if r < len(t.levels) {
				own = t.level(s, r) * t.strides[r]
			}
			if gain, then := t.whole[a.task], t.after(a.next - c)[s-own]+left; gain > 0 && own <= highest && gain+t.row(a.next)[then] == t.row(c)[s] {
				t.take(a.task, int64(c), slopes)
				next, state = a.next, then
				break
			}
		}
		c, s = next, state
	}
}

func (t *table) Rest(_ int, at *Position) float64 {
	c := t.cell(at.Next)
	var state int32
	for r, free := range at.Free {
		state += int32(min(max(free-int64(c)+t.befores[r], 0), int64(t.levels[r]-1))) * t.strides[r]
	}
	return float64(t.row(c)[state]) * t.unit
}

// Narrow drops nothing: a table serves where the gap is too wide for that.
func (t *table) Narrow(context.Context, float64) (*core.Instance, error) { return t.in, nil }
