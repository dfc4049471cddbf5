package problem

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
)

// A TimeKind says how the user writes a point in time.
type TimeKind int

// The kinds of time. Under Clock and Date a time counts seconds, scaled by TimeDecimals.
const (
	Number TimeKind = iota // a plain number
	Clock                  // seconds since midnight
	Date                   // seconds since the Unix epoch
)

// Units turns an instance's integers back into the user's values. The zero value leaves
// them as they are.
type Units struct {
	TimeDecimals   int // a time of t reads t / 10^TimeDecimals
	PrizeDecimals  int // likewise for prizes
	Kind           TimeKind
	AmountDecimals int   // likewise for the quantities of Uses
	AmountParts    int64 // into which their last decimal is divided, so that flows are whole; zero is 1
	AngleDecimals  int
	Zone           *time.Location // of dates; nil when the input gave no offset
}

// Prize writes a prize as an exact decimal.
func (u Units) Prize(prize int64) string { return decimal(prize, u.PrizeDecimals) }

// Amount writes an amount of what a limit is of.
func (u Units) Amount(of string, amount int64) string {
	switch of {
	case Count:
		return decimal(amount, 0)
	case Time, Span:
		return u.Length(amount)
	}
	if u.AmountParts > 1 {
		exact := big.NewRat(amount, u.AmountParts*int64(math.Pow10(u.AmountDecimals))).FloatString(6)
		return strings.TrimSuffix(strings.TrimRight(exact, "0"), ".")
	}
	return decimal(amount, u.AmountDecimals)
}

// Length writes a duration or a setup.
func (u Units) Length(length int64) string {
	number := decimal(length, u.TimeDecimals)
	if u.Kind == Number {
		return number
	}
	if d, err := time.ParseDuration(number + "s"); err == nil {
		return d.String()
	}
	return number + "s"
}

// Time writes a point in time as a number, as 15:04:05 or in ISO 8601.
func (u Units) Time(t int64) string {
	if u.Kind == Number {
		return decimal(t, u.TimeDecimals)
	}
	perSecond := u.perSecond()
	seconds, rest := t/perSecond, t%perSecond
	if rest < 0 {
		seconds, rest = seconds-1, rest+perSecond
	}
	if u.Kind == Clock {
		fraction := strings.TrimPrefix(decimal(rest, u.TimeDecimals), "0")
		return fmt.Sprintf("%02d:%02d:%02d%s", seconds/3600, seconds/60%60, seconds%60, fraction)
	}
	if u.Zone == nil {
		return u.date(t).Format("2006-01-02T15:04:05.999999")
	}
	return u.date(t).Format(time.RFC3339Nano)
}

func (u Units) perSecond() int64 { return int64(math.Pow10(u.TimeDecimals)) }

func decimal(value int64, places int) string {
	digits, negative := strings.CutPrefix(strconv.FormatInt(value, 10), "-")
	digits = strings.Repeat("0", max(0, places+1-len(digits))) + digits
	text := digits[:len(digits)-places]
	if fraction := strings.TrimRight(digits[len(text):], "0"); fraction != "" {
		text += "." + fraction
	}
	if negative {
		return "-" + text
	}
	return text
}
