package layers

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"

	"prizecut/internal/bound/pricing"
	"prizecut/internal/core"
	"prizecut/internal/util/bitset"
)

// A layout is an instance as a search reads it.
type layout struct {
	in       *core.Instance
	entries  []entry // by last start
	entryOf  []int32 // for each task; -1 if it cannot run
	required bitset.Set
	reach    int64 // the longest setup

	tracks []track
	breaks []int64 // where they begin
	span   int64   // the longest that one is in use
	shift  int     // a cell of time is 1<<shift long
}

// An entry is a task that can run.
type entry struct {
	task                   int
	duration, prize, reach int64
	price                  float64 // λ
	required               bool
}

// A track is a span of time, such as a night or an orbit, whose tasks delay none outside it. A label fills all tracks side
// by side. So it settles each task soon after it first meets it, and need not remember all of one night during the next.
type track struct {
	from, to int64
	choices  []choice // for each entry
	later    float64  // the completion bound's bound on all time after it
}

// A choice is where an entry can run on a track.
type choice struct {
	slots []slot
	last  int64 // start
	soon  int64 // no entry from this one on has an earlier last start
}

type slot struct {
	release, latest int64
	slotBound       pricing.SlotBound
	neighbours      []int32 // the entries of the tasks that the slot bound has as a neighbour; -1 for none
}

// slotFrom returns the first slot that has a start from some time on, which there must be.
func (c *choice) slotFrom(ready int64) *slot {
	k := 0
	for c.slots[k].latest < ready {
		k++
	}
	return &c.slots[k]
}

// newLayout makes the entries, by last start, and the tracks: one for each of some breaks if that crowds the
// labels clearly less than one track would.
func newLayout(in *core.Instance, breaks []int64) *layout {
	s := &layout{in: in}
	if whole := []int64{0}; len(breaks) > tuning.maxTracks || len(breaks) > 1 && crowd(s.in, breaks) > 0.8*crowd(s.in, whole) {
		breaks = whole
	}
	lasts := make([]int64, len(s.in.Tasks))
	for i, task := range s.in.Tasks {
		if task.First < task.End {
			_, lasts[i] = life(s.in, i, breaks)
			s.reach = max(s.reach, task.Reach)
			s.entries = append(s.entries, entry{task: i, duration: task.Duration, prize: task.Prize, reach: task.Reach, required: task.Required})
		}
	}
	slices.SortStableFunc(s.entries, func(a, b entry) int { return cmp.Compare(lasts[a.task], lasts[b.task]) })
	s.entryOf, s.required = slices.Repeat([]int32{-1}, len(s.in.Tasks)), bitset.New(len(s.entries))
	for k, e := range s.entries {
		if s.entryOf[e.task] = int32(k); e.required {
			s.required.Add(int32(k))
		}
	}
	for t, from := range breaks {
		to := int64(math.MaxInt64)
		if t+1 < len(breaks) {
			to = breaks[t+1]
		}
		s.tracks = append(s.tracks, s.newTrack(from, to))
	}
	for _, slot := range in.Slots {
		s.span = max(s.span, since(breaks, slot.Release)+slot.Deadline-slot.Release)
	}
	s.breaks, s.shift = breaks, bits.Len64(uint64(s.span)/uint64(16*len(s.entries)))
	return s
}

func (s *layout) newTrack(from, to int64) track {
	choices, soon := make([]choice, len(s.entries)), int64(math.MaxInt64)
	for k, e := range slices.Backward(s.entries) {
		c := &choices[k]
		for _, in := range s.in.SlotsOf(e.task) {
			if from <= in.Release && in.Release < to {
				c.slots, c.last = append(c.slots, slot{release: in.Release, latest: in.Latest()}), in.Latest()
			}
		}
		if len(c.slots) > 0 {
			soon = min(soon, c.last)
		}
		c.soon = soon
	}
	return track{from: from, to: to, choices: choices}
}

// since returns how long after the last of some breaks a time is.
func since(breaks []int64, t int64) int64 {
	return t - breaks[sort.Search(len(breaks), func(k int) bool { return breaks[k] > t })-1]
}

// life returns the first and the last start of a task, each counted from its break.
func life(in *core.Instance, task int, breaks []int64) (first, last int64) {
	first = math.MaxInt64
	for _, slot := range in.SlotsOf(task) {
		first, last = min(first, since(breaks, slot.Release)), max(last, since(breaks, slot.Latest()))
	}
	return first, last
}

// crowd counts for each slot the tasks that a label must keep in mind at its middle.
func crowd(in *core.Instance, breaks []int64) (count float64) {
	middles := make([]int64, len(in.Slots))
	for i, slot := range in.Slots {
		middles[i] = since(breaks, (slot.Release+slot.Latest())/2)
	}
	slices.Sort(middles)
	for task := range in.Tasks {
		first, last := life(in, task, breaks)
		from, _ := slices.BinarySearch(middles, first)
		to, _ := slices.BinarySearch(middles, last+1)
		count += float64(max(to-from, 0))
	}
	return count
}
