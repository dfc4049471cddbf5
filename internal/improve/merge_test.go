package improve

import (
	"slices"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

func TestMergeIsTheRichestChoiceFromTwoSchedules(t *testing.T) {
	gains := 0
	for seed := range uint64(600) {
		source := []func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet}[seed%2](seed, 12)
		for i := range source.Tasks {
			source.Tasks[i].Required = false
		}
		in := core.Compile(source)
		valid := func(s core.Schedule) bool {
			return problem.Verify(source, in.SourceSchedule(source, in.Sorted(s))) == nil
		}
		s := New(in, seed)
		a, b := s.Fill(t.Context(), nil, s.random.Perm(len(in.Slots))...), s.Fill(t.Context(), nil, s.random.Perm(len(in.Slots))...)
		merged := s.Merge(a, b)
		if !valid(merged) {
			t.Fatalf("%s: the merge is invalid", source.Name)
		}
		if slices.ContainsFunc(in.Slots, func(slot core.Slot) bool { return slot.Duration == 0 }) {
			continue // their order is no matter of pairs
		}
		if want := richest(nil, slices.Concat(a, b), valid); merged.Prize() != want {
			t.Fatalf("%s: the merge earns %d, not %d", source.Name, merged.Prize(), want)
		}
		if merged.Prize() > max(a.Prize(), b.Prize()) {
			gains++
		}
	}
	if gains < 20 {
		t.Errorf("only %d merges beat both their schedules", gains)
	}
}

func richest(taken, rest core.Schedule, valid func(core.Schedule) bool) int64 {
	best := taken.Prize()
	for i, p := range rest {
		if with := append(slices.Clone(taken), p); valid(with) {
			best = max(best, richest(with, rest[i+1:], valid))
		}
	}
	return best
}
