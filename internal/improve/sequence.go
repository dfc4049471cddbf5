package improve

import (
	"math"
	"slices"

	"prizecut/internal/core"
)

// A visit is a task of a sequence, with the range in which it can start.
type visit struct {
	task             int
	earliest, latest int64
	duration         int64
}

// A sequence is a feasible order of tasks.
type sequence struct {
	in     *core.Instance
	reach  int64 // the longest setup
	visits []visit
	holds  []bool // for each task
	work   int64
}

func newSequence(in *core.Instance) *sequence {
	s := &sequence{in: in, holds: make([]bool, len(in.Tasks))}
	for i := range in.Tasks {
		s.reach = max(s.reach, in.Tasks[i].Reach)
	}
	return s
}

// load replaces the sequence by the order of a schedule.
func (s *sequence) load(schedule core.Schedule) {
	s.visits = s.visits[:0]
	clear(s.holds)
	for _, p := range schedule {
		s.visits, s.holds[p.Task] = append(s.visits, visit{task: p.Task, duration: s.in.Tasks[p.Task].Duration}), true
	}
	s.retime(0, len(s.visits))
}

func (s *sequence) copyFrom(other *sequence) {
	s.visits = append(s.visits[:0], other.visits...)
	copy(s.holds, other.holds)
	s.work += int64(len(s.visits))
}

func (s *sequence) schedule() core.Schedule {
	schedule := make(core.Schedule, len(s.visits))
	for k, v := range s.visits {
		schedule[k] = core.Placement{Task: v.task, Start: v.earliest}
	}
	return schedule
}

// ready returns when the visits before a position let a task start.
func (s *sequence) ready(task, position int) int64 {
	var ready int64
	for k := position - 1; k >= 0; k-- {
		v := &s.visits[k]
		end := v.earliest + v.duration
		if end+s.reach <= ready {
			break
		}
		ready = max(ready, end+s.in.Setup(v.task, task))
		s.work += 2
	}
	return ready
}

// due returns when the visits from a position on need a task to end.
func (s *sequence) due(task, position int) int64 {
	due := int64(math.MaxInt64 / 2)
	for k := position; k < len(s.visits); k++ {
		v := &s.visits[k]
		if v.latest-s.reach >= due {
			break
		}
		due = min(due, v.latest-s.in.Setup(task, v.task))
		s.work += 2
	}
	return due
}

// retime recomputes the visits from first up to end, and as many beyond as they affect.
func (s *sequence) retime(first, end int) {
	changedUntil := int64(math.MinInt64)
	for k := first; k < len(s.visits); k++ {
		v := &s.visits[k]
		if k > end && v.earliest > changedUntil {
			break
		}
		start, _ := s.in.EarliestStart(v.task, s.ready(v.task, k))
		if k <= end || start != v.earliest {
			changedUntil = max(changedUntil, max(start, v.earliest)+v.duration+s.reach)
		}
		v.earliest = start
		s.work += 10
	}
	changedFrom := int64(math.MaxInt64)
	for k := end - 1; k >= 0; k-- {
		v := &s.visits[k]
		if k < first-1 && v.latest+v.duration < changedFrom {
			break
		}
		start, _ := s.in.LatestStart(v.task, s.due(v.task, k+1)-v.duration)
		if k >= first-1 || start != v.latest {
			changedFrom = min(changedFrom, min(start, v.latest)-s.reach)
		}
		v.latest = start
		s.work += 10
	}
}

// place returns the position at which a task fits and takes least room from the others, or -1.
// It passes over the positions for which skip holds.
func (s *sequence) place(task int, skip func() bool) int {
	best, least := -1, int64(math.MaxInt64)
	duration, position := s.in.Tasks[task].Duration, 0
	for _, slot := range s.in.SlotsOf(task) {
		ahead, _ := slices.BinarySearchFunc(s.visits[position:], slot.Release+duration, func(v visit, t int64) int {
			return int(min(max(v.latest-t, -1), 1))
		})
		for position += ahead; position <= len(s.visits); position++ {
			s.work += 3
			free := int64(0)
			if position > 0 {
				free = s.visits[position-1].earliest + s.visits[position-1].duration
			}
			if free+duration > slot.Deadline {
				break
			}
			if position < len(s.visits) && free+duration > s.visits[position].latest {
				continue
			}
			if cost, fits := s.cost(task, position, free); fits && cost < least && !skip() {
				best, least = position, cost
			}
		}
		if position > len(s.visits) {
			break
		}
	}
	return best
}

// cost returns by how much a task at a position delays the next visit, and whether it fits there.
func (s *sequence) cost(task, position int, free int64) (int64, bool) {
	duration := s.in.Tasks[task].Duration
	if position > 0 && position < len(s.visits) { // the neighbours alone rule out most positions
		next := &s.visits[position]
		if free+s.in.Setup(s.visits[position-1].task, task)+duration+s.in.Setup(task, next.task) > next.latest {
			return 0, false
		}
	}
	start, ok := s.in.EarliestStart(task, s.ready(task, position))
	if s.work += 10; !ok || start+duration > s.due(task, position) {
		return 0, false
	}
	if position == len(s.visits) {
		return start + duration - free, true
	}
	next := &s.visits[position]
	return max(start+duration+s.in.Setup(task, next.task)-next.earliest, 0), true
}

func (s *sequence) insert(task, position int) {
	s.visits = slices.Insert(s.visits, position, visit{task: task, duration: s.in.Tasks[task].Duration})
	s.visits[position].earliest, _ = s.in.EarliestStart(task, s.ready(task, position))
	s.visits[position].latest, _ = s.in.LatestStart(task, s.due(task, position+1)-s.in.Tasks[task].Duration)
	s.holds[task] = true
	s.retime(position, position+1)
}

// remove takes out the visits for which unwanted holds.
func (s *sequence) remove(unwanted func(position int) bool) {
	kept := s.visits[:0]
	for k, v := range s.visits {
		if s.holds[v.task] = !unwanted(k); s.holds[v.task] {
			kept = append(kept, v)
		}
	}
	s.visits = kept
	s.retime(0, len(kept))
}

// Earliest returns a schedule with the same order, and each task as early as it can be.
func Earliest(in *core.Instance, schedule core.Schedule) core.Schedule {
	s := newSequence(in)
	s.load(schedule)
	return s.schedule()
}
