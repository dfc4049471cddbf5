// Package beam is labelling over a grid of time for one machine with lengths, curves or setups between neighbours. A label
// is a schedule so far. Each time keeps its labels with the best completion bounds, and a search that drops none which
// could beat the incumbent is a proof. It knows setups only between neighbours, so under the rule of pairs it bounds a relaxation.
package beam

import (
	"cmp"
	"hash/maphash"
	"math"
	"slices"

	"prizecut/internal/bound/timed"
	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
	"prizecut/problem"
)

// A Search is one pass of some width.
type Search struct {
	in         *core.Instance
	flex       *core.Flex
	shared     *shared.State
	completion *timed.Completion
	width      int

	expiring []expiry // by time
	live     []int    // the slots that may still start, by release
	buckets  []bucket // for each cell of time
	cell     int      // the next

	labels  []label
	sets    []byte // for each label, the tasks that have run or no longer can
	setSize int
	seen    map[uint64]int32 // the best label for the hash of a set and a slot's family
	seed    maphash.Seed

	dropped float64 // the highest bound of a label that was dropped for the width, or of a schedule
	thinned bool    // some label was dropped for the width
	waiting int     // the labels in the buckets
	work    int64
}

// An expiry is the last start of a task.
type expiry struct {
	time int64
	task int
}

// A label ends a schedule with a run.
type label struct {
	parent, slot int32
	start, end   int64
	value        int64
	open         float64 // the prices of the tasks that are not in its set
	bound        float64
}

// A bucket holds the labels that end in one cell.
type bucket struct {
	labels []label
	floor  float64 // a bound that it has dropped
}

const root = -1

// New returns a search of an instance whose completion bound covers all its rules.
func New(in *core.Instance, state *shared.State, completion *timed.Completion, width int) *Search {
	s := &Search{in: in, flex: in.Flex(), shared: state, completion: completion, width: width, buckets: make([]bucket, in.Span/completion.Step+1),
		setSize: len(in.Tasks)/8 + 1, seen: map[uint64]int32{}, seed: maphash.MakeSeed(), dropped: math.Inf(-1)}
	first := label{parent: root, slot: root, value: in.Base()}
	for i, task := range in.Tasks {
		last := int64(-1)
		for slot := task.First; slot < task.End; slot++ {
			s.live, last = append(s.live, slot), max(last, s.flex.Shapes[slot].LastStart)
		}
		s.expiring, first.open = append(s.expiring, expiry{last, i}), first.open+completion.Prices[i]
	}
	slices.SortStableFunc(s.expiring, func(a, b expiry) int { return cmp.Compare(a.time, b.time) })
	slices.SortStableFunc(s.live, func(a, b int) int { return cmp.Compare(in.Slots[a].Release, in.Slots[b].Release) })
	s.labels, s.sets = []label{first}, make([]byte, s.setSize)
	s.extend(0)
	return s
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 { return s.work }

// Thinned reports whether a wider search could do better.
func (s *Search) Thinned() bool { return s.thinned }

// Bytes estimates the memory that it takes.
func (s *Search) Bytes() int64 { return int64(len(s.labels)*(100+2*s.setSize) + 80*s.waiting) }

// Step extends the labels of one cell. After the last it gives its bound, and reports that it is done.
func (s *Search) Step() (done bool) {
	if s.cell == len(s.buckets) {
		s.shared.Tighten(max(shared.Whole(s.dropped), s.shared.Incumbent()))
		return true
	}
	b := &s.buckets[s.cell]
	if s.cell, s.work = s.cell+1, s.work+5; len(b.labels) == 0 {
		return false
	}
	s.live = slices.DeleteFunc(s.live, func(slot int) bool { return s.flex.Shapes[slot].LastStart < b.labels[0].end })
	s.waiting -= len(b.labels)
	slices.SortFunc(b.labels, byBound)
	kept := 0
	for _, l := range b.labels {
		if s.work += 150; l.bound < s.aim() {
			break
		} else if kept == s.width {
			s.dropped, s.thinned = max(s.dropped, l.bound), true
			break
		} else if s.keep(l) {
			kept++
			s.finish(len(s.labels) - 1)
			s.extend(len(s.labels) - 1)
		}
	}
	b.labels = nil
	return false
}

func byBound(a, b label) int {
	return cmp.Or(cmp.Compare(b.bound, a.bound), cmp.Compare(b.value, a.value))
}

func (s *Search) aim() float64 { return float64(s.shared.Incumbent() + 1) }

func (s *Search) set(index int) []byte { return s.sets[index*s.setSize:][:s.setSize] }

func has(set []byte, task int) bool { return set[task>>3]&(1<<(task&7)) != 0 }

// expired returns the tasks whose last start is from one time until another.
func (s *Search) expired(from, to int64) []expiry {
	first, _ := slices.BinarySearchFunc(s.expiring, from, func(e expiry, time int64) int { return cmp.Compare(e.time, time) })
	end := first
	for end < len(s.expiring) && s.expiring[end].time < to {
		end++
	}
	return s.expiring[first:end]
}

// keep stores a label, unless an earlier one has the same set and the same setups ahead, and as much value.
func (s *Search) keep(l label) bool {
	index, task := len(s.labels), s.in.Slots[l.slot].Task
	s.sets = append(s.sets, s.set(int(l.parent))...)
	set := s.set(index)
	set[task>>3] |= 1 << (task & 7)
	for _, e := range s.expired(s.labels[l.parent].end, l.end) {
		set[e.task>>3] |= 1 << (e.task & 7)
	}
	own := s.exit(int(l.slot))
	key := maphash.Bytes(s.seed, set) ^ maphash.Comparable(s.seed, own)
	if other, known := s.seen[key]; known && s.labels[other].value >= l.value && s.exit(int(s.labels[other].slot)) == own && slices.Equal(s.set(int(other)), set) {
		s.sets = s.sets[:index*s.setSize]
		return false
	}
	s.labels, s.seen[key] = append(s.labels, l), int32(index)
	return true
}

// An exit is all of a slot that bears on what follows it.
type exit struct {
	family           int
	cooldown, paused int64
}

func (s *Search) exit(slot int) exit {
	if s.in.Rules()&core.Families == 0 {
		return exit{}
	}
	return exit{s.flex.Shapes[slot].Family, s.in.TaskOf(slot).Cooldown, s.flex.Shapes[slot].Seats[0].Paused}
}

// finish offers the schedule that ends with a label, if that beats the incumbent.
func (s *Search) finish(index int) {
	l := &s.labels[index]
	seat := &s.flex.Shapes[l.slot].Seats[0]
	value := l.value - s.flex.SetupCost*seat.To
	if value <= s.shared.Incumbent() || l.end > seat.Last {
		return
	}
	var schedule core.Schedule
	for ; l.slot != root; l = &s.labels[l.parent] {
		schedule = append(schedule, s.in.Place(int(l.slot), l.start, l.end-l.start-s.in.Slots[l.slot].Duration))
	}
	slices.Reverse(schedule)
	if s.work += 2000 * int64(len(schedule)); !s.in.Complete(schedule) {
		return
	}
	if s.dropped = max(s.dropped, float64(value)); s.flex.Rule != problem.Pairs || s.in.Check(schedule) == nil {
		s.shared.Offer(schedule)
	}
}

// extend follows a label with each slot that can come next.
func (s *Search) extend(index int) {
	l, set, aim := s.labels[index], s.set(index), s.aim()-s.completion.Margin
	for _, slot := range s.live {
		own, shape := &s.in.Slots[slot], &s.flex.Shapes[slot]
		if s.work += 4; has(set, own.Task) {
			continue
		} else if float64(l.value)+l.open+s.completion.From(own.Release) < aim {
			return
		}
		seat := &shape.Seats[0]
		changeover, start := seat.From, seat.First
		if l.slot != root {
			changeover = s.flex.Changeover(0, int(l.slot), slot)
			paused := max(seat.Paused-s.flex.Shapes[l.slot].Seats[0].Paused, 0)
			start = max(l.end+s.in.SetupOn(0, int(l.slot), slot)+paused, seat.Opens+changeover)
		}
		next := label{parent: int32(index), slot: int32(slot), value: l.value - s.flex.SetupCost*changeover, open: l.open - s.completion.Prices[own.Task]}
		s.work += 15
		// A later start is of use only where it earns more.
		for start, best := max(start, own.Release), int64(math.MinInt64); start <= shape.LastStart && best < own.Prize; start += s.completion.Step {
			if earned := s.in.Earn(slot, start, 0); earned > best || shape.Penalty > 0 && shape.Extra > 0 {
				next.start, best = start, earned
				s.offerLengths(next, set, aim)
			}
			if s.work += 20; shape.Curve == nil || float64(l.value)+l.open+s.completion.From(start) < aim {
				break
			}
		}
	}
}

// offerLengths puts a label with each length that may pay into its bucket.
func (s *Search) offerLengths(l label, set []byte, aim float64) {
	own, shape, before := &s.in.Slots[l.slot], &s.flex.Shapes[l.slot], l
	for extra := int64(0); extra <= shape.Extra && before.start+own.Duration+extra <= own.Deadline && (extra == 0 || shape.Rate > 0); extra += s.completion.Step {
		l.end, l.value, l.open = l.start+own.Duration+extra, before.value+s.in.Earn(int(l.slot), l.start, extra), before.open
		after, b := s.completion.After(int(l.slot), l.end), &s.buckets[l.end/s.completion.Step]
		if s.work += 15; float64(l.value)+l.open+after < aim {
			continue
		}
		for _, e := range s.expired(s.labels[l.parent].end, l.end) {
			if s.work += 3; e.task == own.Task || has(set, e.task) {
				continue
			} else if l.open -= s.completion.Prices[e.task]; s.in.Tasks[e.task].Required {
				return
			}
		}
		if l.bound, s.work = float64(l.value)+l.open+after+s.completion.Margin, s.work+40; l.bound >= s.aim() && (len(b.labels) == 0 || l.bound > b.floor) {
			s.add(b, l)
		}
	}
}

// add puts a label into a bucket, which keeps a few times the width since some of its labels are alike.
func (s *Search) add(b *bucket, l label) {
	const spare = 3
	if len(b.labels) == 0 {
		b.floor = math.Inf(-1)
	}
	if b.labels, s.waiting = append(b.labels, l), s.waiting+1; len(b.labels) < 2*spare*s.width {
		return
	}
	slices.SortFunc(b.labels, byBound)
	b.labels, b.floor = b.labels[:spare*s.width], b.labels[spare*s.width].bound
	s.dropped, s.thinned, s.waiting, s.work = max(s.dropped, b.floor), true, s.waiting-spare*s.width, s.work+300*int64(spare*s.width)
}
