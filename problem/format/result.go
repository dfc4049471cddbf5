package format

import (
	"prizecut/internal/util/limit"
	"prizecut/internal/util/text"
	"prizecut/problem"
)

// A claim is what a result file says, before it is held against an instance.
type claim struct {
	*source
	entries            []claimEntry
	objective, stay    string
	instance, revision string
}

type claimEntry struct {
	line                                   int
	id, start, end, window, machine, label string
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
			columns := c.layOut(t.header, "id", "start", "end", "window", "machine", "instance", "revision", "label")
			for row := range t.rows {
				cell := func(name string) string { return columns.cell(row, name) }
				if cell("start") != "" {
					c.add(claimEntry{row.line, text.FromCell(cell("id")), cell("start"), cell("end"), cell("window"), text.FromCell(cell("machine")), text.FromCell(cell("label"))})
					c.instance, c.revision = text.FromCell(cell("instance")), cell("revision")
				}
			}
		}, isHeader)
	}
	return c, c.err()
}

func (c *claim) add(entry claimEntry) {
	if c.entries = append(c.entries, entry); len(c.entries) > limit.Runs {
		c.stop(entry.line, "%v", limit.ErrRuns)
	}
}

func (c *claim) readJSON(data []byte) {
	t, hasSchedule := newTokens(c.source, data), false
	words := map[string]*string{"objective": &c.objective, "instance": &c.instance, "revision": &c.revision}
	t.object("a result", t.complain, func(key string) {
		switch {
		case key == "terms":
			t.object(key, t.complain, func(term string) {
				if word := t.word(term, t.complain); term == "stay" {
					c.stay = word
				}
			})
		case words[key] == nil && key != "schedule":
			t.skip()
		case t.null():
		case words[key] != nil:
			*words[key] = t.word(key, t.complain)
		default:
			hasSchedule = true
			t.list(key, t.complain, func() {
				var entry claimEntry
				fields := map[string]*string{"id": &entry.id, "start": &entry.start, "end": &entry.end, "window": &entry.window, "machine": &entry.machine, "label": &entry.label}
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

// timesOf returns a reader of the claim's times, which must be of the instance's kind.
func (c *claim) timesOf(in *problem.Instance) *times {
	reader := newTimes(newCells(c.source, table{}))
	for _, entry := range c.entries {
		reader.observe(entry.start, column{})
	}
	if reader.kind = in.Units.Kind; reader.kind != problem.Number {
		reader.base, reader.epoch = 1, epochs[0]
	}
	return reader
}
