package format

import (
	"fmt"
	"slices"
	"strings"
)

// machineWords may well head machines, but the released meaning of such a table is one machine.
var machineWords = strings.Fields("station groundstation antenna dish telescope vehicle truck line machine")

// warnOfIgnored names the columns that are not read, and the flags that would read some.
func (l *layout) warnOfIgnored(clocks bool) {
	if len(l.others) == 0 {
		return
	}
	hints := ""
	named := func(aliases ...string) []column {
		return l.where(func(c column) bool { return slices.Contains(aliases, c.name) })
	}
	if likely := l.where(func(c column) bool { return c.hasWord(machineWords) }); len(likely) > 0 && l.open("machine") {
		hints += "; all tasks share one machine, unless you give -column " + assignment("machine", likely[0])
	}
	if len(named(slices.Concat(names["x"], names["y"], names["lat"], names["lon"])...)) > 1 {
		hints += "; travel between the places takes no time, unless you give -speed"
	}
	for _, f := range slices.Backward(fields) {
		if likely := named(strings.Fields(f.hints)...); len(likely) > 0 && l.open(f.key) {
			hints += "; " + f.without + ", unless you give -column " + assignment(f.key, likely[0])
		}
	}
	for _, c := range l.unreadWindows {
		hints += fmt.Sprintf("; %q may hold windows, which bind no task unless you give -column %s", c.heading, assignment("windows", c))
	}
	if likely := l.where(func(c column) bool { return c.hasWord([]string{"date", "day", "night"}) }); len(likely) > 0 && clocks {
		hints += "; all times are of one day, unless you give -column " + assignment("date", likely[0])
	}
	l.warn(l.line, "these columns are ignored: %s%s", headings(l.others), hints)
}

// doubtOrder speaks up where a column "after" or "before" holds ids, and so is hardly a resource's hold.
func (r *taskTable) doubtOrder() {
	ids := map[string]bool{}
	for _, e := range r.entries {
		ids[r.cell(e.row, "id")] = true
	}
	for _, pair := range [][2]string{{"after", "predecessors"}, {"before", "successors"}} {
		key, meant := pair[0], pair[1]
		seen := r.sightings(key)
		_, chosen := r.options.Columns[key]
		if chosen || r.column(key).name != key || len(seen) == 0 || slices.ContainsFunc(seen, func(s sighting) bool {
			return !ids[s.cell] && slices.ContainsFunc(splitList(s.cell), func(id string) bool { return !ids[id] })
		}) {
			continue
		}
		heading, advice := r.column(key).heading, "-column "+key+"= ignores it"
		if key == "after" {
			advice += ", and with -column " + assignment("follows", r.column(key)) + " too it orders the tasks"
		}
		if r.column("resource").found() && !slices.ContainsFunc(seen, func(s sighting) bool { return !isLength(s.cell) }) {
			r.warn(r.line, "the column %q holds ids, and so probably %s, but it is read as the time for which a resource is held; %s", heading, meant, advice)
		} else {
			r.stop(r.line, "the column %q holds ids, and so probably %s, but it would be read as the time for which a resource is held; %s", heading, meant, advice)
		}
	}
}

// splitList returns the parts of a cell between commas or semicolons, without brackets and quotation marks.
func splitList(cell string) (parts []string) {
	for part := range strings.FieldsFuncSeq(cell, func(r rune) bool { return r == ',' || r == ';' }) {
		if part = strings.Trim(part, " \t\n[]()\"'"); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}
