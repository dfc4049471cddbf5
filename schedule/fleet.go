package schedule

import (
	"cmp"
	"context"
	"math"
	"slices"

	"prizecut/internal/core"
)

// The search on several machines.

// solveFleet first schedules each lane of one machine by itself, which refutes most sets that cannot
// run. Only where a resource or like machines tie slots together does it search across machines.
func (s *BranchAndBound) solveFleet(ctx context.Context, slots []int) bool {
	var tied [][]int
	s.work += 200 * int64(len(slots))
	for _, group := range s.in.Split(slots) {
		for k, at := range group {
			group[k] = slots[at]
		}
		slices.SortStableFunc(group, func(a, b int) int { return s.in.Slots[a].Lane - s.in.Slots[b].Lane })
		before := len(s.sequence)
		alone := false
		for rest := group; len(rest) > 0; {
			lane, size := s.in.Slots[rest[0]].Lane, 1
			for size < len(rest) && s.in.Slots[rest[size]].Lane == lane {
				size++
			}
			if s.in.Lanes[lane].Count == 1 && !s.solveMachine(ctx, rest[:size]) {
				return false
			}
			alone, rest = s.in.Lanes[lane].Count == 1 && size == len(group), rest[size:]
		}
		if !alone {
			s.sequence, tied = s.sequence[:before], append(tied, group)
		}
	}
	slices.SortStableFunc(tied, func(a, b []int) int { return len(a) - len(b) })
	return !slices.ContainsFunc(tied, func(group []int) bool { return !s.solveTied(ctx, group) })
}

// A tiedSearch places jobs in the order of their own starts, which come after their warm-ups.
type tiedSearch struct {
	*BranchAndBound
	warmup int64 // the longest
	lanes  []int
	alike  bool // some lane has several machines, so the jobs' earliest starts do not tell the state
}

func (s *BranchAndBound) solveTied(ctx context.Context, slots []int) bool {
	if s.fleet == nil {
		s.fleet = core.NewBuilder(s.in)
	}
	s.list(slots)
	slices.SortFunc(s.all, func(a, b job) int { return cmp.Compare(a.deadline(), b.deadline()) })
	s.jobs, s.hopeless = s.all, false
	t := tiedSearch{BranchAndBound: s}
	for k, a := range slots {
		if s.stopped(ctx) || slices.ContainsFunc(slots[:k], func(b int) bool { return s.in.Conflict(a, b) }) {
			return false
		}
		lane := s.in.Slots[a].Lane
		t.warmup, t.lanes, t.alike = max(t.warmup, s.in.TaskOf(a).Warmup), append(t.lanes, lane), t.alike || s.in.Lanes[lane].Count > 1
	}
	t.lanes = slices.Compact(t.lanes)
	s.failed.reset()
	found := t.search(ctx, 0)
	s.sequence = append(s.sequence, s.fleet.Schedule...)
	s.fleet.Truncate(0)
	return found
}

// An option is a job on a machine.
type option struct {
	job, machine int
	start, own   int64 // own is the start after the warm-up
}

func (t tiedSearch) search(ctx context.Context, now int64) bool {
	depth := len(t.fleet.Schedule)
	if depth == len(t.jobs) {
		return true
	}
	options, delayed := t.options(now)
	if t.stopped(ctx) {
		return false
	}
	if len(options) > 0 && t.haveRoom() && (t.alike || !t.failed.covers(t.jobs)) {
		for _, o := range options {
			j := &t.jobs[o.job]
			j.placed = true
			if t.fleet.Push(t.in.Slots[j.slot].At(o.machine, o.start)); t.search(ctx, o.own) {
				return true
			}
			if t.hopeless || t.err != nil {
				return false
			}
			j.placed = false
			t.fleet.Truncate(depth)
		}
		if !t.alike {
			t.options(now)
			t.failed.add(t.jobs)
		}
	}
	t.hopeless = !delayed
	return false
}

// options sets each open job's earliest start, and lists what may come next: nothing, if some job no
// longer fits. It reports whether the placed jobs are in the way of any.
func (t tiedSearch) options(now int64) (options []option, delayed bool) {
	leader, clearAt := option{}, int64(math.MaxInt64)
	for i := range t.jobs {
		j := &t.jobs[i]
		if j.placed {
			continue
		}
		lane, warmup := t.in.Lanes[t.in.Slots[j.slot].Lane], t.in.Tasks[j.task].Warmup
		j.earliest = math.MaxInt64
		idle := false // some machine before this one has no past that binds; one such stands for all
		for m := lane.First; m < lane.First+lane.Count; m++ {
			start := max(j.release, now-warmup, t.fleet.Ready(m, j.task))
			end, used := t.fleet.Free(m)
			spent := !used || !t.in.HasMatrix() && end <= now-t.warmup
			if t.work += 15; start <= j.latest && (!spent || !idle) {
				o := option{i, m, start, start + warmup}
				if done := start + j.duration + j.reach + t.warmup; done < clearAt {
					leader, clearAt = o, done
				}
				options, j.earliest = append(options, o), min(j.earliest, start)
			}
			delayed, idle = delayed || start > j.release, idle || spent
		}
		if j.earliest > j.latest {
			return nil, true
		}
	}
	// Where the leader fits ahead of a job at no cost to anyone, it may as well go first.
	options = slices.DeleteFunc(options, func(o option) bool { return o != leader && o.own >= clearAt })
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(a.own, b.own) })
	return options, delayed
}

// haveRoom checks each deadline of a lane against the time that its machines have left.
func (t tiedSearch) haveRoom() bool {
	for _, index := range t.lanes {
		lane := t.in.Lanes[index]
		var from, load int64 = math.MaxInt64, 0
		for i := range t.jobs {
			j := &t.jobs[i]
			if j.placed || t.in.Slots[j.slot].Lane != index {
				continue
			}
			from, load = min(from, j.earliest), min(load+j.duration, math.MaxInt64/2)
			var room int64
			for m := lane.First; m < lane.First+lane.Count; m++ {
				free, _ := t.fleet.Free(m)
				room += max(j.deadline()-max(from, free), 0)
			}
			if load > room {
				return false
			}
		}
		t.work += int64(len(t.jobs) * (1 + lane.Count))
	}
	return true
}
