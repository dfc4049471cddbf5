package problem

import (
	"math"
	"slices"

	"prizecut/internal/util/limit"
)

func (v *verifier) checkMachine(machine int, pauses []Pause) {
	v.takeBreaks(machine, pauses)
	v.checkClosed(machine)
	v.checkTurns(machine)
	v.checkSetups(machine)
	v.checkSlews(machine)
}

// checkTurns holds each run, with its warm-up and cool-down, against those before it and against its machine's hours.
func (v *verifier) checkTurns(machine int) {
	terms := v.TermsOn(machine)
	free := func(p Placement) int64 { return v.End(p) + v.Tasks[p.Task].Cooldown }
	var last *Placement
	for _, p := range v.lines[machine] {
		task := &v.Tasks[p.Task]
		switch release, binds := terms.Begins(); {
		case v.IsPast(p):
		case last != nil && p.Start-task.Warmup < free(*last):
			v.reportClash(*last, p, v.Tasks[last.Task].Cooldown+task.Warmup, 0, v.on(machine))
		case binds && p.Start-task.Warmup < release:
			v.reportEarly(machine, p, task.Warmup)
		case terms.Deadline != nil && free(p) > *terms.Deadline:
			v.reportLate(machine, p, task.Cooldown)
		default:
			v.checkPreparation(p, machine, task.Warmup, "warm-up")
		}
		if last == nil || free(p) >= free(*last) {
			last = &p
		}
	}
}

// A setupLine is a machine's runs, apart by whether they take it to a family.
type setupLine struct {
	*verifier
	terms   MachineTerms
	machine int
	idle    Schedule // those that leave it where it was
}

// available returns the time for a setup from one time until another. It is negative if they are reversed.
func (l *setupLine) available(from, to int64) int64 {
	if to < from {
		return to - from
	}
	paused, _ := closedBetween(l.closed[l.machine], from, to)
	for _, p := range l.idle {
		if start, end := max(p.Start, from), min(l.End(p), to); start < end {
			closed, _ := closedBetween(l.closed[l.machine], start, end) // as it may be during a past run
			paused += end - start - closed
		}
	}
	return max(to-from-paused, 0)
}

// checkSetups reports at most one clash for each run.
func (v *verifier) checkSetups(machine int) {
	l := &setupLine{verifier: v, terms: v.TermsOn(machine), machine: machine}
	if l.terms.Setups == nil && v.Setups == nil || !v.hasFuture(machine) {
		return
	}
	var placed, binding Schedule // the runs with a family, and those so far whose setups bind the next
	placed, l.idle = v.Placed(machine, v.lines[machine])
	for k, p := range placed {
		if !v.IsPast(p) && !v.clashed[p] &&
			!slices.ContainsFunc(binding, func(q Placement) bool { return l.tooClose(q, p) }) {
			l.checkBeginning(p, placed[:k])
		}
		if k == len(placed)-1 || v.SetupRule == Pairs && !v.IsPast(p) {
			l.checkEnd(p)
		}
		if v.SetupRule != Pairs {
			binding = binding[:0]
		} else if l.terms.Setups != nil { // the last of a family binds most
			binding = slices.DeleteFunc(binding, func(q Placement) bool {
				return v.family(q) == v.family(p) && v.End(q) <= v.End(p)
			})
		}
		binding = append(binding, p)
	}
	release, _ := l.terms.Begins()
	if trip := l.terms.Setups[l.terms.From][l.terms.To]; len(placed) == 0 && trip > l.availableUntilDeadline(release) {
		v.report("the machine has no time to go from %q to %q%s", l.terms.From, l.terms.To, v.on(machine))
	}
}

// tooClose reports whether a run lacks the setup from an earlier one, and says so.
func (l *setupLine) tooClose(q, p Placement) bool {
	setup, available := l.Changeover(l.machine, q, p), l.available(l.End(q), p.Start)
	if available < setup {
		l.reportClash(q, p, setup, p.Start-l.End(q)-available, l.on(l.machine))
		return true
	}
	if l.IsPast(q) {
		l.checkUnbegun(p, setup)
	}
	return false
}

// checkUnbegun reports a setup that would have to begin in the past.
func (l *setupLine) checkUnbegun(p Placement, setup int64) {
	if now, binds := l.PreparesFrom(p, l.machine); binds && l.available(now, p.Start) < setup {
		l.report("task %q starts at %s, but its setup of %s cannot begin before %s%s",
			l.Tasks[p.Task].ID, l.Units.Time(p.Start), l.Units.Length(setup), l.Units.Time(now), l.on(l.machine))
	}
}

// checkBeginning holds a run against its machine's release and, where the rule says so, against its own.
func (l *setupLine) checkBeginning(p Placement, before Schedule) {
	task, setup := &l.Tasks[p.Task], l.terms.Setups[l.terms.From][l.family(p)]
	if release, _ := l.terms.Begins(); setup > 0 && (len(before) == 0 || l.SetupRule == Pairs && !l.IsPast(before[0])) {
		if l.available(release, p.Start) < setup {
			l.reportEarly(l.machine, p, setup)
			return
		}
		l.checkUnbegun(p, setup)
	}
	if len(before) > 0 {
		setup = l.Changeover(l.machine, before[len(before)-1], p)
	}
	if l.SetupRule != NextAfterRelease || p.Window < 0 || p.Window >= len(task.Windows) || setup == 0 {
		return
	}
	if open := l.available(task.Windows[p.Window].Release, p.Start); open < setup {
		l.report("task %q starts %s after its release, but its setup of %s begins no earlier%s",
			task.ID, l.Units.Length(open), l.Units.Length(setup), l.on(l.machine))
	}
}

func (l *setupLine) availableUntilDeadline(from int64) int64 {
	if l.terms.Deadline == nil {
		return limit.Span
	}
	return min(max(l.available(from, min(*l.terms.Deadline, limit.Time+2*limit.Span)), 0), limit.Span)
}

func (l *setupLine) checkEnd(p Placement) {
	switch trip := l.terms.Setups[l.family(p)][l.terms.To]; {
	case trip > limit.Span:
		l.report("the machine of task %q can never go from there to %q%s", l.Tasks[p.Task].ID, l.terms.To,
			l.on(l.machine))
	case trip > l.availableUntilDeadline(l.End(p)):
		l.reportLate(l.machine, p, trip)
	}
}

func (v *verifier) reportEarly(machine int, p Placement, need int64) {
	release, _ := v.TermsOn(machine).Begins()
	v.report("task %q starts at %s, but its machine is released at %s and then needs %s%s",
		v.Tasks[p.Task].ID, v.Units.Time(p.Start), v.Units.Time(release), v.Units.Length(need), v.on(machine))
}

func (v *verifier) reportLate(machine int, p Placement, need int64) {
	v.report("task %q ends at %s, but its machine then needs %s before its deadline of %s%s", v.Tasks[p.Task].ID,
		v.Units.Time(v.End(p)), v.Units.Length(need), v.Units.Time(*v.TermsOn(machine).Deadline), v.on(machine))
}

// reportClash reports two runs that are too close for their setup, which has paused for some time.
func (v *verifier) reportClash(first, second Placement, setup, paused int64, where string) {
	a, b, end := v.Tasks[first.Task].ID, v.Tasks[second.Task].ID, v.End(first)
	switch gap, length := second.Start-end, v.Units.Length; {
	case gap < 0:
		v.report("task %q starts at %s, before task %q ends at %s%s", b, v.Units.Time(second.Start), a,
			v.Units.Time(end), where)
	case paused > 0:
		v.report("task %q starts after %s of open time since task %q ends, but their setup is %s%s", b,
			length(gap-paused), a, length(setup), where)
	default:
		v.report("task %q starts %s after task %q ends, but their setup is %s%s", b, length(gap), a, length(setup),
			where)
	}
	v.clashed[second] = true
}

// Span returns when a machine with some runs leaves, and when it returns.
func (in *Instance) Span(machine int, line Schedule) (leaves, returns int64) {
	terms := in.TermsOn(machine)
	leaves, returns = math.MaxInt64, math.MinInt64
	for _, p := range line {
		leaves, returns = min(leaves, p.Start-in.Tasks[p.Task].Warmup),
			max(returns, in.End(p)+in.Tasks[p.Task].Cooldown)
	}
	if placed, _ := in.Placed(machine, line); len(placed) > 0 {
		first, last := placed[0], placed[len(placed)-1]
		leaves = min(leaves, first.Start-min(terms.Setups[terms.From][in.family(first)], limit.Span))
		returns = max(returns, in.End(last)+min(terms.Setups[in.family(last)][terms.To], limit.Span))
	}
	return leaves, returns
}
