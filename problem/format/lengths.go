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

// length reads a number, 1:30, 1h30m, 90 min or PT1H30M.
func (c *cells) length(line int, cell string, of column) (number, error) {
	value, places, err := c.float(cell)
	from := cmp.Or(of.unit, c.bare)
	switch {
	case errors.Is(err, errNotNumber):
		total, err := spelt(cell, cmp.Or(of.colon, c.colon), of.unit)
		return c.convert(line, cell, number{int64(total / time.Second), total.Microseconds() % million}, 1), err
	case err == nil && places >= 4 && from >= 60 && from > c.base && math.Abs(value) < 1e6: // such as a third of an hour
		return c.convert(line, cell, snap(value*float64(from), max(math.Pow10(-places)*float64(from)/2, 1e-6), 60, 1), 1), nil
	}
	n, err := c.number(line, cell)
	return c.convert(line, cell, n, from), err
}

// spelt reads a length that is no bare number. The first part of 1:30 is in the unit colon, or in hours
// if the heading names no shorter unit.
func spelt(cell string, colon, named unit) (total time.Duration, err error) {
	written := strings.ToLower(cell)
	if parts := colons.FindStringSubmatch(written); parts != nil {
		switch {
		case parts[4] == "" && (colon == 60 || parts[5] != ""):
			written = "0" + parts[1] + "d" + parts[2] + "m" + parts[3] + parts[5] + "s"
		case parts[4] == "" && colon == 0 && named != 0 && named < 3600:
			return 0, errors.New("could be hours and minutes, or minutes and seconds: give -length-unit hh:mm or -length-unit mm:ss")
		default:
			written = "0" + parts[1] + "d" + parts[2] + "h" + parts[3] + "m0" + parts[4] + parts[5] + "s"
		}
	}
	for written = isoLength.ReplaceAllString(written, "$1"); ; {
		parts := unitWords.FindStringSubmatch(written)
		if parts == nil || unitNames[parts[2]] == 0 {
			return 0, errors.New("is not a number, nor a length such as 1:30 or 1h30m")
		}
		count, _ := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64)
		seconds := count * float64(unitNames[parts[2]])
		if seconds+total.Seconds() > 1e9 {
			return 0, errors.New("is past the limit of 10^9 seconds")
		}
		if total, written = total+time.Duration(seconds*1e9).Round(time.Microsecond), written[len(parts[0]):]; written == "" {
			return total, nil
		}
	}
}

func isLength(cell string) bool {
	_, err := spelt(cell, 0, 0)
	return err == nil || isNumber(cell)
}

// isPair reports whether a length is written as 1:30.
func isPair(cell string) bool {
	parts := colons.FindStringSubmatch(cell)
	return parts != nil && parts[1]+parts[4]+parts[5] == ""
}

// lastDigit returns what the last digit of a length stands for, in seconds. One in words is exact, and has none.
func (c *cells) lastDigit(cell string, of column) float64 {
	if _, places, err := c.float(cell); err == nil {
		return math.Pow10(-places) * float64(cmp.Or(of.unit, c.bare))
	}
	switch parts := colons.FindStringSubmatch(cell); {
	case parts == nil:
		return 0
	case isPair(cell):
		return float64(cmp.Or(of.colon, c.colon, 3600)) / 60
	default:
		return math.Pow10(-max(len(strings.TrimRight(parts[5], "0"))-1, 0))
	}
}
