package timed

import (
	"math/bits"
	"slices"
)

// A memory is a set of the tasks that have a bit on a lane.
type memory struct{ low, high uint64 }

func (m memory) and(other memory) memory { return memory{m.low & other.low, m.high & other.high} }
func (m memory) or(other memory) memory  { return memory{m.low | other.low, m.high | other.high} }
func (m memory) empty() bool             { return m.low|m.high == 0 }

func (m memory) within(other memory) bool { return m.low&^other.low|m.high&^other.high == 0 }

// An entry is the value of a path from some start on, and the tasks of it that its first node remembers.
type entry struct {
	value float64
	memory
	label int32
}

// insert adds an entry to a list by falling value, unless one there is as good and remembers no more. A list that grows
// too long has its last two merged into one that is as good as both.
func insert(list []entry, e entry) (_ []entry, changed bool) {
	k := 0
	for ; k < len(list) && list[k].value >= e.value; k++ {
		if list[k].within(e.memory) {
			return list, false
		}
	}
	list = append(list, e)
	kept := k
	for carried, j := e, k; j < len(list); j++ {
		next := list[j]
		if j == k || !e.within(carried.memory) {
			list[kept], kept = carried, kept+1
		}
		carried = next
	}
	if kept > tuning.maxEntries {
		kept--
		list[kept-1].memory = list[kept-1].and(list[kept].memory)
	}
	return list[:kept], true
}

// augment makes the nodes between two stops of one task remember it.
func (l *lane) augment(path []*node) {
	for k, n := range path {
		again := slices.IndexFunc(path[k+1:min(k+2+tuning.maxCycle, len(path))], func(other *node) bool { return other.task == n.task })
		if again < 0 {
			continue
		}
		bit, known := l.bits[n.task]
		if count := len(l.bits); !known && count < 128 {
			bit = memory{1 << count, 0}
			if count >= 64 {
				bit = memory{0, 1 << (count - 64)}
			}
			l.bits[n.task] = bit
			for j := range l.nodes {
				if l.nodes[j].task == n.task {
					l.nodes[j].own = bit
				}
			}
		}
		for _, between := range path[k+1 : k+1+again] {
			if bits.OnesCount64(between.near.low)+bits.OnesCount64(between.near.high) < tuning.maxNear {
				between.near = between.near.or(bit)
			}
		}
	}
}
