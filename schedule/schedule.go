// Package schedule solves the Benders subproblem: can these slots all run?
//
// It is a part of the solver, whose door is package solver.
package schedule

import (
	"context"
	"errors"

	"prizecut/internal/core"
)

// A job is a slot with all that the search reads of it in one place.
type job struct {
	task, slot      int
	release, latest int64 // of the start
	duration, reach int64
	padded          int64 // the duration and the shortest setup that can follow it
	earliest        int64 // the earliest start after the jobs placed so far
	placed          bool
}

func (j *job) deadline() int64 { return j.latest + j.duration }

// A BranchAndBound searches depth first over the next task. On one machine, once its buffers have
// grown, it allocates nothing. It is not safe for concurrent use.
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
	turnEnds int64 // unless it is zero
	err      error

	fleet *core.Builder // the placements of jobs that several machines tie together
}

// ErrTooHard says that a subproblem took more work than it was allowed.
var ErrTooHard = errors.New("the subproblem is too hard")

// pollEvery is the work between two looks at the context: some tens of microseconds.
const pollEvery = 1 << 14

// NewBranchAndBound returns a scheduler for the slots of an instance.
func NewBranchAndBound(in *core.Instance) *BranchAndBound { return &BranchAndBound{in: in} }

// Work follows the time of all calls so far, in about nanoseconds, but repeats exactly.
func (s *BranchAndBound) Work() int64 { return s.work * s.stepCost() }

// stepCost is the measured time of a counted step. On one machine it is several passes over a job.
func (s *BranchAndBound) stepCost() int64 {
	if s.in.Plain() {
		return 15
	}
	return 3
}

// Schedule runs the given slots, which belong to different tasks, or reports that they cannot
// all run. The schedule is valid until the next call. A stopped search is an error.
func (s *BranchAndBound) Schedule(ctx context.Context, slots []int) (core.Schedule, bool, error) {
	if s.err = ctx.Err(); s.err != nil {
		return nil, false, s.err
	}
	s.sequence, s.began = s.sequence[:0], s.work
	if s.in.Ties != nil {
		return s.solveTies(ctx, slots)
	}
	if s.in.Plain() {
		if !s.solveMachine(ctx, slots) {
			return nil, false, s.err
		}
		return s.sequence, true, nil
	}
	if !s.solveFleet(ctx, slots) {
		return nil, false, s.err
	}
	return s.in.Sorted(s.sequence), true, nil
}

// list makes all hold the jobs of some slots.
func (s *BranchAndBound) list(slots []int) {
	s.all = s.all[:0]
	for _, i := range slots {
		slot := &s.in.Slots[i]
		s.all = append(s.all, job{task: slot.Task, slot: i, release: slot.Release, latest: slot.Latest(), duration: slot.Duration, reach: s.in.TaskOf(i).Reach})
	}
}

// stopped counts one pass over the jobs, and now and then looks at the context.
func (s *BranchAndBound) stopped(ctx context.Context) bool {
	if s.work += int64(len(s.jobs)); s.work >= s.nextPoll && s.err == nil {
		s.nextPoll, s.err = s.work+pollEvery, ctx.Err()
		if s.err == nil && s.MaxWork > 0 && (s.work-s.began)*s.stepCost() > s.MaxWork {
			s.err = ErrTooHard
		} else if s.err == nil && s.turnEnds > 0 && s.work > s.turnEnds {
			s.err = errTurn
		}
	}
	return s.err != nil
}
