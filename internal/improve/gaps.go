package improve

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
)

// Gaps is a schedule with a few runs of tasks taken out and the others pinned. Filling the gaps
// again is an instance of its own, small enough to solve exactly.
type Gaps struct {
	Instance *core.Instance
	Removed  int64 // the prize of the tasks taken out

	whole  *core.Instance
	tasks  []int // those of Instance, in the whole
	pinned core.Schedule
}

// maxCandidates is the most tasks that are offered for each gap, besides those taken out.
const maxCandidates = 40

// Open takes about size tasks out of a schedule, in up to three runs.
func (s *Search) Open(schedule core.Schedule, size int) Gaps {
	seq := s.trial
	seq.load(schedule)
	count, runs := len(seq.visits), 1+s.random.IntN(3)
	freed := make([]bool, count)
	for range runs {
		length := size / runs
		first := s.random.IntN(count+length) - length + 1
		for k := max(first, 0); k < min(first+length, count); k++ {
			freed[k] = true
		}
	}
	// Tasks before some point are pinned early and the others late, which leaves the most room.
	g := Gaps{whole: s.in}
	var gaps []int // positions among the pinned
	turn, kept := s.random.IntN(count+1), seq.visits[:0]
	for turn < count && !freed[turn] {
		turn++
	}
	for k, v := range seq.visits {
		if freed[k] {
			g.Removed, seq.holds[v.task] = g.Removed+s.in.Tasks[v.task].Prize, false
			g.tasks, gaps = append(g.tasks, v.task), append(gaps, len(kept))
			continue
		}
		if k > turn {
			v.earliest = v.latest
		}
		v.latest = v.earliest
		kept, g.pinned = append(kept, v), append(g.pinned, core.Placement{Task: v.task, Start: v.earliest})
	}
	seq.visits, gaps = kept, slices.Compact(gaps)

	slotsOf := func(task int) (slots []core.Slot) {
		for _, gap := range gaps {
			from, to := seq.ready(task, gap), seq.due(task, gap)
			for _, slot := range s.in.SlotsOf(task) {
				slot.Release, slot.Deadline = max(slot.Release, from), min(slot.Deadline, to)
				if slot.Deadline-slot.Release >= s.in.Tasks[task].Duration {
					slots = append(slots, slot)
				}
			}
		}
		return slots
	}
	room := len(g.tasks) + maxCandidates*len(gaps)
	for _, r := range s.shuffled(seq) {
		if len(g.tasks) < room && !slices.Contains(g.tasks, r.task) && slotsOf(r.task) != nil {
			g.tasks = append(g.tasks, r.task)
		}
	}
	g.Instance = s.in.Restrict(g.tasks, slotsOf)
	return g
}

// Close returns the whole schedule, with a schedule of Instance in its gaps, if their order is
// clear. It is not where a task that takes no time shares its start with a pinned one.
func (g Gaps) Close(filling core.Schedule) (core.Schedule, bool) {
	schedule := slices.Clone(g.pinned)
	for _, p := range filling {
		p = g.whole.Lift(g.Instance, g.tasks, p)
		if _, tied := slices.BinarySearchFunc(g.pinned, p, byStart); tied {
			return nil, false
		}
		schedule = append(schedule, p)
	}
	slices.SortStableFunc(schedule, byStart)
	return schedule, true
}

func byStart(a, b core.Placement) int { return cmp.Compare(a.Start, b.Start) }
