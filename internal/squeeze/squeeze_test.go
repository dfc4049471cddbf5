package squeeze

import (
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/improve"
	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/generate"
)

func TestSchedulesAreValidAndNearlyAlwaysReachTheOptimum(t *testing.T) {
	behind, reached := 0, 0
	for seed := range uint64(12000) {
		source := testkit.Small(seed, 8)
		in := core.Compile(source)
		if !in.Plain() || !in.HasMatrix() || in.Resources > 0 {
			continue
		}
		best, _ := testkit.Best(source)
		schedule := improve.ByDeadline(in)
		if len(schedule) == 0 || !in.Complete(schedule) || in.SourcePrize(schedule.Prize()) == best {
			continue
		}
		s := New(in, seed)
		s.Beat(schedule)
		for step := 0; step < 30 && in.SourcePrize(schedule.Prize()) < best; step++ {
			if richer := s.Step(); richer != nil {
				if richer.Prize() <= schedule.Prize() {
					t.Fatalf("%s: %v does not beat %v", source.Name, richer, schedule)
				}
				testkit.Must(t, problem.Verify(source, in.SourceSchedule(source, richer)))
				schedule = richer
				s.Beat(schedule)
			}
		}
		if behind++; in.SourcePrize(schedule.Prize()) == best {
			reached++
		}
	}
	if t.Log(behind, reached); behind < 200 || 10*reached < 9*behind {
		t.Errorf("%d of %d searches reached the optimum", reached, behind)
	}
}

func TestAMoveIsForetoldExactly(t *testing.T) {
	for seed := range uint64(8) {
		source, err := generate.Instance([]string{"sky", "matrix"}[seed%2], 60, seed)
		testkit.Must(t, err)
		in := core.Compile(source)
		s := New(in, seed)
		s.Beat(improve.ByDeadline(in))
		for range 3000 {
			edits, prize := s.propose()
			if edits == nil {
				continue
			}
			warp := int64(0)
			for step := int64(1) << 40; step > 0; step /= 2 {
				if !s.within(warp+step-1, edits) {
					warp += step
				}
			}
			if s.apply(edits); s.warp() != warp || s.prize != prize {
				t.Fatalf("%s: foretold a warp of %d and a prize of %d, got %d and %d", source.Name, warp, prize, s.warp(), s.prize)
			}
			for i, stop := range s.stops {
				if s.places[stop.task] != i {
					t.Fatalf("%s: task %d runs twice", source.Name, stop.task)
				}
			}
		}
	}
}
