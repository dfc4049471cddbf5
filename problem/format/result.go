package format

import (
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
	line                            int
	id, start, end, window, machine string
}

// readClaim reads the schedule of a result in JSON, or of a table with the columns id and start.
func readClaim(path string, options Options) (*claim, error) {
	data, name, err := load(path)
	if err != nil {
		return nil, err
	}
	options.Sheet, options.Times = "", ""
	c := &claim{source: newSource(name, options)}
	if format, data := c.open(data, ""); format == "json" {
		c.readJSON(data)
	} else if !c.failed() {
		isHeader := func(cells []string) bool { return has(cells, "id") && has(cells, "start") }
		c.openTable(format, data, `the columns "id" and "start"`, func(t table) {
			columns := c.layOut(t.header, "id", "start", "end", "window", "machine")
			for row := range t.rows {
				cell := func(name string) string { return columns.cell(row, name) }
				if cell("start") != "" {
					c.add(claimEntry{row.line, text.FromCell(cell("id")), cell("start"), cell("end"), cell("window"), text.FromCell(cell("machine"))})
				}
			}
		}, isHeader)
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
				fields := map[string]*string{"id": &entry.id, "start": &entry.start, "end": &entry.end, "window": &entry.window, "machine": &entry.machine}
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
// that the instance still has, each with its window and machine, or -1 for one that is not known. Times
// are left out, since the solver sets them anew.
func ReadStart(path string, in *problem.Instance, options Options) (problem.Schedule, error) {
	c, err := readClaim(path, options)
	if err != nil {
		return nil, err
	}
	index, start := indexOf(in), problem.Schedule{}
	for _, entry := range c.entries {
		if task, ok := index[entry.id]; ok {
			window, err := strconv.Atoi(entry.window)
			if err != nil {
				window = -1
			}
			start = append(start, problem.Placement{Task: task, Window: window, Machine: slices.Index(in.Machines, entry.machine)})
		}
	}
	if gone := len(c.entries) - len(start); gone > 0 {
		c.warn(0, "%d of its tasks are no longer in the instance", gone)
	}
	return start, nil
}
