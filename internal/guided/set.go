package guided

import (
	"iter"
	"math/bits"
)

// A set has one bit for each entry.
type set []uint64

func (s set) has(k int32) bool { return s[k>>6]&(1<<(k&63)) != 0 }
func (s set) add(k int32)      { s[k>>6] |= 1 << (k & 63) }
func (s set) remove(k int32)   { s[k>>6] &^= 1 << (k & 63) }

func (s set) members() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for w, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(64*w + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// first returns -1 if the set is empty.
func (s set) first() int32 {
	for k := range s.members() {
		return k
	}
	return -1
}

func (s set) count() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

func (s set) meets(other set) bool {
	for w, word := range s {
		if word&other[w] != 0 {
			return true
		}
	}
	return false
}

func (s set) hash() (hash uint64) {
	for _, word := range s {
		high, low := bits.Mul64(hash^word, 0x9e3779b97f4a7c15)
		hash = high ^ low
	}
	return hash * 0x9e3779b97f4a7c15 >> 32
}
