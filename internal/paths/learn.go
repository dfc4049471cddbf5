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

// Learn forbids the cycles of a path where all their tasks can watch one more, and reports whether
// it did.
func (f *Finder) Learn(p Path) (learned bool) {
	s := f.stretches[p.Stretch]
	f.cycles(p, func(task int, between []int) {
		full := func(other int) bool {
			return len(s.groups[s.groupOf[other]].watched) == maxWatched && !s.watches(other, task)
		}
		if s.frozen || slices.ContainsFunc(between, full) {
			return
		}
		learned = s.separate(task) || learned
		for _, other := range between {
			if s.separate(other); !s.watches(other, task) {
				g := &s.groups[s.groupOf[other]]
				s.watchers[task] = append(s.watchers[task], watcher{s.groupOf[other], 1 << len(g.watched)})
				g.watched, learned = append(g.watched, task), true
			}
		}
	})
	return learned
}

// Forbids reports whether a path has a cycle that has been learned.
func (f *Finder) Forbids(p Path) (forbidden bool) {
	s := f.stretches[p.Stretch]
	f.cycles(p, func(task int, between []int) {
		forbidden = forbidden || s.groupOf[task] > 0 && !slices.ContainsFunc(between, func(other int) bool { return !s.watches(other, task) })
	})
	return forbidden
}
