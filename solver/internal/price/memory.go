package price

import (
	"math/bits"
	"slices"
)

// memory holds the neighbours of each job, which grow as paths are seen to return to it. A path remembers a job by one
// of 64 bits, so no job has the bit of one of its neighbours, or two neighbours with one bit.
type memory struct {
	neighbours [][]int
	bits       []uint64
	knownTo    [][]int // the jobs that have each as a neighbour
}

func newMemory(jobs int) *memory {
	m := &memory{neighbours: make([][]int, jobs), bits: make([]uint64, jobs), knownTo: make([][]int, jobs)}
	for job := range m.bits {
		m.bits[job] = 1 << (job % 64)
	}
	return m
}

// snapshot returns the neighbours and the bits as they are now.
func (m *memory) snapshot() *memory {
	return &memory{neighbours: slices.Clone(m.neighbours), bits: slices.Clone(m.bits)}
}

// mask returns the bits of a job and its neighbours, but for one.
func (m *memory) mask(at, but int) (mask uint64) {
	for _, job := range m.neighbours[at] {
		if job != but {
			mask |= m.bits[job]
		}
	}
	if at != but {
		mask |= m.bits[at]
	}
	return mask
}

// remember makes one job a neighbour of another, and reports whether it is one then. It may give that job another bit.
func (m *memory) remember(at, job int) bool {
	if at == job || slices.Contains(m.neighbours[at], job) {
		return true
	}
	taken := m.mask(at, job)
	if taken&m.bits[job] != 0 {
		for _, other := range append(slices.Clip(m.knownTo[job]), job) {
			taken |= m.mask(other, job)
		}
		if ^taken == 0 {
			return false
		}
		m.bits[job] = 1 << bits.TrailingZeros64(^taken)
	}
	m.neighbours[at], m.knownTo[job] = append(m.neighbours[at], job), append(m.knownTo[job], at)
	return true
}
