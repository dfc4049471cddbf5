package format

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"prizecut/internal/text"
)

// cells reads the numbers and lengths of one table, by the conventions that its cells show.
type cells struct {
	*source
	base    unit // the unit of the result
	bare    unit // that of a number under a heading that names none
	decimal byte // '.' or ','; 0 while nothing shows it
	pointOK bool // 1.234 is a decimal unless something shows otherwise
}

func newCells(s *source, t table) *cells {
	c := &cells{source: s, base: 60, bare: 60, pointOK: t.delimiter != ';'}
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

func (c *cells) number(line int, cell string) (number, error) {
	written := plain(cell)
	if strings.ContainsAny(written, ".,") && marked.MatchString(written) {
		mark := c.decimal
		if mark == 0 && (!c.pointOK || strings.Contains(written, ",")) {
			return number{}, errors.New("could have a decimal mark or a mark of thousands: give -decimal point or -decimal comma")
		} else if mark == 0 {
			mark = '.'
		}
		if group := otherMark(mark); grouped[group].MatchString(written) {
			written = strings.ReplaceAll(written, string(group), "")
		} else if strings.Contains(written, string(group)) {
			return number{}, fmt.Errorf("does not have the decimal mark %q of the other numbers (see -decimal)", mark)
		}
		written = strings.Replace(written, ",", ".", 1)
	}
	n, rounded, ok := parseNumber(written)
	if !ok {
		return number{}, errNotNumber
	}
	c.noteRounding(line, cell, rounded)
	return n, nil
}

func (c *cells) convert(line int, cell string, n number, from unit) number {
	if from == 0 {
		from = c.bare
	}
	n, rounded := n.convert(from, c.base)
	c.noteRounding(line, cell, rounded)
	return n
}

var (
	colons    = regexp.MustCompile(`^(?:(\d{1,5}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$`)
	unitWords = regexp.MustCompile(`^(\d+(?:[.,]\d+)?)\s*([a-z]+)[\s,]*`)
)

// length reads a number, 1:30, 1h30m, 90 min or PT1H30M.
func (c *cells) length(line int, cell string, of column) (number, error) {
	n, err := c.number(line, cell)
	if !errors.Is(err, errNotNumber) {
		return c.convert(line, cell, n, of.unit), err
	}
	written := strings.ToLower(cell)
	if parts := colons.FindStringSubmatch(written); parts != nil {
		switch {
		case parts[4] == "" && of.minutesSeconds:
			written = parts[2] + "m" + parts[3] + "s"
		case parts[4] == "" && of.unit != 0 && of.unit < 3600:
			return number{}, errors.New("could be hours and minutes, or minutes and seconds: write 1h30m or 1m30s, or name the column (mm:ss)")
		default:
			written = "0" + parts[1] + "d" + parts[2] + "h" + parts[3] + "m0" + parts[4] + "s"
		}
	}
	var total time.Duration
	for written = strings.TrimPrefix(written, "pt"); ; {
		parts := unitWords.FindStringSubmatch(written)
		if parts == nil || unitNames[parts[2]] == 0 {
			return number{}, errors.New("is not a number, nor a length such as 1:30 or 1h30m")
		}
		count, _ := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1), 64)
		seconds := count * float64(unitNames[parts[2]])
		if seconds+total.Seconds() > 1e9 {
			return number{}, errors.New("is past the limit of 10^9 seconds")
		}
		if total, written = total+time.Duration(seconds*1e9).Round(time.Microsecond), written[len(parts[0]):]; written == "" {
			return c.convert(line, cell, number{int64(total / time.Second), total.Microseconds() % million}, 1), nil
		}
	}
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

// describe words what is wrong with a cell.
func describe(name, cell string, err error) string {
	return fmt.Sprintf("%s %q %v", name, text.Short(cell), err)
}
