package core

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"prizecut/problem"
)

// groupMachines makes one lane of machines that nothing tells apart, and returns the lanes for each id.
func (in *Instance) groupMachines(source *problem.Instance) map[string][]int {
	if len(source.Machines) == 0 {
		in.Lanes, in.Machines = []Lane{{Count: 1}}, []Machine{{}}
		return map[string][]int{"": {0}}
	}
	marks := machineMarks(source, in.Ties != nil || needsFlex(source))
	alike := map[string][]int{}
	for m, id := range source.Machines {
		alike[string(marks[id])] = append(alike[string(marks[id])], m)
	}
	lanesOf := map[string][]int{}
	for m, id := range source.Machines {
		if group, lane := alike[string(marks[id])], len(in.Lanes); group[0] == m {
			in.Lanes = append(in.Lanes, Lane{First: len(in.Machines), Count: len(group)})
			lanesOf[id], lanesOf[""] = []int{lane}, append(lanesOf[""], lane)
			for _, member := range group {
				in.Machines = append(in.Machines, Machine{Source: member, Lane: lane})
			}
		}
	}
	return lanesOf
}

// machineMarks returns for each id all that is particular to its machine. Under ties a lane is only a capacity, so
// machines stay apart where that would not say all: under a matrix, or with tasks that take no time.
func machineMarks(source *problem.Instance, tied bool) map[string][]byte {
	marks := map[string][]byte{}
	mark := func(id string, values ...int64) {
		for _, value := range values {
			marks[id] = binary.AppendVarint(marks[id], value)
		}
	}
	apart := hasSetups(source) || needsFlex(source) || slices.ContainsFunc(source.Limits, func(l problem.Limit) bool { return l.PerMachine })
	for i := range source.Tasks {
		t := &source.Tasks[i]
		for k, w := range t.Windows {
			own := -1
			if terms := t.Mode(k).Terms; terms != nil && (terms.Resources != nil || terms.Uses != nil) {
				own = k
			}
			if terms := t.Mode(k).Terms; terms != nil && (terms.LatestStart != nil || terms.Replanned != nil && terms.Replanned.Bonus > 0) {
				own = k
			}
			for _, id := range t.MachinesIn(k) {
				mark(id, int64(i), w.Release, w.Deadline, t.DurationIn(k), t.PrizeIn(k), int64(own))
			}
			apart = apart || t.DurationIn(k) == 0
		}
	}
	for m, id := range source.Machines {
		for _, w := range source.ClosedOn(m) {
			mark(id, -1, w.Release, w.Deadline)
		}
		if terms, own := source.MachineTerms[id]; own {
			release, binds := terms.Begins()
			marks[id] = fmt.Appendf(marks[id], "%q %q %d %t %d", terms.From, terms.To, release, binds, *cmp.Or(terms.Deadline, new(problem.NoDeadline)))
		}
		if tied && apart {
			mark(id, -2, int64(m))
		}
	}
	for k, l := range source.Limits {
		mark(l.Machine, -3, int64(k))
	}
	return marks
}

// Twins returns for each lane of an instance with a Flex how many it stands for: all that have the same slots, setups and
// rows as the first of them, and 0 for the others.
func (in *Instance) Twins() []int {
	f, marks := in.Flex(), make([][]byte, len(in.Lanes))
	counts := slices.Repeat([]int{1}, len(in.Lanes))
	if in.rules&(Arrays|Stocks) != 0 || len(in.Lanes) == 1 {
		return counts
	}
	for i, slot := range in.Slots {
		shape := &f.Shapes[i]
		seat := shape.Seats[0]
		// The window gives the rest: the family, the prize, and the holds.
		for _, value := range [...]int64{int64(slot.Task), int64(in.Ties.Windows[i]), slot.Release, slot.Deadline, slot.Duration, shape.Extra, shape.LastStart,
			seat.Paused, seat.Opens, seat.First, seat.Last, seat.From, seat.To, int64(len(in.Ties.Terms[i]))} {
			marks[slot.Lane] = binary.AppendVarint(marks[slot.Lane], value)
		}
		for _, term := range in.Ties.Terms[i] {
			marks[slot.Lane] = binary.AppendVarint(marks[slot.Lane], int64(term.Index))
		}
	}
	type kind struct {
		mark   string
		setups *table
	}
	firsts := map[kind]int{}
	for lane, mark := range marks {
		if first, known := firsts[kind{string(mark), f.tables[lane]}]; known {
			counts[first], counts[lane] = counts[first]+1, 0
		} else {
			firsts[kind{string(mark), f.tables[lane]}] = lane
		}
	}
	return counts
}
