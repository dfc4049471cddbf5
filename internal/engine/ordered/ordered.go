// Package ordered solves an instance whose windows fix the order of its tasks, in one pass over them.
// That is so where a later release never comes with an earlier deadline, and there are no setups.
package ordered

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

// A Pass takes or leaves each task in turn. It keeps the partial schedules that no other beats in
// both end and prize, and that may still beat the best schedule.
type Pass struct {
	in     *core.Instance
	shared *shared.State
	slots  []core.Slot // in running order
	rate   float64     // a price of time, for the bound
	gains  []float64   // at that price, of the slots from each on

	done         int
	front, spare []state // by rising end and prize
	steps        []step
	work         int64
}

type state struct {
	end, prize int64
	last       int32 // its step, or -1
}

type step struct{ slot, before int32 }

// Misfits returns the fewest tasks without which a later release never comes with an earlier deadline. It looks at each
// task's first release and last deadline.
func Misfits(in *core.Instance) []int {
	var spans []core.Slot
	for i := range in.Tasks {
		if slots := in.SlotsOf(i); len(slots) > 0 {
			last := slices.MaxFunc(slots, func(a, b core.Slot) int { return cmp.Compare(a.Deadline, b.Deadline) })
			spans = append(spans, core.Slot{Task: i, Release: slots[0].Release, Deadline: last.Deadline})
		}
	}
	slices.SortFunc(spans, byWindow)
	// The longest run of deadlines that never fall, by patience sorting.
	var ends []int
	before := make([]int, len(spans))
	for k, span := range spans {
		at := sort.Search(len(ends), func(at int) bool { return spans[ends[at]].Deadline > span.Deadline })
		if before[k] = -1; at > 0 {
			before[k] = ends[at-1]
		}
		if at == len(ends) {
			ends = append(ends, k)
		}
		ends[at] = k
	}
	var misfits []int
	for k, kept := len(spans)-1, slices.Max(append(ends[max(len(ends)-1, 0):], -1)); k >= 0; k-- {
		if k == kept {
			kept = before[k]
		} else {
			misfits = append(misfits, spans[k].Task)
		}
	}
	return misfits
}

func byWindow(a, b core.Slot) int {
	return cmp.Or(cmp.Compare(a.Release, b.Release), cmp.Compare(a.Deadline, b.Deadline))
}

// New returns a pass over an instance that has no misfits, and none of the kinds of rule.
func New(in *core.Instance, b *shared.State) *Pass {
	slots := slices.SortedFunc(slices.Values(in.Slots), func(a, b core.Slot) int { return cmp.Or(byWindow(a, b), cmp.Compare(yield(b), yield(a))) })
	p := &Pass{in: in, shared: b, slots: slots, gains: make([]float64, len(slots)+1), front: []state{{last: -1}}}
	room := in.Span
	for _, slot := range slices.SortedFunc(slices.Values(slots), func(a, b core.Slot) int { return cmp.Compare(yield(b), yield(a)) }) {
		if room -= slot.Duration; room < 0 {
			p.rate = yield(slot)
			break
		}
	}
	for k, slot := range slices.Backward(slots) {
		p.gains[k] = p.gains[k+1] + max(float64(slot.Prize)-p.rate*float64(slot.Duration), 0)
	}
	return p
}

func yield(slot core.Slot) float64 {
	if slot.Duration == 0 {
		return math.Inf(1)
	}
	return float64(slot.Prize) / float64(slot.Duration)
}

// Work counts the steps so far, each of about a nanosecond.
func (p *Pass) Work() int64 { return p.work }

// Bytes estimates the memory in use.
func (p *Pass) Bytes() int64 { return 8*int64(cap(p.steps)) + 24*int64(cap(p.front)+cap(p.spare)) }

// Step decides one more task. After the last it gives its proof, and reports that.
func (p *Pass) Step() (done bool) {
	if p.done == len(p.slots) || len(p.front) == 0 {
		p.finish()
		return true
	}
	slot, left, taken := p.slots[p.done], p.front, p.front
	if p.in.Tasks[slot.Task].Required {
		left = nil
	}
	p.done, p.work, p.spare = p.done+1, p.work+50+14*int64(len(p.front)), p.spare[:0]
	_, most := p.in.PrizeRange()
	margin := (float64(most) + p.rate*float64(p.in.Span)) * float64(len(p.slots)+16) * 0x1p-48
	least, richest := float64(p.shared.Incumbent()+1)-p.gains[p.done]-margin, int64(-1)
	keeps := func(s state) bool {
		return s.prize > richest && float64(s.prize)+p.rate*float64(p.in.Span-s.end) >= least
	}
	for {
		with := state{end: math.MaxInt64}
		if len(taken) > 0 && taken[0].end <= slot.Latest() {
			with = state{max(taken[0].end, slot.Release) + slot.Duration, taken[0].prize + slot.Prize, int32(len(p.steps))}
		}
		switch {
		case len(left) > 0 && (left[0].end < with.end || left[0].end == with.end && left[0].prize >= with.prize):
			if keeps(left[0]) {
				p.spare, richest = append(p.spare, left[0]), left[0].prize
			}
			left = left[1:]
		case with.end < math.MaxInt64:
			// Of those that wait for the release, the last is the richest.
			if waits := len(taken) > 1 && taken[1].end <= slot.Release; !waits && keeps(with) {
				p.spare, p.steps, richest = append(p.spare, with), append(p.steps, step{int32(p.done - 1), taken[0].last}), with.prize
			}
			taken = taken[1:]
		default:
			p.front, p.spare, p.work = p.spare, p.front, p.work+2*int64(len(p.slots))
			return false
		}
	}
}

func (p *Pass) finish() {
	if len(p.front) > 0 {
		var tasks []int
		for k := p.front[len(p.front)-1].last; k >= 0; k = p.steps[k].before {
			tasks = append(tasks, p.slots[p.steps[k].slot].Task)
		}
		b := core.NewBuilder(p.in)
		for _, task := range slices.Backward(tasks) {
			b.Append(task)
		}
		p.shared.Offer(b.Schedule)
	}
	p.shared.Tighten(-1) // no schedule is left but the one offered, and those that do not beat the incumbent
}
