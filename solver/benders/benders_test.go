package benders

import (
	"math/rand/v2"
	"slices"
	"testing"

	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
	"prizecut/schedule"
)

func load(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
}

// The masters here are HiGHS's own, which shares no search with the filter.
func TestStrongCutsSufficeAndEachIsNeeded(t *testing.T) {
	load(t)
	total := 0
	for seed := range uint64(60) {
		source, err := generate.Instance("avionics", 14, seed)
		testkit.Must(t, err)
		in := testkit.Model(t, source)
		rounds, err := Rounds(t.Context(), in, rand.New(rand.NewPCG(seed, 0)), 0)
		testkit.Must(t, err)
		var all, strong [][]int
		for _, round := range rounds {
			all, strong = append(all, round.Cuts...), append(strong, round.Strong...)
		}
		optimum := func(cuts [][]int) int64 {
			m := newMaster(in)
			defer m.close()
			m.add(cuts)
			slots, _, err := m.solve(t.Context())
			testkit.Must(t, err)
			value, _ := worth(in, slots)
			return value
		}
		want := optimum(all)
		if got := optimum(strong); got != want {
			t.Errorf("%s: the strong cuts give %d, and all cuts %d", source.Name, got, want)
		}
		for i := range strong {
			if total++; optimum(slices.Concat(strong[:i], strong[i+1:])) == want {
				t.Errorf("%s: %v is not needed", source.Name, strong[i])
			}
		}
	}
	if total < 60 {
		t.Errorf("only %d strong cuts", total)
	}
}

func TestSchedulersAgreeWithBruteForce(t *testing.T) {
	load(t)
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
		in := testkit.Model(t, source)
		mip := schedule.NewMIP(in, byClauses(in))
		schedulers := []Scheduler{NewScheduler(in), mip}
		for leftOut := range 3 {
			slots := random.Perm(len(in.Slots))[min(leftOut, len(in.Slots)):]
			var tasks []int
			for _, slot := range slots {
				tasks = append(tasks, in.Jobs[in.Slots[slot].Job].Task)
			}
			want := testkit.CanAllRun(source, tasks)
			answers[want]++
			for _, s := range schedulers[:1+int(seed%5)/4] {
				plan, got, err := s.Schedule(t.Context(), slots)
				if err != nil || got != want || got && len(plan) != len(slots) {
					t.Fatalf("%s, %T, slots %v: got %v, %v; want %v", source.Name, s, slots, got, err, want)
				}
				testkit.Verify(t, source, in, plan)
			}
		}
		mip.Close()
	}
	if min(answers[true], answers[false]) < 2000 {
		t.Errorf("the answers are lopsided: %v", answers)
	}
}
