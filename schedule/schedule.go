// Package schedule solves the Benders subproblem: can these slots all run?
//
// It is a part of the solver, whose door is package solver.
package schedule

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"prizecut/internal/core"
)

// A job is a slot with all that the search reads of it in one place.
type job struct {
	task            int
	release, latest int64 // of the start
	duration, reach int64
	padded          int64 // the duration and the shortest setup that can follow it
	earliest        int64 // the earliest start after the jobs placed so far
	placed          bool
}

func (j *job) deadline() int64 { return j.latest + j.duration }

// A BranchAndBound searches depth first over the next task. Once its buffers have grown it
// allocates nothing. It is not safe for concurrent use.
type BranchAndBound struct {
	// MaxWork, unless it is zero, is the work after which one call gives up with ErrTooHard.
	MaxWork int64

	in       *core.Instance
	all      []job
	jobs     []job // the stretch being searched, by deadline
	sequence core.Schedule
	first    int // where that stretch begins in sequence
	failed   memo
	hopeless bool // a subset of the jobs failed with nothing in its way
	work     int64
	began    int64 // the work before this call
	nextPoll int64
	err      error
}

// ErrTooHard says that a subproblem took more work than it was allowed.
var ErrTooHard = errors.New("the subproblem is too hard")

// pollEvery is the work between two looks at the context: some tens of microseconds.
const pollEvery = 1 << 14

// NewBranchAndBound returns a scheduler for the slots of an instance.
func NewBranchAndBound(in *core.Instance) *BranchAndBound { return &BranchAndBound{in: in} }

// Work counts the steps of all calls so far. It follows the time spent, but repeats exactly.
func (s *BranchAndBound) Work() int64 { return s.work }

// Schedule runs the given slots, which belong to different tasks, or reports that they cannot
// all run. The schedule is valid until the next call. A stopped search is an error.
func (s *BranchAndBound) Schedule(ctx context.Context, slots []int) (core.Schedule, bool, error) {
	if s.err = ctx.Err(); s.err != nil {
		return nil, false, s.err
	}
	s.all, s.sequence, s.began = s.all[:0], s.sequence[:0], s.work
	for _, slot := range slots {
		task := s.in.TaskOf(slot)
		s.all = append(s.all, job{task: s.in.Slots[slot].Task, release: s.in.Slots[slot].Release,
			latest: s.in.Latest(slot), duration: task.Duration, reach: task.Reach})
	}
	slices.SortFunc(s.all, func(a, b job) int { return cmp.Compare(a.release, b.release) })
	for rest := s.all; len(rest) > 0; {
		size, busyUntil := 1, rest[0].deadline()+rest[0].reach
		for ; size < len(rest) && rest[size].release < busyUntil; size++ {
			busyUntil = max(busyUntil, rest[size].deadline()+rest[size].reach)
		}
		if !s.solveStretch(ctx, rest[:size]) {
			return nil, false, s.err
		}
		rest = rest[size:]
	}
	return s.sequence, true, nil
}

// solveStretch appends jobs that no other job can delay to the sequence.
func (s *BranchAndBound) solveStretch(ctx context.Context, jobs []job) bool {
	slices.SortFunc(jobs, func(a, b job) int { return cmp.Compare(a.deadline(), b.deadline()) })
	s.jobs, s.first, s.hopeless = jobs, len(s.sequence), false
	if s.earliestDeadlineFirst() {
		return true
	}
	s.sequence = s.sequence[:s.first]
	if !s.pairsFit(ctx) || s.overloaded(ctx) {
		return false
	}
	s.failed.reset()
	return s.search(ctx, len(jobs))
}

func (s *BranchAndBound) earliestDeadlineFirst() bool {
	for i := range s.jobs {
		j := &s.jobs[i]
		start := j.release
		for _, p := range s.sequence[s.first:] {
			start = max(start, p.Start+s.in.Tasks[p.Task].Duration+s.in.Setup(p.Task, j.task))
		}
		if s.work += int64(i); start > j.latest {
			return false
		}
		s.sequence = append(s.sequence, core.Placement{Task: j.task, Start: start})
	}
	return true
}

// pairsFit reports whether every two jobs can run in some order, and sets padded.
func (s *BranchAndBound) pairsFit(ctx context.Context) bool {
	for i := range s.jobs {
		a := &s.jobs[i]
		shortest := a.reach
		for k := range s.jobs {
			if b := &s.jobs[k]; k == i {
				continue
			} else if setup := s.in.Setup(a.task, b.task); a.release+a.duration+setup <= b.latest {
				shortest = min(shortest, setup)
			} else if b.release+b.duration+s.in.Setup(b.task, a.task) > a.latest {
				return false
			}
		}
		a.padded = a.duration + shortest
		if s.stopped(ctx) {
			return false
		}
	}
	return true
}

// overloaded reports whether the jobs between some release and some deadline need more time
// than there is.
func (s *BranchAndBound) overloaded(ctx context.Context) bool {
	for i := range s.jobs {
		from := s.jobs[i].release
		end := from
		for k := range s.jobs {
			if j := &s.jobs[k]; j.release >= from {
				if end += j.duration; end > j.deadline() {
					return true
				}
			}
		}
		if s.stopped(ctx) {
			return true
		}
	}
	return false
}

// stopped counts one pass over the jobs, and now and then looks at the context.
func (s *BranchAndBound) stopped(ctx context.Context) bool {
	if s.work += int64(len(s.jobs)); s.work >= s.nextPoll {
		s.nextPoll, s.err = s.work+pollEvery, ctx.Err()
		if s.err == nil && s.MaxWork > 0 && s.work-s.began > s.MaxWork {
			s.err = ErrTooHard
		}
	}
	return s.err != nil
}

func (s *BranchAndBound) search(ctx context.Context, open int) bool {
	if open == 0 {
		return true
	}
	delayed := s.setEarliest()
	if s.stopped(ctx) {
		return false
	}
	if s.mayFinish() && !s.failed.covers(s.jobs) {
		lead, clearAt := s.leader()
		for i := range s.jobs {
			// Where the leader fits ahead of a job at no cost to anyone, it may as well go first.
			j := &s.jobs[i]
			if j.placed || i != lead && j.earliest >= clearAt || !s.mayGoNext(i) {
				continue
			}
			j.placed, s.sequence = true, append(s.sequence, core.Placement{Task: j.task, Start: j.earliest})
			if s.search(ctx, open-1) {
				return true
			}
			if s.hopeless || s.err != nil {
				return false
			}
			j.placed, s.sequence = false, s.sequence[:len(s.sequence)-1]
			s.setEarliest()
		}
		s.failed.add(s.jobs)
	}
	s.hopeless = !delayed
	return false
}

// setEarliest derives the earliest start of each open job from every placed one, and reports
// whether any is past its release.
func (s *BranchAndBound) setEarliest() (delayed bool) {
	placed := s.sequence[s.first:]
	now := int64(0)
	if len(placed) > 0 {
		last := placed[len(placed)-1]
		now = last.Start + s.in.Tasks[last.Task].Duration
	}
	for i := range s.jobs {
		j := &s.jobs[i]
		j.earliest = max(j.release, now)
		delayed = delayed || !j.placed && now > j.release
	}
	for _, p := range placed {
		task := &s.in.Tasks[p.Task]
		end := p.Start + task.Duration
		if end+task.Reach <= now {
			continue
		}
		s.work += int64(len(s.jobs))
		for i := range s.jobs {
			if j := &s.jobs[i]; !j.placed {
				if ready := end + s.in.Setup(p.Task, j.task); ready > j.earliest {
					j.earliest, delayed = ready, true
				}
			}
		}
	}
	return delayed
}

// mayFinish checks each deadline against the open jobs that must end by it. The last of them
// needs no setup after it.
func (s *BranchAndBound) mayFinish() bool {
	var from, load, longestPad int64 = math.MaxInt64, 0, 0
	for i := range s.jobs {
		if j := &s.jobs[i]; !j.placed {
			from, load, longestPad = min(from, j.earliest), load+j.padded, max(longestPad, j.padded-j.duration)
			if j.earliest > j.latest || from+load-longestPad > j.deadline() {
				return false
			}
		}
	}
	return true
}

// leader returns the open job that can end first, and the time from which running it first
// delays no job.
func (s *BranchAndBound) leader() (lead int, clearAt int64) {
	end := int64(math.MaxInt64)
	for i := range s.jobs {
		if j := &s.jobs[i]; !j.placed && j.earliest+j.duration < end {
			lead, end = i, j.earliest+j.duration
		}
	}
	clearAt = end
	for i := range s.jobs {
		if j := &s.jobs[i]; !j.placed && i != lead {
			if ready := end + s.in.Setup(s.jobs[lead].task, j.task); ready > j.earliest {
				clearAt = max(clearAt, ready)
			}
		}
	}
	return lead, clearAt
}

// mayGoNext reports whether no other open job is forced to run before job i.
func (s *BranchAndBound) mayGoNext(i int) bool {
	next := &s.jobs[i]
	end := next.earliest + next.duration
	for k := range s.jobs {
		if j := &s.jobs[k]; !j.placed && k != i && end+s.in.Setup(next.task, j.task) > j.latest {
			return false
		}
	}
	return true
}
