package format

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"prizecut/problem"
)

// A stamp is a clock time or a date as it is written.
type stamp struct {
	kind             problem.TimeKind
	year, month, day int
	eitherOrder      bool          // month and day could be the other way round
	clock            time.Duration // since midnight
	hasClock         bool
	zone             *time.Location
}

var (
	clockPart = regexp.MustCompile(`(?i)(?:^|[\sT_,]+(?:at )?)(\d{1,6})(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*([ap]\.?m\.?)?|\s*([ap]\.?m\.?))` +
		`\s*(Z|UTC|GMT)?\s*(?:([-+])(\d{1,2}):?([0-5]\d)?)?$`)
	compact   = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)`)
	yearFirst = regexp.MustCompile(`^(\d{4})[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})日?$`)
	yearLast  = regexp.MustCompile(`^(\d{1,2})([-/.]) ?(\d{1,2})[-/.] ?(\d{4}|\d\d)$`)
	weekday   = regexp.MustCompile(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? `)
	ordinal   = regexp.MustCompile(`(\d)(st|nd|rd|th)\b`)
)

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits) // a pattern has matched, and an empty part is 0
	return n
}

// parseStamp reports false for a cell that is neither a clock time nor a date.
func parseStamp(cell string) (stamp, bool) {
	s := stamp{kind: problem.Date}
	if len(cell) > 80 || !strings.ContainsAny(cell, ":-/.Tm M年") {
		return s, false
	}
	cell = strings.Join(strings.Fields(cell), " ")
	if parts := compact.FindStringSubmatch(cell); parts != nil {
		rest := cell[len(parts[0]):]
		if rest != "" && rest[0] >= '0' && rest[0] <= '9' {
			rest = ":" + rest
		}
		cell = fmt.Sprintf("%s-%s-%s %s:%s%s", parts[1], parts[2], parts[3], parts[4], parts[5], rest)
	}
	if parts := clockPart.FindStringSubmatch(cell); parts != nil {
		if !s.readClock(parts) {
			return s, false
		}
		if cell = strings.TrimSuffix(cell, parts[0]); cell == "" {
			s.kind = problem.Clock
			return s, true
		}
	}
	return s, s.readDate(weekday.ReplaceAllString(cell, "")) && s.clock <= 24*time.Hour
}

func isStamp(cell string) bool {
	_, ok := parseStamp(cell)
	return ok
}

func (s *stamp) readClock(parts []string) bool {
	hour := atoi(parts[1])
	if half := strings.ToLower(parts[4] + parts[5]); half != "" {
		if hour > 12 {
			return false
		}
		if hour %= 12; half[0] == 'p' {
			hour += 12
		}
	}
	seconds, _ := time.ParseDuration("0" + strings.Replace(parts[3], ",", ".", 1) + "s")
	s.clock, s.hasClock = time.Duration(hour)*time.Hour+time.Duration(atoi(parts[2]))*time.Minute+seconds.Round(time.Microsecond), true
	if offset := 3600*atoi(parts[7]+parts[8]) + 60*atoi(parts[7]+parts[9]); parts[6]+parts[7] != "" {
		s.zone = time.FixedZone("", offset)
	}
	return atoi(parts[8]) <= 14
}

func (s *stamp) readDate(cell string) bool {
	if parts := yearFirst.FindStringSubmatch(cell); parts != nil {
		s.year, s.month, s.day = atoi(parts[1]), atoi(parts[2]), atoi(parts[3])
		return true
	}
	if parts := yearLast.FindStringSubmatch(cell); parts != nil {
		// Where dots part a date, the day comes first.
		s.year, s.month, s.day, s.eitherOrder = atoi(parts[4]), atoi(parts[3]), atoi(parts[1]), parts[2] != "."
		if s.year < 100 {
			s.year += 2000
		}
		return true
	}
	words := strings.FieldsFunc(ordinal.ReplaceAllString(cell, "$1"), func(r rune) bool { return strings.ContainsRune(" -/.,", r) })
	cell = strings.Replace(strings.Join(words, " "), "Sept ", "Sep ", 1)
	for _, layout := range []string{"2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2 Jan 06", "2006 Jan 2", "2006 002"} {
		// A day of the year alone would look like a decimal.
		if date, err := time.Parse(layout, cell); err == nil && (s.hasClock || len(words) == 3) {
			s.year, s.month, s.day = date.Year(), int(date.Month()), date.Day()
			return true
		}
	}
	return false
}

// times reads the points in time of one table, by the conventions that they show.
type times struct {
	*cells
	kind  problem.TimeKind
	order string         // dmy or mdy; empty while nothing shows it
	zone  *time.Location // of the first time that has one

	counts  counts
	epoch   epoch // of the dates that are written as numbers
	stamped bool  // the times stay numbers, but are known to be Unix time
}

func newTimes(c *cells) *times {
	if order := c.options.DateOrder; order != "" && order != "dmy" && order != "mdy" {
		c.stop(0, "unknown -date-order %q: use dmy or mdy", order)
	}
	return &times{cells: c, order: c.options.DateOrder}
}

// parseTime is parseStamp, but also takes a length such as 90m for the clock time so long after midnight.
func parseTime(cell string) (stamp, bool) {
	s, ok := parseStamp(cell)
	if !ok && cell != "" && cell[len(cell)-1] > '9' {
		since, err := spelt(cell, 0, 0)
		return stamp{kind: problem.Clock, clock: since, hasClock: true}, err == nil
	}
	return s, ok
}

func (t *times) observe(cell string, of column) {
	s, ok := parseTime(cell)
	if !ok {
		t.cells.observe(cell)
		t.counts.add(roughly(cell))
		return
	}
	s = s.under(of)
	t.kind, t.zone = max(t.kind, s.kind), cmp.Or(t.zone, s.zone)
	if s.eitherOrder && s.day > 12 {
		t.order = cmp.Or(t.order, "dmy")
	} else if s.eitherOrder && s.month > 12 {
		t.order = cmp.Or(t.order, "mdy")
	}
}

// point reads a point in time: as it stands for numbers, and otherwise in seconds.
func (t *times) point(line int, cell string, of column) (number, error) {
	s, ok := parseTime(cell)
	if ok {
		return t.instant(s.under(of))
	}
	switch _, _, err := t.float(cell); {
	case errors.Is(err, errNotNumber):
		return number{}, errors.New("is not a number, a clock time such as 14:30, or a date such as 2027-03-14 14:30")
	case t.kind == problem.Date:
		return t.fromCount(line, cell)
	}
	n, err := t.number(line, cell)
	if t.kind == problem.Number {
		return t.convert(line, cell, n, cmp.Or(of.unit, t.base)), err
	}
	return t.convert(line, cell, n, cmp.Or(of.unit, t.bare)), err
}

// under gives a stamp without a zone that of its heading.
func (s stamp) under(of column) stamp {
	if s.zone == nil && of.utc {
		s.zone = time.UTC
	}
	return s
}

// dayAfter returns the same time on the clock, a day later.
func (t *times) dayAfter(s stamp, of column) (number, error) {
	s.clock += 24 * time.Hour
	return t.instant(s.under(of))
}

func (t *times) instant(s stamp) (number, error) {
	if s.kind != t.kind {
		return number{}, errors.New("is not the kind of time that the others are: write all as numbers, as clock times or as dates")
	}
	if s.kind == problem.Clock {
		if s.zone != nil && offsetOf(s.zone) != offsetOf(cmp.Or(t.zone, s.zone)) {
			return number{}, errors.New("has another offset than the others: add the dates")
		}
		return number{int64(s.clock / time.Second), s.clock.Microseconds() % million}, nil
	}
	date, err := t.date(s)
	return number{date.Unix(), int64(date.Nanosecond() / 1000)}, err
}

func offsetOf(fixed *time.Location) int {
	_, offset := time.Time{}.In(fixed).Zone()
	return offset
}

func (t *times) date(s stamp) (time.Time, error) {
	switch {
	case s.eitherOrder && t.order == "mdy":
		s.month, s.day = s.day, s.month
	case s.eitherOrder && t.order == "" && s.day != s.month:
		return time.Time{}, errAmbiguous("could have its day or its month first: give -date-order dmy or -date-order mdy")
	}
	wall := time.Date(s.year, time.Month(s.month), s.day, 0, 0, 0, 0, time.UTC)
	if wall.Day() != s.day || int(wall.Month()) != s.month {
		return wall, errors.New("is no day of the calendar (see -date-order)")
	}
	zone := cmp.Or(s.zone, t.options.Zone)
	if wall = wall.Add(s.clock); zone == nil && t.zone != nil {
		return wall, errAmbiguous("has no UTC offset, but other times have one: give -timezone, such as UTC or Europe/Vienna")
	} else if zone == nil {
		return wall, nil
	}
	// Try the offsets in force a day before and a day after. Where clocks change, none or both fit.
	var fits []time.Time
	for _, days := range []int{-1, 1} {
		_, offset := wall.AddDate(0, 0, days).In(zone).Zone()
		date := wall.Add(-time.Duration(offset) * time.Second)
		if _, actual := date.In(zone).Zone(); actual == offset && (len(fits) == 0 || !date.Equal(fits[0])) {
			fits = append(fits, date)
		}
	}
	if len(fits) != 1 {
		return wall, fmt.Errorf("occurs %d times in %s, whose clocks change then: add its UTC offset", len(fits), zone)
	}
	return fits[0], nil
}

// An errAmbiguous is a doubt about the whole file, so one message is enough.
type errAmbiguous string

func (e errAmbiguous) Error() string { return string(e) }
