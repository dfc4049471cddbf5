package sweep

import (
	"math/bits"
	"unsafe"
)

// A pool lends buckets their room, in powers of two, and takes it back for later ones.
type pool struct {
	idle  [32][][]label // by the length in bits of their capacity
	bytes int64         // lent or idle
}

// grow moves some labels that fill their room into twice as much.
func (p *pool) grow(labels []label) []label {
	const leastRoom = 8
	size := max(2*cap(labels), leastRoom)
	var room []label
	if idle := &p.idle[bits.Len(uint(size))]; len(*idle) > 0 {
		room, *idle = (*idle)[len(*idle)-1], (*idle)[:len(*idle)-1]
	} else {
		room, p.bytes = make([]label, 0, size), p.bytes+int64(size)*int64(unsafe.Sizeof(label{}))
	}
	room = append(room, labels...)
	p.release(labels)
	return room
}

func (p *pool) release(labels []label) {
	if class := bits.Len(uint(cap(labels))); class > 0 {
		p.idle[class] = append(p.idle[class], labels[:0])
	}
}
