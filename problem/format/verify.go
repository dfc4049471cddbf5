package format

import (
	"cmp"
	"slices"
	"strconv"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// VerifyFile checks the schedule of a result file, and the ends and objective that it states. It
// returns the schedule's prizes less its penalties and costs. The error names each broken rule on a line of its own.
func VerifyFile(path string, in *problem.Instance, options Options) (int64, error) {
	options.Decimal, options.Zone = "", cmp.Or(options.Zone, in.Units.Zone)
	c, err := readClaim(path, options)
	if err != nil {
		return 0, err
	}
	reader := c.timesOf(in)
	point := func(entry claimEntry, name, cell string) number {
		n, err := reader.point(entry.line, cell, column{})
		if err != nil {
			c.fault(entry.line, "%s (task %q)", describe(name, cell, err), text.Short(entry.id))
		}
		return n
	}
	starts, places, index := make([]number, len(c.entries)), in.Units.TimeDecimals, in.Index()
	for k, entry := range c.entries {
		starts[k] = point(entry, "start", entry.start)
		places = max(places, starts[k].places())
		if task, known := index[entry.id]; known && entry.end != "" && in.Tasks[task].Flexible() {
			places = max(places, point(entry, "end", entry.end).places())
		}
	}
	if in = refine(in, places); c.failed() {
		return 0, c.err()
	}
	if err := in.Validate(); err != nil {
		return 0, fileError(path, err)
	}

	var choices []problem.Schedule
	for k, entry := range c.entries {
		task, ok := index[entry.id]
		if !ok {
			c.fault(entry.line, "the instance has no task %q", text.Short(entry.id))
			continue
		}
		p := problem.Placement{Task: task, Start: min(max(starts[k].scaled(places), -limit.Time), limit.Time)}
		var stated *number
		if entry.end != "" {
			stated = new(point(entry, "end", entry.end))
		}
		placements := c.placements(in, entry, p, stated)
		if len(placements) == 0 {
			continue
		}
		if end := in.End(placements[0]); stated != nil && (stated.places() > places || stated.scaled(places) != end) {
			c.fault(entry.line, "task %q ends at %s, not at %s", entry.id, in.Units.Time(end), text.Short(entry.end))
		}
		choices = append(choices, placements)
	}
	schedule := choose(in, choices)
	slices.SortStableFunc(schedule, byTimes(in))
	prize := in.Objective(schedule)
	stated, _, _ := parseNumber(c.objective)
	stay, _, _ := parseNumber(c.stay) // which only the earlier plan could confirm
	if stated = stated.minus(stay); c.objective != "" && (stated.places() > in.Units.PrizeDecimals || stated.scaled(in.Units.PrizeDecimals) != prize) {
		c.fault(0, "the schedule earns %s, not %s", in.Units.Prize(prize), text.Short(c.objective))
	}
	if broken, ok := problem.Verify(in, schedule).(interface{ Unwrap() []error }); ok {
		for _, rule := range broken.Unwrap() {
			c.faults = append(c.faults, fileError(path, rule))
		}
	}
	return prize, c.err()
}

// placements returns what an entry may mean, the richest first. If it states no window, that may be any of those
// that best suit its machine, its start and its end.
func (c *claim) placements(in *problem.Instance, entry claimEntry, p problem.Placement, end *number) (placements problem.Schedule) {
	task := &in.Tasks[p.Task]
	windows, best := []int{0}, -1
	short := func(window int) int64 {
		if end == nil || !task.Flexible() {
			return 0
		}
		return task.DurationIn(window) - (min(max(end.scaled(in.Units.TimeDecimals), -limit.Time), limit.Time) - p.Start)
	}
	for k, w := range task.Windows {
		until, score := p.Start+task.DurationIn(k)-max(short(k), 0), 0
		for _, suits := range []bool{w.Release <= p.Start && until <= w.Deadline, entry.machine == "" || task.OpenOn(k, entry.machine),
			end != nil && end.scaled(in.Units.TimeDecimals) == until} {
			if score *= 2; suits {
				score++
			}
		}
		if score > best {
			windows, best = []int{k}, score
		} else if score == best {
			windows = append(windows, k)
		}
	}
	earns := func(window int) int64 {
		return in.Prize(problem.Schedule{{Task: p.Task, Window: window, Start: p.Start, Short: short(window)}})
	}
	slices.SortStableFunc(windows, func(a, b int) int { return cmp.Compare(earns(b), earns(a)) })
	if window, err := strconv.Atoi(entry.window); err == nil {
		windows = []int{window}
	}
	for _, p.Window = range windows {
		p.Short = short(p.Window)
		machine := cmp.Or(entry.machine, task.Mode(p.Window).Machine)
		switch index := slices.Index(in.Machines, machine); {
		case len(in.Machines) == 0 && machine != "":
			c.warn(entry.line, "the instance has one machine, so the machines named here are ignored")
		case index >= 0:
			p.Machine = index
		case machine != "":
			c.fault(entry.line, "%s (task %q)", text.Unknown("machine", machine, in.Machines), text.Short(entry.id))
			return nil
		case len(in.Machines) > 1:
			c.fault(entry.line, "the machine is missing (task %q)", text.Short(entry.id))
			return nil
		}
		placements = append(placements, p)
	}
	return placements
}
