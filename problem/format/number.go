package format

import (
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
)

// A number is a decimal with six places. Both parts have its sign. One that is too large is huge.
type number struct {
	whole, micro int64
}

const million = 1_000_000

var huge = number{whole: math.MaxInt64}

// infinity is how JSON can write it.
const infinity = "1e999"

var powers = [...]int64{1, 10, 100, 1000, 10_000, 100_000, million}

// parseNumber reads a decimal with a point and an optional exponent, and reports whether it had
// to round.
func parseNumber(s string) (n number, rounded, ok bool) {
	s, negative := strings.CutPrefix(strings.TrimPrefix(s, "+"), "-")
	s, power, scientific := strings.Cut(strings.ToLower(s), "e")
	whole, fraction, _ := strings.Cut(s, ".")
	digits := whole + fraction
	exponent, err := strconv.ParseInt(power, 10, 32) // which is clamped when out of range
	if digits == "" || strings.Trim(digits, "0123456789") != "" || scientific && err != nil && exponent == 0 {
		return number{}, false, false
	}
	digits = strings.TrimLeft(digits, "0")
	point := int64(len(digits)-len(fraction)) + exponent // how many of the digits are whole
	if digits == "" || point < -6 {
		return number{}, digits != "", true
	}
	n = huge
	if point <= 19 {
		digits = strings.Repeat("0", int(max(1-point, 0))) + digits + strings.Repeat("0", 26)
		point = max(point, 1)
		if n.whole, err = strconv.ParseInt(digits[:point], 10, 64); err == nil && n != huge {
			n.micro, _ = strconv.ParseInt(digits[point:point+6], 10, 64)
			if rounded = strings.Trim(digits[point+6:], "0") != ""; digits[point+6] >= '5' {
				n.whole, n.micro = n.whole+(n.micro+1)/million, (n.micro+1)%million
			}
		}
	}
	if negative {
		n = number{-n.whole, -n.micro}
	}
	return n, rounded, true
}

// places counts the decimals that a number needs.
func (n number) places() int {
	places := 0
	for n.micro != 0 && n.micro%powers[6-places] != 0 {
		places++
	}
	return places
}

// scaled returns the number times 10^places, or the nearest that an int64 holds.
func (n number) scaled(places int) int64 {
	switch most := math.MaxInt64/powers[places] - 1; {
	case n.whole > most:
		return math.MaxInt64
	case n.whole < -most:
		return -math.MaxInt64
	}
	return n.whole*powers[places] + n.micro/powers[6-places]
}

func (n number) float() float64 { return float64(n.whole) + float64(n.micro)/million }

func (n number) less(m number) bool {
	return n.whole < m.whole || n.whole == m.whole && n.micro < m.micro
}

func (n number) minus(m number) number {
	d := number{n.whole - m.whole + (n.micro-m.micro)/million, (n.micro - m.micro) % million}
	if d.whole > 0 && d.micro < 0 {
		return number{d.whole - 1, d.micro + million}
	} else if d.whole < 0 && d.micro > 0 {
		return number{d.whole + 1, d.micro - million}
	}
	return d
}

func (n number) micros() *big.Int {
	micros := big.NewInt(n.whole)
	return micros.Add(micros.Mul(micros, big.NewInt(million)), big.NewInt(n.micro))
}

// convert returns the number times from over to, and whether it had to round.
func (n number) convert(from, to unit) (number, bool) {
	if times := int64(from / to); from == to || n == huge {
		return n, false
	} else if n.micro == 0 && times*to.nanos() == from.nanos() && max(n.whole, -n.whole) < 1<<32 && times < 1<<30 {
		return number{whole: n.whole * times}, false
	}
	exact := new(big.Rat).SetFrac(n.micros().Mul(n.micros(), big.NewInt(from.nanos())),
		number{whole: to.nanos()}.micros())
	converted, _, _ := parseNumber(exact.FloatString(6))
	return converted, !exact.Mul(exact, big.NewRat(million, 1)).IsInt()
}

func fromDuration(d time.Duration) number {
	return number{int64(d / time.Second), d.Microseconds() % million}
}

// A unit is a length of time, in seconds. Zero is none.
type unit float64

func (u unit) nanos() int64 { return int64(math.Round(float64(u) * 1e9)) }

func (u unit) String() string {
	return map[unit]string{1e-9: "nanoseconds", 1e-6: "microseconds", 0.001: "milliseconds", 1: "seconds",
		60:   "minutes",
		1000: "kiloseconds", 3600: "hours", day: "days", 7 * day: "weeks"}[u]
}
