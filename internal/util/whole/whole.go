// Package whole does arithmetic on whole numbers.
package whole

import (
	"math"
	"sort"
)

// GCD returns the greatest common divisor of two numbers of any sign, and 0 for two zeros.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// FloorDiv divides by a positive number, and rounds down whatever the sign.
func FloorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// Share returns an amount for each so many units, as one for each unit in some parts of which that is
// whole. Zero units are one.
func Share(amount, units, parts int64) int64 {
	common := GCD(max(units, 1), amount)
	return amount / common * (parts / (max(units, 1) / common))
}

// Product multiplies by a positive factor. Where that would overflow, it returns the largest number of the same sign.
func Product(value, factor int64) int64 {
	switch most := math.MaxInt64 / factor; {
	case value > most:
		return math.MaxInt64
	case value < -most:
		return -math.MaxInt64
	}
	return value * factor
}

// CeilDiv divides by a positive number, and rounds up whatever the sign.
func CeilDiv(a, b int64) int64 { return -FloorDiv(-a, b) }

// Search returns the least number below n for which a test holds, or n. The test must hold for all higher ones too.
func Search(n int64, test func(int64) bool) int64 {
	return int64(sort.Search(int(n), func(k int) bool { return test(int64(k)) }))
}
