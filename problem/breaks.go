package problem

import (
	"cmp"
	"slices"

	"prizecut/internal/util/limit"
)

// A Break closes a machine that has runs for some time, which the solver places within the machine's hours and apart
// from its other closed stretches.
type Break struct{ Release, Deadline, Duration int64 }

// A Pause is a break in its place.
type Pause struct {
	Machine    int
	Start, End int64
}

// takeBreaks checks the pauses of a machine, and closes it for them.
func (v *verifier) takeBreaks(machine int, pauses []Pause) {
	terms := v.TermsOn(machine)
	pauses = slices.DeleteFunc(slices.Clone(pauses), func(p Pause) bool { return p.Machine != machine })
	if !v.hasFuture(machine) {
		return
	}
	if !matchBreaks(terms.Breaks, pauses) {
		v.report("the breaks are not those that the machine must take%s", v.on(machine))
	}
	for _, p := range pauses {
		release, binds := terms.Begins()
		if overlap, _ := closedBetween(v.closed[machine], p.Start, p.End); overlap > 0 {
			v.report("the break at %s overlaps another closed stretch%s", v.Units.Time(p.Start), v.on(machine))
		} else if binds && p.Start < release || p.End > *cmp.Or(terms.Deadline, &p.End) {
			v.report("the break at %s is outside the machine's hours%s", v.Units.Time(p.Start), v.on(machine))
		}
		v.closed[machine] = append(v.closed[machine], Window{p.Start, p.End})
		slices.SortFunc(v.closed[machine], func(a, b Window) int { return cmp.Compare(a.Release, b.Release) })
	}
}

func (v *verifier) hasFuture(machine int) bool {
	return slices.ContainsFunc(v.lines[machine], func(p Placement) bool { return !v.IsPast(p) })
}

// matchBreaks reports whether each break has one of the pauses. Each pause in turn takes the most urgent that it fits.
func matchBreaks(breaks []Break, pauses []Pause) bool {
	open := slices.SortedFunc(slices.Values(breaks), func(a, b Break) int {
		return cmp.Compare(a.Deadline, b.Deadline)
	})
	for _, p := range slices.SortedFunc(slices.Values(pauses), func(a, b Pause) int {
		return cmp.Compare(a.Start, b.Start)
	}) {
		k := slices.IndexFunc(open, func(b Break) bool {
			return b.Release <= p.Start && p.End <= b.Deadline && p.End-p.Start == b.Duration
		})
		if k < 0 {
			return false
		}
		open = slices.Delete(open, k, k+1)
	}
	return len(open) == 0
}

// FindBreaks places the breaks around a schedule that does not state them. Where no places keep the rules of a machine,
// it gives that machine none.
func (in *Instance) FindBreaks(schedule Schedule) (pauses []Pause) {
	if len(in.MachineTerms) == 0 {
		return nil
	}
	for machine, line := range in.Lines(schedule) {
		if breaks := in.TermsOn(machine).Breaks; len(breaks) > 0 && len(line) > 0 {
			tries := 10_000
			found, _ := in.placeBreaks(machine, line, breaks, nil, &tries)
			pauses = append(pauses, found...)
		}
	}
	return pauses
}

// placeBreaks tries each break as the next, as early as it can be after each thing that holds the machine.
func (in *Instance) placeBreaks(machine int, line Schedule, open []Break, placed []Pause, tries *int) ([]Pause, bool) {
	if len(open) == 0 {
		*tries--
		v := newVerifier(in)
		v.lines = make([]Schedule, len(v.closed))
		v.lines[machine] = line
		v.checkMachine(machine, placed)
		return placed, len(v.broken) == 0
	}
	release, _ := in.TermsOn(machine).Begins()
	starts := []int64{release}
	for _, p := range line {
		starts = append(starts, in.End(p)+in.Tasks[p.Task].Cooldown)
	}
	for _, w := range in.ClosedOn(machine) {
		starts = append(starts, w.Deadline)
	}
	if len(placed) > 0 {
		last := placed[len(placed)-1].End
		starts = append(slices.DeleteFunc(starts, func(start int64) bool { return start < last }), last)
	}
	for k, b := range open {
		for _, start := range append(starts, b.Release) {
			if start < b.Release || start+b.Duration > b.Deadline || *tries <= 0 {
				continue
			}
			rest, more := slices.Delete(slices.Clone(open), k, k+1),
				append(slices.Clip(placed), Pause{machine, start, start + b.Duration})
			if found, ok := in.placeBreaks(machine, line, rest, more, tries); ok {
				return found, true
			}
		}
	}
	return nil, false
}

// HasRoomForBreaks reports whether the machine at an index can take its breaks at all.
func (in *Instance) HasRoomForBreaks(machine int) bool {
	terms := in.TermsOn(machine)
	release, binds := terms.Begins()
	if !binds {
		release = -limit.Time
	}
	open := slices.SortedFunc(slices.Values(terms.Breaks), func(a, b Break) int {
		return cmp.Compare(a.Deadline, b.Deadline)
	})
	return fitBreaks(open, release, *cmp.Or(terms.Deadline, new(NoDeadline)), in.ClosedOn(machine))
}

// fitBreaks tries each break as the first that could be so without making the most urgent wait for it in vain.
func fitBreaks(open []Break, from, until int64, closed []Window) bool {
	for k, b := range open {
		if b.Release >= open[0].Deadline {
			continue
		}
		start := max(from, b.Release)
		for _, w := closedBetween(closed, start, start+b.Duration); w != nil; _,
			w = closedBetween(closed, start, start+b.Duration) {
			start = w.Deadline
		}
		if start+b.Duration > min(b.Deadline, until) {
			return false
		}
		if fitBreaks(slices.Delete(slices.Clone(open), k, k+1), start+b.Duration, until, closed) {
			return true
		}
	}
	return len(open) == 0
}
