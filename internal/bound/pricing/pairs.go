package pricing

import "slices"

// Setups bind every two tasks, but an arc only neighbours. So a path may slip a short task between
// two others, and evade their setup. Where one does, the suffixes in which the short task is directly
// followed by the third get a group of their own, whose arcs keep that setup too.

// A pair is a task and the one that starts as soon after it as their setup allows.
type pair struct{ task, then int }

// gap is the least time from the start of one task to that of a later one, on a plain instance.
func (f *Pricer) gap(from, to int) int64 { return f.in.Tasks[from].Duration + f.in.Setup(from, to) }

// evasions calls visit with each pair of a path whose second task starts too soon after the task ahead of both.
func (f *Pricer) evasions(p Path, visit func(pair)) {
	if !f.in.Plain() || !f.in.HasMatrix() {
		return
	}
	for k := 2; k < len(p.Stops); k++ {
		a, b, c := p.Stops[k-2], p.Stops[k-1], p.Stops[k]
		ahead, found := f.in.Slots[a.Slot].Task, pair{f.in.Slots[b.Slot].Task, f.in.Slots[c.Slot].Task}
		if ahead != found.then && c.Start-b.Start == f.gap(found.task, found.then) && c.Start-a.Start < f.gap(ahead, found.then) {
			visit(found)
		}
	}
}

// groupPairs gives each pair that has been learned its group.
func (s *block) groupPairs() {
	for _, p := range s.pairs[s.paired:] {
		own := &s.groups[s.groupOf[p.task]]
		index, neighbours := int32(len(s.groups)), slices.Clone(own.neighbours)
		for b, task := range neighbours {
			s.memberships[task] = append(s.memberships[task], member{index, 1 << b})
		}
		own.pairs = append(own.pairs, index)
		s.groups, s.graphs = append(s.groups, group{task: p.task, then: p.then, neighbours: neighbours}), [2]*graph{}
	}
	s.paired = len(s.pairs)
}
