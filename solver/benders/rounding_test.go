package benders

import (
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/native/highs"
)

func rowOf(lengths []float64, capacity float64) highs.Row {
	row := highs.Row{Upper: capacity, Weights: lengths}
	for column := range lengths {
		row.Columns = append(row.Columns, int32(column))
	}
	return row
}

func TestRoundedRowsKeepEveryIntegerPoint(t *testing.T) {
	random, made := rand.New(rand.NewPCG(1, 1)), 0
	for range 2000 {
		lengths, x := make([]float64, 7), make([]float64, 7)
		for i := range lengths {
			lengths[i] = float64(1 + random.IntN(6) + 10*random.IntN(2))
		}
		slices.Sort(lengths)
		row := rowOf(lengths, lengths[6]+float64(random.IntN(50)))
		for _, implied := range rounded(row, lengths) {
			made++
			for mask := range 1 << len(x) {
				for i := range x {
					x[i] = float64(mask >> i & 1)
				}
				if violation(row, x) <= 0 && violation(implied, x) > 0 {
					t.Fatalf("%v keeps %v, but not %v", x, row, implied)
				}
			}
		}
	}
	if made < 1000 {
		t.Errorf("only %d rows", made)
	}
}

func TestRoundedRowsOnAWorkedExample(t *testing.T) {
	lengths := []float64{36, 40, 44}
	rows := rounded(rowOf(lengths, 78), lengths)
	if len(rows) != 2 || rows[0].Upper != 2 || rows[1].Upper != 10 ||
		!slices.Equal(rows[1].Weights, []float64{2, 6, 10}) {
		t.Errorf("got %v", rows)
	}
}
