package layers

import (
	"sync/atomic"

	"prizecut/internal/util/bitset"
)

// A label is what a partial schedule has earned, and may earn.
type label struct {
	bound       float64
	credit      float64 // its prize, and the prices of its open entries
	prize, most int64   // without and with the prizes of those
	key         uint32
}

// A head is how far a label has come on one track.
type head struct {
	stop          // the last; its entry is -1 if there is none
	quiet int64   // no setup of an earlier stop reaches past this time
	rest  float64 // bounds what can follow on the track, less its prices
}

// A view is one label with all its parts.
type view struct {
	*label
	heads []head
	sets  bitset.Set
	words int
}

// open returns the entries that have not run and still can, and on those that can on a track.
func (v view) open() bitset.Set    { return v.sets[:v.words] }
func (v view) on(t int) bitset.Set { return v.sets[(t+1)*v.words:][:v.words] }

func (v view) copy(from view) {
	*v.label = *from.label
	copy(v.heads, from.heads)
	copy(v.sets, from.sets)
}

// blockSize is how many labels take and give back their room together.
const blockSize = 256

type block struct {
	labels [blockSize]label
	heads  []head
	sets   bitset.Set
}

// A pool keeps the blocks that no pile needs.
type pool struct {
	words, tracks int
	idle          []*block
	bytes         *atomic.Int64 // of the blocks of all pools
}

func (p *pool) take() (b *block) {
	if last := len(p.idle) - 1; last >= 0 {
		b, p.idle = p.idle[last], p.idle[:last]
		return b
	}
	p.bytes.Add(blockSize * int64(16+(32+8*p.words)*(1+p.tracks)))
	return &block{heads: make([]head, blockSize*p.tracks), sets: make(bitset.Set, blockSize*p.words*(1+p.tracks))}
}

// A pile holds labels that have the same number of open entries.
type pile struct {
	*pool
	blocks []*block
	count  int
	cutAt  float64 // a label with no higher bound would not survive the width
	stale  bool    // some labels are priced by an earlier completion bound
}

func (l *pile) at(i int) view {
	b, k, size := l.blocks[uint(i)/blockSize], int(uint(i)%blockSize), l.words*(1+l.tracks)
	return view{&b.labels[k], b.heads[k*l.tracks:][:l.tracks], b.sets[k*size:][:size], l.words}
}

func (l *pile) add(v view) {
	if l.count%blockSize == 0 {
		l.blocks = append(l.blocks, l.take())
	}
	l.at(l.count).copy(v)
	l.count++
}

// filter keeps the labels for which wanted holds, in their order.
func (l *pile) filter(wanted func(i int) bool) {
	kept := 0
	for i := range l.count {
		if wanted(i) {
			if kept < i {
				l.at(kept).copy(l.at(i))
			}
			kept++
		}
	}
	l.truncate(kept)
}

func (l *pile) truncate(count int) {
	needed := (count + blockSize - 1) / blockSize
	l.count, l.blocks, l.idle = count, l.blocks[:needed], append(l.idle, l.blocks[needed:]...)
}

// absorb takes all labels of another pile.
func (l *pile) absorb(other *pile) {
	if l.count == 0 {
		l.blocks, l.count = other.blocks, other.count
	} else {
		for i := range other.count {
			l.add(other.at(i))
		}
		l.idle = append(l.idle, other.blocks...)
	}
	other.blocks, other.count = nil, 0
}

// hash is the same for labels that are compared. On several tracks very many have the same open entries, so there
// it goes by the last entries too.
func (v view) hash() uint32 {
	hash := v.open().Hash()
	for t := 0; t < len(v.heads) && len(v.heads) > 1; t++ {
		hash = (hash + uint64(v.heads[t].entry)) * 0x9e3779b97f4a7c15 >> 32
	}
	return uint32(hash)
}
