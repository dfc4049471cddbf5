package format

import (
	"maps"
	"slices"

	"prizecut/problem"
)

// A refiner multiplies times by a power of ten, and leaves the instance that they came from as it is.
type refiner int

func (more refiner) time(t int64) int64 { return number{whole: t}.scaled(int(more)) }

func (more refiner) optional(t *int64) *int64 {
	if t == nil {
		return nil
	}
	return new(more.time(*t))
}

func (more refiner) window(w problem.Window) problem.Window {
	return problem.Window{Release: more.time(w.Release), Deadline: more.time(w.Deadline)}
}

func (more refiner) resource(r problem.Resource) problem.Resource {
	r.Before, r.After = more.time(r.Before), more.time(r.After)
	return r
}

func (more refiner) mode(m problem.Mode) problem.Mode {
	if m.Duration = more.optional(m.Duration); m.Terms != nil {
		t := *m.Terms
		t.Resources, t.LatestStart, t.Curve = each(t.Resources, more.resource), more.optional(t.LatestStart), each(t.Curve, more.point)
		m.Terms = &t
	}
	return m
}

func (more refiner) task(t problem.Task) problem.Task {
	t.Duration, t.Warmup, t.Cooldown = more.time(t.Duration), more.time(t.Warmup), more.time(t.Cooldown)
	t.Windows, t.Modes, t.Resources = each(t.Windows, more.window), each(t.Modes, more.mode), each(t.Resources, more.resource)
	t.MinDuration, t.Split, t.Due, t.Curve = more.optional(t.MinDuration), more.time(t.Split), more.time(t.Due), each(t.Curve, more.point)
	if t.Resource != nil {
		t.Resource = new(more.resource(*t.Resource))
	}
	if v := t.Visits; v != nil {
		t.Visits = &problem.Visits{Count: v.Count, Least: v.Least, MinGap: more.time(v.MinGap), MaxGap: more.optional(v.MaxGap)}
	}
	return t
}

func (more refiner) point(p problem.Point) problem.Point {
	return problem.Point{Start: more.time(p.Start), Prize: p.Prize}
}

func (more refiner) changeovers(setups problem.Changeovers) problem.Changeovers {
	fine := maps.Clone(setups)
	for from, row := range setups {
		fine[from] = map[string]int64{}
		for to, setup := range row {
			fine[from][to] = more.time(setup)
		}
	}
	return fine
}

func (more refiner) link(l problem.Link) problem.Link {
	l.Min, l.Max = more.time(l.Min), more.optional(l.Max)
	return l
}

func (more refiner) limit(l problem.Limit) problem.Limit {
	if l.Every, l.From = more.time(l.Every), more.time(l.From); l.Of != problem.Time {
		return l
	}
	l.Unit, l.Initial = more.time(max(l.Unit, 1)), more.time(l.Initial)
	for _, bound := range []**problem.Amount{&l.Min, &l.Max} {
		if a := *bound; a != nil && !a.Share {
			*bound = &problem.Amount{Value: more.time(a.Value)}
		}
	}
	return l
}

// each returns a changed copy of a list, which is nil only if that is.
func each[T any](items []T, change func(T) T) []T {
	changed := slices.Clone(items)
	for k, item := range items {
		changed[k] = change(item)
	}
	return changed
}

// refine returns the instance with times of more decimal places.
func refine(in *problem.Instance, places int) *problem.Instance {
	more := refiner(places - in.Units.TimeDecimals)
	if more == 0 {
		return in
	}
	fine := *in
	fine.Units.TimeDecimals, fine.Closed = places, maps.Clone(in.Closed)
	fine.Tasks, fine.Links, fine.Limits = each(in.Tasks, more.task), each(in.Links, more.link), each(in.Limits, more.limit)
	fine.Setups = each(in.Setups, func(row []int64) []int64 { return each(row, more.time) })
	for id, closed := range in.Closed {
		fine.Closed[id] = each(closed, more.window)
	}
	fine.RateUnit, fine.Families, fine.MachineTerms = more.time(max(in.RateUnit, 1)), more.changeovers(in.Families), maps.Clone(in.MachineTerms)
	for id, m := range in.MachineTerms {
		m.Setups, m.Release, m.Deadline = more.changeovers(m.Setups), more.optional(m.Release), more.optional(m.Deadline)
		fine.MachineTerms[id] = m
	}
	return &fine
}
