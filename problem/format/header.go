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
	"duration": {"duration", "dur", "processingtime", "proctime", "servicetime", "runtime", "exposure", "length", "exposuretime", "exptime"},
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
	"machine":  {"machine"},
	"warmup":   {"warmup"},
	"cooldown": {"cooldown"},
	"label": {"label", "satellite", "satellitename", "sat", "satname", "spacecraft", "mission", "target", "targetname", "object",
		"objectname", "order", "orderid", "customer", "product", "name", "title"},
	"x":   {"x", "xcoord"},
	"y":   {"y", "ycoord"},
	"lat": {"lat", "latitude"},
	"lon": {"lon", "lng", "long", "longitude"},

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
	"d": 86400, "day": 86400, "days": 86400,
}

// A column is a heading, taken apart.
type column struct {
	index   int // -1 if the table has none
	heading string
	words   []string // without the notes on unit and zone
	name    string   // the words, joined
	unit    unit
	colon   unit // of the first part of 1:30, where that is known
	utc     bool
	epoch   string // mjd or jd
}

func (c column) found() bool { return c.index >= 0 }

func (c column) hasWord(words []string) bool {
	return slices.ContainsFunc(c.words, func(word string) bool { return slices.Contains(words, word) })
}

var (
	bracketed = regexp.MustCompile(`[(\[].*`)
	wordBreak = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

func wordsOf(s string) []string {
	return strings.FieldsFunc(strings.ToLower(wordBreak.ReplaceAllString(s, "$1 $2")), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func parseHeading(index int, heading string) column {
	heading = text.Short(heading)
	main, notes := wordsOf(bracketed.ReplaceAllString(heading, "")), wordsOf(bracketed.FindString(heading))
	for len(main) > 1 {
		last := main[len(main)-1]
		if last == "day" || unitNames[last] == 0 && last != "utc" && last != "in" {
			break
		}
		main, notes = main[:len(main)-1], append(notes, last)
	}
	c := column{index: index, heading: heading, words: main, name: strings.Join(main, "")}
	c.colon = map[string]unit{"mm ss": 60, "m ss": 60, "min sec": 60, "hh mm": 3600, "h mm": 3600}[strings.Join(notes, " ")]
	for _, note := range notes {
		if !strings.ContainsAny(heading, ":/") {
			c.unit = max(c.unit, unitNames[note])
		}
	}
	for _, word := range slices.Concat(main, notes) {
		switch word {
		case "utc", "utcg", "gmt":
			c.utc = true
		case "mjd", "modified":
			c.epoch = "mjd"
		case "jd", "julian":
			c.epoch = max(c.epoch, "jd")
		}
	}
	return c
}

// maxColumns is how far along a row headings are sought.
const maxColumns = 1000

func parseHeadings(cells []string) []column {
	headings := make([]column, min(len(cells), maxColumns))
	for i := range headings {
		headings[i] = parseHeading(i, cells[i])
	}
	return headings
}

// has reports whether a row has a heading for a column.
func has(cells []string, key string) bool {
	return slices.ContainsFunc(parseHeadings(cells), func(c column) bool { return slices.Contains(names[key], c.name) })
}

// A layout says which column of a table holds what.
type layout struct {
	*source
	line   int // of the header
	taken  map[string]column
	others []column
}

// layOut finds each of the keys' columns under its surest name.
func (s *source) layOut(header row, keys ...string) *layout {
	l := &layout{source: s, line: header.line, taken: map[string]column{}, others: parseHeadings(header.cells)}
	l.others = slices.DeleteFunc(l.others, func(c column) bool { return c.heading == "" })
	l.seek(keys...)
	return l
}

func (l *layout) column(key string) column {
	if c, ok := l.taken[key]; ok {
		return c
	}
	return column{index: -1}
}

func (l *layout) cell(r row, key string) string { return r.cell(l.column(key).index) }

// open reports whether a key has no column, and the user has not said that there is none.
func (l *layout) open(key string) bool {
	_, settled := l.taken[key]
	return !settled
}

func (l *layout) take(key string, c column) {
	l.taken[key] = c
	l.others = slices.DeleteFunc(l.others, func(other column) bool { return other.index == c.index })
}

// where returns those of the columns not taken that pass a test.
func (l *layout) where(test func(column) bool) []column {
	return slices.DeleteFunc(slices.Clone(l.others), func(c column) bool { return !test(c) })
}

func (l *layout) seek(keys ...string) {
	for _, key := range keys {
		for _, alias := range names[key] {
			same := l.where(func(c column) bool { return c.name == alias })
			if len(same) == 0 || !l.open(key) {
				continue
			}
			if len(same) > 1 && key != "label" {
				l.stop(l.line, "columns %d and %d both give the %s: remove or rename one", same[0].index+1, same[1].index+1, key)
			}
			l.take(key, same[0])
		}
	}
}
