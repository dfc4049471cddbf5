// Package queue has a priority queue for hot loops, in which container/heap's interface costs three times the time.
package queue

// A Queue gives out the item with the least key first. The zero value is empty.
type Queue[T any] struct{ heap []entry[T] }

type entry[T any] struct {
	key  int64
	item T
}

// Len returns how many items it holds.
func (q *Queue[T]) Len() int { return len(q.heap) }

// Least returns the least key. There must be one.
func (q *Queue[T]) Least() int64 { return q.heap[0].key }

// Clear drops all items.
func (q *Queue[T]) Clear() { q.heap = q.heap[:0] }

// Push adds an item.
func (q *Queue[T]) Push(key int64, item T) {
	q.heap = append(q.heap, entry[T]{})
	k := len(q.heap) - 1
	for ; k > 0 && q.heap[(k-1)/2].key > key; k = (k - 1) / 2 {
		q.heap[k] = q.heap[(k-1)/2]
	}
	q.heap[k] = entry[T]{key, item}
}

// Pop takes out the item with the least key. There must be one.
func (q *Queue[T]) Pop() (key int64, item T) {
	top, last := q.heap[0], q.heap[len(q.heap)-1]
	q.heap = q.heap[:len(q.heap)-1]
	k := 0
	for child := 1; child < len(q.heap); k, child = child, 2*child+1 {
		if child+1 < len(q.heap) && q.heap[child+1].key < q.heap[child].key {
			child++
		}
		if last.key <= q.heap[child].key {
			break
		}
		q.heap[k] = q.heap[child]
	}
	if len(q.heap) > 0 {
		q.heap[k] = last
	}
	return top.key, top.item
}
