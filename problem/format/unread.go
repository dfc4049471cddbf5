package format

import (
	"slices"
	"strings"

	"prizecut/internal/util/text"
)

// A column that is not read may still state a rule. Then the reader stops, and names the flags that settle it.

// doubtUnread looks at each column that no key has taken. Its cells are the distinct ones that are not blank.
func (l *layout) doubtUnread(cells map[int][]string, rules *rules) {
	for _, c := range l.others {
		key := l.likelyKey(c, cells[c.index], rules)
		if key == "" || l.chosen(key) {
			continue
		}
		reading, remedy := key, "-column "+assignment(key, c)
		switch key {
		case "rank":
			reading, remedy = "rank, in which 1 goes first, or the prize", remedy+" or -column "+assignment("prize", c)
			if l.chosen("prize") {
				continue
			}
		case "x", "lat":
			reading, remedy = "place, with travel between the tasks", "-speed"
		case "due":
			reading, remedy = "deadline, or a due time with a penalty", "-column "+assignment("deadline", c)
			if l.chosen("deadline") {
				continue
			}
		}
		otherwise := key + "="
		if own := l.column(key); own.found() {
			otherwise = assignment(key, own)
		}
		l.stop(l.line, "the column %q could give each task's %s, or mean nothing to the plan: give %s if it does, or -column %s if not",
			c.heading, reading, remedy, otherwise)
	}
}

// likelyKey returns the key that a column may be meant for, if that could change the plan.
func (l *layout) likelyKey(c column, cells []string, rules *rules) string {
	numeric := !slices.ContainsFunc(cells, func(cell string) bool { return !isLength(cell) && !isStamp(cell) })
	switch {
	case len(cells) == 0:
		return ""
	case rules.Capacities[c.name] != nil && !l.column("resource").found():
		return "resource"
	case slices.Contains(names["x"], c.name) && l.hasOther("y"), slices.Contains(names["lat"], c.name) &&
		l.hasOther("lon"):
		return synonyms[c.name]
	case c.hasWord(windowWords) && holdsSpans(cells[0]):
		return "windows"
	}
	for _, f := range fields {
		own, hints := l.column(f.key), strings.Fields(f.hints)
		hinted := c.hasWord(hints) || slices.Contains(hints, c.name) || slices.Contains(names[f.key], c.name)
		switch {
		case f.key == "id" || f.key == "label" || f.kind == aCoordinate:
		// the surer column wins
		case own.found() && (own.name == strings.ReplaceAll(f.key, "_", "") || f.key != "prize"):
		case f.kind != aWord && f.key != "rank" && !numeric:
		case len(cells) == 1 && slices.Contains([]string{"rank", "machine", "date", "group", "family"}, f.key):
		case f.key == "date" && !l.onClock, f.key == "rate" && l.column("min_duration").index < 0 &&
			l.column("prize").found():
		case hinted, len(c.name) > 4 && text.Suggest(c.name, likeHeadings(f)) != "":
			return f.key
		}
	}
	return ""
}

// likeHeadings returns those of a field that are long enough to know when misspelt.
func likeHeadings(f field) []string {
	own := slices.Concat([]string{f.key}, names[f.key][:min(len(names[f.key]), 2)])
	return slices.DeleteFunc(own, func(heading string) bool { return len(heading) < 5 })
}

func (l *layout) hasOther(key string) bool {
	return slices.ContainsFunc(l.others, func(c column) bool { return slices.Contains(names[key], c.name) })
}

// doubtOrder stops where a column "after" or "before" holds ids, and so may not be a resource's hold.
func (r *taskTable) doubtOrder() {
	for key, meant := range map[string]string{"after": "predecessors", "before": "successors"} {
		cells := slices.DeleteFunc(mapped(r.rows, func(row row) string { return r.cell(row, key) }), blank)
		isNoID := func(cell string) bool {
			return slices.ContainsFunc(splitList(cell), func(id string) bool { return !r.ids[wholeNumber(id)] })
		}
		if c := r.column(key); !r.chosen(key) && c.name == key && len(cells) > 0 &&
			!slices.ContainsFunc(cells, isNoID) {
			r.stop(r.line, "the column %q could hold %s, or the time for which a resource is held: give -column %s for the time, "+
				"or -column %s= to ignore it, and -column follows=HEADING to order the tasks", c.heading, meant,
				assignment(key, c), key)
		}
	}
}
