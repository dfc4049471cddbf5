package sweep

import "math/bits"

// A tailQueue pops tails by falling start, and the richer of equals first. No tail may be pushed
// that starts after the last one popped. It is a row of small heaps, one for each stretch of time.
type tailQueue struct {
	heaps      [][]tail
	shift, top int
	size       int
}

func (q *tailQueue) reset(span int64) {
	q.shift = max(bits.Len64(uint64(span))-10, 0)
	q.top, q.size = int(span>>q.shift), 0
	if len(q.heaps) <= q.top {
		q.heaps = make([][]tail, q.top+1)
	}
	for i := range q.heaps {
		q.heaps[i] = q.heaps[i][:0]
	}
}

func (t *tail) precedes(other *tail) bool {
	return t.start > other.start || t.start == other.start && t.value > other.value
}

func (q *tailQueue) push(t tail) {
	heap := append(q.heaps[t.start>>q.shift], t)
	at := len(heap) - 1
	for ; at > 0 && t.precedes(&heap[(at-1)/2]); at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at], q.heaps[t.start>>q.shift] = t, heap
	q.size++
}

func (q *tailQueue) pop() (tail, bool) {
	if q.size == 0 {
		return tail{}, false
	}
	for len(q.heaps[q.top]) == 0 {
		q.top--
	}
	heap := q.heaps[q.top]
	first, last, at := heap[0], len(heap)-1, 0
	for child := 1; child < last; child = 2*at + 1 {
		if child+1 < last && heap[child+1].precedes(&heap[child]) {
			child++
		}
		if !heap[child].precedes(&heap[last]) {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at], q.heaps[q.top] = heap[last], heap[:last]
	q.size--
	return first, true
}
