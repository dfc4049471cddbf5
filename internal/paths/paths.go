// Package paths relaxes an instance of any number of machines. With a price λ on each task, and a
// price μ on each resource at some points in time, the machines come apart: each takes its best path.
//
// A path keeps the windows, and the setups of neighbours. It may repeat a task, but not while all
// tasks in between watch that task (ng-routes). Who watches whom is learned from the paths' cycles.
package paths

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

// A Path is what one machine does in one stretch of its lane.
type Path struct {
	Stretch int
	Stops   []Stop
}

// ErrTooLarge says that the paths do not fit in the memory allowed.
var ErrTooLarge = errors.New("too many tails")

// A Finder finds best paths. Its prices are λ for each task, and then μ for each of its points.
type Finder struct {
	Points *Points

	in        *core.Instance
	ranges    []Range // that hold all others
	stretches []*stretch
	loads     []int64 // for each slot, the least time from its start to the next, in either direction
	maxTails  int
	perPart   int            // about how many tails a group should gain in one part of a cell
	tables    [2]table       // of each direction
	noticed   map[uint64]int // how often paths have made a cycle or an evasion, by its hash
	work      int64
}

// New returns a finder that takes about so much memory at most. The caller may narrow the ranges.
func New(in *core.Instance, ranges []Range, maxBytes int64) *Finder {
	f := &Finder{in: in, ranges: ranges, Points: newPoints(in), maxTails: int(min(maxBytes/300, 1<<22)), perPart: 12}
	loads := in.LeastLoads()
	for i, slot := range in.Slots {
		f.loads = append(f.loads, slot.Duration+loads[slot.Task]-in.TaskOf(i).Duration)
	}
	f.split()
	for i := range f.tables {
		f.tables[i] = table{Finder: f, mirrored: i == 1, bit: make([]memory, len(in.Tasks))}
	}
	f.work = 300 * int64(len(in.Slots))
	return f
}

// Work counts the steps so far, each of about a nanosecond.
func (f *Finder) Work() int64 { return f.work }

// Machines returns for each stretch how many paths it takes.
func (f *Finder) Machines() []int {
	counts := make([]int, len(f.stretches))
	for i, s := range f.stretches {
		counts[i] = s.machines
	}
	return counts
}

// SlotsOf lists the slots of a stretch.
func (f *Finder) SlotsOf(stretch int) []int { return f.stretches[stretch].slots }

// A Query asks for the best paths at some prices.
type Query struct {
	Ranges []Range
	Prices []float64
	// Refund is added to the bound. No schedule that matters may save more by leaving out tasks with a negative λ.
	Refund float64
	// Tolerance, if above 0, asks for an estimate, which is no bound. It follows the likely links alone, and
	// drops the tails that beat a later one by less than this part of their value.
	Tolerance float64
	// Found gets up to Most paths of each stretch that are worth more than nothing, the best first.
	Most  int
	Found func(Path)
	// Show, if not nil, gets the outlook of a bound that has one, and is below ShowBelow.
	Show      func(*Outlook)
	ShowBelow float64

	ends [][]end // for each slot, or nil: tails beside those that the ranges give
}

// IsEstimate reports whether the answer to the query is no bound.
func (q *Query) IsEstimate() bool { return q.Tolerance > 0 }

// Estimates reports whether an estimate is cheaper than a bound.
func (f *Finder) Estimates() bool {
	return slices.ContainsFunc(f.stretches, func(s *stretch) bool { return len(s.groups) > 2*likelyLinks })
}

// Bound returns a prize that no schedule within the ranges exceeds, if the refund covers it and no μ is
// negative. The bound includes a margin above its worst rounding error.
func (f *Finder) Bound(ctx context.Context, q Query) (float64, error) {
	f.Points.setPrices(q.Prices[len(f.in.Tasks):])
	bound := q.Refund
	for i, price := range q.Prices {
		if i >= len(f.in.Tasks) || Runs(f.in, i, q.Ranges) {
			bound += price
		}
	}
	f.work += 6 * int64(len(q.Prices))
	var outlook *Outlook
	if q.Show != nil && !q.IsEstimate() {
		outlook = f.newOutlook(&q)
	}
	t := &f.tables[0]
	for index, s := range f.stretches {
		if err := t.fill(ctx, s, &q); err != nil {
			return 0, err
		}
		if bound += float64(s.machines) * t.best().value; len(s.groups) == 1 || bound >= q.ShowBelow {
			outlook = nil // its tails did not fit, or are not wanted
		} else if outlook != nil {
			outlook.add(t)
		}
		for _, stops := range t.paths(q.Most, !q.IsEstimate()) {
			q.Found(Path{index, stops})
		}
	}
	margin := f.margin(q.Prices, bound)
	if outlook != nil && bound+margin < q.ShowBelow { // never true of NaN
		outlook.Bound, outlook.Level, outlook.Margin = bound+margin, bound+margin, margin
		q.Show(outlook)
	}
	return bound + margin, nil
}

// margin exceeds the rounding error of a bound. The value of a real schedule is a sum over its tasks and
// the prices, each step of which errs by 2^-53 of the magnitude at most, and taking maxima only raises it.
func (f *Finder) margin(prices []float64, bound float64) float64 {
	_, most := f.in.PrizeRange()
	magnitude := math.Abs(bound) + float64(most)
	for _, price := range prices {
		magnitude += math.Abs(price)
	}
	return magnitude * float64(len(prices)+len(f.stretches)+16) * 0x1p-48
}

// Best returns the best path of one stretch, at the last bound's μ and the query's λ.
func (f *Finder) Best(ctx context.Context, stretch int, q Query) (Path, error) {
	t, best := &f.tables[0], Path{Stretch: stretch}
	if err := t.fill(ctx, f.stretches[stretch], &q); err != nil {
		return best, err
	}
	if found := t.paths(1, false); len(found) > 0 {
		best.Stops = found[0]
	}
	return best, nil
}

// Leeway returns the starts that each stop of a path can have within some ranges, or nil if the path
// does not fit them. A stop that holds a resource keeps its start. It reuses the room of into.
func (f *Finder) Leeway(into []Range, p Path, ranges []Range) []Range {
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
