package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// A TaskError is a fault in the task at index Task.
type TaskError struct {
	Task  int
	ID    string
	Cause string
}

func (e *TaskError) Error() string { return fmt.Sprintf("%s (task %q)", e.Cause, e.ID) }

// A RuleError is a fault in the link or the limit at an index.
type RuleError struct {
	Key   string // links or limits
	Index int
	Cause string
}

func (e *RuleError) Error() string {
	return fmt.Sprintf("%s %d: %s", strings.TrimSuffix(e.Key, "s"), e.Index+1, e.Cause)
}

// maxFaults is how many faults of needs, links and limits are listed. Each may search all names for one that is near.
const maxFaults = 20

// Validate reports the faults of an instance, joined, or else the first limit that it passes.
func (in *Instance) Validate() error {
	if len(in.Tasks) > limit.Tasks {
		return limit.ErrTasks
	}
	machines, err := in.validateMachines()
	if err != nil {
		return err
	}
	var faults []error
	seen := make(map[string]bool, len(in.Tasks))
	for i, task := range in.Tasks {
		causes := slices.Concat(task.faults(in.Units, machines), in.resourceFaults(&task), task.useFaults(),
			task.Visits.faults(in.Units),
			task.lengthFaults(in.Units), in.arrayFaults(&task, machines), task.valueFaults(in.Units))
		if task.ID != "" && seen[task.ID] {
			causes = append(causes, "an earlier task has the same id")
		}
		seen[task.ID] = true
		for _, cause := range causes {
			faults = append(faults, &TaskError{Task: i, ID: task.ID, Cause: cause})
		}
	}
	faults = append(faults, in.validateMatrix("setups", in.Setups), in.validateMatrix("setup_costs", in.SetupCosts),
		in.validateFamilies(machines),
		in.validateClosed(machines), in.validateCapacities(), in.validateTies(seen, machines), in.Replan.Validate(in))
	if err := errors.Join(faults...); err != nil {
		return err
	}
	if err := in.validatePointing(); err != nil {
		return err
	}
	return in.validateTotals()
}

// validateTies checks all that names a task, a group or a quantity.
func (in *Instance) validateTies(ids, machines map[string]bool) error {
	switch {
	case len(in.Links) > limit.Links:
		return limit.ErrLinks
	case len(in.Limits) > limit.Quotas:
		return limit.ErrQuotas
	}
	var faults []error
	for i := range in.Tasks {
		for _, id := range in.Tasks[i].Needs {
			if !ids[id] && len(faults) < maxFaults {
				faults = append(faults, &TaskError{i, in.Tasks[i].ID, "needs: " + in.unknownTask(id)})
			}
		}
	}
	for k := 0; k < len(in.Links) && len(faults) < maxFaults; k++ {
		if cause := in.linkFault(in.Links[k], ids); cause != "" {
			faults = append(faults, &RuleError{"links", k, cause})
		}
	}
	if len(in.Limits) == 0 {
		return errors.Join(faults...)
	}
	for k, known := 0, in.vocabulary(); k < len(in.Limits) && len(faults) < maxFaults; k++ {
		if cause := in.limitFault(in.Limits[k], known, machines); cause != "" {
			faults = append(faults, &RuleError{"limits", k, cause})
		}
	}
	return errors.Join(faults...)
}

func (u Units) lengthFaults(name string, length int64) []string {
	switch {
	case length < 0:
		return []string{fmt.Sprintf("%s %s is negative", name, u.Length(length))}
	case length > limit.Span:
		return []string{name + " is past the limit of 10^15 time units"}
	}
	return nil
}

// validateMachines returns the set of their ids.
func (in *Instance) validateMachines() (map[string]bool, error) {
	if len(in.Machines) > limit.Machines {
		return nil, limit.ErrMachines
	}
	machines := make(map[string]bool, len(in.Machines))
	for i, id := range in.Machines {
		if id == "" {
			return nil, fmt.Errorf("machine %d has an empty id", i+1)
		} else if machines[id] {
			return nil, fmt.Errorf("machine %q is listed twice", text.Short(id))
		}
		machines[id] = true
	}
	return machines, nil
}

func (t *Task) faults(units Units, machines map[string]bool) []string {
	var causes []string
	length := func(name string, value int64) { causes = append(causes, units.lengthFaults(name, value)...) }
	length("duration", t.Duration)
	length("warmup", t.Warmup)
	length("cooldown", t.Cooldown)
	if len(t.Modes) > 0 && len(t.Modes) != len(t.Windows) {
		causes = append(causes, fmt.Sprintf("there are %d modes for %d windows", len(t.Modes), len(t.Windows)))
	}
	for k, w := range t.Windows {
		unlisted := slices.IndexFunc(t.MachinesIn(k), func(id string) bool { return !machines[id] })
		switch mode := t.Mode(k); {
		case w.Deadline < w.Release:
			causes = append(causes, fmt.Sprintf("deadline %s is before release %s", units.Time(w.Deadline),
				units.Time(w.Release)))
		case w.Release > limit.Time || w.Release < -limit.Time:
			causes = append(causes, "a release is past the limit of 4*10^18 time units from zero")
		case unlisted >= 0:
			causes = append(causes, fmt.Sprintf("window %d names the machine %q, which is not listed", k,
				text.Short(t.MachinesIn(k)[unlisted])))
		case mode.Duration != nil:
			length("duration", *mode.Duration)
		case t.WholeWindow && w.Deadline > w.Release+limit.Span:
			causes = append(causes, fmt.Sprintf("window %d needs a duration, or a deadline within the limit of 10^15 time units", k))
		}
	}
	return causes
}

func (in *Instance) validateMatrix(key string, matrix [][]int64) error {
	n := len(in.Tasks)
	switch {
	case matrix == nil:
		return nil
	case n > limit.MatrixTasks:
		return limit.ErrMatrix
	case len(matrix) != n:
		return fmt.Errorf("%s has %d rows for %d tasks", key, len(matrix), n)
	}
	for i, row := range matrix {
		if len(row) != n {
			return fmt.Errorf("row %d of %s has %d entries for %d tasks", i+1, key, len(row), n)
		}
		for j, setup := range row {
			if setup < 0 && i != j {
				return fmt.Errorf("%s: the setup from %q to %q is negative", key, in.Tasks[i].ID, in.Tasks[j].ID)
			}
		}
	}
	return nil
}

func (in *Instance) validateTotals() error {
	first, last := in.Horizon()
	windows, pairs, runs, prizes := 0, 0, 0, 0.0 // float64 is exact up to the limit, and cannot overflow past it
	for i := range in.Tasks {
		task := &in.Tasks[i]
		stake, exact := in.stake(task, first, last)
		if !exact && last-first <= limit.Span {
			return &TaskError{i, task.ID,
				"the prizes of a curve times the span of time are past the limit of 2*10^17: use coarser units"}
		}
		for k := range task.Windows {
			pairs += task.MostRuns() * cmp.Or(len(task.MachinesIn(k)), len(in.Machines), 1)
		}
		windows, runs, prizes = windows+len(task.Windows), runs+task.MostRuns(), prizes+stake
	}
	if in.SetupCost > 0 { // the setups between the runs of a machine fit into the horizon
		setups := float64(last-first) + 2*float64(in.longestChangeover()) + 1
		prizes += float64(in.SetupCost) / float64(max(in.RateUnit, 1)) * setups * float64(max(len(in.Machines), 1))
	}
	prizes += in.fixedCosts(runs, last)
	switch {
	case windows > limit.Windows:
		return limit.ErrWindows
	case runs > limit.Runs:
		return limit.ErrRuns
	case pairs > limit.Pairs:
		return limit.ErrPairs
	case last-first > limit.Span:
		return limit.ErrSpan
	}
	penalties, err := in.worstPenalty()
	if err == nil && (prizes+penalties)*float64(in.Parts()) > limit.Prize {
		return limit.ErrPrize
	}
	return err
}

// fixedCosts returns the most that machines, changes and the makespan can cost, with so many runs
// that end by some time.
func (in *Instance) fixedCosts(runs int, last int64) (total float64) {
	dearest := func(table Changeovers) (most int64) {
		for _, row := range table {
			for _, cost := range row {
				most = max(most, cost)
			}
		}
		return most
	}
	change := dearest(in.FamilyCosts)
	for _, row := range in.SetupCosts {
		change = max(change, slices.Max(row))
	}
	for _, terms := range in.MachineTerms {
		total, change = total+float64(terms.Cost), max(change, dearest(terms.SetupCosts))
	}
	makespan := max(float64(last)-float64(in.MakespanOrigin()), 0) / float64(max(in.RateUnit, 1))
	return total + 2*float64(runs)*float64(change) + makespan*float64(in.MakespanCost)
}
