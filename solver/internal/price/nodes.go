package price

import (
	"slices"

	"prizecut/internal/model"
)

// A node is a slot, or a part of its starts and lengths. Where a run's charge or value depends on more than the node
// knows, the node has the best case. So no plan is worth more than its nodes.
type node struct {
	*model.Slot
	index                 int   // of the slot
	first, last, deadline int64 // the range of its starts, and its latest end
	length, extra         int64 // its least length, and how much longer it may be
	paused                int64 // the time for which its machine has been closed or on a break before it
	breaks                int   // how many of those it comes after
	free                  bool  // it is in no path, and counts if it earns anything

	terms  []term
	stocks []stockTerm
	holds  []model.Hold
}

// A term is what a run adds to a row: its weight, and its slope for each unit beyond the node's least length.
type term struct {
	row           int32
	weight, slope float64
}

// A stockTerm counts in one of some rows, by the run's start. It sets the two terms from an index on.
type stockTerm struct {
	first, last int32
	term        int
}

// A visit is a node in a path. Its run starts from first to last, and ends at end or later.
type visit struct {
	node             int32
	first, last, end int64
	extra            int64
	count            float64 // how many machines take that path
}

func newNode(s *model.Slot, index int) node {
	return node{Slot: s, index: index, first: s.Release, last: s.Latest, deadline: s.Deadline, length: s.Duration,
		extra: s.Extra, paused: s.Paused}
}

// within returns the node with only some of its starts and ends, and whether it has any.
func (n node) within(first, last, deadline int64) (node, bool) {
	n.first, n.deadline = max(n.first, first), min(n.deadline, deadline)
	n.last = min(n.last, last, n.deadline-n.length)
	n.extra = min(n.extra, n.deadline-n.first-n.length)
	n.deadline = min(n.deadline, n.last+n.length+n.extra)
	return n, n.first <= n.last
}

// divided appends the parts of a node whose starts are before some times, and from those on.
func (n node) divided(into []node, times []int64) []node {
	slices.Sort(times)
	for _, time := range append(times, n.last+1) {
		if part, open := n.within(n.first, time-1, n.deadline); open {
			into = append(into, part)
		}
		n.first = max(n.first, time)
	}
	return into
}

// edges returns the starts at which a node's terms change.
func (r *rows) edges(n *node) (times []int64) {
	for _, at := range r.instants[n.Job] {
		if at.end {
			at.time -= n.length
		}
		times = append(times, at.time+1)
	}
	for _, t := range n.Changes {
		cells := &r.stocks[n.Lane][t.Index]
		for row := cells.at(n.first+n.Warmup) + 1; row <= cells.at(n.last+n.Warmup); row++ {
			times = append(times, cells.bounds[row-cells.first]-n.Warmup)
		}
	}
	return times
}

// equip gives a node its terms and holds.
func (r *rows) equip(m *model.Model, n *node) {
	longer := n.length - n.Duration
	n.terms, n.holds = append(make([]term, 0, 1+len(n.Terms)), term{row: int32(n.Job), weight: 1}), r.holdsOf(m, n.Slot)
	for _, t := range n.Terms {
		n.terms = append(n.terms, term{r.ofRow[t.Index], float64(t.At(longer)), float64(t.Slope)})
	}
	for seat := range n.Seats {
		for _, t := range seat.Changes {
			cells := &r.stocks[seat.Lane][t.Index]
			n.stocks = append(n.stocks,
				stockTerm{cells.at(n.first + n.Warmup), cells.at(n.last + n.Warmup), len(n.terms)})
			n.terms = append(n.terms, term{weight: float64(t.At(longer))}, term{slope: float64(t.Slope)})
		}
	}
	for _, at := range r.instants[n.Job] {
		first, last := n.first, n.last
		if at.end {
			first, last = n.first+n.length, n.deadline
		}
		surely, maybe := last <= at.time, first <= at.time
		if at.after {
			surely, maybe = !maybe, !surely
		}
		if surely || maybe && at.weight < 0 {
			n.terms = append(n.terms, term{row: at.row, weight: at.weight})
		}
	}
}

// charge returns what a node's terms cost: at its least length, and for each further unit.
func (n *node) charge(prices []float64) (charge, slope float64) {
	for _, s := range n.stocks {
		for k := s.term; k < s.term+2; k++ {
			t := &n.terms[k]
			t.row = s.first
			for row := s.first + 1; row <= s.last; row++ {
				if (prices[row]-prices[t.row])*(t.weight+t.slope) < 0 {
					t.row = row
				}
			}
		}
	}
	for _, t := range n.terms {
		charge, slope = charge+prices[t.row]*t.weight, slope+prices[t.row]*t.slope
	}
	return charge, slope
}

// fine returns that of a run with some end.
func (n *node) fine(end int64) float64 { return float64(n.Fine) * float64(max(end-n.Due, 0)) }

// peak returns the most that the curve gives to a start from first to last.
func (n *node) peak(first, last int64) float64 {
	if n.Curve == nil {
		return 0
	}
	_, most := n.Curve.Between(first, last)
	return float64(most)
}

// A worth is that of a node under some prices, apart from what depends on time.
type worth struct{ value, rate float64 }

// A place is a time in a profile: its row, and the time since that row's cell began.
type place struct {
	row    int32
	offset float64
}

func (t *timeRows) place(time int64) place {
	row := t.at(time)
	return place{row, float64(min(max(time, t.bounds[0]), t.bounds[len(t.bounds)-1]) - t.bounds[row-t.first])}
}

// A pricing holds prices with what follows from them.
type pricing struct {
	*rows
	prices []float64
	before []float64 // for each row of a profile: the price of holding one unit from its first cell until this one
	worths []worth   // of each node
}

func newPricing(r *rows, prices []float64) pricing {
	p := pricing{rows: r, prices: prices, before: make([]float64, len(prices))}
	p.reprice(nil)
	return p
}

// until returns the price of holding one unit of a resource until some place.
func (p *pricing) until(at place) float64 { return p.before[at.row] + p.prices[at.row]*at.offset }

// held returns the least that some holds cost if they last from a start until an end.
func (p *pricing) held(holds []model.Hold, start, end int64) (charge float64) {
	for _, h := range holds {
		if cells := &p.profiles[h.Resource]; end+h.After > start-h.Before {
			charge += float64(h.Amount) * (p.until(cells.place(end+h.After)) - p.until(cells.place(start-h.Before)))
		}
	}
	return charge
}

// best returns the most that a node earns at any start and length, apart from its fine and its curve, and that visit.
func (p *pricing) best(index int32, n *node) (float64, visit) {
	w, v := p.worths[index], visit{node: index, first: n.first, last: n.last, end: n.first + n.length}
	if w.rate > 0 {
		v.extra = n.extra
	}
	return w.value + w.rate*float64(v.extra) - p.held(n.holds, n.last, v.end), v
}

// reprice brings all up to date that follows from the prices.
func (p *pricing) reprice(nodes []node) {
	for _, cells := range p.profiles {
		for row := cells.first + 1; row < cells.first+int32(len(cells.bounds))-1; row++ {
			p.before[row] = p.before[row-1] + p.prices[row-1]*p.sizes[row-1]
		}
	}
	for k := range nodes {
		n := &nodes[k]
		charge, slope := n.charge(p.prices)
		p.worths[k] = worth{float64(n.Prize+n.Rate*(n.length-n.Duration)) - charge, float64(n.Rate) - slope}
	}
}

// occupy adds an amount to the sums of the cells from one place to another.
func (p *pricing) occupy(sums []float64, from, to place, amount float64) {
	for row := from.row; row < to.row; row++ {
		sums[row] += amount * p.sizes[row]
	}
	sums[from.row] -= amount * from.offset
	sums[to.row] += amount * to.offset
}

// takeLevels fills each stock where its price falls from one cell to the next, and returns what that earns.
func (p *pricing) takeLevels(sums []float64) (earned float64) {
	for _, l := range p.levels {
		gain := l.gain(p.prices)
		if gain <= 0 {
			continue
		}
		earned, sums[l.row] = earned+gain*l.most, sums[l.row]-l.most
		if !l.last {
			sums[l.row+1] += l.most
		}
	}
	return earned
}
