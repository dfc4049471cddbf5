package cut

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"prizecut/internal/testkit"
)

// clashes is an oracle: slots can run unless they hold one of its sets.
type clashes struct {
	sets  [][]int
	asked int
}

func (c *clashes) Feasible(_ context.Context, slots []int) (bool, error) {
	c.asked++
	return !slices.ContainsFunc(c.sets, func(set []int) bool {
		return !slices.ContainsFunc(set, func(slot int) bool { return !slices.Contains(slots, slot) })
	}), nil
}

// enumerate finds the irreducible cuts among all subsets.
func (c *clashes) enumerate(slots []int) (cuts [][]int) {
	feasible := make([]bool, 1<<len(slots))
	for mask := range feasible {
		members := subset{uint64(mask)}.pick(slots, nil)
		feasible[mask], _ = c.Feasible(context.Background(), members)
		minimal := !feasible[mask]
		for i := range slots {
			minimal = minimal && (mask&(1<<i) == 0 || feasible[mask&^(1<<i)])
		}
		if slices.Sort(members); minimal {
			cuts = append(cuts, members)
		}
	}
	slices.SortFunc(cuts, slices.Compare)
	return cuts
}

type predictor func(slot int, selected int) Score

func (p predictor) Predict(slots []int, selected []bool) (scores []Score, _ error) {
	count := len(slices.DeleteFunc(slices.Clone(selected), func(s bool) bool { return !s }))
	for _, slot := range slots {
		scores = append(scores, p(slot, count))
	}
	return scores, nil
}

func TestEveryCutIsIrreducibleAndMarcoFindsAll(t *testing.T) {
	nan, random := float32(math.NaN()), rand.New(rand.NewPCG(1, 2))
	guided := func(p predictor) Guided { return Guided{p, random} }
	strengtheners := []Strengthener{
		Deletion(slices.Sort[[]int]), Deletion(slices.Reverse[[]int]), Chunks{}, Marco{},
		guided(func(int, int) Score { return Score{random.Float32(), random.Float32()} }),
		guided(func(int, int) Score { return Score{nan, nan} }),
		guided(func(int, int) Score { return Score{float32(math.Inf(-1)), 1} }),
		&Ranked{Predictor: predictor(func(int, int) Score { return Score{random.Float32(), 0} })},
		&Ranked{Predictor: predictor(func(int, int) Score { return Score{nan, nan} })},
	}
	for range 2000 {
		slots, oracle := random.Perm(30)[:1+random.IntN(9)], new(clashes)
		for range 1 + random.IntN(6) {
			random.Shuffle(len(slots), func(i, j int) { slots[i], slots[j] = slots[j], slots[i] })
			oracle.sets = append(oracle.sets, slices.Clone(slots[:min(len(slots), 1+random.IntN(3)+random.IntN(3))]))
		}
		all := oracle.enumerate(slots)
		for _, s := range strengtheners {
			cuts, err := s.Strengthen(t.Context(), oracle, slots)
			testkit.Must(t, err)
			slices.SortFunc(cuts, slices.Compare)
			_, known := slices.BinarySearchFunc(all, cuts[0], slices.Compare)
			if _, exhaustive := s.(Marco); !known || exhaustive && !reflect.DeepEqual(cuts, all) {
				t.Fatalf("%T on %v: got %v, and all cuts are %v", s, slots, cuts, all)
			}
		}
	}
}

func TestGoodAdviceCostsOneSubproblemMoreThanTheCut(t *testing.T) {
	oracle := &clashes{sets: [][]int{{2, 5, 7}}}
	advice := predictor(func(slot, selected int) (s Score) {
		if slices.Contains(oracle.sets[0], slot) {
			s = Score{Member: 1, Stop: 0.25 * float32(selected)} // exactly 0.5 for the last
		}
		return s
	})
	cuts, err := Guided{advice, rand.New(rand.NewPCG(1, 1))}.Strengthen(t.Context(), oracle,
		[]int{0, 1, 2, 3, 4, 5, 6, 7, 8})
	if err != nil || !reflect.DeepEqual(cuts, oracle.sets) || oracle.asked != 4 {
		t.Errorf("got %v, %v after %d subproblems", cuts, err, oracle.asked)
	}
}

func TestOneRankingServesSeveralCuts(t *testing.T) {
	oracle, scored := &clashes{sets: [][]int{{2, 5}, {3, 5}, {0, 1, 4}}}, 0
	ranked := Ranked{Predictor: predictor(func(slot, _ int) Score {
		scored++
		return Score{Member: map[int]float32{5: 0.9, 2: 0.8, 3: 0.7}[slot]}
	})}
	for _, step := range []struct {
		slots, cut    []int
		asked, scored int
	}{
		{[]int{0, 1, 2, 3, 4, 5}, []int{2, 5}, 3, 6},
		{[]int{0, 1, 3, 4, 5}, []int{3, 5}, 6, 6},
		{[]int{0, 3, 5, 6}, []int{3, 5}, 9, 10}, // slot 6 is new
	} {
		cuts, err := ranked.Strengthen(t.Context(), oracle, step.slots)
		if err != nil || !slices.Equal(cuts[0], step.cut) || oracle.asked != step.asked || scored != step.scored {
			t.Errorf("%v: got %v, %v after %d subproblems and %d scores", step.slots, cuts, err, oracle.asked, scored)
		}
	}
}
