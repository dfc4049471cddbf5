package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
)

// At no instant do the amounts of a resource that are held exceed its capacity. Under a capacity of 1 the holds have an
// order, so one that takes no time lies at another's edge and not inside it.

// Capacity returns that of a resource.
func (in *Instance) Capacity(name string) int64 {
	if capacity, listed := in.Capacities[name]; listed {
		return capacity
	}
	return 1
}

// Held returns the amount that is held.
func (r Resource) Held() int64 { return max(r.Amount, 1) }

// ResourcesIn returns those that the task holds in the window at an index.
func (t *Task) ResourcesIn(window int) []Resource {
	if terms := t.Mode(window).Terms; terms != nil && terms.Resources != nil {
		return terms.Resources
	}
	if t.Resource == nil {
		return t.Resources
	}
	return append([]Resource{*t.Resource}, t.Resources...)
}

func (in *Instance) resourceFaults(t *Task) (causes []string) {
	check := func(resources []Resource) {
		if len(resources) > limit.Resources {
			causes = append(causes, limit.ErrResources.Error())
			return
		}
		for k, r := range resources {
			name := text.Short(r.Name)
			causes = slices.Concat(causes, in.Units.lengthFaults("before", r.Before), in.Units.lengthFaults("after", r.After))
			switch {
			case r.Amount < 0:
				causes = append(causes, fmt.Sprintf("the amount %d of %q is negative", r.Amount, name))
			case r.Held() > in.Capacity(r.Name):
				causes = append(causes, fmt.Sprintf("the amount %d of %q is above its capacity of %d", r.Held(), name, in.Capacity(r.Name)))
			case slices.ContainsFunc(resources[:k], func(other Resource) bool { return other.Name == r.Name }):
				causes = append(causes, fmt.Sprintf("the resource %q is held twice: give it once, with an amount", name))
			}
		}
	}
	check(t.ResourcesIn(-1))
	for _, mode := range t.Modes {
		if mode.Terms != nil {
			check(mode.Terms.Resources)
		}
	}
	return causes
}

func (in *Instance) validateCapacities() error {
	for _, name := range slices.Sorted(maps.Keys(in.Capacities)) {
		if capacity := in.Capacities[name]; capacity < 0 || capacity > limit.Capacity {
			return fmt.Errorf("the capacity of %q must be from 0 to the limit of 10^9", text.Short(name))
		}
	}
	return nil
}

// A change is the beginning or the end of a hold.
type change struct {
	time, amount int64
	task         int
}

func (v *verifier) checkResources() {
	type holder struct {
		Placement
		after int64
	}
	last, changes := map[string]holder{}, map[string][]change{}
	for _, p := range v.runs {
		for _, r := range v.Tasks[p.Task].ResourcesIn(p.Window) {
			if v.Capacity(r.Name) > 1 {
				changes[r.Name] = append(changes[r.Name], change{p.Start - r.Before, r.Held(), p.Task}, change{v.End(p) + r.After, -r.Held(), p.Task})
				continue
			}
			if q, held := last[r.Name]; held && p.Start-v.End(q.Placement) < q.after+r.Before && !v.clashed[p] {
				v.reportClash(q.Placement, p, q.after+r.Before, 0, fmt.Sprintf(" (both hold %q)", r.Name))
			}
			last[r.Name] = holder{p, r.After}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		var held int64
		slices.SortStableFunc(changes[name], func(a, b change) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.amount, b.amount)) })
		for _, c := range changes[name] {
			if held += c.amount; held > v.Capacity(name) && c.amount > 0 {
				v.report("at %s task %q takes the use of %q to %d, above its capacity of %d", v.Units.Time(c.time), v.Tasks[c.task].ID, name, held, v.Capacity(name))
			}
		}
	}
}
