package pricing

import (
	"math"
	"math/rand/v2"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

// Brute force reaches no instance whose cells hold many suffixes.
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
				whole.Augment(p)
				parts.Augment(p)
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

// Labels would take each comparison with such a completion bound for a bound that is too low.
func TestPricesThatAreNoNumbersShowNoCompletion(t *testing.T) {
	source, err := generate.Instance("matrix", 8, 1)
	testkit.Must(t, err)
	in := core.Compile(source)
	for price, want := range map[float64]bool{1: true, math.NaN(): false} {
		prices, shown := make([]float64, len(in.Tasks)), false
		prices[0] = price
		_, err := New(in, Ranges(in), 1<<30).Bound(t.Context(),
			Query{Ranges: Ranges(in), Prices: prices, Show: func(*Completion) { shown = true }, ShowBelow: math.Inf(1)})
		if testkit.Must(t, err); shown != want {
			t.Errorf("at a price of %v, an outlook was shown: %v", price, shown)
		}
	}
}

// One task lies within the cycle of each of the others in turn.
func TestOnlyAHeededCycleGetsIntoAFullMemory(t *testing.T) {
	source, err := generate.Instance("accept", tuning.maxNeighbours+2, 1)
	testkit.Must(t, err)
	in := core.Compile(source)
	f := New(in, Ranges(in), 1<<30)
	cycle := func(slot int) Path { return Path{Stops: []Stop{{slot, 0}, {0, 100}, {slot, 200}}} }
	for slot := 1; slot <= tuning.maxNeighbours; slot++ {
		f.Augment(cycle(slot))
	}
	last := cycle(tuning.maxNeighbours + 1)
	for _, c := range []struct {
		tell func(Path)
		want bool
	}{{f.AugmentIfFrequent, false}, {f.AugmentIfSettled, true}} {
		for range 10 {
			c.tell(last)
		}
		if f.Forbids(last) != c.want {
			t.Errorf("the cycle is forbidden: %v, want %v", !c.want, c.want)
		}
	}
}
