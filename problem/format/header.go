package format

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"prizecut/internal/util/text"
)

var unitNames = map[string]unit{
	"ms": 0.001, "millis": 0.001, "milliseconds": 0.001, "s": 1, "sec": 1, "secs": 1, "second": 1, "seconds": 1,
	"m": 60, "min": 60, "mins": 60, "minute": 60, "minutes": 60, "h": 3600, "hr": 3600, "hrs": 3600, "hour": 3600,
	"hours": 3600,
	"d":     86400, "day": 86400, "days": 86400, "wk": 604800, "week": 604800, "weeks": 604800,
	"us": 1e-6, "µs": 1e-6, "microseconds": 1e-6, "ns": 1e-9, "nanoseconds": 1e-9, "ks": 1000,
}

// foreignUnits are those of lengths and times that cannot be converted exactly.
var foreignUnits = strings.Fields("month months mo year years yr yrs shifts tt tai tdb tcb gps ut1 lst")

// A column is a heading, taken apart.
type column struct {
	index   int // -1 if the table has none
	heading string
	words   []string // without the notes on unit and zone
	name    string   // the words, joined
	unit    unit
	colon   unit // of the first part of 1:30, where that is known
	zone    *time.Location
	epoch   string // mjd or jd
	foreign string // a unit or a scale of time that is not known
	note    string // what stands in brackets, or else its last word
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
	return strings.FieldsFunc(strings.ToLower(wordBreak.ReplaceAllString(s, "$1 $2")), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
}

func parseHeading(index int, heading string) column {
	heading = text.Short(heading)
	zone, rest := cutZone(heading)
	main, notes := wordsOf(bracketed.ReplaceAllString(rest, "")), wordsOf(bracketed.FindString(rest))
	for len(main) > 1 {
		last := main[len(main)-1]
		if last == "day" || last == "week" ||
			unitNames[last] == 0 && last != "in" && !slices.Contains(foreignUnits, last) {
			break
		}
		main, notes = main[:len(main)-1], append(notes, last)
	}
	c := column{index: index, heading: heading, zone: zone, words: main, name: strings.Join(main, "")}
	c.colon = map[string]unit{"mm ss": 60, "m ss": 60, "min sec": 60, "hh mm": 3600,
		"h mm": 3600}[strings.Join(notes, " ")]
	for _, note := range notes {
		if !strings.ContainsAny(rest, ":/") {
			c.unit = max(c.unit, unitNames[note])
		}
	}
	if c.unit == 0 && !strings.ContainsAny(rest, ":/") {
		c.unit = unitAmong(main)
	}
	for _, word := range slices.Concat(main, notes) {
		c.note = word
		switch word {
		case "mjd", "modified":
			c.epoch = "mjd"
		case "jd", "julian":
			c.epoch = max(c.epoch, "jd")
		}
		if slices.Contains(foreignUnits, word) {
			c.foreign = word
		}
	}
	return c
}

// unitAmong returns the unit that some words name in the plural, as in "Hours needed", or that one word names alone.
// Alone, d, m, s and min are more likely a deadline, a machine, a start and a least time.
func unitAmong(words []string) unit {
	for _, word := range words {
		plural := len(word) > 2 && strings.HasSuffix(word, "s")
		alone := len(words) == 1 && !slices.Contains([]string{"d", "m", "s", "min", "day", "week"}, word)
		if unitNames[word] != 0 && (plural || alone) {
			return unitNames[word]
		}
	}
	return 0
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

	onClock bool    // the times are clock times without a day
	marked  bool    // the first row begins with #
	metres  float64 // in a unit of x and y, or 0 if the table does not say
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

// chosen reports whether the user has said which column is a key's.
func (l *layout) chosen(key string) bool {
	_, given := l.options.Columns[key]
	return given
}

func (l *layout) take(key string, c column) {
	if c.name == "min" && key == "duration" {
		c.unit = cmp.Or(c.unit, 60)
	}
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
				l.stop(l.line, "columns %d and %d both give the %s: remove or rename one", same[0].index+1,
					same[1].index+1, key)
			}
			l.take(key, same[0])
		}
	}
}
