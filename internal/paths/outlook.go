package paths

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"

	"prizecut/internal/core"
)

// An Outlook is the tails of one bound, kept for a search that builds schedules from their start. It
// never changes, so threads may share it.
type Outlook struct {
	Bound  float64 // of all schedules
	Margin float64 // above the rounding error of a sum of prizes, prices and a rest
	// Steepness is 1, or how many times as large the gains have been made. Level is the bound with that undone,
	// which bounds nothing, but tells how much a search has to do.
	Steepness, Level float64
	Mirrored         bool // its times are those of the instance's mirror

	in     *core.Instance
	prices []float64
	views  []view // in the order of time
	ranges []Range
	refund float64
}

// A view is the tails of one stretch.
type view struct {
	from    int64
	best    float64
	later   float64 // the best paths of all later stretches
	tasks   []int   // of its groups
	groupOf []int32 // by task; 0 if it has no slot here
	fronts  []kept
	pairs   []pair
}

// A kept front has an index by time, which turns most questions away at a glance.
type kept struct {
	tails   []tail
	watched []int
	top     int64 // the first tail's start, or -1
	shift   int
	steps   []step // for each 1<<shift of time back from the top
}

// A step is the tails that start in it or later.
type step struct {
	count int
	best  float64
}

func keep(tails []tail, watched []int) kept {
	const maxSteps = 512
	k := kept{tails: tails, watched: slices.Clone(watched), top: -1}
	if len(tails) == 0 {
		return k
	}
	k.top = tails[0].start
	k.shift = bits.Len64(uint64(k.top-tails[len(tails)-1].start) / maxSteps)
	for i, t := range tails {
		at := int((k.top - t.start) >> k.shift)
		for len(k.steps) <= at {
			k.steps = append(k.steps, step{i, tails[max(i-1, 0)].best})
		}
		k.steps[at] = step{i + 1, t.best}
	}
	return k
}

// newOutlook returns nil unless the instance is plain, it has a matrix, and no resource has a price.
func (f *Finder) newOutlook(q *Query) *Outlook {
	tasks, prices := len(f.in.Tasks), q.Prices
	if !f.in.Plain() || !f.in.HasMatrix() || slices.ContainsFunc(prices[tasks:], func(price float64) bool { return price > 0 }) {
		return nil
	}
	return &Outlook{Steepness: 1, in: f.in, prices: slices.Clone(prices[:tasks]), ranges: slices.Clone(q.Ranges), refund: q.Refund}
}

// add copies the tails of the next stretch. A task that takes no machine's time costs its whole prize instead.
func (o *Outlook) add(t *table) {
	s := t.stretch
	if task := o.in.Slots[s.slots[0]].Task; s.loose {
		o.prices[task] = max(o.prices[task], float64(o.in.Tasks[task].Prize))
		return
	}
	for k := range o.views {
		o.views[k].later += t.best().value
	}
	v := view{from: s.from, best: t.best().value, groupOf: make([]int32, len(o.in.Tasks)), pairs: s.pairs[:s.paired:s.paired]}
	if len(o.views) == 0 {
		v.from = 0
	}
	for g, group := range s.groups[:len(s.groups)-s.paired] {
		v.fronts = append(v.fronts, keep(t.tailsOf(g), group.watched))
		if v.tasks = append(v.tasks, group.task); g > 0 {
			v.groupOf[group.task] = int32(g)
		}
	}
	o.views, t.work = append(o.views, v), t.work+10*int64(t.count)
}

// tailsOf copies the tails of a group and of its pairs, by falling start.
func (t *table) tailsOf(g int) []tail {
	tails := slices.Clone(t.fronts[g].tails)
	for _, p := range t.stretch.groups[g].pairs {
		tails = append(tails, t.fronts[p].tails...)
	}
	if len(tails) > len(t.fronts[g].tails) {
		return ordered(tails)
	}
	return tails
}

// ordered makes some tails a front.
func ordered(tails []tail) []tail {
	slices.SortFunc(tails, func(a, b tail) int { return cmp.Compare(b.start, a.start) })
	var best float64
	for i := range tails {
		best = max(best, tails[i].value)
		tails[i].best = best
	}
	return tails
}

// TaskPrices returns λ.
func (o *Outlook) TaskPrices() []float64 { return o.prices }

// Breaks returns when each stretch begins, the first at 0. No task before a break delays one after it.
func (o *Outlook) Breaks() []int64 {
	breaks := []int64{0}
	for _, v := range o.views[min(1, len(o.views)):] {
		breaks = append(breaks, v.from)
	}
	return breaks
}

// After bounds the stretches that begin from a time on.
func (o *Outlook) After(t int64) float64 {
	for _, v := range o.views {
		if v.from >= t {
			return v.best + v.later
		}
	}
	return 0
}

// viewAt returns the last view to begin by some time, or nil if there are none.
func (o *Outlook) viewAt(t int64) *view {
	if k := sort.Search(len(o.views), func(k int) bool { return o.views[k].from > t }); k > 0 {
		return &o.views[k-1]
	}
	return nil
}

// A Prospect bounds the gain of a task in one of its slots, and all that can follow it.
type Prospect struct {
	kept
	later float64
	least float64 // where there is no tail
}

// Prospect returns that of a task's slot with some start. A task without a gain has no tails, and gets the bound of its whole stretch.
func (o *Outlook) Prospect(task int, start int64) Prospect {
	gain, v := float64(o.in.Tasks[task].Prize)-o.prices[task], o.viewAt(start)
	switch {
	case v == nil:
		return Prospect{kept: kept{top: -1}, least: gain}
	case gain <= 0:
		return Prospect{kept: kept{top: -1}, least: gain + v.best + v.later}
	}
	return Prospect{v.fronts[v.groupOf[task]], v.later, gain + v.later}
}

// Watched lists the tasks that the tails remember.
func (p *Prospect) Watched() []int { return p.watched }

// Glance returns a bound for the starts from one on, whichever tasks are closed.
func (p *Prospect) Glance(start int64) float64 {
	if start > p.top {
		return p.least
	}
	return p.later + p.stepAt(start).best
}

// From returns the bound for the starts from one on. Bit k of closed says that the kth watched task is closed.
// Below need, the bound may be loose.
func (p *Prospect) From(start int64, need float64, closed uint16) float64 {
	return max(p.later+p.from(start, need-p.later, memory(closed)), p.least)
}

// Rest bounds what can follow a task that ends at a time, less the prices of the tasks that are not closed.
// Below need, the bound may be loose.
func (o *Outlook) Rest(last int, end int64, need float64, closed func(task int) bool) float64 {
	task := &o.in.Tasks[last]
	start := end - task.Duration
	v := o.viewAt(start)
	if v == nil {
		return 0
	}
	if gain := float64(task.Prize) - o.prices[last]; gain > 0 {
		k := &v.fronts[v.groupOf[last]]
		return v.later + max(k.from(start, need-v.later+gain, k.forbidden(closed))-gain, 0)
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
	for b, other := range k.watched {
		if closed(other) {
			m |= 1 << b
		}
	}
	return m
}

func (k *kept) stepAt(start int64) step {
	return k.steps[min(int((k.top-start)>>(k.shift&63)), len(k.steps)-1)]
}

// from bounds the best tail that starts from a time on and remembers no forbidden task. It is exact from need up.
func (k *kept) from(start int64, need float64, forbidden memory) float64 {
	if start > k.top {
		return 0
	}
	var value float64
	for i := k.stepAt(start).count - 1; i >= 0 && k.tails[i].best > value; i-- {
		if t := &k.tails[i]; t.best < need {
			return t.best
		} else if t.start >= start && t.memory&forbidden == 0 && t.value > value {
			value = t.value
		}
	}
	return value
}
