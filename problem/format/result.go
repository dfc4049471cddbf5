package format

import (
	"cmp"
	"slices"
	"strconv"

	"prizecut/internal/limit"
	"prizecut/internal/text"
	"prizecut/problem"
)

// A claim is what a result file says, before it is held against an instance.
type claim struct {
	*source
	entries   []claimEntry
	objective string
}

type claimEntry struct {
	line                   int
	id, start, end, window string
}

// readClaim reads the schedule of a result in JSON, or of a table with the columns id and start.
func readClaim(path string, options Options) (*claim, error) {
	data, name, err := load(path)
	if err != nil {
		return nil, err
	}
	options.Sheet = ""
	c := &claim{source: newSource(name, options)}
	if format, data := c.open(data, ""); format == "json" {
		c.readJSON(data)
	} else if !c.failed() {
		isHeader := func(cells []string) bool { return has(cells, "id") && has(cells, "start") }
		c.openTable(format, data, `the columns "id" and "start"`, isHeader, func(t table) {
			columns, _ := c.columns(t.header, "id", "start", "end", "window")
			for row := range t.rows {
				cell := func(name string) string { return row.cell(columns[name].index) }
				if cell("start") != "" {
					c.add(claimEntry{row.line, text.FromCell(cell("id")), cell("start"), cell("end"), cell("window")})
				}
			}
		})
	}
	return c, c.err()
}

func (c *claim) add(entry claimEntry) {
	if c.entries = append(c.entries, entry); len(c.entries) > limit.Tasks {
		c.stop(entry.line, "%v", limit.ErrTasks)
	}
}

func (c *claim) readJSON(data []byte) {
	t, hasSchedule := newTokens(c.source, data), false
	t.object("a result", t.complain, func(key string) {
		switch {
		case key != "objective" && key != "schedule":
			t.skip()
		case t.null():
		case key == "objective":
			c.objective = t.word(key, t.complain)
		default:
			hasSchedule = true
			t.list(key, t.complain, func() {
				var entry claimEntry
				fields := map[string]*string{"id": &entry.id, "start": &entry.start, "end": &entry.end, "window": &entry.window}
				t.object("each entry of the schedule", t.complain, func(key string) {
					if field := fields[key]; field != nil {
						*field = t.word(key, t.complain)
					} else {
						t.skip()
					}
				})
				entry.line = t.line()
				c.add(entry)
			})
		}
	})
	if t.end(); !hasSchedule {
		c.fault(0, `"schedule" is missing`)
	}
}

func indexOf(in *problem.Instance) map[string]int {
	index := make(map[string]int, len(in.Tasks))
	for i, task := range in.Tasks {
		index[task.ID] = i
	}
	return index
}

// ReadStart reads an earlier result as a start for solver.Options: the order of those of its tasks
// that the instance still has. Times are left out, since the solver sets them anew.
func ReadStart(path string, in *problem.Instance, options Options) (problem.Schedule, error) {
	c, err := readClaim(path, options)
	if err != nil {
		return nil, err
	}
	index, start := indexOf(in), problem.Schedule{}
	for _, entry := range c.entries {
		if task, ok := index[entry.id]; ok {
			start = append(start, problem.Placement{Task: task})
		}
	}
	if gone := len(c.entries) - len(start); gone > 0 {
		c.warn(0, "%d of its tasks are no longer in the instance", gone)
	}
	return start, nil
}

// VerifyFile checks the schedule of a result file, and the ends and objective that it states. It
// returns the schedule's prize. The error names each broken rule on a line of its own.
func VerifyFile(path string, in *problem.Instance, options Options) (int64, error) {
	options.Decimal, options.Zone = "", cmp.Or(options.Zone, in.Units.Zone)
	c, err := readClaim(path, options)
	if err != nil {
		return 0, err
	}
	reader := newTimes(newCells(c.source, table{}))
	for _, entry := range c.entries {
		reader.observe(entry.start, column{})
	}
	reader.kind = in.Units.Kind
	point := func(entry claimEntry, name, cell string) number {
		n, err := reader.point(entry.line, cell, column{})
		if err != nil {
			c.fault(entry.line, "%s (task %q)", describe(name, cell, err), text.Short(entry.id))
		}
		return n
	}
	starts, places := make([]number, len(c.entries)), in.Units.TimeDecimals
	for k, entry := range c.entries {
		starts[k] = point(entry, "start", entry.start)
		places = max(places, starts[k].places())
	}
	if in = refine(in, places); c.failed() {
		return 0, c.err()
	}
	if err := in.Validate(); err != nil {
		return 0, fileError(path, err)
	}

	index := indexOf(in)
	var schedule problem.Schedule
	for k, entry := range c.entries {
		task, ok := index[entry.id]
		if !ok {
			c.fault(entry.line, "the instance has no task %q", text.Short(entry.id))
			continue
		}
		p := problem.Placement{Task: task, Start: min(max(starts[k].scaled(places), -limit.Time), limit.Time)}
		end := p.Start + in.Tasks[task].Duration
		if entry.end != "" {
			if stated := point(entry, "end", entry.end); stated.places() > places || stated.scaled(places) != end {
				c.fault(entry.line, "task %q ends at %s, not at %s", entry.id, in.Units.Time(end), text.Short(entry.end))
			}
		}
		p.Window = max(slices.IndexFunc(in.Tasks[task].Windows, func(w problem.Window) bool { return w.Release <= p.Start && end <= w.Deadline }), 0)
		if window, err := strconv.Atoi(entry.window); err == nil {
			p.Window = window
		}
		schedule = append(schedule, p)
	}
	slices.SortStableFunc(schedule, func(a, b problem.Placement) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(in.Tasks[a.Task].Duration, in.Tasks[b.Task].Duration))
	})
	prize := in.Prize(schedule)
	if stated, _, _ := parseNumber(c.objective); c.objective != "" && (stated.places() > in.Units.PrizeDecimals || stated.scaled(in.Units.PrizeDecimals) != prize) {
		c.fault(0, "the schedule earns %s, not %s", in.Units.Prize(prize), text.Short(c.objective))
	}
	if broken, ok := problem.Verify(in, schedule).(interface{ Unwrap() []error }); ok {
		for _, rule := range broken.Unwrap() {
			c.faults = append(c.faults, fileError(path, rule))
		}
	}
	return prize, c.err()
}

// refine returns the instance with times of more decimal places.
func refine(in *problem.Instance, places int) *problem.Instance {
	more := places - in.Units.TimeDecimals
	if more == 0 {
		return in
	}
	scale := func(t int64) int64 { return number{whole: t}.scaled(more) }
	fine := &problem.Instance{Name: in.Name, Units: in.Units}
	fine.Units.TimeDecimals = places
	for _, task := range in.Tasks {
		task.Duration, task.Windows = scale(task.Duration), slices.Clone(task.Windows)
		for i, w := range task.Windows {
			task.Windows[i] = problem.Window{Release: scale(w.Release), Deadline: scale(w.Deadline)}
		}
		if r := task.Resource; r != nil {
			task.Resource = &problem.Resource{Name: r.Name, Before: scale(r.Before), After: scale(r.After)}
		}
		fine.Tasks = append(fine.Tasks, task)
	}
	for _, row := range in.Setups {
		row = slices.Clone(row)
		for j := range row {
			row[j] = scale(row[j])
		}
		fine.Setups = append(fine.Setups, row)
	}
	return fine
}
