package price

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/internal/util/whole"
)

// A relaxation lets each machine take its best path alone, and charges prices for the rows in place of keeping them.
//
// For any prices y >= 0, a plan keeps each row, so its value is at most value + y * (limits - sums). That is at most
// y * limits + the best paths' values less their charges, which is the bound. The row of a required job holds with
// equality, so its price may be negative.
type relaxation struct {
	pricing
	m         *model.Model
	meter     *shared.Meter
	memory    *memory
	known     []bool // for each job, while the arcs from one stop are told of its neighbours
	nodes     []node
	stretches []stretch
	free      []int32 // the nodes in no path, by job
	constant  float64
	magnitude float64 // of the prizes, for the margin against rounding
	sharpness int     // how often the estimates have been made closer
	coarse    bool    // a finer spacing would give a lower bound

	// Of the last evaluation.
	bound, margin float64
	estimated     bool // the bound may be too low
	visits        []visit
	excess        []float64 // of each row: its sum less its limit
	loose         []float64 // of each job: what its best free node earns, if anything
}

// A stretch is the part of a lane between two times that no slot reaches across.
type stretch struct {
	paths // nil if all its nodes are free
	lane  int
	nodes []int32 // by first start, the free ones too
	best  float64
	path  []visit // of the last evaluation
}

// paths finds the best of one stretch under the relaxation's prices.
type paths interface {
	// solve appends it, and returns its value. The other methods speak of the last solve.
	solve(path []visit, exact bool) (float64, []visit)
	// fix drops what only paths use that lose more than a gap. It reports starts that are left, with
	// their least losses.
	fix(gap float64, keep func(node int32, first, last int64, loss float64))
	completion() completion
	// learn forbids a path that visits a job twice, if it can, and reports whether it did.
	learn(path []visit) bool
	// size is about the work of a solve.
	size() int
	bytes() int
}

// A completion returns the most that a path can earn after a node with some start and end. It may leave out the paths
// that soon run one of the node's neighbours which have certain bits, and those that earn less than some value.
type completion func(node int32, start, end int64, barred uint64, least float64) float64

func newRelaxation(m *model.Model, rows *rows, memory *memory, spacing int64, meter *shared.Meter) *relaxation {
	r := &relaxation{m: m, meter: meter, memory: memory, constant: float64(m.Base),
		excess: make([]float64, len(rows.limits)), loose: make([]float64, len(m.Jobs)),
		known: make([]bool, len(m.Jobs))}
	r.pricing = newPricing(rows, make([]float64, len(rows.limits)))
	lanes := make([][]node, len(m.Lanes)+1) // first those of no lane
	for i, s := range m.AllOpen {
		lanes[s.Lane+1] = append(lanes[s.Lane+1], newNode(s, i))
		r.magnitude += math.Abs(float64(s.Prize)) + math.Abs(float64(s.Rate*s.Extra))
	}
	routed := make([]bool, len(m.Lanes))
	for k, nodes := range lanes {
		if k > 0 && rows.former == nil && r.isRouted(k-1, nodes) {
			routed[k-1], nodes = true, r.forRoutes(nodes)
		} else {
			nodes = r.forGrid(nodes, spacing)
		}
		r.addNodes(k-1, nodes)
	}
	slices.SortStableFunc(r.free, func(a, b int32) int { return r.nodes[a].Job - r.nodes[b].Job })
	r.worths = make([]worth, len(r.nodes))
	for k := range r.stretches {
		s := &r.stretches[k]
		switch nodes := slices.DeleteFunc(slices.Clone(s.nodes), func(n int32) bool { return r.nodes[n].free }); {
		case len(nodes) == 0:
		case routed[s.lane]:
			s.paths = newRoutes(r, s.lane, nodes, spacing)
		case rows.former != nil:
			s.paths = newHolds(newGrid(r, nodes, spacing))
		default:
			s.paths = newGrid(r, nodes, spacing)
		}
	}
	for lane, l := range m.Lanes {
		if !routed[lane] { // the trip back from a new run may cost less than the one from the past
			r.constant -= float64(int64(l.Count) * min(l.Cost+slices.Min(append(slices.Clip(l.Leave), 0)), 0))
		}
	}
	return r
}

func (r *relaxation) forGrid(whole []node, spacing int64) (nodes []node) {
	for _, n := range whole {
		n.free = n.Lane == none || n.length < spacing
		r.coarse = r.coarse || n.Lane != none && n.free && n.length > 0
		nodes = n.divided(nodes, r.edges(&n))
	}
	return nodes
}

// addNodes cuts those of a lane into stretches.
func (r *relaxation) addNodes(lane int, nodes []node) {
	slices.SortStableFunc(nodes, func(a, b node) int { return cmp.Compare(a.first, b.first) })
	reached := -model.Never // in open time
	for k, n := range nodes {
		index := int32(len(r.nodes))
		r.equip(r.m, &n)
		r.nodes = append(r.nodes, n)
		if n.free {
			r.free = append(r.free, index)
		}
		r.meter.Spend(250)
		if lane == none {
			continue
		}
		l := &r.m.Lanes[lane]
		apart := l.Costs == nil && l.Cost == 0 && !l.Idle && n.paused == n.Paused &&
			(l.Setups == nil || l.Pairs || l.From == none && l.Back == nil)
		if k == 0 || apart && r.former == nil && n.first-n.Paused > reached {
			r.stretches = append(r.stretches, stretch{lane: lane})
		}
		own := &r.stretches[len(r.stretches)-1]
		own.nodes, reached = append(own.nodes, index), max(reached, n.deadline-n.Paused+r.m.Reach(n.Slot))
	}
}

// size is about the work of an evaluation.
func (r *relaxation) size() int {
	size := 10*len(r.nodes) + 5*len(r.prices)
	for _, s := range r.stretches {
		if s.paths != nil {
			size += s.size()
		}
	}
	return size
}

func (r *relaxation) bytes() int64 {
	bytes := 300 * len(r.nodes)
	for _, s := range r.stretches {
		if s.paths != nil {
			bytes += s.bytes()
		}
	}
	return int64(bytes)
}

// evaluate finds the bound of some prices, and its subgradient. Unless it must be exact, paths that are dear to find
// are only estimated.
func (r *relaxation) evaluate(prices []float64, exact bool) {
	copy(r.prices, prices)
	r.reprice(r.nodes)
	r.bound, r.visits, r.estimated = r.constant, r.visits[:0], false
	magnitude := r.magnitude
	for row, price := range prices {
		r.excess[row] = -r.limits[row]
		r.bound, magnitude = r.bound+price*r.limits[row], magnitude+math.Abs(price*r.limits[row])
	}
	r.takeFree()
	r.bound += r.takeLevels(r.excess)
	for k := range r.stretches {
		if s := &r.stretches[k]; s.paths != nil {
			count, first := float64(r.m.Lanes[s.lane].Count), len(r.visits)
			s.best, r.visits = s.solve(r.visits, exact)
			s.path = append(s.path[:0], r.visits[first:]...)
			r.bound, magnitude = r.bound+count*s.best, magnitude+count*math.Abs(s.best)
			for at := first; at < len(r.visits); at++ {
				r.visits[at].count = count
			}
		}
	}
	for _, v := range r.visits {
		r.count(v)
	}
	// Each operation errs by at most 2^-53 of the magnitude, and no number passes through more than
	// some tens of thousands.
	r.margin = magnitude * 0x1p-37
	r.bound += r.margin
	r.meter.Spend(12*len(r.nodes) + 3*len(prices) + 30*len(r.visits))
}

// alone returns the most that a free node earns, and that visit.
func (r *relaxation) alone(index int32) (float64, visit) {
	n := &r.nodes[index]
	value, v := r.best(index, n)
	r.meter.Spend(30 + 60*len(n.holds))
	return value + n.peak(n.first, n.last) - n.fine(n.first+n.length), v
}

// takeFree takes the best free node of each job, unless that loses.
func (r *relaxation) takeFree() {
	for k := 0; k < len(r.free); {
		job, best, chosen := r.nodes[r.free[k]].Job, math.Inf(-1), visit{}
		for ; k < len(r.free) && r.nodes[r.free[k]].Job == job; k++ {
			if value, v := r.alone(r.free[k]); value > best {
				best, chosen = value, v
			}
		}
		r.loose[job], chosen.count = max(best, 0), 1
		if best >= 0 {
			r.bound, r.visits = r.bound+best, append(r.visits, chosen)
		}
	}
}

// count adds a visit to the rows' sums.
func (r *relaxation) count(v visit) {
	n := &r.nodes[v.node]
	for _, t := range n.terms {
		r.excess[t.row] += v.count * (t.weight + t.slope*float64(v.extra))
	}
	for _, h := range n.holds {
		if cells, from, to := &r.profiles[h.Resource], v.last-h.Before, v.end+h.After; from < to {
			r.occupy(r.excess, cells.place(from), cells.place(to), v.count*float64(h.Amount))
		}
		r.meter.Work += 100
	}
}

// fix returns a form of the model without the starts that no plan from a target on has under the last prices, and each
// slot's least loss. A job whose absence loses too much becomes required there.
func (r *relaxation) fix(target int64) (narrowed *model.Model, losses []float64) {
	gap := r.bound - float64(target)
	narrowed, losses = r.m.Clone(), slices.Repeat([]float64{math.Inf(1)}, len(r.m.Slots))
	extents := slices.Repeat([][2]int64{{model.Never, -model.Never}}, len(r.m.Slots))
	keep := func(node int32, first, last int64, loss float64) {
		slot := r.nodes[node].index
		extents[slot], losses[slot] =
			[2]int64{min(extents[slot][0], first), max(extents[slot][1], last)}, min(losses[slot], loss)
	}
	for _, s := range r.stretches {
		if s.paths != nil {
			s.fix(gap, keep)
		}
	}
	for _, index := range r.free {
		n := &r.nodes[index]
		if value, _ := r.alone(index); r.loose[n.Job]-value <= gap {
			keep(index, n.first, n.last, r.loose[n.Job]-value)
		}
	}
	for i, e := range extents {
		s := &narrowed.Slots[i]
		if e[0] > e[1] {
			s.Close()
		} else {
			s.Narrow(whole.CeilDiv(e[0], r.m.Lattice)*r.m.Lattice, whole.FloorDiv(e[1], r.m.Lattice)*r.m.Lattice)
		}
	}
	for j := range narrowed.Jobs {
		narrowed.Jobs[j].Required = narrowed.Jobs[j].Required || r.prices[j]+r.loose[j] > gap
	}
	narrowed.Propagate()
	r.meter.Spend(150 * len(r.m.Slots))
	return narrowed, losses
}

// runs returns the last paths as hints for a plan.
func (r *relaxation) runs() (plan model.Plan) {
	for _, v := range r.visits {
		n := &r.nodes[v.node]
		machine, _ := r.m.MachinesFor(n.Slot)
		plan = append(plan, model.Run{Slot: n.index, Machine: machine, Start: v.first,
			Length: min(n.length+v.extra, n.deadline-v.first)})
	}
	return plan
}
