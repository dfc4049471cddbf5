package problem

import (
	"fmt"
	"maps"
	"slices"
)

// A Replan ties an instance to an earlier plan.
//
// The past is a fact: no rule is broken by runs that began before Now, though they count for all that follows. Nothing
// new happens in the past: the warm-up, the setup and the holds of each other run begin at Now or later.
type Replan struct {
	Earlier Schedule // by start
	Breaks  []Pause  // of that plan
	Now     *int64
	// The tasks at these indices keep their runs; are free although they have begun; run no more although their set,
	// visits or pieces have begun.
	Keep, Redo, Unfinished []int
	Stay                   int64 // what a run earns for keeping its machine and its start

	runs map[int]Schedule  // of each task in Earlier
	next map[int]Placement // on each machine, the first of those that has not begun
}

// Replanned returns the instance under a replan. A break that has begun becomes a closed stretch.
func (in *Instance) Replanned(r Replan) *Instance {
	twin := *in
	twin.Replan, r.runs, r.next = &r, map[int]Schedule{}, map[int]Placement{}
	for _, p := range r.Earlier {
		r.runs[p.Task] = append(r.runs[p.Task], p)
		for _, machine := range in.MachinesOf(p) {
			if _, found := r.next[machine]; !found && r.Now != nil && p.Start >= *r.Now {
				r.next[machine] = p
			}
		}
	}
	if r.Now == nil {
		return &twin
	}
	twin.Closed, twin.MachineTerms = map[string][]Window{}, maps.Clone(in.MachineTerms)
	maps.Copy(twin.Closed, in.Closed)
	for machine := range max(len(in.Machines), 1) {
		id := in.machineID(machine)
		if terms := in.MachineTerms[id]; len(terms.Breaks) > 0 {
			terms.Breaks = twin.breaksToCome(machine, terms.Breaks)
			twin.MachineTerms[id] = terms
		}
	}
	return &twin
}

func (in *Instance) breaksToCome(machine int, breaks []Break) (rest []Break) {
	id, now := in.machineID(machine), *in.Replan.Now
	taken := slices.DeleteFunc(slices.Clone(in.Replan.Breaks), func(p Pause) bool { return p.Machine != machine })
	planned, free := len(taken) > 0, now
	for _, p := range in.Replan.Earlier {
		if in.IsPast(p) && slices.Contains(in.MachinesOf(p), machine) {
			free = max(free, in.End(p)+in.Tasks[p.Task].Cooldown)
		}
	}
	for _, b := range breaks {
		k := slices.IndexFunc(taken, func(p Pause) bool {
			return p.Start < now && b.Release <= p.Start && p.Start < b.Deadline
		})
		switch {
		case k >= 0:
			in.Closed[id] = append(slices.Clip(in.Closed[id]), Window{taken[k].Start, taken[k].End})
			taken = slices.Delete(taken, k, k+1)
		case free+b.Duration > b.Deadline || !planned && b.Release+b.Duration <= now: // it is taken to be over
		default:
			rest = append(rest, Break{max(b.Release, free), b.Deadline, b.Duration})
		}
	}
	return rest
}

// IsPast reports whether a run is a fact.
func (in *Instance) IsPast(p Placement) bool {
	r := in.Replan
	return r != nil && r.Now != nil && p.Start < *r.Now && !slices.Contains(r.Redo, p.Task)
}

// EarlierRuns returns those of the task at an index in the earlier plan.
func (in *Instance) EarlierRuns(task int) Schedule {
	if in.Replan == nil {
		return nil
	}
	return in.Replan.runs[task]
}

// PastRuns returns those of the task at an index that are facts.
func (in *Instance) PastRuns(task int) Schedule {
	runs := in.EarlierRuns(task)
	if k := slices.IndexFunc(runs, func(p Placement) bool { return !in.IsPast(p) }); k >= 0 {
		return runs[:k]
	}
	return runs
}

// IsKept reports whether the task at an index has just the runs of the earlier plan.
func (in *Instance) IsKept(task int) bool {
	return in.Replan != nil && slices.Contains(in.Replan.Keep, task)
}

// IsUnfinished reports whether the task at an index has just its past.
func (in *Instance) IsUnfinished(task int) bool {
	return in.Replan != nil && slices.Contains(in.Replan.Unfinished, task)
}

// PreparesFrom returns when a run's warm-up, setup and holds can begin on a machine, and whether that binds. The run
// that the earlier plan had next there may keep what it has begun, so it is free unless it starts earlier than planned.
func (in *Instance) PreparesFrom(p Placement, machine int) (now int64, binds bool) {
	r := in.Replan
	if r == nil || r.Now == nil {
		return 0, false
	}
	next, found := r.next[machine]
	return *r.Now, !found || next.Task != p.Task || p.Start < next.Start
}

// Stays reports whether a run has the machine and the start of one of its task in the earlier plan.
func (in *Instance) Stays(p Placement) bool {
	return slices.ContainsFunc(in.EarlierRuns(p.Task), func(q Placement) bool {
		return q.Start == p.Start && q.Machine == p.Machine
	})
}

// Binds reports whether a link holds. It does not where the past alone has broken it, or would keep a
// required task out.
func (in *Instance) Binds(from, to int) bool {
	return len(in.PastRuns(to)) == 0 || !in.Tasks[from].Required && len(in.PastRuns(from)) == 0
}

func (v *verifier) checkReplan() {
	if v.Replan == nil {
		return
	}
	runs := map[int]Schedule{}
	for _, p := range v.runs {
		runs[p.Task] = append(runs[p.Task], p)
		if now := v.Replan.Now; now != nil && p.Start < *now && !v.IsPast(p) {
			v.report("task %q starts at %s, which is past", v.Tasks[p.Task].ID, v.Units.Time(p.Start))
		}
	}
	same := func(p, q Placement) bool { return p.Start == q.Start && p.Machine == q.Machine && v.End(p) == v.End(q) }
	for i := range v.Tasks {
		past := slices.DeleteFunc(slices.Clone(runs[i]), func(p Placement) bool { return !v.IsPast(p) })
		switch {
		case !slices.Equal(past, v.PastRuns(i)):
			v.report("the past of task %q is not that of the earlier plan", v.Tasks[i].ID)
		case v.IsKept(i) && !slices.EqualFunc(runs[i], v.EarlierRuns(i), same):
			v.report("task %q is to be kept, but has other runs than in the earlier plan", v.Tasks[i].ID)
		case v.IsUnfinished(i) && len(runs[i]) > len(past):
			v.report("task %q is left unfinished, but runs", v.Tasks[i].ID)
		}
	}
}

// checkPreparation reports a run that needs some time ahead of its start, of which a part is past.
func (v *verifier) checkPreparation(p Placement, machine int, need int64, what string) {
	if now, binds := v.PreparesFrom(p, machine); binds && p.Start-need < now {
		v.report("task %q starts at %s, but its %s cannot begin before %s", v.Tasks[p.Task].ID, v.Units.Time(p.Start),
			what, v.Units.Time(now))
	}
}

// Validate reports a task that the instance does not have.
func (r *Replan) Validate(in *Instance) error {
	if r == nil {
		return nil
	}
	for _, task := range slices.Concat(r.Keep, r.Redo, r.Unfinished) {
		if task < 0 || task >= len(in.Tasks) {
			return fmt.Errorf("there is no task at index %d to keep or to redo", task)
		}
	}
	return nil
}
