// Package bitset holds the sets of open tasks in the label searches.
package bitset

import (
	"iter"
	"math/bits"
)

// A Set has one bit for each possible member.
type Set []uint64

// New returns an empty set for the members below a size.
func New(size int) Set { return make(Set, (size+63)/64) }

// Has reports whether k is a member.
func (s Set) Has(k int32) bool { return s[k>>6]&(1<<(k&63)) != 0 }

// Add makes k a member.
func (s Set) Add(k int32) { s[k>>6] |= 1 << (k & 63) }

// Remove takes k out.
func (s Set) Remove(k int32) { s[k>>6] &^= 1 << (k & 63) }

// Members yields them in rising order.
func (s Set) Members() iter.Seq[int32] {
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

// Within yields the members that another set has too, in rising order.
func (s Set) Within(other Set) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for w, word := range s {
			for word &= other[w]; word != 0; word &= word - 1 {
				if !yield(int32(64*w + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// First returns the least member, or -1.
func (s Set) First() int32 {
	for k := range s.Members() {
		return k
	}
	return -1
}

// Count returns the number of members.
func (s Set) Count() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// Meets reports whether two sets have a member in common.
func (s Set) Meets(other Set) bool {
	for w, word := range s {
		if word&other[w] != 0 {
			return true
		}
	}
	return false
}

// Hash returns 32 bits that equal sets share.
func (s Set) Hash() (hash uint64) {
	for _, word := range s {
		high, low := bits.Mul64(hash^word, 0x9e3779b97f4a7c15)
		hash = high ^ low
	}
	return hash * 0x9e3779b97f4a7c15 >> 32
}
