package schedule

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

func TestStoppedIsNotInfeasible(t *testing.T) {
	// Two halves that only an even sum could fill, around a task fixed at an odd time.
	source := &problem.Instance{Tasks: []problem.Task{{Duration: 1, Prize: 1,
		Windows: []problem.Window{{Release: 465, Deadline: 466}}}}}
	slots := []int{0}
	for i := range 30 {
		source.Tasks = append(source.Tasks, problem.Task{Duration: int64(2 * (i + 1)), Prize: 1,
			Windows: []problem.Window{{Release: 0, Deadline: 931}}})
		slots = append(slots, i+1)
	}
	_, feasible, err := NewBranchAndBound(testkit.Model(t, source),
		nil).Schedule(&testkit.Stopping{Context: t.Context(), Looks: 5}, slots)
	if feasible || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", feasible, err)
	}
}

// questions returns a function that asks 200 subproblems of up to 16 slots.
func questions(t testing.TB) func() {
	source, err := generate.Instance("avionics", 20, 1)
	testkit.Must(t, err)
	in, random := testkit.Model(t, source), rand.New(rand.NewPCG(1, 1))
	sets := make([][]int, 200)
	for k := range sets {
		for _, i := range random.Perm(len(in.Jobs))[:4+k%13] {
			sets[k] = append(sets[k], in.Jobs[i].First+random.IntN(len(in.SlotsOf(i))))
		}
	}
	s, ctx := NewBranchAndBound(in, nil), t.Context()
	return func() {
		for slots := range slices.Values(sets) {
			if _, _, err := s.Schedule(ctx, slots); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestWarmSchedulerAllocatesNothing(t *testing.T) {
	if allocations := testing.AllocsPerRun(3, questions(t)); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkTwoHundredSubproblems(b *testing.B) {
	ask := questions(b)
	ask()
	b.ReportAllocs()
	for b.Loop() {
		ask()
	}
}

// Small subproblems end within the first turn, so the search over pairs needs a test of its own.
func TestSearchOverPairsAgreesWithSearchOverTasks(t *testing.T) {
	answers := map[bool]int{}
	for seed := range uint64(3000) {
		source, err := generate.Instance([]string{"orders", "rooms", "dense", "busy", "firm"}[seed%5], 12+int(seed%7),
			seed)
		testkit.Must(t, err)
		for i := range source.Tasks {
			source.Tasks[i].Required = false
		}
		in, random := testkit.Model(t, source), rand.New(rand.NewPCG(seed, 0))
		var slots []int
		for _, task := range random.Perm(len(in.Jobs))[:4+random.IntN(8)] {
			slots = append(slots, in.Jobs[task].First)
		}
		s := NewBranchAndBound(in, nil)
		s.list(slots)
		slices.SortFunc(s.all, func(a, b job) int { return cmp.Compare(a.deadline(), b.deadline()) })
		s.jobs = s.all
		got := s.newPairSearch().run(t.Context())
		testkit.Verify(t, source, in, s.sequence)
		placed := len(s.sequence)
		s.sequence = nil
		if want := s.pairsFit(t.Context()) && s.search(t.Context(), len(slots)); got != want ||
			got && placed != len(slots) {
			t.Fatalf("%s, slots %v: got %v, want %v", source.Name, slots, got, want)
		}
		answers[got]++
	}
	if min(answers[true], answers[false]) < 500 {
		t.Errorf("the answers are lopsided: %v", answers)
	}
}
