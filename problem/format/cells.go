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
)

// expectCells prepares for the numbers of a table, whose decimal mark is open.
func (s *source) expectCells(t table) {
	s.decimal, s.pointOK, s.serialShift = 0, t.delimiter != ';', t.serialShift
	if s.options.Decimal == "point" {
		s.decimal = '.'
	} else if s.options.Decimal == "comma" && t.delimiter != 0 {
		s.decimal = ','
	}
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
	cell = strings.TrimFunc(strings.Replace(cell, "−", "-", 1), func(r rune) bool {
		return unicode.Is(unicode.Sc, r) || unicode.IsSpace(r) || r == '\''
	})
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
func (s *source) observe(cell string) {
	if s.decimal != 0 || !strings.ContainsAny(cell, ".,") {
		return
	}
	cell = plain(cell)
	if marked.MatchString(cell) {
		switch last := cell[strings.LastIndexAny(cell, ".,")]; {
		case !grouped[last].MatchString(cell):
			if strings.Count(cell, string(last)) == 1 {
				s.decimal = last
			}
		case strings.Count(cell, string(last)) > 1:
			s.decimal = otherMark(last)
		}
	}
}

var errNotNumber = errors.New("is not a number")

// pointed rewrites a number with a decimal point, and without marks of thousands.
func (s *source) pointed(cell string) (string, error) {
	written := plain(cell)
	if strings.ContainsAny(written, ".,") && marked.MatchString(written) {
		mark := s.decimal
		if mark == 0 && (!s.pointOK || strings.Contains(written, ",")) {
			return "", doubt("could have a decimal mark or a mark of thousands: give -decimal point or -decimal comma")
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
func (s *source) float(cell string) (value float64, places int, err error) {
	written, err := s.pointed(cell)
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
	if whole, err := strconv.Atoi(cell); err == nil {
		return float64(whole)
	}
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

const errInexact = doubt("cannot be exact in 6 decimal places: round it, or give -round")

func (s *source) number(cell string) (number, error) {
	if whole, err := strconv.ParseInt(cell, 10, 64); err == nil && whole > math.MinInt64 {
		return number{whole: whole}, nil
	}
	written, err := s.pointed(cell)
	if err != nil {
		return number{}, err
	}
	n, rounded, ok := parseNumber(written)
	if !ok {
		return number{}, errNotNumber
	}
	// What a float adds to a decimal, as in 0.30000000000000004, was never meant.
	const noise = 1.0 / (1 << 48)
	if exact := roughly(written); rounded && !s.options.Round &&
		math.Abs(exact-n.float()) > noise*max(math.Abs(exact), 1) {
		return n, errInexact
	}
	return n, nil
}

func (v *value) readNumber() (err error) {
	v.number, err = v.file.number(strings.TrimSpace(v.cell))
	return err
}

// convert returns a number in another unit.
func (s *source) convert(n number, from, to unit) (number, error) {
	n, rounded := n.convert(from, to)
	if rounded && !s.options.Round {
		return n, doubt(fmt.Sprintf("cannot be exact in %s, as the times are: write those in a finer unit, or give -round", to))
	}
	return n, nil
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
	return len(cell) >= 3 && (cell[0] > '9' || cell == infinity) &&
		slices.Contains([]string{"inf", "infinity", "∞", "never", infinity}, strings.ToLower(cell))
}
