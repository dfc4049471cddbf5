package paths

import (
	"math"
	"math/rand/v2"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

// Brute force reaches no instance whose cells hold many tails.
func TestCellsInPartsGiveTheSameBound(t *testing.T) {
	parted := 0
	for seed := range uint64(12) {
		source, err := generate.Instance([]string{"sky", "accept", "lines", "busy"}[seed%4], 16, seed)
		testkit.Must(t, err)
		in, random := core.Compile(source), rand.New(rand.NewPCG(seed, 0))
		whole, parts := New(in, Ranges(in), 1<<30), New(in, Ranges(in), 1<<30)
		whole.perPart, parts.perPart = math.MaxInt, 1
		for range 8 {
			q := Query{Ranges: Ranges(in), Prices: make([]float64, len(in.Tasks)+whole.Points.Len())}
			for i, task := range in.Tasks {
				q.Prices[i] = random.Float64() * float64(task.Prize)
			}
			got, err := parts.Bound(t.Context(), q)
			testkit.Must(t, err)
			var found []Path
			q.Most, q.Found = 2, func(p Path) { found = append(found, p) }
			want, err := whole.Bound(t.Context(), q)
			if testkit.Must(t, err); math.Abs(got-want) > 1e-6 {
				t.Fatalf("%s: the bound is %v in parts, and %v without", source.Name, got, want)
			}
			for _, p := range found {
				whole.Learn(p)
				parts.Learn(p)
			}
		}
		if parts.Work() > whole.Work() {
			parted++
		}
	}
	if parted < 6 {
		t.Errorf("only %d instances had cells in parts", parted)
	}
}
