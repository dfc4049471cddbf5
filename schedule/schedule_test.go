package schedule

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/highs"
	"prizecut/internal/native"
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
	for seed := range uint64(6000) {
		source, random := testkit.Small(seed, 8), rand.New(rand.NewPCG(seed, 0))
		for i := range source.Tasks { // one window each, wide enough to need a search
			task := &source.Tasks[i]
			task.Windows, task.Required, task.Prize = task.Windows[:min(len(task.Windows), 1)], false, 1
			if len(task.Windows) > 0 && task.Windows[0].Deadline != problem.NoDeadline {
				task.Windows[0].Deadline += int64(seed%4) * (task.Windows[0].Deadline - task.Windows[0].Release)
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

// stopping ends after some looks at it.
type stopping struct {
	context.Context
	looks int
}

func (s *stopping) Err() error {
	if s.looks--; s.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestStoppedIsNotInfeasible(t *testing.T) {
	// Two halves that only an even sum could fill, around a task fixed at an odd time.
	source := &problem.Instance{Tasks: []problem.Task{{Duration: 1, Prize: 1, Windows: []problem.Window{{Release: 465, Deadline: 466}}}}}
	slots := []int{0}
	for i := range 30 {
		source.Tasks = append(source.Tasks, problem.Task{Duration: int64(2 * (i + 1)), Prize: 1, Windows: []problem.Window{{Release: 0, Deadline: 931}}})
		slots = append(slots, i+1)
	}
	_, feasible, err := NewBranchAndBound(core.Compile(source)).Schedule(&stopping{t.Context(), 5}, slots)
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
