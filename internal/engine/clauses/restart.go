package clauses

// restart takes back all decisions, and takes up what the shared state knows. It reports false on a conflict.
func (s *Search) restart() bool {
	s.backjump(0)
	s.restarts++
	if s.restartAt = s.conflicts + tuning.restartAfter*luby(s.restarts); s.conflicts > s.purgedAt+tuning.purgeAfter {
		s.store.purge()
		s.purgedAt = s.conflicts
	}
	if narrowed := s.shared.AfterFixing(); narrowed != s.narrowed {
		if s.narrowed = narrowed; !s.narrow() {
			return false
		} else if s.master != nil {
			s.master.narrow(s.in)
		}
	}
	return true
}

// left returns the first and the last start that the shared state has left in a slot.
func (s *Search) left(i int) (first, last int64) {
	if s.in.Ties != nil {
		return s.narrowed.Slots[i].Release, s.narrowed.Slots[i].Latest()
	}
	slot := &s.in.Slots[i]
	first, some := s.narrowed.EarliestStart(slot.Task, slot.Release)
	if last, _ = s.narrowed.LatestStart(slot.Task, slot.Latest()); !some {
		first = slot.Latest() + 1
	}
	return first, last
}

// narrow cuts each slot down to the first and the last start that the shared state has left in it, and runs the required tasks.
func (s *Search) narrow() bool {
	for i := range s.in.Slots {
		if first, last := s.left(i); !s.infer(fact{start(i), first}, 0) || !s.infer(s.by(i, last), 0) {
			return false
		}
	}
	for i, task := range s.in.Tasks {
		if task.Required && !s.refute(s.rows.columns[s.slots+i]) {
			return false
		}
	}
	return true
}

// luby returns a term of 1, 1, 2, 1, 1, 2, 4, ...
func luby(i int) int {
	for size := 1; ; size = 2*size + 1 {
		if size == i {
			return (size + 1) / 2
		} else if size > i {
			return luby(i - size/2)
		}
	}
}
