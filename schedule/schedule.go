// Package schedule solves the Benders subproblem: can these slots all run?
//
// It is a part of the solver, whose door is package solver.
package schedule

import (
	"context"
	"errors"
	"slices"

	"prizecut/internal/model"
)

// A job is a slot with all that the search reads of it in one place.
type job struct {
	slot            int
	release, latest int64 // of the start
	duration, reach int64
	paused          int64 // how long its machine has been closed before it
	padded          int64 // the duration and the shortest setup that can follow it
	earliest        int64 // the earliest start after the jobs placed so far
	placed          bool
}

func (j *job) deadline() int64 { return j.latest + j.duration }

// clear returns the open time from which the job is in no other's way.
func (j *job) clear() int64 { return j.deadline() - j.paused + j.reach }

// A Fallback decides a subproblem that a scheduler's own search does not take, or finds too hard. It returns the work
// that this took, and ErrTooHard beyond some that is not zero.
type Fallback func(ctx context.Context, slots []int, maxWork int64) (plan model.Plan, feasible bool, work int64,
	err error)

// A BranchAndBound searches depth first over the next task. On one machine, once its buffers have
// grown, it allocates nothing. It is not safe for concurrent use.
type BranchAndBound struct {
	// MaxWork, unless it is zero, is the work after which one call gives up with ErrTooHard.
	MaxWork int64

	m        *model.Model
	fallback Fallback
	byLane   []int // the slots of this call
	all      []job
	jobs     []job // the stretch being searched, by deadline
	sequence model.Plan
	first    int // where that stretch begins in sequence
	failed   memo
	hopeless bool // a subset of the jobs failed with nothing in its way
	work     int64
	began    int64 // the work before this call
	nextPoll int64
	turnEnds int64 // unless it is zero
	err      error
}

// ErrTooHard says that a subproblem took more work than it was allowed.
var ErrTooHard = errors.New("the subproblem is too hard")

// pollEvery is the work between two looks at the context: some tens of microseconds.
const pollEvery = 1 << 14

// NewBranchAndBound returns a scheduler for the slots of a model, in which each subset of a plan
// keeps all rules of time.
func NewBranchAndBound(m *model.Model, fallback Fallback) *BranchAndBound {
	return &BranchAndBound{m: m, fallback: fallback}
}

// stepCost is the measured time of a counted step, which is several passes over a job.
const stepCost = 15

// Work follows the time of all calls so far, in about nanoseconds, but repeats exactly.
func (s *BranchAndBound) Work() int64 { return s.work * stepCost }

// Schedule runs the given slots, which belong to different jobs, or reports that they cannot
// all run. The plan is valid until the next call. A stopped search is an error.
//
// It first schedules each single machine by itself, which refutes most sets that cannot run. Only where something ties
// machines together, or runs in time, does it go on.
func (s *BranchAndBound) Schedule(ctx context.Context, slots []int) (model.Plan, bool, error) {
	s.sequence, s.began, s.err = s.sequence[:0], s.work, ctx.Err()
	s.byLane = append(s.byLane[:0], slots...)
	slices.SortStableFunc(s.byLane, func(a, b int) int { return s.m.Slots[a].Lane - s.m.Slots[b].Lane })
	for rest := s.byLane; len(rest) > 0 && s.err == nil; {
		lane, size := s.m.Slots[rest[0]].Lane, 1
		for size < len(rest) && s.m.Slots[rest[size]].Lane == lane {
			size++
		}
		if lane != model.None && s.m.Lanes[lane].Count == 1 && !s.solveMachine(ctx, rest[:size]) {
			return nil, false, s.err
		}
		rest = rest[size:]
	}
	if s.err != nil {
		return nil, false, s.err
	}
	if len(s.sequence) == len(slots) && !slices.ContainsFunc(slots, s.isTied) {
		return s.sequence, true, nil
	}
	return s.solveTies(ctx, slots)
}

// isTied reports whether a slot is under a rule that the search on its machine does not know.
func (s *BranchAndBound) isTied(index int) bool {
	slot := &s.m.Slots[index]
	alone := s.m.Slots[s.byLane[0]].Lane == s.m.Slots[s.byLane[len(s.byLane)-1]].Lane
	shares := func(h model.Hold) bool { return !alone || !s.m.Resources[h.Resource].Unary }
	return len(slot.With)+len(s.m.Jobs[slot.Job].Links) > 0 || s.m.Lanes[slot.Lane].Idle ||
		slices.ContainsFunc(slot.Holds, shares)
}

// list makes all hold the jobs of some slots.
func (s *BranchAndBound) list(slots []int) {
	s.all = s.all[:0]
	for _, i := range slots {
		slot := &s.m.Slots[i]
		s.all = append(s.all, job{slot: i, release: slot.Release, latest: slot.Latest, duration: slot.Duration,
			reach: s.m.Reach(slot), paused: slot.Paused})
	}
}

// stopped counts one pass over the jobs, and now and then looks at the context.
func (s *BranchAndBound) stopped(ctx context.Context) bool {
	if s.work += int64(len(s.jobs)); s.work >= s.nextPoll && s.err == nil {
		s.nextPoll, s.err = s.work+pollEvery, ctx.Err()
		if s.err == nil && s.MaxWork > 0 && (s.work-s.began)*stepCost > s.MaxWork {
			s.err = ErrTooHard
		} else if s.err == nil && s.turnEnds > 0 && s.work > s.turnEnds {
			s.err = errTurn
		}
	}
	return s.err != nil
}
