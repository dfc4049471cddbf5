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

// A Level is a capacity from some time on. Before the first it is 0.
type Level struct{ Time, Capacity int64 }

// Capacity returns that of a resource, or the highest of its levels.
func (in *Instance) Capacity(name string) int64 {
	if levels := in.Levels[name]; len(levels) > 0 {
		return slices.MaxFunc(levels, func(a, b Level) int { return cmp.Compare(a.Capacity, b.Capacity) }).Capacity
	}
	if capacity, listed := in.Capacities[name]; listed {
		return capacity
	}
	return 1
}

// CapacityAt returns that of a resource at some time.
func (in *Instance) CapacityAt(name string, time int64) (capacity int64) {
	if in.Levels[name] == nil {
		return in.Capacity(name)
	}
	for _, level := range in.Levels[name] {
		if level.Time <= time {
			capacity = level.Capacity
		}
	}
	return capacity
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
			causes = slices.Concat(causes, in.Units.lengthFaults("before", r.Before),
				in.Units.lengthFaults("after", r.After))
			switch {
			case r.Amount < 0:
				causes = append(causes, fmt.Sprintf("the amount %d of %q is negative", r.Amount, name))
			case r.Held() > in.Capacity(r.Name):
				causes = append(causes, fmt.Sprintf("the amount %d of %q is above its capacity of %d", r.Held(), name,
					in.Capacity(r.Name)))
			case slices.ContainsFunc(resources[:k], func(other Resource) bool { return other.Name == r.Name }):
				causes = append(causes, fmt.Sprintf("the resource %q is held twice: give it once, with an amount",
					name))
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
	for _, name := range slices.Sorted(maps.Keys(in.Levels)) {
		levels := in.Levels[name]
		for k, l := range levels {
			if l.Capacity < 0 || l.Capacity > limit.Capacity || max(l.Time, -l.Time) > limit.Time ||
				k > 0 && l.Time <= levels[k-1].Time {
				return fmt.Errorf("the capacity of %q must have rising times, and levels from 0 to the limit of 10^9",
					text.Short(name))
			}
		}
	}
	return nil
}

// IsUnary reports whether the holds of a resource have an order.
func (in *Instance) IsUnary(name string) bool {
	return in.Capacity(name) == 1 && len(in.Levels[name]) == 0
}

// A change is the beginning or the end of a hold, or a change of a capacity.
type change struct {
	time, amount int64
	task         int // -1 unless it is of a run that is not past
}

func (v *verifier) checkResources() {
	type holder struct {
		Placement
		after int64
	}
	last, changes := map[string]holder{}, map[string][]change{}
	for _, p := range v.runs {
		task := p.Task
		if v.IsPast(p) {
			task = -1
		}
		for _, r := range v.Tasks[p.Task].ResourcesIn(p.Window) {
			if task >= 0 {
				v.checkPreparation(p, p.Machine, r.Before, "hold of "+text.Quote(r.Name))
			}
			if !v.IsUnary(r.Name) {
				changes[r.Name] = append(changes[r.Name], change{p.Start - r.Before, r.Held(), task},
					change{v.End(p) + r.After, -r.Held(), task})
				continue
			}
			q, held := last[r.Name]
			if held && p.Start-v.End(q.Placement) < q.after+r.Before && !v.clashed[p] && task >= 0 {
				v.reportClash(q.Placement, p, q.after+r.Before, 0, fmt.Sprintf(" (both hold %q)", r.Name))
			}
			if !held || v.End(p)+r.After >= v.End(q.Placement)+q.after {
				last[r.Name] = holder{p, r.After}
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		v.checkCapacity(name, changes[name])
	}
}

func (v *verifier) checkCapacity(name string, changes []change) {
	levels, capacity := v.Levels[name], v.Capacity(name)
	for _, l := range levels {
		changes, capacity = append(changes, change{l.Time, 0, -1}), 0
	}
	slices.SortStableFunc(changes, func(a, b change) int { return cmp.Compare(a.time, b.time) })
	var held int64
	holders, reported := map[int]int64{}, map[int]bool{} // of the runs that are not past
	for k, c := range changes {
		held += c.amount
		holders[c.task] += c.amount
		if holders[c.task] == 0 || c.task < 0 {
			delete(holders, c.task)
		}
		for len(levels) > 0 && levels[0].Time <= c.time {
			capacity, levels = levels[0].Capacity, levels[1:]
		}
		if held <= capacity || len(holders) == 0 || k+1 < len(changes) && changes[k+1].time == c.time {
			continue
		}
		task := c.task
		if holders[task] == 0 {
			task = slices.Max(slices.Collect(maps.Keys(holders)))
		}
		if !reported[task] {
			v.report("at %s task %q takes the use of %q to %d, above its capacity of %d", v.Units.Time(c.time),
				v.Tasks[task].ID, name, held, capacity)
		}
		reported[task] = true
	}
}
