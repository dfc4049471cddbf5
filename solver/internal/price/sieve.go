package price

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"prizecut/internal/util/queue"
)

// What keeps a search of routes from handling most of the labels that it could make.

// A sieve knows some of the labels that wait in each bucket of time of each stop, by their values before that stop. In
// an estimate those values are less the slope for each unit of time, and the buckets are wider.
type sieve struct {
	floors  []float64   // a label at or below this is beaten, whatever it remembers
	bars    [][]float64 // for each arc of each stop, twice: the value that the last floor met along it asks of a label
	holders []holder    // the best label
	shifts  [2]int      // from a time to its bucket: in an exact search, and in an estimate
	shift   int
	slope   float64
	rough   bool
}

type holder struct {
	since  int64 // the first start of its stop
	value  float64
	memory uint64
}

// placeSieve gives each stop a bucket for each so many starts, but not very many.
func (r *routes) placeSieve() {
	const maxBuckets = 1024 // of a stop, on average
	var length, slack int64
	first, last := never, -never
	for k, s := range r.stops {
		length, slack = length+s.length, slack+s.last-s.first
		first, last = min(first, s.first-s.paused), max(last, s.last-s.paused+s.length)
		if arcs := r.sides[forward].arcs[k]; len(arcs) > 0 {
			length += slices.MinFunc(arcs, func(a, b link) int { return cmp.Compare(a.gap, b.gap) }).gap - s.length
		}
	}
	count, buckets := int64(len(r.stops)), int32(0)
	for k, perRun := range tuning.bucketsPerRun {
		r.shifts[k] = bits.Len64(uint64(max(length/count/perRun, slack/count/maxBuckets, r.step))) - 1
	}
	for k, s := range r.stops {
		r.stops[k].bucket = buckets
		buckets += int32((s.last-s.first)>>r.shifts[0]) + 2
	}
	r.bars = make([][]float64, len(r.stops))
	r.floors, r.holders = make([]float64, buckets), make([]holder, buckets)
	r.queue.shift = max(r.shifts[1]-1, bits.Len64(uint64((last-first)/int64(buckets))))
	r.queue.days = make([][]label, (last-first)>>r.queue.shift+2)
}

func (r *routes) clearSieve() {
	r.shift, r.slope, r.rough = r.shifts[0], 0, r.estimating
	if r.estimating {
		r.shift, r.slope = max(r.shifts[1]-r.sharpness/2, r.shifts[0]), r.density
	}
	for _, s := range r.stops {
		end := s.bucket + int32((s.last-s.first)>>r.shift) + 2
		for k := s.bucket; k < end; k++ {
			r.floors[k], r.holders[k].value = math.Inf(-1), math.Inf(-1)
		}
		r.floors[end-1] = math.Inf(1) // which ends each rise of the stop's floors
		r.meter.Work += int64(2 * (end - s.bucket))
	}
}

// admit reports whether the sieve has no label that beats another, and then lets it know that one.
func (s *sieve) admit(first int32, since int64, value float64, memory uint64) bool {
	const reach = 12 // of a floor, in buckets
	bucket := int(first) + int(since>>s.shift)
	own, score := &s.holders[bucket], value-s.slope*float64(since)
	if score <= s.floors[bucket] || own.value >= score && own.memory&^memory == 0 && (s.rough || own.since <= since) {
		return false
	}
	if score > own.value || score == own.value && since <= own.since {
		*own = holder{since, score, memory}
	}
	switch {
	case s.rough && memory != 0:
		s.floors[bucket] = max(s.floors[bucket], score-s.slope*float64(int64(1)<<s.shift))
	case s.rough:
		s.floors[bucket] = score
	case memory == 0:
		from := int(first) + int((since+1<<s.shift-1)>>s.shift)
		for k := from; k < from+reach && s.floors[k] < score; k++ {
			s.floors[k] = score
		}
	}
	return true
}

// isOvertaken reports whether the sieve has met a better label since it admitted one.
func (s *sieve) isOvertaken(first int32, since int64, value float64, memory uint64) bool {
	bucket := int(first) + int(since>>s.shift)
	own, score := &s.holders[bucket], value-s.slope*float64(since)
	return score < s.floors[bucket] || score < own.value && own.memory&^memory == 0 && (s.rough || own.since <= since)
}

// A calendar keeps labels by day, and only today's in order.
type calendar struct {
	today   queue.Queue[label]
	days    [][]label
	first   int64 // the time at which day 0 begins
	shift   int   // from a time to its day
	day     int
	waiting int // for later days
}

func (c *calendar) begin(first int64) { c.first, c.day = first, 0 }

// now returns the time of today's next label, or today's last.
func (c *calendar) now() int64 {
	if c.today.Len() > 0 {
		return c.today.Least()
	}
	return c.first + int64(c.day+1)<<c.shift - 1
}

func (c *calendar) push(l label) {
	if day := int((l.time - c.first) >> c.shift); day > c.day {
		c.days[day], c.waiting = append(c.days[day], l), c.waiting+1
	} else {
		c.today.Push(l.time, l)
	}
}
