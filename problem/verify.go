package problem

import (
	"errors"
	"fmt"
	"strings"
)

// A verifier holds one schedule against an instance.
type verifier struct {
	*Instance
	runs    Schedule   // those whose task and machine exist
	lines   []Schedule // those runs on each machine
	counts  []int      // of each task's runs
	closed  [][]Window
	clashed map[Placement]bool // it has been reported as too close to an earlier run
	ids     map[string]int
	broken  []error
}

func newVerifier(in *Instance) *verifier {
	v := &verifier{Instance: in, counts: make([]int, len(in.Tasks)), closed: make([][]Window, max(len(in.Machines), 1)),
		clashed: map[Placement]bool{}}
	for machine := 0; machine < len(v.closed) && len(in.Closed) > 0; machine++ {
		v.closed[machine] = in.ClosedOn(machine)
	}
	return v
}

// Verify checks a schedule and its breaks against a valid instance, and joins one error for each broken rule. Without
// any breaks it looks for places for them. It uses no code of the solver's.
func Verify(in *Instance, schedule Schedule, breaks ...Pause) error {
	v := newVerifier(in)
	for _, p := range schedule {
		v.checkRun(p)
	}
	for i, count := range v.counts {
		if in.Tasks[i].Required && count == 0 {
			v.report("required task %q does not run", in.Tasks[i].ID)
		}
	}
	v.lines = in.Lines(v.runs)
	if len(breaks) == 0 {
		breaks = in.FindBreaks(v.runs)
	}
	v.checkLengths()
	for machine := range v.lines {
		v.checkMachine(machine, breaks)
	}
	for _, check := range []func(){v.checkReplan, v.checkResources, v.checkNeeds, v.checkSameMachines, v.checkLinks,
		v.checkVisits, v.checkLimits} {
		check()
	}
	return errors.Join(v.broken...)
}

func (v *verifier) report(format string, args ...any) {
	v.broken = append(v.broken, fmt.Errorf(format, args...))
}

func (v *verifier) index() map[string]int {
	if v.ids == nil {
		v.ids = v.Index()
	}
	return v.ids
}

// on names the machine at an index, if the instance has several.
func (v *verifier) on(machine int) string {
	if len(v.Machines) == 0 {
		return ""
	}
	return fmt.Sprintf(" (on machine %q)", v.Machines[machine])
}

func (v *verifier) checkRun(p Placement) {
	if p.Task < 0 || p.Task >= len(v.Tasks) {
		v.report("there is no task at index %d", p.Task)
		return
	}
	task := &v.Tasks[p.Task]
	v.counts[p.Task]++
	switch most := task.MostRuns(); {
	case v.IsPast(p) && p.Machine >= 0 && p.Machine < len(v.closed):
		v.runs = append(v.runs, p)
		return
	case v.counts[p.Task] > most && most == 1:
		v.report("task %q runs twice", task.ID)
		return
	case v.counts[p.Task] > most && task.Split > 0:
		v.report("task %q has more pieces than the %d that its split allows", task.ID, most)
		return
	case v.counts[p.Task] > most:
		v.report("task %q has more than its %d visits", task.ID, most)
		return
	case p.Machine < 0 || p.Machine >= max(len(v.Machines), 1):
		v.report("there is no machine at index %d (task %q)", p.Machine, task.ID)
		return
	}
	v.runs = append(v.runs, p)
	if p.Window < 0 || p.Window >= len(task.Windows) {
		v.report("task %q has no window %d", task.ID, p.Window)
	} else if w := task.Windows[p.Window]; p.Start < w.Release ||
		p.Start > w.Deadline-max(task.DurationIn(p.Window)-p.Short, 0) {
		v.report("task %q, from %s to %s, is outside its window %d", task.ID, v.Units.Time(p.Start),
			v.Units.Time(v.End(p)), p.Window)
	} else if latest := task.TermsIn(p.Window).LatestStart; latest != nil && p.Start > *latest {
		v.report("task %q starts at %s, after the latest start of its window %d", task.ID, v.Units.Time(p.Start),
			p.Window)
	} else if !task.OpenOn(p.Window, v.machineID(p.Machine)) {
		v.report("task %q runs on machine %q, but its window %d is on %q", task.ID, v.Machines[p.Machine], p.Window,
			strings.Join(task.MachinesIn(p.Window), ", "))
	}
}
