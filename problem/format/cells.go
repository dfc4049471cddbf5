package format

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"prizecut/internal/util/text"
)

// cells reads the numbers and lengths of one table, by the conventions that its cells show.
type cells struct {
	*source
	base        unit    // the unit of the result
	bare        unit    // that of a number under a heading that names none
	given       unit    // that of -length-unit
	colon       unit    // that of the first part of 1:30, where it is known
	converted   bool    // some number came in another unit than the result's, or in words
	decimal     byte    // '.' or ','; 0 while nothing shows it
	serialShift float64 // the days by which its workbook's epoch is later than the usual one
	pointOK     bool    // 1.234 is a decimal unless something shows otherwise
}

func newCells(s *source, t table) *cells {
	c := &cells{source: s, base: 60, bare: 60, pointOK: t.delimiter != ';', serialShift: t.serialShift}
	c.given, c.colon = unitNames[s.options.LengthUnit], map[string]unit{"mm:ss": 60, "hh:mm": 3600}[s.options.LengthUnit]
	if s.options.LengthUnit != "" && c.given+c.colon == 0 {
		s.stop(0, "unknown -length-unit %q: use ms, s, min, h, d, mm:ss or hh:mm", s.options.LengthUnit)
	}
	switch {
	case s.options.Decimal == "point":
		c.decimal = '.'
	case s.options.Decimal == "comma" && t.delimiter != 0:
		c.decimal = ','
	case s.options.Decimal != "" && s.options.Decimal != "comma":
		s.stop(0, "unknown -decimal %q: use point or comma", s.options.Decimal)
	}
	return c
}

var (
	marked  = regexp.MustCompile(`^[-+]?[\d.,]*[.,]\d+([eE][-+]?\d+)?$`)
	grouped = map[byte]*regexp.Regexp{
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`),
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`),
	}
	spaced = regexp.MustCompile(`^[-+]?\d{1,3}([ '’\x{a0}\x{202f}\x{2009}]\d{3})+([.,]\d*)?$`)
)

func otherMark(mark byte) byte { return '.' + ',' - mark }

// plain takes off a number's currency, its grouping spaces and a typeset minus.
func plain(cell string) string {
	cell = strings.TrimFunc(strings.Replace(cell, "−", "-", 1), func(r rune) bool { return unicode.Is(unicode.Sc, r) || unicode.IsSpace(r) || r == '\'' })
	if strings.ContainsAny(cell, " '’\u00a0\u202f\u2009") && spaced.MatchString(cell) {
		return strings.Map(func(r rune) rune {
			if unicode.IsSpace(r) || r == '\'' || r == '’' {
				return -1
			}
			return r
		}, cell)
	}
	return cell
}

// observe learns the decimal mark from a cell that can be read in one way only.
func (c *cells) observe(cell string) {
	if c.decimal != 0 || !strings.ContainsAny(cell, ".,") {
		return
	}
	if cell = plain(cell); marked.MatchString(cell) {
		switch last := cell[strings.LastIndexAny(cell, ".,")]; {
		case !grouped[last].MatchString(cell):
			if strings.Count(cell, string(last)) == 1 {
				c.decimal = last
			}
		case strings.Count(cell, string(last)) > 1:
			c.decimal = otherMark(last)
		}
	}
}

var errNotNumber = errors.New("is not a number")

// pointed rewrites a number with a decimal point, and without marks of thousands.
func (c *cells) pointed(cell string) (string, error) {
	written := plain(cell)
	if strings.ContainsAny(written, ".,") && marked.MatchString(written) {
		mark := c.decimal
		if mark == 0 && (!c.pointOK || strings.Contains(written, ",")) {
			return "", errors.New("could have a decimal mark or a mark of thousands: give -decimal point or -decimal comma")
		} else if mark == 0 {
			mark = '.'
		}
		if group := otherMark(mark); grouped[group].MatchString(written) {
			written = strings.ReplaceAll(written, string(group), "")
		} else if strings.Contains(written, string(group)) {
			return "", fmt.Errorf("does not have the decimal mark %q of the other numbers (see -decimal)", mark)
		}
		written = strings.Replace(written, ",", ".", 1)
	}
	return written, nil
}

// float reads a number to a float's precision, and counts the decimals that it shows.
func (c *cells) float(cell string) (value float64, places int, err error) {
	written, err := c.pointed(cell)
	if err != nil {
		return 0, 0, err
	}
	if _, _, ok := parseNumber(written); !ok {
		return 0, 0, errNotNumber
	}
	value, _ = strconv.ParseFloat(written, 64) // which is infinite when out of range
	digits, power, _ := strings.Cut(strings.ToLower(written), "e")
	_, fraction, _ := strings.Cut(digits, ".")
	return value, max(len(fraction)-atoi(power), 0), nil
}

// roughly reads a number whatever its decimal mark, for a guess. It is NaN for anything else.
func roughly(cell string) float64 {
	written := plain(cell)
	for mark, pattern := range grouped {
		if strings.Count(written, ".")+strings.Count(written, ",") > 1 && pattern.MatchString(written) {
			written = strings.ReplaceAll(written, string(mark), "")
		}
	}
	value, err := strconv.ParseFloat(strings.Replace(written, ",", ".", 1), 64)
	if err != nil || math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

func isNumber(cell string) bool { return !math.IsNaN(roughly(cell)) }

func (c *cells) number(line int, cell string) (number, error) {
	written, err := c.pointed(cell)
	if err != nil {
		return number{}, err
	}
	n, rounded, ok := parseNumber(written)
	if !ok {
		return number{}, errNotNumber
	}
	c.noteRounding(line, cell, rounded)
	return n, nil
}

func (c *cells) convert(line int, cell string, n number, from unit) number {
	c.converted = c.converted || from != c.base
	n, rounded := n.convert(from, c.base)
	c.noteRounding(line, cell, rounded)
	return n
}

func truth(cell string) (bool, error) {
	switch strings.ToLower(cell) {
	case "true", "yes", "y", "t", "1", "1.0", "x", "✓", "required", "ja", "wahr", "oui", "vrai":
		return true, nil
	case "false", "no", "n", "f", "0", "0.0", "optional", "nein", "falsch", "non", "faux":
		return false, nil
	}
	return false, errors.New("is neither yes nor no")
}

// blank reports whether a cell says that there is no value.
func blank(cell string) bool {
	if len(cell) > 4 {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "-", "–", "—", "null", "none", "n/a", "na", "nan", "nat":
		return true
	}
	return false
}

// endless reports whether a cell says that a time never comes.
func endless(cell string) bool {
	return len(cell) >= 3 && (cell[0] > '9' || cell == infinity) && slices.Contains([]string{"inf", "infinity", "∞", "never", infinity}, strings.ToLower(cell))
}

// describe words what is wrong with a cell.
func describe(name, cell string, err error) string {
	if cause, broken := strings.CutPrefix(cell, brokenMark); broken {
		return cause
	}
	return fmt.Sprintf("%s %q %v", name, text.Short(cell), err)
}
