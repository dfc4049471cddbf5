package sweep

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"time"

	"prizecut/internal/bound/lagrange"
	"prizecut/internal/core"
	"prizecut/internal/util/bitset"
)

// A label is a partial schedule, each task at its earliest start.
type label struct {
	bound float64
	link
}

// A link is what a later label needs of an earlier one.
type link struct {
	prize  int64
	end    int64
	parent int32 // among the kept labels; -1 at the root
	entry  int32 // its last task
}

// An entry is a task that can still run, with what the search reads of it in one place.
type entry struct {
	release, latest int64 // the starts of its first slot that time has not passed
	last            int64 // its last start of all
	duration, prize int64
	before, after   int64
	reach           int64
	price           float64 // λ
	slot            int
	task, resource  int32
	required        bool
}

// A pass sweeps once over time. In each bucket of time it keeps the labels with the highest
// bounds, up to a width. A pass that had to cut nothing off is a proof.
type pass struct {
	in        *core.Instance
	bounds    lagrange.Relaxation
	margin    float64
	width     int
	incumbent func() int64
	offer     func(core.Schedule)
	maxBytes  int64
	futile    func() bool // may be nil
	deadline  time.Time   // by which it should end; may be zero

	layout
	horizon horizon // of the bucket in hand
	shift   int     // a bucket is 1<<shift long
	*room

	state
	child     lagrange.Position // of the label in hand, with one more task
	cutOff    float64           // the highest bound of a label lost to the width
	exhausted bool              // memory ran out
	work      int64
}

// A layout is what a pass knows of all its entries.
type layout struct {
	entryOf  []int32 // for each task; -1 if it cannot run
	reach    int64   // the longest setup
	longest  int64   // the longest duration
	required bitset.Set
	demands  bool    // some entry is required
	whole    horizon // within which all entries are near
}

type bucket struct {
	labels []label
	least  float64 // a label with no higher bound would not survive the width
}

func (p *pass) prepare() {
	durations, prices := make([]int64, 0, len(p.in.Tasks)), p.bounds.TaskPrices()
	p.entries = slices.Grow(p.entries[:0], len(p.in.Tasks))
	for i, task := range p.in.Tasks {
		if task.First < task.End {
			p.entries = append(p.entries, entry{release: p.in.Slots[task.First].Release, latest: p.in.Latest(task.First),
				last: p.in.Latest(task.End - 1), duration: task.Duration, prize: task.Prize, before: task.Before, after: task.After,
				reach: task.Reach, price: prices[i], slot: task.First, task: int32(i), resource: int32(task.Resource), required: task.Required})
			p.reach, durations = max(p.reach, task.Reach), append(durations, task.Duration)
		}
	}
	slices.SortStableFunc(p.entries, func(a, b entry) int { return cmp.Compare(a.last, b.last) })
	p.entryOf, p.required = slices.Repeat([]int32{-1}, len(p.in.Tasks)), bitset.New(len(p.entries))
	for k, e := range p.entries {
		if p.entryOf[e.task] = int32(k); e.required {
			p.required.Add(int32(k))
			p.demands = true
		}
	}
	// A bucket is about half a task wide, within a limit on their number.
	slices.Sort(durations)
	p.longest, p.whole, p.horizon = durations[len(durations)-1], p.newHorizon(), p.newHorizon()
	p.shift = max(bits.Len64(uint64(durations[len(durations)/2]))-2, bits.Len64(uint64(p.in.Span/int64(16*len(durations)))), 0)
	buckets := int(p.in.Span>>p.shift) + 1
	p.buckets = slices.Grow(p.buckets[:0], buckets)[:buckets]
	for b := range p.buckets {
		p.buckets[b] = bucket{least: math.Inf(-1)}
	}
	p.kept.reset(len(p.required))
	p.resetState()
}

// run leaves in cutOff a bound on the schedules that beat the incumbent.
func (p *pass) run(poll func() error) error {
	p.prepare()
	p.push(label{math.MaxFloat64, link{parent: -1, entry: -1}})
	h, widest := hurry{began: time.Now(), deadline: p.deadline}, p.width
	for b := range p.buckets {
		if h.widths += p.width; !p.deadline.IsZero() && !p.exhausted && p.cutOff > float64(p.incumbent()+1) {
			p.width = h.width(time.Now(), len(p.buckets)-b, widest)
		}
		if len(p.buckets[b].labels) > 0 {
			p.advance(b)
		}
		for len(p.buckets[b].labels) > 0 { // again for the labels of tasks shorter than a bucket
			labels := p.buckets[b].labels
			p.buckets[b] = bucket{least: math.Inf(-1)}
			if err := p.sweep(poll, labels); err != nil {
				return err
			}
			p.pool.release(labels)
		}
	}
	return nil
}

func (p *pass) sweep(poll func() error, labels []label) error {
	p.work += 30 * int64(len(labels))
	count, seen := 0, 0
	for l := range p.sorted(labels) {
		if seen++; seen%64 == 1 {
			if err := poll(); err != nil {
				return err
			}
			if p.checkMemory(); p.futile != nil && p.futile() {
				return errFutile
			}
		}
		least := float64(p.incumbent()+1) - p.margin
		if count >= p.width {
			p.cut(labels[seen-1:])
			break
		}
		if l.bound < least || !p.enter(&l) || l.bound < least || l.prize+p.worth.prize <= p.incumbent() && !p.complete(l) {
			continue
		}
		if !p.dominated(l) {
			count++
			p.extend(l, p.keep(l), least)
		}
	}
	return nil
}

// cut gives up labels for want of width.
func (p *pass) cut(labels []label) {
	for i := range labels {
		if labels[i].bound > p.cutOff {
			p.cutOff = labels[i].bound
		}
	}
}

// checkMemory narrows the rest of the pass to the least width once its labels fill the memory.
func (p *pass) checkMemory() {
	if 3*p.bytes()/2 > p.maxBytes {
		p.width, p.exhausted = 1, true
	}
}

func (p *pass) complete(l label) bool { return l.prize > p.incumbent() && !p.open.Meets(p.required) }

func (p *pass) keep(l label) int32 {
	index := p.kept.add(kept{link: l.link, worth: p.worth, key: p.key}, p.open)
	if p.complete(l) {
		schedule := p.found[:0]
		for l := l.link; l.entry >= 0; l = p.kept.at(l.parent).link {
			e := &p.entries[l.entry]
			schedule = append(schedule, p.in.Slots[e.slot].At(p.in.Lanes[p.in.Slots[e.slot].Lane].First, l.end-e.duration))
		}
		slices.Reverse(schedule)
		p.offer(schedule)
		p.found = schedule
	}
	return index
}

// extend pushes a label for each open task that may come next.
func (p *pass) extend(l label, index int32, least float64) {
	p.work += 4 * int64(len(p.members))
	child := &p.child
	*child = p.Position
	for _, k := range p.members {
		e, start := &p.entries[k], p.starts[k]
		if start >= p.clearAt && k != p.leader {
			continue // the leader would fit ahead of it, at no cost to anyone
		}
		end := start + e.duration
		prices, possible := p.worth.price-e.price, true
		for _, other := range p.members {
			if o := &p.entries[other]; o.last >= end {
				break
			} else if other != k {
				prices, possible = prices-o.price, possible && !o.required
			}
		}
		child.Next = end
		var free int64
		if e.resource >= 0 {
			free, child.Free[e.resource] = child.Free[e.resource], end+e.after
		}
		known := float64(l.prize+e.prize) + prices
		bound := known + p.bounds.Rest(child)
		if e.resource >= 0 {
			child.Free[e.resource] = free
		}
		if p.work += 10; bound >= least && possible {
			p.push(label{bound, link{prize: l.prize + e.prize, end: end, parent: index, entry: k}})
		}
	}
}

func (p *pass) push(l label) {
	b := &p.buckets[l.end>>p.shift]
	if l.bound <= b.least {
		p.cutOff = max(p.cutOff, l.bound)
		return
	}
	if len(b.labels) == cap(b.labels) {
		b.labels = p.pool.grow(b.labels)
	}
	if b.labels = append(b.labels, l); len(b.labels) > 2*tuning.slack*p.width {
		partition(b.labels, tuning.slack*p.width)
		p.work += 10 * int64(len(b.labels))
		p.cut(b.labels[tuning.slack*p.width:])
		b.labels, b.least = b.labels[:tuning.slack*p.width], b.labels[tuning.slack*p.width].bound
	}
}
