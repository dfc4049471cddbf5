package sweep

import (
	"slices"
	"unsafe"

	"prizecut/internal/util/bitset"
)

// A store holds the kept labels and their open sets, hashed by those sets, newest first. It grows by
// pages, and so never copies much.
type store struct {
	pages []page
	count int32
	words int
	heads []int32
}

type page struct {
	labels []kept
	sets   bitset.Set
}

// A kept label has had its children.
type kept struct {
	link
	worth worth
	key   uint32
	older int32 // the next with its hash, or -1
}

const pageSize = 1024

// reset empties the store, for sets of so many words. Its pages serve again.
func (s *store) reset(words int) {
	if s.count, s.words = 0, words; s.pages == nil {
		s.pages = []page{{}} // the first grows with its labels
	}
	s.rehash(max(len(s.heads), 64))
}

func (s *store) rehash(heads int) {
	s.heads = slices.Grow(s.heads[:0], heads)[:heads]
	for i := range s.heads {
		s.heads[i] = -1
	}
	for index := range s.count {
		s.chain(index)
	}
}

// bytes counts the heads at their peak, as they grow.
func (s *store) bytes() int64 { return int64(s.count) * int64(int(unsafe.Sizeof(kept{}))+8*s.words+20) }

func (s *store) at(index int32) *kept {
	return &s.pages[uint32(index)/pageSize].labels[uint32(index)%pageSize]
}

func (s *store) open(index int32) bitset.Set {
	return s.pages[uint32(index)/pageSize].sets[int(uint32(index)%pageSize)*s.words:][:s.words]
}

// first returns where the chain of a key begins.
func (s *store) first(key uint32) *int32 { return &s.heads[int(key)&(len(s.heads)-1)] }

func (s *store) add(l kept, open bitset.Set) int32 {
	if int(s.count) == len(s.heads) {
		s.rehash(4 * len(s.heads))
	}
	if int(s.count) == len(s.pages)*pageSize {
		s.pages = append(s.pages, page{make([]kept, 0, pageSize), make(bitset.Set, 0, pageSize*s.words)})
	}
	p, at := &s.pages[s.count/pageSize], int(s.count%pageSize)
	p.labels, p.sets = append(p.labels[:at], l), append(p.sets[:at*s.words], open...)
	s.chain(s.count)
	s.count++
	return s.count - 1
}

func (s *store) chain(index int32) {
	l := s.at(index)
	head := s.first(l.key)
	l.older, *head = *head, index
}
