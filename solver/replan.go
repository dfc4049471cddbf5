package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"prizecut/problem"
)

// Changes lists the indices of the tasks by which a schedule differs from Options.Start.
type Changes struct {
	Added, Dropped, Moved []int
	Unfinished            []int // their set, visits or pieces have begun, and cannot be finished
}

// replanned returns the instance under the options of planning again, or as it is without any.
func replanned(in *problem.Instance, o Options) (*problem.Instance, error) {
	if o.Now == nil && len(o.Keep) == 0 && o.Stay == 0 {
		return in, nil
	}
	in = in.Replanned(problem.Replan{Earlier: located(in, o), Breaks: o.StartBreaks, Now: o.Now, Keep: o.Keep,
		Redo: o.Redo, Stay: o.Stay})
	if err := in.Replan.Validate(in); err != nil {
		return nil, err
	}
	var faults []error
	for _, task := range o.Keep {
		id, runs := in.Tasks[task].ID, in.EarlierRuns(task)
		if len(runs) == 0 {
			faults = append(faults, fmt.Errorf("task %q is to be kept, but the start plan does not run it", id))
		} else if slices.Contains(o.Redo, task) {
			faults = append(faults, fmt.Errorf("task %q is both to be kept and to be done again", id))
		}
		for _, p := range runs {
			if !in.IsPast(p) && p.Window < 0 {
				faults = append(faults, fmt.Errorf("task %q is pinned at %s, where none of its windows holds it any more", id, in.Units.Time(p.Start)))
			}
		}
	}
	return in, errors.Join(faults...)
}

// located returns the runs of the start plan by start, each in a window that holds it or else in -1. A past run keeps
// its end, and its window if no other holds it.
func located(in *problem.Instance, o Options) problem.Schedule {
	runs := problem.Schedule{}
	for _, p := range o.Start {
		if len(in.Machines) == 0 {
			p.Machine = 0
		}
		if p.Task < 0 || p.Task >= len(in.Tasks) || p.Machine < 0 || p.Machine >= max(len(in.Machines), 1) {
			continue
		}
		past := o.Now != nil && p.Start < *o.Now && !slices.Contains(o.Redo, p.Task)
		task, end, window := &in.Tasks[p.Task], in.End(p), p.Window
		within := func(window int) problem.Placement {
			p.Window, p.Short = window, 0
			if task.Flexible() || past {
				p.Short = in.End(p) - end
			}
			return p
		}
		for k := 0; !holds(in, within(window)) && k <= len(task.Windows); k++ {
			window = k
		}
		if window >= len(task.Windows) {
			window = -1
		}
		if window < 0 && past {
			window = nearestWindow(in, p)
		}
		runs = append(runs, within(window))
	}
	slices.SortStableFunc(runs, in.ByTimes)
	return runs
}

// holds reports whether a run fits its window and its machine.
func holds(in *problem.Instance, p problem.Placement) bool {
	task := &in.Tasks[p.Task]
	if p.Window < 0 || p.Window >= len(task.Windows) ||
		len(in.Machines) > 0 && !task.OpenOn(p.Window, in.Machines[p.Machine]) {
		return false
	}
	w, length := task.Windows[p.Window], in.End(p)-p.Start
	return p.Short >= 0 && length >= task.ShortestIn(p.Window) && w.Release <= p.Start &&
		p.Start <= w.Deadline-length &&
		p.Start <= *cmp.Or(task.TermsIn(p.Window).LatestStart, &p.Start)
}

// nearestWindow returns that of a run's task which is nearest to its start, on its machine if any is. It is -1 if the
// task has none.
func nearestWindow(in *problem.Instance, p problem.Placement) int {
	task, nearest := &in.Tasks[p.Task], -1
	var least [2]int64
	for k, w := range task.Windows {
		distance := [2]int64{0, max(w.Release, min(p.Start, w.Deadline)) - p.Start}
		distance[1] = max(distance[1], -distance[1])
		if len(in.Machines) > 0 && !task.OpenOn(k, in.Machines[p.Machine]) {
			distance[0] = 1
		}
		if nearest < 0 || slices.Compare(distance[:], least[:]) < 0 {
			nearest, least = k, distance
		}
	}
	return nearest
}

// hints returns the schedule that the engines begin from.
func (o Options) hints(in *problem.Instance) problem.Schedule {
	if o.Hint != nil {
		o.Start = o.Hint
	}
	return located(in, o)
}

func pastOf(in *problem.Instance) problem.Schedule {
	past := problem.Schedule{}
	for k := 0; in.Replan != nil && k < len(in.Replan.Earlier); k++ {
		if p := in.Replan.Earlier[k]; in.IsPast(p) {
			past = append(past, p)
		}
	}
	return past
}

// begunSets returns the tasks of each set that has begun and is not complete. The visits or pieces of
// one task are a set.
func begunSets(in *problem.Instance) (sets [][]int) {
	named := map[string]int{}
	for i := range in.Tasks {
		name := in.Tasks[i].Together
		if _, known := named[name]; !known || name == "" {
			named[name], sets = len(sets), append(sets, nil)
		}
		sets[named[name]] = append(sets[named[name]], i)
	}
	return slices.DeleteFunc(sets, func(set []int) bool {
		return !slices.ContainsFunc(set, func(i int) bool { return len(in.PastRuns(i)) > 0 }) ||
			!slices.ContainsFunc(set, func(i int) bool { return !isComplete(in, i, in.PastRuns(i)) })
	})
}

// isComplete reports whether some runs of the task at an index are as many and as long as it needs.
func isComplete(in *problem.Instance, index int, runs problem.Schedule) bool {
	task := &in.Tasks[index]
	var length int64
	for _, p := range runs {
		length += in.End(p) - p.Start
	}
	least, _ := task.Runs()
	return len(runs) >= max(least, 1) && (task.Split == 0 || length >= task.LeastIn(-1))
}

func leavingUnfinished(in *problem.Instance, sets [][]int) *problem.Instance {
	twin, replan := *in, *in.Replan
	twin.Replan, replan.Unfinished = &replan, slices.Concat(sets...)
	return &twin
}

// settlePast refuses kept runs that no longer fit, and finds out which of the sets that have begun can be finished. If
// the time ends first, the solve is over before it can bound anything.
func settlePast(ctx context.Context, in *problem.Instance, o Options) (*problem.Instance, error) {
	if in.Replan == nil {
		return in, nil
	}
	sets := begunSets(in)
	var fault error
	possible := func(unfinished [][]int, all bool) bool {
		q := newInquiry(leavingUnfinished(in, unfinished), o)
		demands := q.required()
		if !all {
			demands = slices.DeleteFunc(q.rules(), q.isFloor)
		}
		verdict, err := q.ask(ctx, demands, 0)
		fault = cmp.Or(fault, err)
		return verdict != no
	}
	if len(o.Keep) > 0 && !possible(sets, false) {
		return nil, misfit(leavingUnfinished(in, sets))
	}
	if len(sets) == 0 || possible(nil, true) && ctx.Err() == nil {
		return in, fault
	}
	for k := 0; k < len(sets) && ctx.Err() == nil; k++ {
		if rest := slices.Delete(slices.Clone(sets), k, k+1); possible(rest, true) && ctx.Err() == nil {
			sets, k = rest, k-1
		}
	}
	return leavingUnfinished(in, sets), fault
}

// misfit says what is wrong with the past and the kept runs alone.
func misfit(in *problem.Instance) error {
	pins := slices.DeleteFunc(slices.Clone(in.Replan.Earlier), func(p problem.Placement) bool {
		return !in.IsPast(p) && !in.IsKept(p.Task)
	})
	return fmt.Errorf("what is pinned no longer fits: %w", problem.Verify(withoutFloors(withoutPrizes(in)), pins))
}

func byTask(schedule problem.Schedule, tasks int) []problem.Schedule {
	runs := make([]problem.Schedule, tasks)
	for _, p := range schedule {
		runs[p.Task] = append(runs[p.Task], p)
	}
	return runs
}

func changes(in *problem.Instance, schedule problem.Schedule, o Options) *Changes {
	c, now, located := new(Changes), byTask(schedule, len(in.Tasks)), byTask(located(in, o), len(in.Tasks))
	same := func(a, b problem.Placement) bool {
		return a.Start == b.Start && a.Machine == b.Machine && (!in.Tasks[a.Task].Flexible() || in.End(a) == in.End(b))
	}
	listed := make([]bool, len(in.Tasks))
	for _, p := range o.Start {
		if p.Task >= 0 && p.Task < len(listed) {
			listed[p.Task] = true
		}
	}
	for i, then := range located {
		switch {
		case !listed[i] && len(now[i]) > 0:
			c.Added = append(c.Added, i)
		case listed[i] && len(now[i]) == 0:
			c.Dropped = append(c.Dropped, i)
		case !slices.EqualFunc(then, now[i], same):
			c.Moved = append(c.Moved, i)
		}
		if in.IsUnfinished(i) {
			c.Unfinished = append(c.Unfinished, i)
		}
	}
	return c
}
