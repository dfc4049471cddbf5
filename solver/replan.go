package solver

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"prizecut/problem"
)

// Changes lists the indices of the tasks by which a schedule differs from Options.Start.
type Changes struct{ Added, Dropped, Moved []int }

// A replan is an instance in which Now, Keep and Stay have become windows: the only one of a pinned run, and a richer one
// for a run that stays.
type replan struct {
	*problem.Instance
	source  *problem.Instance
	origins [][]int          // for each task, the source's window behind each of its own; nil if nothing was changed
	earlier problem.Schedule // the start, in the source's windows, or in -1 where none holds a run
	stay    int64
}

func newReplan(source *problem.Instance, o Options) (*replan, error) {
	r := &replan{Instance: source, source: source, stay: o.Stay}
	for _, p := range o.Start {
		if p.Task >= 0 && p.Task < len(source.Tasks) {
			r.earlier = append(r.earlier, locate(source, p))
		}
	}
	slices.SortStableFunc(r.earlier, func(a, b problem.Placement) int { return cmp.Compare(a.Start, b.Start) })
	if o.Now == nil && len(o.Keep) == 0 && o.Stay == 0 {
		return r, nil
	}
	pinned := func(p problem.Placement) bool {
		return o.Now != nil && p.Start < *o.Now || slices.Contains(o.Keep, p.Task)
	}
	if err := r.checkPins(o.Keep, pinned); err != nil {
		return nil, err
	}
	twin := *source
	twin.Tasks, twin.Limits = slices.Clone(source.Tasks), slices.Clip(source.Limits)
	r.Instance, r.origins = &twin, make([][]int, len(twin.Tasks))
	for i, runs := range byTask(r.earlier, len(twin.Tasks)) {
		r.rewrite(i, runs, o.Now, pinned)
	}
	return r, r.Validate()
}

func byTask(schedule problem.Schedule, tasks int) []problem.Schedule {
	runs := make([]problem.Schedule, tasks)
	for _, p := range schedule {
		runs[p.Task] = append(runs[p.Task], p)
	}
	return runs
}

// holds reports whether a run fits its window and its machine.
func holds(in *problem.Instance, p problem.Placement) bool {
	task := &in.Tasks[p.Task]
	if p.Window < 0 || p.Window >= len(task.Windows) || p.Machine < 0 || p.Machine >= max(len(in.Machines), 1) {
		return false
	}
	w := task.Windows[p.Window]
	return w.Release <= p.Start && p.Start <= w.Deadline-task.DurationIn(p.Window) && (len(in.Machines) == 0 || task.OpenOn(p.Window, in.Machines[p.Machine]))
}

// locate gives a run the window that holds it: its own, or else the first, or else -1.
func locate(in *problem.Instance, p problem.Placement) problem.Placement {
	if len(in.Machines) == 0 {
		p.Machine = 0
	}
	for k := 0; !holds(in, p); k++ {
		if p.Window = k; k == len(in.Tasks[p.Task].Windows) {
			p.Window = -1
			break
		}
	}
	return p
}

func (r *replan) checkPins(keep []int, pinned func(problem.Placement) bool) error {
	var faults []error
	var pins problem.Schedule
	for _, task := range keep {
		if task < 0 || task >= len(r.Tasks) {
			return fmt.Errorf("there is no task at index %d to keep", task)
		} else if !slices.ContainsFunc(r.earlier, func(p problem.Placement) bool { return p.Task == task }) {
			faults = append(faults, fmt.Errorf("task %q is to be kept, but the start plan does not run it", r.Tasks[task].ID))
		}
	}
	for _, p := range r.earlier {
		if pinned(p) && p.Window < 0 {
			faults = append(faults, fmt.Errorf("task %q is pinned at %s, where none of its windows holds it any more", r.Tasks[p.Task].ID, r.Units.Time(p.Start)))
		} else if pinned(p) {
			pins = append(pins, p)
		}
	}
	if err := problem.Verify(unfinished(r.source), pins); err != nil {
		faults = append(faults, fmt.Errorf("what is pinned no longer fits: %w", err))
	}
	return errors.Join(faults...)
}

// unfinished returns an instance without the rules that a schedule may yet come to keep by running more.
func unfinished(in *problem.Instance) *problem.Instance {
	partial := withoutFloors(in)
	partial.Links = slices.Clone(in.Links)
	repeats, falls := map[string]bool{}, map[string]bool{} // by id, and by quantity
	for i := range partial.Tasks {
		task := &partial.Tasks[i]
		if task.Required, task.Needs, task.Together = false, nil, ""; task.Visits != nil {
			task.Visits, repeats[task.ID] = &problem.Visits{Count: task.Visits.Count, MinGap: task.Visits.MinGap}, true
		}
		for _, l := range in.Limits {
			for k := range task.Windows {
				falls[l.Of] = falls[l.Of] || task.AmountIn(k, l.Of) < 0
			}
		}
	}
	for k, link := range partial.Links {
		if repeats[link.From] || repeats[link.To] {
			partial.Links[k].Max = nil
		}
	}
	partial.Limits = slices.DeleteFunc(partial.Limits, func(l problem.Limit) bool { return falls[l.Of] })
	return partial
}

// withoutFloors returns a copy of an instance that has only the maxima of its hard limits.
func withoutFloors(in *problem.Instance) *problem.Instance {
	twin := *in
	twin.Tasks, twin.Limits = slices.Clone(in.Tasks), nil
	for _, l := range in.Limits {
		if l.Min = nil; l.Max != nil && l.Penalty == nil {
			twin.Limits = append(twin.Limits, l)
		}
	}
	return &twin
}

// unwindow takes a task's windows away, and keeps the amounts that shares are taken of.
func unwindow(task *problem.Task) {
	task.Duration = task.AmountIn(-1, problem.Time)
	task.WholeWindow, task.Windows, task.Modes = false, nil, nil
}

func (r *replan) rewrite(index int, runs problem.Schedule, now *int64, pinned func(problem.Placement) bool) {
	old, task := &r.source.Tasks[index], &r.Tasks[index]
	unwindow(task)
	add := func(k int, w problem.Window) *problem.Mode {
		mode := old.Mode(k)
		mode.Duration = new(old.DurationIn(k))
		task.Windows, task.Modes, r.origins[index] = append(task.Windows, w), append(task.Modes, mode), append(r.origins[index], k)
		return &task.Modes[len(task.Modes)-1]
	}
	_, left := old.Runs()
	for _, p := range runs {
		if p.Window < 0 || r.stay == 0 && !pinned(p) {
			continue
		}
		mode := add(p.Window, problem.Window{Release: p.Start, Deadline: r.source.End(p)})
		terms := *cmp.Or(mode.Terms, &problem.Terms{})
		if mode.Prize, mode.Terms, terms.Machines = new(old.PrizeIn(p.Window)+r.stay), &terms, nil; len(r.Machines) > 0 {
			mode.Machine = r.Machines[p.Machine]
		}
		if !pinned(p) {
			continue
		}
		if task.Required, left = true, left-1; old.Visits != nil { // that one of its runs takes this window is a limit
			name, uses := "pin "+strconv.Itoa(len(r.Limits)), map[string]int64{}
			maps.Copy(uses, terms.Uses)
			terms.Uses, uses[name] = uses, 1
			r.Limits = append(r.Limits, problem.Limit{Of: name, Group: old.Group, Min: &problem.Amount{Value: 1}, Max: &problem.Amount{Value: 1}})
		}
	}
	for k, w := range old.Windows {
		if now != nil {
			w.Release = max(w.Release, *now)
		}
		if left > 0 && w.Release <= w.Deadline-old.DurationIn(k) {
			add(k, w)
		}
	}
}

// forth turns a schedule of the source into one of the replan. Each run gets its first window, which is the richest.
func (r *replan) forth(schedule problem.Schedule) problem.Schedule {
	if r.origins == nil {
		return schedule
	}
	turned := slices.Clone(schedule)
	for k, p := range schedule {
		turned[k].Window = -1
		for w, origin := range r.origins[p.Task] {
			if q := (problem.Placement{Task: p.Task, Window: w, Start: p.Start, Machine: p.Machine}); origin == p.Window && turned[k].Window < 0 && holds(r.Instance, q) {
				turned[k] = q
			}
		}
	}
	return turned
}

// back is the reverse of forth.
func (r *replan) back(schedule problem.Schedule) problem.Schedule {
	for k := 0; k < len(schedule) && r.origins != nil; k++ {
		schedule[k].Window = r.origins[schedule[k].Task][schedule[k].Window]
	}
	return schedule
}

// own drops the limits that stand for pins.
func (r *replan) own(rules Rules) Rules {
	rules.Quotas = slices.DeleteFunc(rules.Quotas, func(q problem.Quota) bool { return q.Limit >= len(r.source.Limits) })
	return rules
}

func (r *replan) changes(schedule problem.Schedule) *Changes {
	c, now := new(Changes), byTask(schedule, len(r.Tasks))
	for i, then := range byTask(r.earlier, len(r.Tasks)) {
		switch {
		case slices.EqualFunc(then, now[i], func(a, b problem.Placement) bool { return a.Start == b.Start && a.Machine == b.Machine }):
		case len(then) == 0:
			c.Added = append(c.Added, i)
		case len(now[i]) == 0:
			c.Dropped = append(c.Dropped, i)
		default:
			c.Moved = append(c.Moved, i)
		}
	}
	return c
}
