package schedule

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

type scheduler interface {
	Schedule(context.Context, []int) (core.Schedule, bool, error)
}

func TestSchedulersAgreeWithBruteForce(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	answers := map[bool]int{}
	for seed := range uint64(12_000) {
		source, random := testkit.Small(seed, 8), rand.New(rand.NewPCG(seed, 0))
		if seed >= 6000 {
			source = testkit.Fleet(seed, 8)
		}
		for i := range source.Tasks { // one window each, wide enough to need a search
			task := &source.Tasks[i]
			task.Windows, task.Required, task.Prize = task.Windows[:min(len(task.Windows), 1)], false, 1
			if task.Modes = task.Modes[:min(len(task.Modes), 1)]; len(task.Modes) > 0 {
				task.Modes[0].Prize = nil
				if seed%2 == 0 { // unlike machines, or else like ones, so that the window is one slot
					task.Modes[0].Machine = append(source.Machines, "")[i%max(len(source.Machines), 1)]
				} else {
					task.Modes[0].Machine = ""
				}
			}
			if len(task.Windows) > 0 && task.Windows[0].Deadline != problem.NoDeadline {
				task.Windows[0].Deadline += int64(seed%7%4) * (task.Windows[0].Deadline - task.Windows[0].Release)
			}
		}
		in := core.Compile(source)
		mip := NewMIP(in)
		schedulers := []scheduler{NewBranchAndBound(in), mip}
		for leftOut := range 3 {
			slots := random.Perm(len(in.Slots))[min(leftOut, len(in.Slots)):]
			var tasks []int
			for _, slot := range slots {
				tasks = append(tasks, in.TaskOf(slot).Source)
			}
			want := testkit.CanAllRun(source, tasks)
			answers[want]++
			for _, s := range schedulers[:1+int(seed%5)/4] {
				schedule, got, err := s.Schedule(t.Context(), slots)
				if err != nil || got != want || got && len(schedule) != len(slots) {
					t.Fatalf("%s, %T, slots %v: got %v, %v; want %v", source.Name, s, slots, got, err, want)
				}
				testkit.Must(t, problem.Verify(source, in.SourceSchedule(source, schedule)))
			}
		}
		mip.Close()
	}
	if min(answers[true], answers[false]) < 2000 {
		t.Errorf("the answers are lopsided: %v", answers)
	}
}

func TestStoppedIsNotInfeasible(t *testing.T) {
	// Two halves that only an even sum could fill, around a task fixed at an odd time.
	source := &problem.Instance{Tasks: []problem.Task{{Duration: 1, Prize: 1, Windows: []problem.Window{{Release: 465, Deadline: 466}}}}}
	slots := []int{0}
	for i := range 30 {
		source.Tasks = append(source.Tasks, problem.Task{Duration: int64(2 * (i + 1)), Prize: 1, Windows: []problem.Window{{Release: 0, Deadline: 931}}})
		slots = append(slots, i+1)
	}
	_, feasible, err := NewBranchAndBound(core.Compile(source)).Schedule(&testkit.Stopping{Context: t.Context(), Looks: 5}, slots)
	if feasible || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", feasible, err)
	}
}

// questions returns a function that asks 200 subproblems of up to 16 slots.
func questions(t testing.TB) func() {
	source, err := generate.Instance("avionics", 20, 1)
	testkit.Must(t, err)
	in, random := core.Compile(source), rand.New(rand.NewPCG(1, 1))
	sets := make([][]int, 200)
	for k := range sets {
		for _, i := range random.Perm(len(in.Tasks))[:4+k%13] {
			sets[k] = append(sets[k], in.Tasks[i].First+random.IntN(len(in.SlotsOf(i))))
		}
	}
	s, ctx := NewBranchAndBound(in), t.Context()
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
		source, err := generate.Instance([]string{"orders", "rooms", "dense", "busy", "firm"}[seed%5], 12+int(seed%7), seed)
		testkit.Must(t, err)
		in, random := core.Compile(source), rand.New(rand.NewPCG(seed, 0))
		var slots []int
		for _, task := range random.Perm(len(in.Tasks))[:4+random.IntN(8)] {
			slots = append(slots, in.Tasks[task].First)
		}
		s := NewBranchAndBound(in)
		s.list(slots)
		slices.SortFunc(s.all, func(a, b job) int { return cmp.Compare(a.deadline(), b.deadline()) })
		s.jobs = s.all
		got := s.newPairSearch().run(t.Context())
		for i := range source.Tasks {
			source.Tasks[i].Required = false
		}
		testkit.Must(t, problem.Verify(source, in.SourceSchedule(source, s.sequence)))
		placed := len(s.sequence)
		s.sequence = nil
		if want := s.pairsFit(t.Context()) && s.search(t.Context(), len(slots)); got != want || got && placed != len(slots) {
			t.Fatalf("%s, slots %v: got %v, want %v", source.Name, slots, got, want)
		}
		answers[got]++
	}
	if min(answers[true], answers[false]) < 500 {
		t.Errorf("the answers are lopsided: %v", answers)
	}
}
