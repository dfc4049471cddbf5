package problem

import (
	"maps"
	"slices"

	"prizecut/internal/util/whole"
)

// A scaler multiplies times, and leaves the instance that they came from as it is.
type scaler int64

func (by scaler) time(t int64) int64 { return whole.Product(t, int64(by)) }

func (by scaler) optional(t *int64) *int64 {
	if t == nil {
		return nil
	}
	return new(by.time(*t))
}

func (by scaler) window(w Window) Window {
	return Window{Release: by.time(w.Release), Deadline: by.time(w.Deadline)}
}

func (by scaler) resource(r Resource) Resource {
	r.Before, r.After = by.time(r.Before), by.time(r.After)
	return r
}

func (by scaler) mode(m Mode) Mode {
	m.Duration = by.optional(m.Duration)
	if m.Terms != nil {
		t := *m.Terms
		t.Resources, t.LatestStart, t.Curve =
			each(t.Resources, by.resource), by.optional(t.LatestStart), each(t.Curve, by.point)
		t.Uses = by.amounts(t.Uses)
		t.Pointing = each(t.Pointing, func(a Aim) Aim { return Aim{by.time(a.Time), a.Angles} })
		m.Terms = &t
	}
	return m
}

func (by scaler) task(t Task) Task {
	t.Duration, t.Warmup, t.Cooldown = by.time(t.Duration), by.time(t.Warmup), by.time(t.Cooldown)
	t.Windows, t.Modes, t.Resources = each(t.Windows, by.window), each(t.Modes, by.mode), each(t.Resources, by.resource)
	t.MinDuration, t.Split, t.Due, t.Curve =
		by.optional(t.MinDuration), by.time(t.Split), by.time(t.Due), each(t.Curve, by.point)
	t.Uses = by.amounts(t.Uses)
	if t.Resource != nil {
		t.Resource = new(by.resource(*t.Resource))
	}
	if v := t.Visits; v != nil {
		t.Visits = &Visits{Count: v.Count, Least: v.Least, MinGap: by.time(v.MinGap), MaxGap: by.optional(v.MaxGap)}
	}
	return t
}

func (by scaler) point(p Point) Point {
	return Point{Start: by.time(p.Start), Prize: p.Prize}
}

func (by scaler) changeovers(setups Changeovers) Changeovers {
	fine := maps.Clone(setups)
	for from, row := range setups {
		fine[from] = map[string]int64{}
		for to, setup := range row {
			fine[from][to] = by.time(setup)
		}
	}
	return fine
}

// amounts grow as times do, so that flows and drains stay as they are.
func (by scaler) amounts(uses map[string]int64) map[string]int64 {
	scaled := maps.Clone(uses)
	for name, amount := range uses {
		scaled[name] = by.time(amount)
	}
	return scaled
}

func (by scaler) slew(s *Slew) *Slew {
	if s == nil {
		return nil
	}
	return &Slew{s.Max, each(s.Times, func(p SlewPoint) SlewPoint { return SlewPoint{p.Turn, by.time(p.Time)} })}
}

func (by scaler) link(l Link) Link {
	l.Min, l.Max = by.time(l.Min), by.optional(l.Max)
	return l
}

func (by scaler) limit(l Limit) Limit {
	l.Every, l.From = by.time(l.Every), by.time(l.From)
	l.Drains = each(l.Drains, func(d Drain) Drain { return Drain{by.time(d.From), by.time(d.To), d.Rate} })
	if l.Of == Count {
		return l
	}
	l.Unit, l.Initial = by.time(max(l.Unit, 1)), by.time(l.Initial)
	for _, bound := range []**Amount{&l.Min, &l.Max} {
		if a := *bound; a != nil && !a.Share {
			*bound = &Amount{Value: by.time(a.Value)}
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

// Scaled returns a copy of the instance in which each time is so many times as large. Its times keep their decimals.
func (in *Instance) Scaled(factor int64) *Instance {
	by, fine := scaler(factor), *in
	fine.Tasks, fine.Links, fine.Limits = each(in.Tasks, by.task), each(in.Links, by.link), each(in.Limits, by.limit)
	fine.Setups = each(in.Setups, func(row []int64) []int64 { return each(row, by.time) })
	fine.RateUnit, fine.Families = by.time(max(in.RateUnit, 1)), by.changeovers(in.Families)
	fine.Closed, fine.MachineTerms = maps.Clone(in.Closed), maps.Clone(in.MachineTerms)
	for id, closed := range in.Closed {
		fine.Closed[id] = each(closed, by.window)
	}
	for id, m := range in.MachineTerms {
		m.Setups, m.Release, m.Deadline = by.changeovers(m.Setups), by.optional(m.Release), by.optional(m.Deadline)
		m.Slew = by.slew(m.Slew)
		m.Breaks = each(m.Breaks, func(b Break) Break {
			return Break{by.time(b.Release), by.time(b.Deadline), by.time(b.Duration)}
		})
		fine.MachineTerms[id] = m
	}
	fine.Slew, fine.Levels, fine.Units.AmountParts =
		by.slew(in.Slew), maps.Clone(in.Levels), by.time(max(in.Units.AmountParts, 1))
	for name, levels := range in.Levels {
		fine.Levels[name] = each(levels, func(l Level) Level { return Level{by.time(l.Time), l.Capacity} })
	}
	return &fine
}

// Refined returns the instance with times of at least so many decimal places.
func (in *Instance) Refined(decimals int) *Instance {
	if decimals <= in.Units.TimeDecimals {
		return in
	}
	fine := in.Scaled(Units{TimeDecimals: decimals - in.Units.TimeDecimals}.perSecond())
	fine.Units.TimeDecimals = decimals
	return fine
}
