package relax

import (
	"context"
	"slices"

	"prizecut/internal/core"
)

// route is the relaxation for a matrix: a best sequence that keeps the setups of neighbours, with
// a price λ on each task. It builds tails, from the end of time backward, and keeps those that no
// later and richer tail of the same task beats. So its cost does not depend on the time unit.
//
// A task may repeat, but not while all tasks in between watch it (ng-routes). Who watches whom is
// learned from the cycles of the best routes.
type route struct {
	in      *core.Instance
	loads   []int64
	cell    int64     // no task that takes part is quicker, so tails of one cell cannot hold each other
	watched [][]int32 // for each task, the tasks that a tail's memory stands for, bit by bit
	bit     []uint8   // [i*n+j]: the bit of j in i's memory, or 0
	links   [][]link  // for each task, those that can follow it, the likeliest first
	likely  []int     // how many of its links an estimate follows

	charges
	tails    [][]tail  // for each task, by falling start
	richest  []float64 // for each task and memory, the best tail so far that remembers no more
	fresh    []tail
	cycles   [][]int32 // seen since the last call of learn
	steps    int64
	maxTails int
}

// routeCell returns the width of a cell, and about how much work an exact evaluation is.
func routeCell(in *core.Instance) (cell, work int64) {
	n := int64(len(in.Tasks))
	cell = in.Span + 1
	for _, load := range in.LeastLoads() {
		if load > in.Span/(64*n) {
			cell = min(cell, load)
		}
	}
	return cell, n * (int64(in.Freedom())/cell + n)
}

// NewRoute starts from the prices of another relaxation.
func NewRoute(in *core.Instance, from *Pricer, maxTails int) *Pricer {
	n := len(in.Tasks)
	r := &route{in: in, loads: in.LeastLoads(), watched: make([][]int32, n), bit: make([]uint8, n*n), charges: newCharges(in),
		tails: make([][]tail, n), richest: make([]float64, n<<maxWatched), maxTails: maxTails}
	r.cell, _ = routeCell(in)
	r.link()
	p := newPricer(r, in, n)
	p.priceTasks(in, from.TaskPrices(), r.leftOut)
	p.learn = r.learn
	return p
}

func firstRoute(in *core.Instance, from *Pricer, budget Budget) *Pricer {
	if _, work := routeCell(in); budget.Spent || !budget.covers(work/8, 2000) {
		return nil
	}
	return NewRoute(in, from, int(budget.Size/2))
}

func (*route) next(*Pricer, Budget) *Pricer { return nil }

func (r *route) leftOut(task int) bool { return r.loads[task] < r.cell }

func (r *route) evaluate(ctx context.Context, prices, slopes []float64, exact bool) (float64, error) {
	r.charge(r.in, prices, slopes)
	if err := r.build(ctx, exact); err != nil {
		return 0, err
	}
	best := tail{next: -1}
	for task, tails := range r.tails {
		for k := len(tails) - 1; k >= 0 && tails[k].best > best.value; k-- {
			if tails[k].value > best.value {
				best = tail{value: tails[k].value, next: int32(task), index: int32(k)}
			}
		}
	}
	var path []int32
	for t := best; t.next >= 0; t = r.tails[t.next][t.index] {
		r.take(t.next, r.tails[t.next][t.index].start, slopes)
		if exact && len(path) > 0 {
			r.promote(path[len(path)-1], t.next)
		}
		if k := slices.Index(path, t.next); k >= 0 {
			r.cycles = append(r.cycles, slices.Clone(path[k:]))
			path = path[k+1:]
		}
		if path = append(path, t.next); len(path) > 2*maxWatched {
			path = path[1:]
		}
	}
	return best.value + r.constant, nil
}

func (r *route) Work() int64 { return r.steps }
