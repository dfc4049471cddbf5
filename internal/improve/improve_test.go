package improve

import (
	"slices"
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

func TestEveryMoveGivesAValidSchedule(t *testing.T) {
	refilled := 0
	for seed := range uint64(1500) {
		source := testkit.Small(seed, 30)
		for i := range source.Tasks {
			source.Tasks[i].Required = false
		}
		in := core.Compile(source)
		check := func(move string, schedule core.Schedule) core.Schedule {
			if err := problem.Verify(source, in.SourceSchedule(source, schedule)); err != nil {
				t.Fatalf("%s after %s: %v", source.Name, move, err)
			}
			return schedule
		}
		s := New(in, seed)
		filled := check("Fill", s.Fill(t.Context(), nil))
		annealed := check("Anneal", s.Anneal(t.Context(), filled, 50_000))
		if in.Prize(annealed) < in.Prize(filled) {
			t.Fatalf("%s: annealing lost prize", source.Name)
		}
		gaps := s.Open(annealed, 6)
		if schedule, ok := gaps.Close(New(gaps.Instance, 0).Fill(t.Context(), nil)); ok && !slices.Equal(check("Close", schedule), annealed) {
			refilled++
		}
	}
	if refilled < 500 {
		t.Errorf("only %d schedules changed by a refill", refilled)
	}
}
