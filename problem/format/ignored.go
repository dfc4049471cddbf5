package format

import (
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
	if likely := named("priority", "importance", "utility"); len(likely) > 0 && l.open("prize") {
		hints += "; each prize is 1, unless you give -column " + assignment("prize", likely[0])
	}
	if likely := l.where(func(c column) bool { return c.hasWord([]string{"date", "day", "night"}) }); len(likely) > 0 && clocks {
		hints += "; all times are of one day, unless you give -column " + assignment("date", likely[0])
	}
	l.warn(l.line, "these columns are ignored: %s%s", headings(l.others), hints)
}
