package pricing

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"

	"prizecut/internal/core"
)

// A Completion is the completion bounds of one set of prices: for each task and start, the most reduced profit that the rest
// of a path can have. A search that builds schedules from their start prunes by them. It never changes, so threads may share it.
type Completion struct {
	Bound  float64 // of all schedules
	Margin float64 // above the rounding error of a sum of prizes, prices and a rest

	in     *core.Instance
	prices []float64
	views  []view // in the order of time
}

// A view is the suffixes of one block.
type view struct {
	from    int64
	best    float64
	later   float64 // the best paths of all later blocks
	tasks   []int   // of its groups
	groupOf []int32 // by task; 0 if it has no slot here
	fronts  []kept
}

// A kept front has an index by time, which turns most questions away at a glance.
type kept struct {
	suffixes   []suffix
	neighbours []int
	top        int64 // the first suffix's start, or -1
	shift      int
	steps      []step // for each 1<<shift of time back from the top
}

// A step is the suffixes that start in it or later.
type step struct {
	count int
	best  float64
}

func keep(suffixes []suffix, neighbours []int) kept {
	k := kept{suffixes: suffixes, neighbours: slices.Clone(neighbours), top: -1}
	if len(suffixes) == 0 {
		return k
	}
	k.top = suffixes[0].start
	k.shift = bits.Len64(uint64(k.top-suffixes[len(suffixes)-1].start) / tuning.maxSteps)
	for i, t := range suffixes {
		at := int((k.top - t.start) >> k.shift)
		for len(k.steps) <= at {
			k.steps = append(k.steps, step{i, suffixes[max(i-1, 0)].best})
		}
		k.steps[at] = step{i + 1, t.best}
	}
	return k
}

// newCompletion returns nil unless the instance is plain, it has a matrix, and no resource has a price.
func (f *Pricer) newCompletion(q *Query) *Completion {
	tasks, prices := len(f.in.Tasks), q.Prices
	if !f.in.Plain() || !f.in.HasMatrix() || slices.ContainsFunc(prices[tasks:], func(price float64) bool { return price > 0 }) {
		return nil
	}
	return &Completion{in: f.in, prices: slices.Clone(prices[:tasks])}
}

// add copies the suffixes of the next block. A task that takes no machine's time costs its whole prize instead.
func (o *Completion) add(t *table) {
	s := t.block
	if task := o.in.Slots[s.slots[0]].Task; s.loose {
		o.prices[task] = max(o.prices[task], float64(o.in.Tasks[task].Prize))
		return
	}
	for k := range o.views {
		o.views[k].later += t.best().value
	}
	v := view{from: s.from, best: t.best().value, groupOf: make([]int32, len(o.in.Tasks))}
	if len(o.views) == 0 {
		v.from = 0
	}
	for g, group := range s.groups[:len(s.groups)-s.paired] {
		v.fronts = append(v.fronts, keep(t.suffixesOf(g), group.neighbours))
		if v.tasks = append(v.tasks, group.task); g > 0 {
			v.groupOf[group.task] = int32(g)
		}
	}
	o.views, t.work = append(o.views, v), t.work+10*int64(t.count)
}

// suffixesOf copies the suffixes of a group and of its pairs, by falling start.
func (t *table) suffixesOf(g int) []suffix {
	suffixes := slices.Clone(t.fronts[g].suffixes)
	for _, p := range t.block.groups[g].pairs {
		suffixes = append(suffixes, t.fronts[p].suffixes...)
	}
	if len(suffixes) > len(t.fronts[g].suffixes) {
		return ordered(suffixes)
	}
	return suffixes
}

// ordered makes some suffixes a front.
func ordered(suffixes []suffix) []suffix {
	slices.SortFunc(suffixes, func(a, b suffix) int { return cmp.Compare(b.start, a.start) })
	var best float64
	for i := range suffixes {
		best = max(best, suffixes[i].value)
		suffixes[i].best = best
	}
	return suffixes
}

// TaskPrices returns λ.
func (o *Completion) TaskPrices() []float64 { return o.prices }

// Breaks returns when each block begins, the first at 0. No task before a break delays one after it.
func (o *Completion) Breaks() []int64 {
	breaks := []int64{0}
	for _, v := range o.views[min(1, len(o.views)):] {
		breaks = append(breaks, v.from)
	}
	return breaks
}

// After bounds the blocks that begin from a time on.
func (o *Completion) After(t int64) float64 {
	for _, v := range o.views {
		if v.from >= t {
			return v.best + v.later
		}
	}
	return 0
}

// viewAt returns the last view to begin by some time, or nil if there are none.
func (o *Completion) viewAt(t int64) *view {
	if k := sort.Search(len(o.views), func(k int) bool { return o.views[k].from > t }); k > 0 {
		return &o.views[k-1]
	}
	return nil
}

// A SlotBound bounds the reduced profit of a task in one of its slots, and all that can follow it.
type SlotBound struct {
	kept
	later float64
	least float64 // where there is no suffix
}

// SlotBound returns that of a task's slot with some start. A task without a reduced profit has no suffixes, and gets the bound of its whole block.
func (o *Completion) SlotBound(task int, start int64) SlotBound {
	profit, v := float64(o.in.Tasks[task].Prize)-o.prices[task], o.viewAt(start)
	switch {
	case v == nil:
		return SlotBound{kept: kept{top: -1}, least: profit}
	case profit <= 0:
		return SlotBound{kept: kept{top: -1}, least: profit + v.best + v.later}
	}
	return SlotBound{v.fronts[v.groupOf[task]], v.later, profit + v.later}
}

// Neighbours lists the tasks that the suffixes remember.
func (p *SlotBound) Neighbours() []int { return p.neighbours }

// Coarse returns a bound for the starts from one on, whichever tasks are closed.
func (p *SlotBound) Coarse(start int64) float64 {
	if start > p.top {
		return p.least
	}
	return p.later + p.stepAt(start).best
}

// From returns the bound for the starts from one on. Bit k of closed says that the kth neighbouring task is closed.
// Below need, the bound may be loose.
func (p *SlotBound) From(start int64, need float64, closed uint16) float64 {
	return max(p.later+p.from(start, need-p.later, memory(closed)), p.least)
}

// Rest bounds what can follow a task that ends at a time, less the prices of the tasks that are not closed.
// Below need, the bound may be loose.
func (o *Completion) Rest(last int, end int64, need float64, closed func(task int) bool) float64 {
	task := &o.in.Tasks[last]
	start := end - task.Duration
	v := o.viewAt(start)
	if v == nil {
		return 0
	}
	if profit := float64(task.Prize) - o.prices[last]; profit > 0 {
		k := &v.fronts[v.groupOf[last]]
		return v.later + max(k.from(start, need-v.later+profit, k.forbidden(closed))-profit, 0)
	}
	var best float64
	for g, next := range v.tasks {
		if k := &v.fronts[g]; next >= 0 && next != last && !closed(next) {
			best = max(best, k.from(end+o.in.Setup(last, next), max(need-v.later, best), k.forbidden(closed)))
		}
	}
	return v.later + best
}

func (k *kept) forbidden(closed func(task int) bool) (m memory) {
	for b, other := range k.neighbours {
		if closed(other) {
			m |= 1 << b
		}
	}
	return m
}

func (k *kept) stepAt(start int64) step {
	return k.steps[min(int((k.top-start)>>(k.shift&63)), len(k.steps)-1)]
}

// from bounds the best suffix that starts from a time on and remembers no forbidden task. It is exact from need up.
func (k *kept) from(start int64, need float64, forbidden memory) float64 {
	if start > k.top {
		return 0
	}
	var value float64
	for i := k.stepAt(start).count - 1; i >= 0 && k.suffixes[i].best > value; i-- {
		if t := &k.suffixes[i]; t.best < need {
			return t.best
		} else if t.start >= start && t.memory&forbidden == 0 && t.value > value {
			value = t.value
		}
	}
	return value
}
