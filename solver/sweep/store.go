package sweep

import (
	"slices"

	"prizecut/internal/bitset"
)

// A store holds the kept labels and their open sets, hashed by those sets, newest first.
type store struct {
	labels []link
	sets   bitset.Set
	words  int
	heads  []int32
	older  []int32 // for each label, the next with its hash, or -1
}

func (s *store) reset(words int) {
	*s = store{words: words, heads: slices.Repeat([]int32{-1}, 256)}
}

func (s *store) bytes() int64 { return int64(len(s.labels)) * int64(36+8*s.words) }

func (s *store) open(index int32) bitset.Set { return s.sets[int(index)*s.words:][:s.words] }

func (s *store) first(key uint64) int32 { return s.heads[int(key)&(len(s.heads)-1)] }

func (s *store) add(l link, open bitset.Set, key uint64) int32 {
	if len(s.labels) == len(s.heads) {
		s.heads = slices.Repeat([]int32{-1}, 4*len(s.heads))
		for index := range int32(len(s.labels)) {
			s.chain(index, s.open(index).Hash())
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
