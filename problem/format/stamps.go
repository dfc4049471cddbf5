package format

import (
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
	yearInDoubt      bool          // its first two digits could be the year too
	clock            time.Duration // since midnight
	hasClock         bool
	zone             *time.Location
}

var (
	clockPart = regexp.MustCompile(`(?i)(?:^|[\sT_,]+(?:at )?)(\d{1,6})(?::([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*([ap]\.?m\.?)?|\s*([ap]\.?m\.?))` +
		`\s*(Z|[A-Z]{3,4})?\s*(?:([-+])(\d{1,2}):?([0-5]\d)?)?$`)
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
	if len(cell) > 80 || !strings.ContainsAny(cell, ":-/.Tm M年") || strings.Trim(cell, "0123456789") == "." {
		return s, false
	}
	if iso, err := time.Parse("2006-01-02 15:04:05", strings.Replace(cell, "T", " ", 1)); err == nil { // a fast path
		s.year, s.month, s.day, s.hasClock = iso.Year(), int(iso.Month()), iso.Day(), true
		s.clock = iso.Sub(iso.Truncate(24 * time.Hour)).Round(time.Microsecond)
		return s, true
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
		cell = strings.TrimSuffix(cell, parts[0])
		if cell == "" {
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
		hour %= 12
		if half[0] == 'p' {
			hour += 12
		}
	}
	seconds, _ := time.ParseDuration("0" + strings.Replace(parts[3], ",", ".", 1) + "s")
	s.clock, s.hasClock =
		time.Duration(hour)*time.Hour+time.Duration(atoi(parts[2]))*time.Minute+seconds.Round(time.Microsecond), true
	s.zone = fixedZone(parts[6], parts[7], parts[8], parts[9])
	return s.zone != nil || parts[6]+parts[7] == ""
}

// zoneHours has the offsets of the abbreviations that name one zone only.
var zoneHours = map[string]int{"z": 0, "utc": 0, "utcg": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1,
	"cest": 2,
	"mez":  1, "mesz": 2, "eet": 2, "eest": 3, "msk": 3, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "hst": -10,
	"pst": -8, "pdt": -7, "mst": -7, "mdt": -6, "cdt": -5, "est": -5, "edt": -4}

// fixedZone returns that of an abbreviation, an offset or both, or else nil.
func fixedZone(name, sign, hours, minutes string) *time.Location {
	ahead, known := zoneHours[strings.ToLower(name)]
	if !known && (name != "" || sign == "") || atoi(hours) > 14 {
		return nil
	}
	if sign != "" {
		ahead = atoi(sign + hours)
	}
	return time.FixedZone("", 3600*ahead+60*atoi(sign+minutes))
}

var zoneWords = regexp.MustCompile(`(?i)(?:^|[^a-z])(?:(UTCG?|GMT)(?: ?([-+])(\d{1,2})(?::?(\d\d))?)?|` +
	`((?-i:[A-Z][a-z]+(?:/[A-Z][\w-]+)+))|(?-i:([A-Z]{3,4}))|([-+])(\d\d):(\d\d))(?:$|[^a-z\d])`)

// cutZone finds the zone that a heading or a cell names, and returns the rest of it.
func cutZone(s string) (zone *time.Location, rest string) {
	for _, parts := range zoneWords.FindAllStringSubmatch(s, -1) {
		zone = fixedZone(parts[1]+parts[6], parts[2]+parts[7], parts[3]+parts[8], parts[4]+parts[9])
		// Over a column, CET stands for the zone with its summer time.
		if name := parts[5] + parts[6]; parts[5] != "" || name == "CET" || name == "EET" || name == "WET" {
			zone, _ = time.LoadLocation(name) // what is unknown is no zone
		}
		if zone != nil {
			return zone, strings.Replace(s, strings.Trim(parts[0], " ()[],_"), " ", 1)
		}
	}
	return nil, s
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
			s.yearInDoubt = s.day >= 20 && (parts[2] == "-" || s.year < 20)
			s.year += 2000
		}
		return true
	}
	words := strings.FieldsFunc(ordinal.ReplaceAllString(cell, "$1"), func(r rune) bool {
		return strings.ContainsRune(" -/.,", r)
	})
	cell = strings.Replace(strings.Join(words, " "), "Sept ", "Sep ", 1)
	for _, layout := range []string{"2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2 Jan 06",
		"2006 Jan 2", "2006 002"} {
		// A day of the year alone would look like a decimal.
		if date, err := time.Parse(layout, cell); err == nil && (s.hasClock || len(words) == 3) {
			s.year, s.month, s.day = date.Year(), int(date.Month()), date.Day()
			return true
		}
	}
	return false
}
