package solver

import (
	"cmp"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/problem"
)

// What keeps a task out of a schedule whose runs all stay where they are.

// inTheWay returns the scheduled tasks that take some start from a task, and whether they leave it one with a prize.
// Under ties the latter says nothing.
func (e *explainer) inTheWay(index int) (blockers []int, room bool) {
	in, task := e.source, &e.source.Tasks[index]
	for k, w := range task.Windows {
		duration := task.ShortestIn(k)
		for machine := range max(len(in.Machines), 1) {
			if len(in.Machines) > 0 && !task.OpenOn(k, in.Machines[machine]) || w.Deadline-duration < w.Release {
				continue
			}
			var taken []problem.Window // starts, without their ends
			for _, closed := range in.ClosedOn(machine) {
				taken = append(taken, problem.Window{Release: closed.Release - task.Cooldown - duration, Deadline: closed.Deadline + task.Warmup})
			}
			own, held := problem.Placement{Task: index, Window: k, Machine: machine}, task.ResourcesIn(k)
			for _, p := range e.schedule {
				if ahead, behind, tied := margins(in, own, held, p); tied {
					if span := (problem.Window{Release: p.Start - ahead - duration, Deadline: in.End(p) + behind}); span.Release < w.Deadline-duration && span.Deadline > w.Release {
						taken, blockers = append(taken, span), append(blockers, p.Task)
					}
				}
			}
			last := min(w.Deadline-duration, *cmp.Or(task.TermsIn(k).LatestStart, &w.Deadline))
			room = room || firstFree(taken, w.Release) <= last && in.MostIn(index, k) > 0
		}
		slices.Sort(blockers)
		blockers = slices.Compact(blockers)
	}
	return blockers, room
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

// margins returns the time that a run with some holds must leave ahead of a placement and behind it, and whether any binds.
func margins(in *problem.Instance, own problem.Placement, held []problem.Resource, p problem.Placement) (ahead, behind int64, tied bool) {
	setup := func(machine int, a, b problem.Placement) int64 {
		return min(max(in.Tasks[a.Task].Cooldown+in.Tasks[b.Task].Warmup, in.Changeover(machine, a, b)), 2*limit.Span)
	}
	for _, machine := range in.MachinesOf(own) {
		if machine == p.Machine || slices.Contains(in.MachinesOf(p), machine) {
			ahead, behind, tied = max(ahead, setup(machine, own, p)), max(behind, setup(machine, p, own)), true
		}
	}
	for _, a := range held {
		for _, b := range in.Tasks[p.Task].ResourcesIn(p.Window) {
			if a.Name == b.Name {
				ahead, behind, tied = max(ahead, a.After+b.Before), max(behind, b.After+a.Before), true
			}
		}
	}
	return ahead, behind, tied
}

// glanceAtTies adds to an omission the tasks that it waits for, its links to scheduled tasks, and the hard quotas that
// have no room for it.
func (e *explainer) glanceAtTies(o Omission) Omission {
	in, task := e.source, &e.source.Tasks[o.Task]
	for i := range in.Tasks {
		if other := &in.Tasks[i]; !e.runs[i] && i != o.Task && (slices.Contains(task.Needs, other.ID) || task.Together != "" && other.Together == task.Together) {
			o.Needs = append(o.Needs, i)
		}
	}
	for k, link := range in.Links {
		if link.From == task.ID && e.runs[e.index[link.To]] || link.To == task.ID && e.runs[e.index[link.From]] {
			o.Rules.Links = append(o.Rules.Links, k)
		}
	}
	full := map[int]bool{}
	for k, w := range task.Windows {
		for machine := range max(len(in.Machines), 1) {
			for at, amount := range e.quotas.Counting(problem.Placement{Task: o.Task, Window: k, Start: w.Release, Machine: machine, Short: task.DurationIn(k) - task.LeastIn(k)}, false) {
				q := e.quotas.List[at]
				if !full[at] && in.Limits[q.Limit].Penalty == nil && q.Miss(e.totals[at]+amount) > 0 && (len(in.Machines) == 0 || task.OpenOn(k, in.Machines[machine])) {
					full[at], o.Rules.Quotas = true, append(o.Rules.Quotas, q)
				}
			}
		}
	}
	return o
}
