package guided

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/paths"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

// roomy draws instances whose best schedule has few orders, and yet time to spare.
func roomy(seed uint64) *problem.Instance {
	const tasks = 7
	random := rand.New(rand.NewPCG(seed, 4))
	in, slack := &problem.Instance{Name: "roomy-" + strconv.FormatUint(seed, 10)}, 10+random.Int64N(25)
	for i := range tasks {
		task, release := problem.Task{ID: strconv.Itoa(i), Duration: 1 + random.Int64N(3), Prize: 1 + random.Int64N(30)}, random.Int64N(2*slack)
		task.Windows = []problem.Window{{Release: release, Deadline: release + task.Duration + random.Int64N(slack)}}
		row := make([]int64, tasks)
		for j := range row {
			row[j] = []int64{0, 1, 2, 99}[random.IntN(4)]
		}
		in.Tasks, in.Setups = append(in.Tasks, task), append(in.Setups, row)
	}
	return in
}

// splitAt returns a split at random prices and the outlooks of its sides, or nil.
func splitAt(t *testing.T, in *core.Instance, floor int64, seed uint64) (*Split, []*paths.Outlook) {
	o := randomOutlook(t, in, floor, seed)
	if o == nil {
		return nil, nil
	}
	mirror := mirrored(t, o)
	split, _, err := NewSplit(t.Context(), o, mirror, floor, 1<<30)
	testkit.Must(t, err)
	return split, []*paths.Outlook{o, mirror}
}

// The directions take turns at random. Some searches are too narrow, and some aim above the best prize.
func TestTheSidesOfASplitProveTheOptimum(t *testing.T) {
	splits, shared, random := 0, 0, rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(6000) {
		source := []func(uint64) *problem.Instance{draw, roomy}[seed/2%2](seed)
		if source.Setups == nil {
			continue
		}
		best, feasible := testkit.Best(source)
		in := core.Compile(source)
		b := testkit.Board(in, best, feasible && seed%7 > 0)
		split, sides := splitAt(t, in, b.Floor(), seed)
		if split == nil {
			continue
		}
		testkit.Close(t, source, in, b, func() {
			q := Query{Outlook: only(sides[random.IntN(2)]), Width: []int{2, 256, 256}[random.IntN(3)], MaxBytes: 1 << 30, Split: split}
			q.Aim = b.Floor() + 1 + random.Int64N(2)*random.Int64N(b.Bound()-b.Floor())
			finish(t, New(b, q))
		})
		if splits++; min(split.refuted[0], split.refuted[1]) > 0 {
			shared++
		}
	}
	if t.Log(splits, shared); splits < 800 || shared < 100 {
		t.Errorf("only %d instances were split, and %d proofs shared", splits, shared)
	}
}

// Whatever share is just too small for one direction to find the optimum, the other finds it in the rest. In the
// seeds that are listed, its earliest and its latest form cross the cut some tasks apart, with a loss in between.
func TestNoScheduleFallsBetweenTheShares(t *testing.T) {
	seeds := []uint64{9645, 16616, 39392, 43907, 49306, 55405, 66470, 66786, 68222, 84037}
	for seed := range uint64(2500) {
		seeds = append(seeds, seed)
	}
	tried := 0
	for _, seed := range seeds {
		source := roomy(seed)
		best, _ := testkit.Best(source)
		in := core.Compile(source)
		floor := testkit.Board(in, best, true).Floor()
		split, sides := splitAt(t, in, floor, seed)
		if split == nil {
			continue
		}
		finds := func(side int, share float64) bool {
			b := testkit.Board(in, best, true)
			split.refuted[side], split.refuted[1-side] = share, split.slack-share
			finish(t, New(b, Query{Outlook: only(sides[side]), Width: 128, MaxBytes: 1 << 30, Split: split}))
			return b.Floor() > floor
		}
		low, high := 0.0, split.slack
		if finds(0, low) {
			continue
		}
		for range 10 {
			if middle := (low + high) / 2; finds(0, middle) {
				high = middle
			} else {
				low = middle
			}
		}
		if tried++; !finds(1, split.slack-low) {
			t.Errorf("%s: the optimum is in neither %.2f nor the rest of %.2f", source.Name, low, split.slack)
		}
	}
	if t.Log(tried); tried < 300 {
		t.Errorf("only %d optima needed a share", tried)
	}
}
