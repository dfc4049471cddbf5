package paths

import "slices"

// cycles calls visit with the tasks from each stop of a path up to the next stop of the same task.
func (f *Finder) cycles(p Path, visit func(task int, between []int)) {
	var tasks []int
	for _, stop := range p.Stops {
		task := f.in.Slots[stop.Slot].Task
		for k := len(tasks) - 1; k >= max(len(tasks)-4*maxWatched, 0); k-- {
			if tasks[k] == task {
				visit(task, tasks[k+1:])
				break
			}
		}
		tasks = append(tasks, task)
	}
}

// Learn forbids the cycles of a path where all their tasks can watch one more, and the setups that it
// evades. It reports whether it did.
func (f *Finder) Learn(p Path) bool {
	return f.learn(p, maxWatched, func(int, ...int) bool { return true })
}

// Notice learns only what paths have done several times. Most cycles belong to prices that soon pass, and
// would fill the memories for good. But those of two tasks pay at any prices, so on one machine with a matrix they
// are learned at once, while the memory has room to spare.
func (f *Finder) Notice(p Path) { f.notice(p, maxWatched) }

// Heed is Notice for a path of a mix at good prices. It may go on where earlier cycles have filled the memories.
func (f *Finder) Heed(p Path) { f.notice(p, maxHeeded) }

func (f *Finder) notice(p Path, room int) {
	const times, maxCounts = 6, 1 << 18
	if f.noticed == nil || len(f.noticed) > maxCounts {
		f.noticed = map[uint64]int{}
	}
	s, eager := f.stretches[p.Stretch], f.in.Plain() && f.in.HasMatrix()
	crowded := func(task int) bool { return len(s.groups[s.groupOf[task]].watched) >= maxWatched/2 }
	f.learn(p, room, func(task int, others ...int) bool {
		if cycle := task >= 0; eager && cycle && len(others) == 1 && !crowded(others[0]) {
			return true
		}
		key := uint64(task) * 0x9e3779b97f4a7c15
		for _, other := range others { // in any order
			mixed := uint64(other+1) * 0xbf58476d1ce4e5b9
			key += (mixed ^ mixed>>29) * 0x94d049bb133111eb
		}
		f.noticed[key]++
		return f.noticed[key] >= times
	})
}

func (f *Finder) learn(p Path, room int, due func(task int, others ...int) bool) (learned bool) {
	s := f.stretches[p.Stretch]
	if s.frozen {
		return false
	}
	f.cycles(p, func(task int, between []int) {
		full := func(other int) bool {
			return len(s.groups[s.groupOf[other]].watched) >= room && !s.watches(other, task)
		}
		if slices.ContainsFunc(between, full) || !due(task, between...) {
			return
		}
		learned = s.separate(task) || learned
		for _, other := range between {
			if s.separate(other); !s.watches(other, task) {
				s.watch(other, task)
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
func (f *Finder) Forbids(p Path) (forbidden bool) {
	s := f.stretches[p.Stretch]
	f.cycles(p, func(task int, between []int) {
		forbidden = forbidden || s.groupOf[task] > 0 && !slices.ContainsFunc(between, func(other int) bool { return !s.watches(other, task) })
	})
	f.evasions(p, func(found pair) { forbidden = forbidden || slices.Contains(s.pairs, found) })
	return forbidden
}
