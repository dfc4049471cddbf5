package format

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	colons    = regexp.MustCompile(`^(?:(\d{1,5}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?$`)
	unitWords = regexp.MustCompile(`^(\d+(?:[.,]\d+)?)\s*([a-z]+)[\s,]*`)
	isoLength = regexp.MustCompile(`^p(\d+d)?(?:t|$)`)
)

// length reads a number, 1:30, 1h30m, 90 min or PT1H30M. A bare number is in the unit from, and the first part of 1:30
// in the unit colon.
func (s *source) length(cell string, from, colon, to unit) (number, error) {
	if rest, negative := strings.CutPrefix(cell, "-"); negative && !strings.HasPrefix(rest, "-") {
		n, err := s.length(rest, from, colon, to)
		return number{}.minus(n), err
	}
	n, err := s.number(cell)
	switch {
	case endless(cell):
		return huge, nil
	case errors.Is(err, errNotNumber):
		var total time.Duration
		total, _, err = spelt(cell, colon)
		n, from = fromDuration(total), 1
	case from >= 60 && from > to && strings.ContainsAny(cell, ".,"):
		// Such as 0.3333 hours, which is 20 minutes.
		if count, places, _ := s.float(cell); places >= 4 && count < 1e6 {
			seconds := snap(count*float64(from), max(math.Pow10(-places)*float64(from)/2, 1e-6), 60, 1)
			n, err = (&source{options: s.options, decimal: '.'}).number(strconv.FormatFloat(seconds, 'f', -1, 64))
			from = 1
		}
	}
	if err != nil {
		return n, err
	}
	return s.convert(n, from, to)
}

// spelt reads a length that is no bare number, and returns the largest unit that it names.
func spelt(cell string, colon unit) (total time.Duration, largest unit, err error) {
	written := strings.ToLower(cell)
	if parts := colons.FindStringSubmatch(written); parts != nil {
		written = "0" + parts[1] + "d" + parts[2] + "h" + parts[3] + "m0" + parts[4] + parts[5] + "s"
		if parts[4] == "" && (colon == 60 || parts[5] != "") {
			written = "0" + parts[1] + "d" + parts[2] + "m" + parts[3] + parts[5] + "s"
		}
	}
	written = isoLength.ReplaceAllString(written, "$1")
	for {
		parts := unitWords.FindStringSubmatch(written)
		if parts == nil || unitNames[parts[2]] == 0 {
			return 0, 0, errors.New("is not a number, nor a length such as 1:30 or 1h30m")
		}
		count, _ := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64)
		seconds := count * float64(unitNames[parts[2]])
		if seconds+total.Seconds() > 1e9 {
			return 0, 0, errors.New("is past the limit of 10^9 seconds")
		}
		total += time.Duration(seconds * 1e9).Round(time.Microsecond)
		largest, written = max(largest, unitNames[parts[2]]), written[len(parts[0]):]
		if written == "" {
			return total, largest, nil
		}
	}
}

func isLength(cell string) bool {
	_, _, err := spelt(cell, 0)
	return err == nil || isNumber(cell)
}

// isPair reports whether a length is written as 1:30.
func isPair(cell string) bool {
	if !strings.Contains(cell, ":") {
		return false
	}
	parts := colons.FindStringSubmatch(cell)
	return parts != nil && parts[1]+parts[4]+parts[5] == ""
}

// lastDigit returns what the last digit of a length stands for, in seconds. One in words is exact, and has none.
func (v *value) lastDigit(from, colon unit) float64 {
	if _, places, err := v.file.float(v.cell); err == nil {
		return math.Pow10(-places) * float64(from)
	}
	switch parts := colons.FindStringSubmatch(v.cell); {
	case parts == nil:
		return 0
	case isPair(v.cell):
		return float64(cmp.Or(colon, 3600)) / 60
	default:
		return math.Pow10(-max(len(strings.TrimRight(parts[5], "0"))-1, 0))
	}
}
