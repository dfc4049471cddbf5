// Package pricing is the pricing problem of branch and price. With a price λ on each task, and a price μ on each resource
// at some points in time, the machines come apart: each takes the path with the highest reduced profit, which is its
// prizes less the prices that it meets. For any schedule S:
//
//	prize(S) <= Σλ + Σμ + the sum over the machines of their best paths' reduced profits
//
// A path keeps the windows, and the setups of neighbours. It is an ng-route (Baldacci, Mingozzi and Roberti): it may
// repeat a task, but not while every task in between has that one in its neighbourhood. The neighbourhoods start empty, and
// are augmented to forbid the cycles that best paths make.
package pricing

import (
	"context"
	"errors"
	"math"
	"slices"

	"prizecut/internal/core"
)

// A Range is the starts that a slot has left.
type Range struct{ First, Last int64 }

// Closed is the range of a slot that cannot run.
var Closed = Range{First: 1}

// Open reports whether the range holds a start.
func (r Range) Open() bool { return r.First <= r.Last }

// Ranges returns the whole range of each slot.
func Ranges(in *core.Instance) []Range {
	ranges := make([]Range, len(in.Slots))
	for i, slot := range in.Slots {
		ranges[i] = Range{slot.Release, slot.Latest()}
	}
	return ranges
}

// Runs reports whether a task has a start left.
func Runs(in *core.Instance, task int, ranges []Range) bool {
	return slices.ContainsFunc(ranges[in.Tasks[task].First:in.Tasks[task].End], Range.Open)
}

// A Stop starts a slot.
type Stop struct {
	Slot  int
	Start int64
}

// A Path is what one machine does in one block of its lane.
type Path struct {
	Block int
	Stops []Stop
}

// ErrTooLarge says that the paths do not fit in the memory allowed.
var ErrTooLarge = errors.New("too many tails")

// A Pricer finds best paths. Its prices are λ for each task, and then μ for each of its points.
type Pricer struct {
	Points *Points

	in          *core.Instance
	ranges      []Range // that hold all others
	blocks      []*block
	loads       []int64 // for each slot, the least time from its start to the next, in either direction
	maxSuffixes int
	perPart     int            // about how many suffixes a group should gain in one part of a cell
	tables      [2]table       // of each direction
	seen        map[uint64]int // how often paths have made a cycle or an evasion, by its hash
	work        int64
}

// New returns a pricer that takes about so much memory at most. The caller may narrow the ranges.
func New(in *core.Instance, ranges []Range, maxBytes int64) *Pricer {
	f := &Pricer{in: in, ranges: ranges, Points: newPoints(in), maxSuffixes: int(min(maxBytes/300, 1<<22)), perPart: 12}
	loads := in.LeastLoads()
	for i, slot := range in.Slots {
		f.loads = append(f.loads, slot.Duration+loads[slot.Task]-in.TaskOf(i).Duration)
	}
	f.split()
	for i := range f.tables {
		f.tables[i] = table{Pricer: f, mirrored: i == 1, bit: make([]memory, len(in.Tasks))}
	}
	f.work = 300 * int64(len(in.Slots))
	return f
}

// Work counts the steps so far, each of about a nanosecond.
func (f *Pricer) Work() int64 { return f.work }

// Machines returns for each block how many paths it takes.
func (f *Pricer) Machines() []int {
	counts := make([]int, len(f.blocks))
	for i, s := range f.blocks {
		counts[i] = s.machines
	}
	return counts
}

// SlotsOf lists the slots of a block.
func (f *Pricer) SlotsOf(block int) []int { return f.blocks[block].slots }

// A Query asks for the best paths at some prices.
type Query struct {
	Ranges []Range
	Prices []float64
	// Tolerance, if above 0, asks for an estimate, which is no bound. It follows the likely arcs alone, and
	// drops the suffixes that beat a later one by less than this part of their value.
	Tolerance float64
	// Found gets up to Most paths of each block that are worth more than nothing, the best first.
	Most  int
	Found func(Path)
	// Charge, if not nil, appends the pieces of a slot's range, the latest first, in place of those at Prices. It may
	// leave a slot without any that has no profit.
	Charge func(to []Piece, slot int, r Range) []Piece
	// Show, if not nil, gets the completion bound of a bound that has one, and is below ShowBelow.
	Show      func(*Completion)
	ShowBelow float64
}

// IsEstimate reports whether the answer to the query is no bound.
func (q *Query) IsEstimate() bool { return q.Tolerance > 0 }

// Estimates reports whether an estimate is cheaper than a bound.
func (f *Pricer) Estimates() bool {
	return slices.ContainsFunc(f.blocks, func(s *block) bool { return len(s.groups) > 2*tuning.likelyArcs })
}

// Bound returns a prize that no schedule within the ranges exceeds, if no price is negative but those of
// required tasks. The bound includes a margin above its worst rounding error.
func (f *Pricer) Bound(ctx context.Context, q Query) (float64, error) {
	f.Points.setPrices(q.Prices[len(f.in.Tasks):])
	var bound float64
	for i, price := range q.Prices {
		if i >= len(f.in.Tasks) || Runs(f.in, i, q.Ranges) {
			bound += price
		}
	}
	f.work += 6 * int64(len(q.Prices))
	var completion *Completion
	if q.Show != nil && !q.IsEstimate() {
		completion = f.newCompletion(&q)
	}
	t := &f.tables[0]
	for index, s := range f.blocks {
		if err := t.fill(ctx, s, &q); err != nil {
			return 0, err
		}
		if bound += float64(s.machines) * t.best().value; len(s.groups) == 1 || bound >= q.ShowBelow {
			completion = nil // its suffixes did not fit, or are not wanted
		} else if completion != nil {
			completion.add(t)
		}
		for _, stops := range t.paths(q.Most, !q.IsEstimate()) {
			q.Found(Path{index, stops})
		}
	}
	margin := f.margin(q.Prices, bound)
	if completion != nil && bound+margin < q.ShowBelow { // never true of NaN
		completion.Bound, completion.Margin = bound+margin, margin
		q.Show(completion)
	}
	return bound + margin, nil
}

// margin exceeds the rounding error of a bound. The value of a real schedule is a sum over its tasks and
// the prices, each step of which errs by 2^-53 of the magnitude at most, and taking maxima only raises it.
func (f *Pricer) margin(prices []float64, bound float64) float64 {
	_, most := f.in.PrizeRange()
	magnitude := math.Abs(bound) + float64(most)
	for _, price := range prices {
		magnitude += math.Abs(price)
	}
	return magnitude * float64(len(prices)+len(f.blocks)+16) * 0x1p-48
}

// Best returns the best path of one block, at the last bound's μ and the query's λ.
func (f *Pricer) Best(ctx context.Context, block int, q Query) (Path, error) {
	t, best := &f.tables[0], Path{Block: block}
	if err := t.fill(ctx, f.blocks[block], &q); err != nil {
		return best, err
	}
	if found := t.paths(1, false); len(found) > 0 {
		best.Stops = found[0]
	}
	return best, nil
}

// Leeway returns the starts that each stop of a path can have within some ranges, or nil if the path
// does not fit them. A stop that holds a resource keeps its start. It reuses the room of into.
func (f *Pricer) Leeway(into []Range, p Path, ranges []Range) []Range {
	into = into[:0]
	gap := func(k int) int64 {
		slot := &f.in.Slots[p.Stops[k].Slot]
		if f.in.HasMatrix() {
			return slot.Duration + f.in.Setup(slot.Task, f.in.Slots[p.Stops[k+1].Slot].Task)
		}
		return slot.Duration
	}
	f.work += 10 * int64(len(p.Stops))
	for k, stop := range p.Stops {
		r := ranges[stop.Slot]
		if f.in.TaskOf(stop.Slot).Resource != core.NoResource {
			r = Range{max(r.First, stop.Start), min(r.Last, stop.Start)}
		}
		if k > 0 {
			r.First = max(r.First, into[k-1].First+gap(k-1))
		}
		if into = append(into, r); !r.Open() {
			return nil
		}
	}
	for k := len(into) - 2; k >= 0; k-- {
		into[k].Last = min(into[k].Last, into[k+1].Last-gap(k))
	}
	return into
}
