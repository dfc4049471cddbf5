package cut

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/testkit"
)

// oneCore is an oracle: slots can run unless they hold all of its core.
type oneCore struct {
	core        []int
	asked, last int // the count of questions, and the size of the last
}

func (c *oneCore) refutes(slots []int) bool {
	return !slices.ContainsFunc(c.core, func(slot int) bool { return !slices.Contains(slots, slot) })
}

func (c *oneCore) Feasible(_ context.Context, slots []int) (bool, error) {
	c.asked, c.last = c.asked+1, len(slots)
	return !c.refutes(slots), nil
}

type hunch func(slot int) float32

func (a hunch) Predict(slots []int, _ []bool) (scores []Score, _ error) {
	for _, slot := range slots {
		scores = append(scores, Score{Member: a(slot)})
	}
	return scores, nil
}

func knowing(core []int) hunch {
	return func(slot int) float32 { return map[bool]float32{true: 1}[slices.Contains(core, slot)] }
}

func TestAnyAdviceGivesAValidCutAndGoodAdviceOneQuestion(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	always := func(p float64) hunch { return func(int) float32 { return float32(p) } }
	for range 2000 {
		slots := random.Perm(40)[:2+random.IntN(20)]
		core := slices.Sorted(slices.Values(slots[:1+random.IntN(len(slots)-1)]))
		random.Shuffle(len(slots), func(i, j int) { slots[i], slots[j] = slots[j], slots[i] })
		for kind, a := range []hunch{knowing(core), always(0), always(math.NaN()), always(math.Inf(-1)),
			always(math.Inf(1)), always(0.1),
			func(int) float32 { return random.Float32() }, func(slot int) float32 { return 1 - knowing(core)(slot) }} {
			oracle := &oneCore{core: core}
			cuts, err := Predicted{a, 0.7}.Strengthen(t.Context(), oracle, slots)
			testkit.Must(t, err)
			asked := oracle.asked
			if !oracle.refutes(cuts[0]) || asked >= 2*len(slots) || kind == 0 && asked != 1 ||
				kind < 4 && !slices.Equal(cuts[0], core) {
				t.Fatalf("advice %d on %v with the core %v: got %v after %d questions", kind, slots, core, cuts, asked)
			}
			if first, err := (Predicted{a, 0.7}).Refute(t.Context(), oracle, slots); err != nil || len(first) != 1 ||
				!oracle.refutes(first[0]) {
				t.Fatalf("advice %d, going first: got %v, %v", kind, first, err)
			}
			oracle.core = []int{-1}
			if none, err := (Predicted{a, 0.7}).Refute(t.Context(), oracle, slots); err != nil || none != nil ||
				oracle.last != len(slots) {
				t.Fatalf("advice %d on slots that can run: got %v, %v, after a question about %d", kind, none, err,
					oracle.last)
			}
		}
	}
}
