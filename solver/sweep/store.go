package sweep

import (
	"math/bits"
	"slices"
)

// A set has one bit for each entry.
type set []uint64

func newSet(size int) set { return make(set, (size+63)/64) }

func (s set) has(k int) bool { return s[k>>6]&(1<<(k&63)) != 0 }
func (s set) add(k int)      { s[k>>6] |= 1 << (k & 63) }
func (s set) remove(k int)   { s[k>>6] &^= 1 << (k & 63) }

func (s set) meets(other set) bool {
	for w, word := range s {
		if word&other[w] != 0 {
			return true
		}
	}
	return false
}

func (s set) list(into []int32) []int32 {
	for w, word := range s {
		for ; word != 0; word &= word - 1 {
			into = append(into, int32(64*w+bits.TrailingZeros64(word)))
		}
	}
	return into
}

func (s set) hash() uint64 {
	var hash uint64
	for _, word := range s {
		high, low := bits.Mul64(hash^word, 0x9e3779b97f4a7c15)
		hash = high ^ low
	}
	return hash * 0x9e3779b97f4a7c15 >> 32
}

// A store holds the kept labels and their open sets, hashed by those sets, newest first.
type store struct {
	labels []link
	sets   set
	words  int
	heads  []int32
	older  []int32 // for each label, the next with its hash, or -1
}

func (s *store) reset(words int) {
	*s = store{words: words, heads: slices.Repeat([]int32{-1}, 256)}
}

func (s *store) bytes() int64 { return int64(len(s.labels)) * int64(36+8*s.words) }

func (s *store) open(index int32) set { return s.sets[int(index)*s.words:][:s.words] }

func (s *store) first(key uint64) int32 { return s.heads[int(key)&(len(s.heads)-1)] }

func (s *store) add(l link, open set, key uint64) int32 {
	if len(s.labels) == len(s.heads) {
		s.heads = slices.Repeat([]int32{-1}, 4*len(s.heads))
		for index := range int32(len(s.labels)) {
			s.chain(index, s.open(index).hash())
		}
	}
	index := int32(len(s.labels))
	s.labels, s.sets, s.older = append(s.labels, l), append(s.sets, open...), append(s.older, 0)
	s.chain(index, key)
	return index
}

func (s *store) chain(index int32, key uint64) {
	head := &s.heads[int(key)&(len(s.heads)-1)]
	s.older[index], *head = *head, index
}
