package solver

import (
	"errors"
	"fmt"
	"slices"

	"prizecut/problem"
)

// Whether the runs that are pinned can still be a part of a schedule.

func (r *replan) checkPins(keep []int, pinned func(problem.Placement) bool) error {
	var faults []error
	var pins problem.Schedule
	for _, task := range keep {
		if task < 0 || task >= len(r.Tasks) {
			return fmt.Errorf("there is no task at index %d to keep", task)
		} else if !slices.ContainsFunc(r.earlier, func(p problem.Placement) bool { return p.Task == task }) {
			faults = append(faults, fmt.Errorf("task %q is to be kept, but the start plan does not run it", r.Tasks[task].ID))
		}
	}
	for _, p := range r.earlier {
		if pinned(p) && p.Window < 0 {
			faults = append(faults, fmt.Errorf("task %q is pinned at %s, where none of its windows holds it any more", r.Tasks[p.Task].ID, r.Units.Time(p.Start)))
		} else if pinned(p) {
			pins = append(pins, p)
		}
	}
	if err := problem.Verify(unfinished(r.source), pins); err != nil {
		faults = append(faults, fmt.Errorf("what is pinned no longer fits: %w", err))
	}
	return errors.Join(faults...)
}

// unfinished returns an instance without the rules that a schedule may yet come to keep by running more.
func unfinished(in *problem.Instance) *problem.Instance {
	partial := withoutFloors(in)
	partial.Links = slices.Clone(in.Links)
	if in.SetupRule != problem.Pairs { // a run in between may shorten a setup
		partial.Setups, partial.Families, partial.MachineTerms = nil, nil, nil
	}
	repeats, falls := map[string]bool{}, map[string]bool{} // by id, and by quantity
	for i := range partial.Tasks {
		task := &partial.Tasks[i]
		if task.Required, task.Needs, task.Together = false, nil, ""; task.Visits != nil {
			task.Visits, repeats[task.ID] = &problem.Visits{Count: task.Visits.Count, MinGap: task.Visits.MinGap}, true
		}
		if task.Split > 0 {
			task.MinDuration, repeats[task.ID] = new(task.ShortestIn(-1)), true
		}
		for _, l := range in.Limits {
			for k := range task.Windows {
				falls[l.Of] = falls[l.Of] || task.AmountIn(k, l.Of) < 0
			}
		}
	}
	for k, link := range partial.Links {
		if repeats[link.From] || repeats[link.To] {
			partial.Links[k].Max = nil
		}
	}
	partial.Limits = slices.DeleteFunc(partial.Limits, func(l problem.Limit) bool { return falls[l.Of] })
	return partial
}

// withoutFloors returns a copy of an instance that has only the maxima of its hard limits.
func withoutFloors(in *problem.Instance) *problem.Instance {
	twin := *in
	twin.Tasks, twin.Limits = slices.Clone(in.Tasks), nil
	for _, l := range in.Limits {
		if l.Min = nil; l.Max != nil && l.Penalty == nil {
			twin.Limits = append(twin.Limits, l)
		}
	}
	return &twin
}
