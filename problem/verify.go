package problem

import (
	"errors"
	"fmt"
	"strings"
)

// A verifier holds one schedule against an instance.
type verifier struct {
	*Instance
	runs    Schedule // those whose task and machine exist
	counts  []int    // of each task's runs
	closed  [][]Window
	clashed map[Placement]bool // it has been reported as too close to an earlier run
	ids     map[string]int
	broken  []error
}

// Verify checks a schedule against a valid instance and joins one error for each broken
// rule. It shares no code with the solvers.
func Verify(in *Instance, schedule Schedule) error {
	v := &verifier{Instance: in, runs: make(Schedule, 0, len(schedule)), counts: make([]int, len(in.Tasks)), closed: make([][]Window, max(len(in.Machines), 1))}
	for machine := 0; machine < len(v.closed) && len(in.Closed) > 0; machine++ {
		v.closed[machine] = in.ClosedOn(machine)
	}
	for _, p := range schedule {
		v.checkRun(p)
	}
	for i, count := range v.counts {
		if in.Tasks[i].Required && count == 0 {
			v.report("required task %q does not run", in.Tasks[i].ID)
		}
	}
	for _, check := range []func(){v.checkMachines, v.checkResources, v.checkClosed, v.checkNeeds, v.checkLinks, v.checkVisits, v.checkLimits} {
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

// on names the machine of a run, if the instance has several.
func (v *verifier) on(p Placement) string {
	if len(v.Machines) == 0 {
		return ""
	}
	return fmt.Sprintf(" (on machine %q)", v.Machines[p.Machine])
}

func (v *verifier) checkRun(p Placement) {
	if p.Task < 0 || p.Task >= len(v.Tasks) {
		v.report("there is no task at index %d", p.Task)
		return
	}
	task := &v.Tasks[p.Task]
	v.counts[p.Task]++
	switch _, most := task.Runs(); {
	case v.counts[p.Task] > most && most == 1:
		v.report("task %q runs twice", task.ID)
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
	} else if w := task.Windows[p.Window]; p.Start < w.Release || p.Start > w.Deadline-task.DurationIn(p.Window) {
		v.report("task %q, from %s to %s, is outside its window %d", task.ID, v.Units.Time(p.Start), v.Units.Time(v.End(p)), p.Window)
	} else if !task.OpenOn(p.Window, v.machineID(p.Machine)) {
		v.report("task %q runs on machine %q, but its window %d is on %q", task.ID, v.Machines[p.Machine], p.Window, strings.Join(task.MachinesIn(p.Window), ", "))
	}
}

// checkMachines reports at most one clash for each run. Without a matrix only the last run on its machine can bind,
// which keeps the check linear.
func (v *verifier) checkMachines() {
	earlier := make([]Schedule, len(v.closed))
	for _, p := range v.runs {
		for _, q := range earlier[p.Machine] {
			setup, paused := v.Tasks[q.Task].Cooldown+v.Tasks[p.Task].Warmup, int64(0)
			if v.Setups != nil && q.Task != p.Task && v.Setups[q.Task][p.Task] > setup {
				setup = v.Setups[q.Task][p.Task]
				paused, _ = closedBetween(v.closed[p.Machine], v.End(q), p.Start)
			}
			if p.Start-v.End(q)-paused < setup {
				v.reportClash(q, p, setup, paused, v.on(p))
				break
			}
		}
		if v.Setups == nil {
			earlier[p.Machine] = earlier[p.Machine][:0]
		}
		earlier[p.Machine] = append(earlier[p.Machine], p)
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
