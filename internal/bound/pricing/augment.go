package pricing

import "slices"

// cycles calls visit with the tasks from each stop of a path up to the next stop of the same task.
func (f *Pricer) cycles(p Path, visit func(task int, between []int)) {
	var tasks []int
	for _, stop := range p.Stops {
		task := f.in.Slots[stop.Slot].Task
		for k := len(tasks) - 1; k >= max(len(tasks)-4*tuning.maxNeighbours, 0); k-- {
			if tasks[k] == task {
				visit(task, tasks[k+1:])
				break
			}
		}
		tasks = append(tasks, task)
	}
}

// Augment forbids the cycles of a path, where the neighbourhoods of all their tasks have room for one more, and the setups
// that it evades. It reports whether it did.
func (f *Pricer) Augment(p Path) bool {
	return f.augment(p, tuning.maxNeighbours, func(int, ...int) bool { return true })
}

// AugmentIfFrequent forbids only what paths have done several times. Most cycles belong to prices that soon pass, and would
// fill the neighbourhoods for good. But cycles of two tasks pay at any prices, so on one machine with a matrix they
// are forbidden at once, while there is room to spare.
func (f *Pricer) AugmentIfFrequent(p Path) { f.augmentFrequent(p, tuning.maxNeighbours) }

// AugmentIfSettled is AugmentIfFrequent for a path of the fractional solution at good prices. It may make a neighbourhood larger than others can.
func (f *Pricer) AugmentIfSettled(p Path) { f.augmentFrequent(p, tuning.maxSettledNeighbours) }

func (f *Pricer) augmentFrequent(p Path, room int) {
	if f.seen == nil || len(f.seen) > tuning.maxCounts {
		f.seen = map[uint64]int{}
	}
	s, eager := f.blocks[p.Block], f.in.Plain() && f.in.HasMatrix()
	crowded := func(task int) bool { return len(s.groups[s.groupOf[task]].neighbours) >= tuning.maxNeighbours/2 }
	f.augment(p, room, func(task int, others ...int) bool {
		if cycle := task >= 0; eager && cycle && len(others) == 1 && !crowded(others[0]) {
			return true
		}
		key := uint64(task) * 0x9e3779b97f4a7c15
		for _, other := range others { // in any order
			mixed := uint64(other+1) * 0xbf58476d1ce4e5b9
			key += (mixed ^ mixed>>29) * 0x94d049bb133111eb
		}
		f.seen[key]++
		return f.seen[key] >= tuning.frequent
	})
}

func (f *Pricer) augment(p Path, room int, due func(task int, others ...int) bool) (learned bool) {
	s := f.blocks[p.Block]
	if s.frozen {
		return false
	}
	f.cycles(p, func(task int, between []int) {
		full := func(other int) bool {
			return len(s.groups[s.groupOf[other]].neighbours) >= room && !s.hasNeighbour(other, task)
		}
		if slices.ContainsFunc(between, full) || !due(task, between...) {
			return
		}
		learned = s.separate(task) || learned
		for _, other := range between {
			if s.separate(other); !s.hasNeighbour(other, task) {
				s.addNeighbour(other, task)
				learned = true
			}
		}
	})
	f.evasions(p, func(found pair) {
		if !slices.Contains(s.pairs, found) && due(^found.task, found.then) {
			s.pairs, learned = append(s.pairs, found), true
		}
	})
	return learned
}

// Forbids reports whether a path has a cycle or an evasion that has been learned.
func (f *Pricer) Forbids(p Path) (forbidden bool) {
	s := f.blocks[p.Block]
	f.cycles(p, func(task int, between []int) {
		forbidden = forbidden || s.groupOf[task] > 0 && !slices.ContainsFunc(between, func(other int) bool { return !s.hasNeighbour(other, task) })
	})
	f.evasions(p, func(found pair) { forbidden = forbidden || slices.Contains(s.pairs, found) })
	return forbidden
}
