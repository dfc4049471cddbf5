// Package packing solves an instance in which neither order nor time matters: each task may go anywhere
// in any of a few shifts, such as working days. It searches over sets, and never tells like shifts apart.
package packing

import (
	"cmp"
	"iter"
	"slices"

	"prizecut/internal/core"
	"prizecut/internal/portfolio/shared"
)

const (
	maxShifts = 64
)

// A shift is a stretch of time on one machine.
type shift struct {
	machine      int
	from, length int64
}

// A Search goes through the sets of tasks that would beat the best schedule, and tries to pack each.
type Search struct {
	in     *core.Instance
	shared *shared.State
	shifts []shift // the longest first
	tasks  []int   // the required first, and then by falling prize for each unit of time

	taken, left []int
	failed      map[string]bool // by the tasks and the shifts that were left

	work, pauseAt int64
	pause         func(struct{}) bool
	stopped       bool
	resume        func() (struct{}, bool)
	// Close frees the search.
	Close func()
}

// New returns a search, which the caller must close, or nil if the instance has no such shifts. It must have
// no modes, resources or setups.
func New(in *core.Instance, b *shared.State) *Search {
	s := &Search{in: in, shared: b, shifts: shiftsOf(in), failed: map[string]bool{}}
	if s.shifts == nil {
		return nil
	}
	s.tasks = in.TasksWhere(func(t *core.Task) bool { return t.First < t.End })
	slices.SortStableFunc(s.tasks, func(a, b int) int {
		i, j := &in.Tasks[a], &in.Tasks[b]
		if i.Required != j.Required {
			return map[bool]int{true: -1, false: 1}[i.Required]
		}
		return cmp.Or(compareProducts(j.Prize, i.Duration, i.Prize, j.Duration), cmp.Compare(i.Duration, j.Duration))
	})
	s.resume, s.Close = iter.Pull(func(pause func(struct{}) bool) {
		var room int64
		for _, shift := range s.shifts {
			room += shift.length
		}
		if s.pause = pause; s.choose(s.tasks, room, 0) {
			b.Tighten(-1) // no schedule is left but those offered, and those that do not beat the incumbent
		}
	})
	return s
}

// HasShifts reports whether New would return a search.
func HasShifts(in *core.Instance) bool { return shiftsOf(in) != nil }

// shiftsOf returns the shifts, if there are several that lie apart, and each task has all that hold it for its slots.
func shiftsOf(in *core.Instance) (shifts []shift) {
	if len(in.Tasks) > tuning.maxTasks {
		return nil
	}
	var spans []core.Slot
	for _, slot := range in.Slots {
		if slot.Duration == 0 || len(spans) > maxShifts {
			return nil
		}
		if span := (core.Slot{Lane: slot.Lane, Release: slot.Release, Deadline: slot.Deadline}); !slices.Contains(spans, span) {
			spans = append(spans, span)
		}
	}
	for k, span := range spans {
		overlaps := func(other core.Slot) bool {
			return other.Lane == span.Lane && other.Release < span.Deadline && span.Release < other.Deadline
		}
		lacks := func(t core.Task) bool {
			return t.First < t.End && t.Duration <= span.Deadline-span.Release && !slices.ContainsFunc(in.Slots[t.First:t.End], overlaps)
		}
		lane := in.Lanes[span.Lane]
		if slices.ContainsFunc(spans[:k], overlaps) || slices.ContainsFunc(in.Tasks, lacks) || len(shifts)+lane.Count > maxShifts {
			return nil
		}
		for m := range lane.Count {
			shifts = append(shifts, shift{lane.First + m, span.Release, span.Deadline - span.Release})
		}
	}
	if len(shifts) < 2 {
		return nil
	}
	slices.SortStableFunc(shifts, func(a, b shift) int { return cmp.Compare(b.length, a.length) })
	return shifts
}

// Work counts the steps so far, each of about a nanosecond.
func (s *Search) Work() int64 { return s.work }

// Step searches for about a millisecond. At the end it gives its proof, and reports that.
func (s *Search) Step() (done bool) {
	s.pauseAt = s.work + 1_000_000
	_, paused := s.resume()
	return !paused
}

// spend counts work, and reports whether the search goes on.
func (s *Search) spend(work int) bool {
	if s.work += int64(work); s.work >= s.pauseAt && !s.stopped {
		s.stopped = !s.pause(struct{}{})
	}
	return !s.stopped
}

// choose takes or leaves each open task. It reports whether it came to its end.
func (s *Search) choose(open []int, room, prize int64) bool {
	if !s.spend(20+4*len(s.tasks)) || room < 0 || prize+s.ceiling(open, room) <= s.shared.Incumbent() {
		return !s.stopped
	}
	if len(open) == 0 {
		if schedule := s.pack(s.taken); schedule != nil {
			s.shared.Offer(schedule)
		}
		return !s.stopped
	}
	task := &s.in.Tasks[open[0]]
	// A task that is left out could stand in for any that is as long and earns no more.
	if !slices.ContainsFunc(s.left, func(i int) bool { return s.in.Tasks[i].Duration <= task.Duration && s.in.Tasks[i].Prize >= task.Prize }) {
		if s.taken = append(s.taken, open[0]); !s.choose(open[1:], room-task.Duration, prize+task.Prize) {
			return false
		}
		s.taken = s.taken[:len(s.taken)-1]
	}
	if !task.Required {
		s.left = append(s.left, open[0])
		s.choose(open[1:], room, prize)
		s.left = s.left[:len(s.left)-1]
	}
	return !s.stopped
}

// ceiling is Dantzig's bound on what the open tasks can earn in so much time.
func (s *Search) ceiling(open []int, room int64) (prize int64) {
	for _, i := range open {
		task := &s.in.Tasks[i]
		if task.Duration > room {
			return prize + part(task.Prize, room, task.Duration)
		}
		prize, room = prize+task.Prize, room-task.Duration
	}
	return prize
}
