package problem

import (
	"slices"

	"prizecut/internal/util/limit"
)

// checkMachines reports at most one clash for each run on each machine.
func (v *verifier) checkMachines() {
	for machine, line := range v.lines {
		byFamily := v.TermsOn(machine).Setups != nil
		var binding Schedule // the runs so far whose setups bind the next
		for k, p := range line {
			if !slices.ContainsFunc(binding, func(q Placement) bool { return v.tooClose(machine, q, p) }) {
				v.checkEnds(machine, p, k == 0, k == len(line)-1)
			}
			if k > 0 && v.SetupRule == NextAfterRelease {
				v.checkAfterRelease(machine, p, v.Changeover(machine, line[k-1], p))
			}
			if v.SetupRule != Pairs || v.Setups == nil && !byFamily {
				binding = binding[:0]
			} else if family := v.Tasks[p.Task].FamilyIn(p.Window); byFamily { // the last of a family binds most
				binding = slices.DeleteFunc(binding, func(q Placement) bool { return v.Tasks[q.Task].FamilyIn(q.Window) == family })
			}
			binding = append(binding, p)
		}
	}
}

// tooClose reports whether a run lacks the setup from an earlier one, and says so.
func (v *verifier) tooClose(machine int, q, p Placement) bool {
	setup, paused := v.Tasks[q.Task].Cooldown+v.Tasks[p.Task].Warmup, int64(0)
	if own := v.Changeover(machine, q, p); own > setup {
		setup = own
		paused, _ = closedBetween(v.closed[machine], v.End(q), p.Start)
	}
	if p.Start-v.End(q)-paused < setup {
		v.reportClash(q, p, setup, paused, v.on(machine))
		return true
	}
	return false
}

// openBetween returns how long a machine is open from one time until another. It is negative if they are reversed.
func (v *verifier) openBetween(machine int, from, to int64) int64 {
	if to < from {
		return to - from
	}
	paused, _ := closedBetween(v.closed[machine], from, to)
	return to - from - paused
}

func (v *verifier) checkAfterRelease(machine int, p Placement, setup int64) {
	task := &v.Tasks[p.Task]
	if p.Window < 0 || p.Window >= len(task.Windows) || setup == 0 {
		return
	}
	if open := v.openBetween(machine, task.ReleaseIn(p.Window), p.Start); open < setup {
		v.report("task %q starts %s after its release, but its setup of %s begins no earlier%s", task.ID, v.Units.Length(open), v.Units.Length(setup), v.on(machine))
	}
}

// checkEnds holds a run against the beginning and the end of its machine's time.
func (v *verifier) checkEnds(machine int, p Placement, first, last bool) {
	terms, task := v.TermsOn(machine), &v.Tasks[p.Task]
	if release, binds := terms.Begins(); binds && (first || v.SetupRule == Pairs) {
		setup := terms.Setups[terms.From][task.FamilyIn(p.Window)]
		if need := max(setup, task.Warmup); v.openBetween(machine, release, p.Start) < need {
			v.report("task %q starts at %s, but its machine is released at %s and then needs %s%s", task.ID, v.Units.Time(p.Start), v.Units.Time(release), v.Units.Length(need), v.on(machine))
		} else if v.SetupRule == NextAfterRelease {
			v.checkAfterRelease(machine, p, setup)
		}
	}
	if !last && v.SetupRule != Pairs {
		return
	}
	need := max(terms.Setups[task.FamilyIn(p.Window)][terms.To], task.Cooldown)
	if need > limit.Span {
		v.report("the machine of task %q can never go from there to %q%s", task.ID, terms.To, v.on(machine))
	} else if terms.Deadline != nil && v.openBetween(machine, v.End(p), min(*terms.Deadline, limit.Time+2*limit.Span)) < need {
		v.report("task %q ends at %s, but its machine then needs %s before its deadline of %s%s", task.ID, v.Units.Time(v.End(p)), v.Units.Length(need), v.Units.Time(*terms.Deadline), v.on(machine))
	}
}

// reportClash reports two runs that are too close for their setup, which has paused for some time.
func (v *verifier) reportClash(first, second Placement, setup, paused int64, where string) {
	a, b, end := v.Tasks[first.Task].ID, v.Tasks[second.Task].ID, v.End(first)
	switch gap := second.Start - end; {
	case gap < 0:
		v.report("task %q starts at %s, before task %q ends at %s%s", b, v.Units.Time(second.Start), a, v.Units.Time(end), where)
	case paused > 0:
		v.report("task %q starts after %s of open time since task %q ends, but their setup is %s%s", b, v.Units.Length(gap-paused), a, v.Units.Length(setup), where)
	default:
		v.report("task %q starts %s after task %q ends, but their setup is %s%s", b, v.Units.Length(gap), a, v.Units.Length(setup), where)
	}
	if v.clashed == nil {
		v.clashed = map[Placement]bool{}
	}
	v.clashed[second] = true
}
