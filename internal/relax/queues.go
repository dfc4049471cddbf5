package relax

import (
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// queues turns a grid about: the machine has a price π in each cell, and each resource takes its best
// queue of tasks. No task follows itself in a queue, which lowers the bound, and leaves few in need of
// a λ. And a label sees what a resource that it holds will miss, which μ shows only on average.
type queues struct {
	*grid
	turns [][]turn // for each resource, by the falling first cell of their holds
	loose []turn   // of the tasks that may hold nothing, by task and falling start

	busy    []float64 // running sum of π
	byHold  []best    // [r*(cells+1)+c]: the queues of r whose first hold begins in c or later
	byStart []best    // [c*resources+r]: those whose first task starts in c or later
	alone   []float64 // for each cell, what the loose tasks gain from then on
}

// A turn is an arc, with the cells in which it takes the machine and those in which it holds its resource.
type turn struct{ arc, task, start, next, from, to int32 }

// NewQueues starts from the prices that a grid's best paths put on the machine.
func NewQueues(from *Pricer) *Pricer {
	g := from.Relaxation.(*grid)
	forward := g.forward()
	p := newQueues(g, from, func(c int) float64 { return (g.backward[c] - g.backward[c+1] + forward[c+1] - forward[c]) / 2 })
	p.charged = from.charged
	return p
}

func newQueues(g *grid, from *Pricer, machinePrice func(cell int) float64) *Pricer {
	n, size := len(g.gains), g.in.Resources*(g.cells+1)
	q := &queues{grid: g, busy: make([]float64, g.cells+1), byHold: make([]best, size), byStart: make([]best, size),
		alone: make([]float64, g.cells+1)}
	p := newPricer(q, g.in, n+g.cells)
	p.priceTasks(g.in, from.prices, g.leftOut)
	for i, repeats := range q.list() {
		if !repeats && !g.leftOut(i) {
			p.upper[i], p.prices[i] = 0, min(p.prices[i], 0)
		}
	}
	var taken float64
	for _, task := range g.in.Tasks {
		taken += float64(task.Duration >> g.shift)
	}
	for c := range g.cells {
		p.prices[n+c], p.weights[n+c] = machinePrice(c), float64(n)/max(taken, float64(n)) // a task meets many π and one λ
	}
	return p
}

// next halves the cells.
func (q *queues) next(from *Pricer, budget Budget) *Pricer {
	if !q.halves(budget) {
		return nil
	}
	return newQueues(newGrid(q.in, q.shift-1), from, func(c int) float64 { return from.prices[len(q.gains)+c/2] / 2 })
}

// list sorts the arcs into turns, and returns for each task whether it could run twice.
func (q *queues) list() (repeats []bool) {
	const never = math.MaxInt32 / 2
	in := q.in
	repeats = make([]bool, len(in.Tasks))
	for _, a := range q.arcs {
		repeats[a.task] = repeats[a.task] || a.from == a.to
	}
	q.turns, q.loose = make([][]turn, in.Resources), nil
	firstEnd, lastBegin := slices.Repeat([]int32{never}, len(in.Tasks)), make([]int32, len(in.Tasks))
	shortest := slices.Repeat([]int32{never}, in.Resources)
	for c := int32(q.cells - 1); c >= 0; c-- {
		for k := q.first[c]; k < q.first[c+1]; k++ {
			a := q.arcs[k]
			r, from, to := q.resource(a)
			if t := (turn{k, a.task, c, a.next, from, to}); repeats[a.task] {
				q.loose = append(q.loose, t)
			} else {
				q.turns[r], shortest[r] = append(q.turns[r], t), min(shortest[r], to-from)
				firstEnd[a.task], lastBegin[a.task] = min(firstEnd[a.task], to), max(lastBegin[a.task], from)
			}
		}
	}
	for _, turns := range q.turns {
		slices.SortFunc(turns, func(a, b turn) int { return int(b.from - a.from) })
	}
	slices.SortStableFunc(q.loose, func(a, b turn) int { return int(a.task - b.task) })
	for i, task := range in.Tasks {
		repeats[i] = repeats[i] || task.Resource != core.NoResource && firstEnd[i]+shortest[task.Resource] <= lastBegin[i]
	}
	q.steps += 40 * int64(len(q.arcs))
	return repeats
}

func (q *queues) gain(t *turn) float64 { return q.gains[t.task] - (q.busy[t.next] - q.busy[t.start]) }

func (q *queues) row(r int) []best { return q.byHold[r*(q.cells+1):][:q.cells+1] }

func (q *queues) evaluate(ctx context.Context, prices, slopes []float64, exact bool) (float64, error) {
	n, resources := len(q.gains), len(q.turns)
	q.charge(q.in, prices, slopes)
	for c, price := range prices[n:] {
		q.busy[c+1], slopes[n+c] = q.busy[c]+price, -1
	}
	take := func(t *turn) {
		q.take(t.task, int64(t.start)<<q.shift, slopes)
		for c := t.start; c < t.next; c++ {
			slopes[n+int(c)]++
		}
	}
	q.constant += q.busy[q.cells] + q.placeLoose(take)
	for r, turns := range q.turns {
		row := q.queue(r)
		q.constant += row[0].value
		for k := row[0].turn; k >= 0; _, k = row[turns[k].to].without(turns[k].task) {
			take(&turns[k])
		}
	}
	if q.steps += int64(3*len(q.arcs) + resources*q.cells + 5*len(prices)); exact {
		q.indexByStart()
	}
	return q.constant, ctx.Err()
}

// queue finds the best queues of a resource from each cell on.
func (q *queues) queue(r int) []best {
	row, turns := q.row(r), q.turns[r]
	b, k := noQueue, 0
	for c := int32(q.cells); c >= 0; c-- {
		for ; k < len(turns) && turns[k].from == c; k++ {
			b.offer(q.worth(row, &turns[k]), turns[k].task, int32(k))
		}
		row[c] = b
	}
	return row
}

// worth returns that of the best queue that begins with a turn.
func (q *queues) worth(row []best, t *turn) float64 {
	rest, _ := row[t.to].without(t.task)
	return q.gain(t) + rest
}

// placeLoose gives each loose task its best start, and returns what they gain.
func (q *queues) placeLoose(take func(*turn)) float64 {
	clear(q.alone)
	for k := 0; k < len(q.loose); {
		var richest *turn
		var most float64
		for task := q.loose[k].task; k < len(q.loose) && q.loose[k].task == task; k++ {
			if t := &q.loose[k]; q.gain(t) > most {
				q.alone[t.start] += q.gain(t) - most
				richest, most = t, q.gain(t)
			}
		}
		if richest != nil {
			take(richest)
		}
	}
	for c := q.cells - 1; c >= 0; c-- {
		q.alone[c] += q.alone[c+1]
	}
	return q.alone[0]
}

func (q *queues) Narrow(ctx context.Context, least float64) (*core.Instance, error) {
	if dropped := q.below(least); slices.Contains(dropped, true) {
		q.retain(func(k, _ int) bool { return !dropped[k] })
		q.list()
	}
	return q.in, ctx.Err()
}

// Preview returns an instance less some starts that Narrow would drop, and leaves the relaxation as it is. That
// measured worth while for queues alone.
func (p *Pricer) Preview(in *core.Instance, least float64) *core.Instance {
	q, ok := p.Relaxation.(*queues)
	if !ok {
		return in
	}
	dropped, g := q.below(least), *q.grid
	g.arcs, g.first = slices.Clone(g.arcs), slices.Clone(g.first)
	return g.retain(func(k, _ int) bool { return !dropped[k] })
}

// below reports for each arc whether all paths through it are worth less than least. No arc of a loose task is.
func (q *queues) below(least float64) []bool {
	dropped, heads := make([]bool, len(q.arcs)), make([]best, q.cells+1)
	for r, turns := range q.turns {
		for c := range heads {
			heads[c] = noQueue
		}
		row, c := q.row(r), int32(0)
		for _, t := range slices.Backward(turns) {
			for ; c < t.from; c++ {
				heads[c+1].merge(&heads[c])
			}
			head, _ := heads[c].without(t.task)
			heads[t.to].offer(head+q.gain(&t), t.task, -1)
			dropped[t.arc] = q.constant-row[0].value+head+q.worth(row, &t) < least
		}
	}
	q.steps += int64(10*len(q.arcs) + 3*len(q.byHold))
	return dropped
}
