package solver

import (
	"cmp"
	"slices"
	"sort"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// obstacles finds what keeps a task out of a schedule whose runs all stay where they are.
type obstacles struct {
	in        *problem.Instance
	schedule  problem.Schedule
	runs      []problem.Schedule // of each task
	scheduled []int
	lines     []problem.Schedule // of each machine
	closed    [][]problem.Window
	reach     int64 // no setup, warm-up or cool-down parts two runs by more
	holds     map[string]*holdList
	links     map[string][]int // of each task's id
	all       *problem.Quotas
	totals    []int64 // of those
}

// A holdList has the holds of one resource, by their beginnings.
type holdList struct {
	holds   []hold
	longest int64
}

type hold struct {
	from, to, amount int64
	task             int
}

func newObstacles(in *problem.Instance, schedule problem.Schedule) *obstacles {
	b := &obstacles{in: in, schedule: schedule, runs: byTask(schedule, len(in.Tasks)), lines: in.Lines(schedule),
		holds: map[string]*holdList{}, links: map[string][]int{}, all: in.Quotas(schedule)}
	b.totals = b.all.Totals(schedule)
	for i := range in.Tasks {
		b.reach = max(b.reach, 2*in.Tasks[i].Warmup, 2*in.Tasks[i].Cooldown)
		if len(b.runs[i]) > 0 {
			b.scheduled = append(b.scheduled, i)
		}
	}
	if in.Setups != nil || in.ByFamily() {
		b.reach = 2 * limit.Span
	}
	for machine := range b.lines {
		b.closed = append(b.closed, in.ClosedOn(machine))
	}
	for _, p := range schedule {
		for _, r := range in.Tasks[p.Task].ResourcesIn(p.Window) {
			own, h := cmp.Or(b.holds[r.Name], new(holdList)),
				hold{p.Start - r.Before, in.End(p) + r.After, r.Held(), p.Task}
			b.holds[r.Name], own.holds, own.longest = own, append(own.holds, h), max(own.longest, h.to-h.from)
		}
	}
	for _, own := range b.holds {
		slices.SortStableFunc(own.holds, func(a, b hold) int { return cmp.Compare(a.from, b.from) })
	}
	for k, l := range in.Links {
		b.links[l.From], b.links[l.To] = append(b.links[l.From], k), append(b.links[l.To], k)
	}
	return b
}

// A sight is what stands in a task's windows.
type sight struct {
	cause     Cause
	blockers  []int            // in rising order
	resources []string         // that are full at some time
	room      problem.Schedule // a run with a prize that nothing is in the way of, or nil
}

// look goes through each window of the task at an index on each machine.
func (b *obstacles) look(index int) sight {
	in, task := b.in, &b.in.Tasks[index]
	v, stages := sight{cause: NoWindow}, []Cause{NoWindow, Past, Closed, Blocked}
	for k, w := range task.Windows {
		duration := task.ShortestIn(k)
		last := min(w.Deadline-duration, *cmp.Or(task.TermsIn(k).LatestStart, &w.Deadline), limit.Time)
		for machine := range b.lines {
			if len(in.Machines) > 0 && !task.OpenOn(k, in.Machines[machine]) || last < w.Release || !task.FitsIn(k) {
				continue
			}
			own := problem.Placement{Task: index, Window: k, Start: w.Release, Machine: machine,
				Short: task.DurationIn(k) - duration}
			if cause := b.lookAt(own, last, &v); slices.Index(stages, cause) > slices.Index(stages, v.cause) {
				v.cause = cause
			}
		}
	}
	slices.Sort(v.blockers)
	slices.Sort(v.resources)
	v.blockers, v.resources = slices.Compact(v.blockers), slices.Compact(v.resources)
	return v
}

// lookAt adds to a sight what is in the way of a run that may start until last, and returns how far that comes.
func (b *obstacles) lookAt(own problem.Placement, last int64, v *sight) Cause {
	in, task, duration := b.in, &b.in.Tasks[own.Task], b.in.End(own)-own.Start
	if in.Replan != nil && in.Replan.Now != nil {
		own.Start = max(own.Start, *in.Replan.Now)
	}
	if own.Start > last {
		return Past
	}
	var taken []problem.Window // starts, without their ends
	take := func(from, to int64) bool {
		if from-duration < last && to > own.Start {
			taken = append(taken, problem.Window{Release: from - duration, Deadline: to})
		}
		return from-duration < last && to > own.Start
	}
	machines := in.MachinesOf(own)
	for _, machine := range machines {
		terms := in.TermsOn(machine)
		if opens, binds := terms.Begins(); binds {
			take(-2*limit.Time, opens+task.Warmup)
		}
		if terms.Deadline != nil {
			take(*terms.Deadline-task.Cooldown, 2*limit.Time)
		}
		closed := b.closed[machine]
		first := sort.Search(len(closed), func(k int) bool { return closed[k].Deadline > own.Start-task.Warmup })
		for k := first; k < len(closed) && closed[k].Release-task.Cooldown-duration < last; k++ {
			take(closed[k].Release-task.Cooldown, min(closed[k].Deadline, 2*limit.Time)+task.Warmup)
		}
	}
	if firstFree(taken, own.Start) > last {
		return Closed
	}
	for _, machine := range machines {
		line := b.lines[machine]
		first := sort.Search(len(line), func(k int) bool { return in.End(line[k])+b.reach > own.Start })
		for k := first; k < len(line) && line[k].Start-b.reach-duration < last; k++ {
			if p := line[k]; take(p.Start-b.setup(machine, own, p), in.End(p)+b.setup(machine, p, own)) {
				v.blockers = append(v.blockers, p.Task)
			}
		}
	}
	for _, r := range task.ResourcesIn(own.Window) {
		for _, h := range b.fullTimes(r, own.Start-r.Before, last+duration+r.After) {
			if take(h.from-r.After, h.to+r.Before) {
				v.blockers, v.resources = append(v.blockers, h.task), append(v.resources, r.Name)
			}
		}
	}
	own.Start = firstFree(taken, own.Start)
	if own.Start <= last && v.room == nil && in.MostIn(own.Task, own.Window) > 0 {
		v.room = problem.Schedule{own}
	}
	return Blocked
}

func (b *obstacles) setup(machine int, from, to problem.Placement) int64 {
	return min(max(b.in.Tasks[from.Task].Cooldown+b.in.Tasks[to.Task].Warmup, b.in.Changeover(machine, from, to)),
		2*limit.Span)
}

// fullTimes returns those between two times in which a resource has no room for a hold, once for each holder.
func (b *obstacles) fullTimes(r problem.Resource, from, to int64) (full []hold) {
	own := cmp.Or(b.holds[r.Name], new(holdList))
	first := sort.Search(len(own.holds), func(k int) bool { return own.holds[k].from+own.longest > from })
	var active []hold
	for k := first; k < len(own.holds) && own.holds[k].from < to; k++ {
		h := own.holds[k]
		active = append(slices.DeleteFunc(active, func(a hold) bool { return a.to <= h.from }), h)
		held, until := r.Held(), h.to
		for _, a := range active {
			held, until = held+a.amount, min(until, a.to)
		}
		for n := 0; n < len(active) && held > b.in.CapacityAt(r.Name, h.from); n++ {
			full = append(full, hold{h.from, until, active[n].amount, active[n].task})
		}
	}
	return full
}

// sharedResources returns those that are full in the windows of some tasks, and that one of some blockers holds. One
// whose capacity changes may be full without any.
func (b *obstacles) sharedResources(tasks, blockers []int) (names []string) {
	for _, task := range tasks {
		if len(b.runs[task]) > 0 {
			continue
		}
		for _, name := range b.look(task).resources {
			if slices.ContainsFunc(b.holds[name].holds, func(h hold) bool {
				return slices.Contains(blockers, h.task)
			}) {
				names = append(names, name)
			}
		}
		for k := 0; k < len(b.in.Tasks[task].Windows) && len(blockers) == 0; k++ {
			for _, r := range b.in.Tasks[task].ResourcesIn(k) {
				if b.in.Levels[r.Name] != nil {
					names = append(names, r.Name)
				}
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func firstFree(taken []problem.Window, start int64) int64 {
	slices.SortFunc(taken, func(a, b problem.Window) int { return cmp.Compare(a.Release, b.Release) })
	for _, span := range taken {
		if span.Release < start {
			start = max(start, span.Deadline)
		}
	}
	return start
}

// rulesAgainst returns the links from the task at an index to scheduled ones, and the hard quotas
// that have no room for it.
func (e *explainer) rulesAgainst(index int) (rules Rules) {
	in, task := e.in, &e.in.Tasks[index]
	for _, k := range e.links[task.ID] {
		if len(e.runs[e.index[in.Links[k].From]])+len(e.runs[e.index[in.Links[k].To]]) > 0 {
			rules.Links = append(rules.Links, k)
		}
	}
	full := map[int]bool{}
	for k := 0; k < len(task.Windows) && len(in.Limits) > 0; k++ {
		for machine := range e.lines {
			if len(in.Machines) > 0 && !task.OpenOn(k, in.Machines[machine]) {
				continue
			}
			own := problem.Placement{Task: index, Window: k, Start: task.Windows[k].Release, Machine: machine,
				Short: task.DurationIn(k) - task.LeastIn(k)}
			for at, amount := range e.all.Counting(own, false) {
				if q := e.all.List[at]; !full[at] && in.Limits[q.Limit].Penalty == nil &&
					q.Miss(e.totals[at]+amount) > 0 {
					full[at], rules.Quotas = true, append(rules.Quotas, q)
				}
			}
		}
	}
	return rules
}
