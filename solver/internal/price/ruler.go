package price

import (
	"math/bits"
	"sort"
)

// A ruler finds the last of some rising times up to another, mostly without a search.
type ruler struct {
	times []int64
	marks []int32 // the answer for the first of each so many times
	shift int
}

func newRuler(times []int64) ruler {
	r := ruler{times: times, shift: bits.Len64(uint64(times[len(times)-1]-times[0]) / uint64(2*len(times)))}
	at := 0
	for mark := range (times[len(times)-1]-times[0])>>r.shift + 2 {
		for at+1 < len(times) && times[at+1] <= times[0]+mark<<r.shift {
			at++
		}
		r.marks = append(r.marks, int32(at))
	}
	return r
}

// find returns the index of the last time up to some other, or 0.
func (r *ruler) find(time int64) int32 {
	if time <= r.times[0] {
		return 0
	}
	mark := min(int((time-r.times[0])>>(r.shift&63)), len(r.marks)-2)
	at, last := r.marks[mark], r.marks[mark+1]
	if last-at > 8 {
		return at + int32(sort.Search(int(last-at), func(k int) bool { return r.times[int(at)+k+1] > time }))
	}
	for at < last && r.times[at+1] <= time {
		at++
	}
	return at
}
