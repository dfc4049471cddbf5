package pricing

import (
	"cmp"
	"math"
	"slices"
)

// A block is slots of one lane that no other slot of that lane can delay. Each is a pricing problem of its own.
type block struct {
	slots    []int
	from     int64 // no slot of its lane that is released sooner can delay one that is not
	machines int
	loose    bool  // it is one slot, as if that took no machine's time
	cell     int64 // no slot's load is less, so suffixes that start in one cell cannot hold each other

	groups      []group       // the first is shared by the tasks that have none of their own
	groupOf     map[int]int32 // by task
	memberships map[int][]member
	pairs       []pair    // that have been learned
	paired      int       // how many of them have their groups
	graphs      [2]*graph // forward and mirrored; nil until needed
	frozen      bool      // it has been too large, and learns no more
	coarse      bool      // even so: suffixes that start close together count as one
}

// A group is the tasks whose suffixes are compared with each other.
type group struct {
	task       int     // or -1
	then       int     // the second task of its pair, or -1
	neighbours []int   // the tasks that a suffix's memory stands for, bit by bit
	pairs      []int32 // the groups of the pairs that its task begins
}

// A memory is the ng-memory of a suffix: a bit for each neighbour of its first task that must not be put ahead of it.
type memory uint16

// A member says which bit stands for some task in the memories of one group.
type member struct {
	group int32
	bit   memory
}

// split cuts each lane into blocks. A slot that is far shorter than the others' leeway would make
// very many cells, and gets a block to itself, as if it took no machine's time.
func (f *Pricer) split() {
	in := f.in
	order := make([]int, len(in.Slots))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(in.Slots[a].Lane-in.Slots[b].Lane, cmp.Compare(in.Slots[a].Release, in.Slots[b].Release))
	})
	for len(order) > 0 {
		lane, size, busyUntil, leeway := in.Slots[order[0]].Lane, 0, in.Slots[order[0]].Release+1, 0.0
		for ; size < len(order) && in.Slots[order[size]].Lane == lane && in.Slots[order[size]].Release < busyUntil; size++ {
			slot := in.Slots[order[size]]
			busyUntil, leeway = max(busyUntil, slot.Deadline+f.reach(slot.Task)), leeway+float64(slot.Latest()-slot.Release)
		}
		s := &block{from: in.Slots[order[0]].Release, machines: in.Lanes[lane].Count, cell: math.MaxInt64}
		for _, slot := range order[:size] {
			if float64(f.loads[slot]) > leeway/float64(size*tuning.cellsPerSlot) {
				s.slots, s.cell = append(s.slots, slot), min(s.cell, f.loads[slot])
			} else {
				f.add(&block{slots: []int{slot}, machines: 1, loose: true, cell: in.Span + 1})
			}
		}
		if order = order[size:]; len(s.slots) > 0 {
			f.add(s)
		}
	}
}

// reach is that of the matrix, as resources have prices.
func (f *Pricer) reach(task int) int64 {
	if f.in.HasMatrix() {
		return f.in.Tasks[task].Reach
	}
	return 0
}

func (f *Pricer) add(s *block) {
	s.merge()
	f.blocks = append(f.blocks, s)
	for k := 0; k < len(s.slots) && (f.in.HasMatrix() || len(s.slots) == 1); k++ {
		s.separate(f.in.Slots[s.slots[k]].Task)
	}
}

// merge puts all tasks into the shared group.
func (s *block) merge() {
	s.groups, s.groupOf, s.memberships, s.graphs = []group{{task: -1, then: -1}}, map[int]int32{}, map[int][]member{}, [2]*graph{}
	s.pairs, s.paired = nil, 0
}

// separate gives a task a group of its own, and reports whether it had none.
func (s *block) separate(task int) bool {
	if s.groupOf[task] > 0 {
		return false
	}
	s.groupOf[task], s.groups, s.graphs = int32(len(s.groups)), append(s.groups, group{task: task, then: -1}), [2]*graph{}
	return true
}

// addNeighbour adds another task to the neighbourhood of each group of a task.
func (s *block) addNeighbour(task, other int) {
	own := s.groupOf[task]
	for _, index := range append([]int32{own}, s.groups[own].pairs...) {
		g := &s.groups[index]
		s.memberships[other] = append(s.memberships[other], member{index, 1 << len(g.neighbours)})
		g.neighbours = append(g.neighbours, other)
	}
}

func (s *block) hasNeighbour(task, other int) bool {
	return slices.Contains(s.groups[s.groupOf[task]].neighbours, other)
}
