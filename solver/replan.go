package solver

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"prizecut/internal/util/replanned"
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
	w, terms, length := task.Windows[p.Window], task.TermsIn(p.Window), task.DurationIn(p.Window)-p.Short
	if terms.LatestStart != nil && p.Start > *terms.LatestStart || terms.Replanned != nil && terms.Replanned.Pinned && length != w.Deadline-w.Release {
		return false
	}
	return p.Short >= 0 && length >= task.ShortestIn(p.Window) && w.Release <= p.Start && p.Start <= w.Deadline-length &&
		(len(in.Machines) == 0 || task.OpenOn(p.Window, in.Machines[p.Machine]))
}

// locate gives a run the window that holds it: its own, or else the first, or else -1.
func locate(in *problem.Instance, p problem.Placement) problem.Placement {
	if len(in.Machines) == 0 {
		p.Machine = 0
	}
	task, length := &in.Tasks[p.Task], in.End(p)-p.Start
	for k := 0; !holds(in, p) && k <= len(task.Windows); k++ {
		if p.Window, p.Short = k, 0; k == len(task.Windows) {
			p.Window = -1
		}
		if task.Flexible() {
			p.Short = task.DurationIn(p.Window) - length
		}
	}
	return p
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
		if old.Split == 0 {
			mode.Duration = new(old.DurationIn(k))
		}
		task.Windows, task.Modes, r.origins[index] = append(task.Windows, w), append(task.Modes, mode), append(r.origins[index], k)
		return &task.Modes[len(task.Modes)-1]
	}
	mark := func(mode *problem.Mode, k int) *problem.Terms {
		mode.Terms = new(*old.TermsIn(k))
		mode.Terms.Replanned = &replanned.Window{Release: old.Windows[k].Release}
		return mode.Terms
	}
	left := old.MostRuns()
	for _, p := range runs {
		if p.Window < 0 || r.stay == 0 && !pinned(p) {
			continue
		}
		w := problem.Window{Release: p.Start, Deadline: r.source.End(p)}
		if !pinned(p) { // it may stay with another length
			w.Deadline = min(old.Windows[p.Window].Deadline, w.Deadline+p.Short)
		}
		mode := add(p.Window, w)
		terms := mark(mode, p.Window)
		if terms.Machines, terms.Replanned.Bonus = nil, r.stay; len(r.Machines) > 0 {
			mode.Machine = r.Machines[p.Machine]
		}
		if old.Flexible() {
			terms.LatestStart, terms.Replanned.Pinned = &p.Start, pinned(p)
		}
		if pinned(p) {
			task.Required, left = true, left-1
			r.countPin(old, terms)
		}
	}
	for k, w := range old.Windows {
		if now != nil {
			w.Release = max(w.Release, *now)
		}
		if left <= 0 || !old.FitsIn(k) || w.Release > w.Deadline-old.ShortestIn(k) {
			continue
		} else if mode := add(k, w); r.SetupRule == problem.NextAfterRelease {
			mark(mode, k)
		}
	}
	if len(task.Windows) == 0 && old.Split == 0 {
		task.MinDuration = nil
	}
}

// countPin makes it a limit that one of a task's visits takes a window.
func (r *replan) countPin(task *problem.Task, terms *problem.Terms) {
	if task.Visits == nil {
		return
	}
	name, uses := "pin "+strconv.Itoa(len(r.Limits)), map[string]int64{}
	maps.Copy(uses, terms.Uses)
	terms.Uses, uses[name] = uses, 1
	r.Limits = append(r.Limits, problem.Limit{Of: name, Group: task.Group, Min: &problem.Amount{Value: 1}, Max: &problem.Amount{Value: 1}})
}

// forth turns a schedule of the source into one of the replan. Each run gets its first window, which is the richest.
func (r *replan) forth(schedule problem.Schedule) problem.Schedule {
	if r.origins == nil {
		return schedule
	}
	turned := slices.Clone(schedule)
	for k, p := range schedule {
		if turned[k].Window = -1; r.Tasks[p.Task].Flexible() {
			turned[k].Short = r.Tasks[p.Task].Duration - r.source.End(p) + p.Start
		}
		for w, origin := range r.origins[p.Task] {
			if q := (problem.Placement{Task: p.Task, Window: w, Start: p.Start, Machine: p.Machine, Short: p.Short}); origin == p.Window && turned[k].Window < 0 && holds(r.Instance, q) {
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
		case slices.EqualFunc(then, now[i], func(a, b problem.Placement) bool {
			return a.Start == b.Start && a.Machine == b.Machine && (!r.source.Tasks[i].Flexible() || r.source.End(a) == r.source.End(b))
		}):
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
