package format

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"prizecut/internal/text"
)

// names lists what people call each column, the surest name first.
var names = map[string][]string{
	"id":       {"id", "taskid", "jobid", "passid", "task", "job", "pass", "activity", "name", "taskname", "jobname", "label"},
	"duration": {"duration", "dur", "processingtime", "proctime", "servicetime", "runtime", "exposure", "length"},
	"prize":    {"prize", "profit", "reward", "value", "score", "revenue", "benefit", "weight", "points"},
	"release": {"release", "releasetime", "releasedate", "earliest", "earlieststart", "windowstart", "availablefrom", "notbefore",
		"ready", "readytime", "aos", "open", "opens", "from", "start", "starttime", "startdate", "begin"},
	"deadline": {"deadline", "latestend", "latestfinish", "windowend", "availableuntil", "notafter", "due", "duedate", "duetime",
		"los", "close", "closes", "until", "to", "end", "endtime", "enddate", "finish", "latest"},
	"required": {"required", "mandatory", "must", "mustrun", "compulsory"},
	"resource": {"resource", "resourcename"},
	"before":   {"before", "resourcebefore", "holdbefore", "pre"},
	"after":    {"after", "resourceafter", "holdafter", "post"},
	"date":     {"date", "day"},

	"from":  {"from", "fromid", "fromtask", "predecessor", "source"},
	"to":    {"to", "toid", "totask", "successor", "target"},
	"setup": {"setup", "setuptime", "changeover", "travel", "traveltime", "slew", "time", "duration"},

	"start":  {"start"},
	"end":    {"end"},
	"window": {"window"},
}

var unitNames = map[string]unit{
	"ms": 0.001, "millis": 0.001, "milliseconds": 0.001, "s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1,
	"m": 60, "min": 60, "mins": 60, "minute": 60, "minutes": 60, "h": 3600, "hr": 3600, "hrs": 3600, "hour": 3600, "hours": 3600,
	"d": 86400, "days": 86400,
}

// A column is a heading, taken apart.
type column struct {
	index          int // -1 if the table has none
	name           string
	unit           unit
	utc            bool
	minutesSeconds bool // 1:30 is a minute and a half
}

var (
	bracketed = regexp.MustCompile(`[(\[].*`)
	wordBreak = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

func parseHeading(index int, heading string) column {
	c := column{index: index}
	heading = text.Short(heading)
	words := func(s string) []string {
		return strings.FieldsFunc(strings.ToLower(wordBreak.ReplaceAllString(s, "$1 $2")), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	}
	main, notes := words(bracketed.ReplaceAllString(heading, "")), words(bracketed.FindString(heading))
	for len(main) > 1 {
		last := main[len(main)-1]
		if unitNames[last] == 0 && last != "utc" && last != "in" {
			break
		}
		main, notes = main[:len(main)-1], append(notes, last)
	}
	c.name, c.minutesSeconds = strings.Join(main, ""), slices.Equal(notes, []string{"mm", "ss"})
	for _, note := range notes {
		if c.utc = c.utc || note == "utc" || note == "gmt"; !strings.ContainsAny(heading, ":/") {
			c.unit = max(c.unit, unitNames[note])
		}
	}
	return c
}

// has reports whether a row has a heading for a column.
func has(cells []string, name string) bool {
	return slices.ContainsFunc(cells[:min(len(cells), 1000)], func(cell string) bool { return slices.Contains(names[name], parseHeading(0, cell).name) })
}

// columns finds each of the named columns under its surest name, and lists the other headings.
func (s *source) columns(header row, wanted ...string) (found map[string]column, ignored []string) {
	headings := make([]column, len(header.cells))
	for i, cell := range header.cells {
		headings[i] = parseHeading(i, cell)
	}
	found, used := map[string]column{}, map[int]bool{}
	for _, name := range wanted {
		found[name] = column{index: -1, name: name}
		for _, alias := range names[name] {
			same := slices.DeleteFunc(slices.Clone(headings), func(c column) bool { return c.name != alias })
			if len(same) > 1 {
				s.stop(header.line, "columns %d and %d both give the %s: remove or rename one", same[0].index+1, same[1].index+1, name)
			}
			if len(same) > 0 {
				same[0].name = name
				found[name], used[same[0].index] = same[0], true
				break
			}
		}
	}
	for i, cell := range header.cells {
		if !used[i] && cell != "" && len(ignored) < 20 {
			ignored = append(ignored, text.Short(cell))
		}
	}
	return found, ignored
}
