package schedule

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"prizecut/internal/model"
)

// The search on one machine.

// solveMachine appends slots of one machine to the sequence.
func (s *BranchAndBound) solveMachine(ctx context.Context, slots []int) bool {
	s.list(slots)
	slices.SortFunc(s.all, func(a, b job) int { return cmp.Compare(a.release, b.release) })
	for rest := s.all; len(rest) > 0; {
		size, busyUntil := 1, rest[0].clear()
		for ; size < len(rest) && rest[size].release-rest[size].paused < busyUntil; size++ {
			busyUntil = max(busyUntil, rest[size].clear())
		}
		if !s.solveStretch(ctx, rest[:size]) {
			return false
		}
		rest = rest[size:]
	}
	return true
}

// setup returns the least time from the end of one slot to the start of a later one on their machine.
func (s *BranchAndBound) setup(from, to int) int64 {
	a, b := &s.m.Slots[from], &s.m.Slots[to]
	if len(a.Holds) == 0 || len(b.Holds) == 0 {
		return s.m.Lanes[a.Lane].Gap(a, &a.Seat, b, &b.Seat)
	}
	lag, _ := s.m.Lag(a, b, true)
	return lag
}

func (s *BranchAndBound) place(j *job, start int64) model.Run {
	return model.Run{Slot: j.slot, Machine: s.m.Lanes[s.m.Slots[j.slot].Lane].First, Start: start, Length: j.duration}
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
	if s.m.Lanes[s.m.Slots[jobs[0].slot].Lane].Setups != nil || len(jobs) > maxPairJobs ||
		slices.ContainsFunc(jobs, func(j job) bool { return j.duration == 0 }) {
		return s.search(ctx, len(jobs))
	}
	return s.alternate(ctx)
}

const (
	// firstTurn is the work of the first turn, within which nearly all subproblems end.
	firstTurn = 1 << 14
	// maxPairJobs is the most jobs for the search over pairs, each of whose steps is quadratic in them.
	maxPairJobs = 400
)

// errTurn ends a turn.
var errTurn = errors.New("the turn is over")

// alternate gives the two searches turns of growing length. Each keeps what it has learned.
func (s *BranchAndBound) alternate(ctx context.Context) (found bool) {
	var pairs *pairSearch
	for turn, length := 0, int64(firstTurn+4*len(s.jobs)*len(s.jobs)); ; turn, length = turn+1, length*3/2 {
		if s.turnEnds = s.work + length; turn%2 == 0 {
			found = s.search(ctx, len(s.jobs))
		} else {
			if pairs == nil {
				pairs = s.newPairSearch()
			}
			s.turnEnds += 4 * int64(len(s.jobs)*len(s.jobs)*len(s.jobs))
			found = pairs.run(ctx)
		}
		if s.turnEnds = 0; !errors.Is(s.err, errTurn) {
			return found
		}
		s.err, s.hopeless, s.sequence = nil, false, s.sequence[:s.first]
		for i := range s.jobs {
			s.jobs[i].placed = false
		}
	}
}

func (s *BranchAndBound) earliestDeadlineFirst() bool {
	for i := range s.jobs {
		j := &s.jobs[i]
		start := j.release
		for _, p := range s.sequence[s.first:] {
			start = max(start, p.End()+s.setup(p.Slot, j.slot))
		}
		if s.work += int64(i); start > j.latest {
			return false
		}
		s.sequence = append(s.sequence, s.place(j, start))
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
			} else if setup := s.setup(a.slot, b.slot); a.release+a.duration+setup <= b.latest {
				shortest = min(shortest, setup)
			} else if b.release+b.duration+s.setup(b.slot, a.slot) > a.latest {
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
			j.placed, s.sequence = true, append(s.sequence, s.place(j, j.earliest))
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
	var now, paused int64
	if len(placed) > 0 {
		now, paused = placed[len(placed)-1].End(), s.m.Slots[placed[len(placed)-1].Slot].Paused
	}
	for i := range s.jobs {
		j := &s.jobs[i]
		j.earliest = max(j.release, now)
		delayed = delayed || !j.placed && now > j.release
	}
	for _, p := range placed {
		end := p.End()
		if slot := &s.m.Slots[p.Slot]; end-slot.Paused+s.m.Reach(slot) <= now-paused {
			continue
		}
		s.work += int64(len(s.jobs))
		for i := range s.jobs {
			if j := &s.jobs[i]; !j.placed {
				if ready := end + s.setup(p.Slot, j.slot); ready > j.earliest {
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
			if ready := end + s.setup(s.jobs[lead].slot, j.slot); ready > j.earliest {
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
		if j := &s.jobs[k]; !j.placed && k != i && end+s.setup(next.slot, j.slot) > j.latest {
			return false
		}
	}
	return true
}
