package local

import (
	"testing"

	"prizecut/internal/core"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

func TestEveryMoveKeepsThePlanValidAndItsTimesExact(t *testing.T) {
	improved := 0
	for seed := range uint64(1500) {
		source := []func(uint64, int) *problem.Instance{testkit.Small, testkit.Fleet}[seed%2](seed, 30)
		for i := range source.Tasks {
			source.Tasks[i].Required = false
		}
		in := core.Compile(source)
		check := func(schedule core.Schedule) core.Schedule {
			if err := problem.Verify(source, in.SourceSchedule(source, schedule)); err != nil {
				t.Fatalf("%s: %v", source.Name, err)
			}
			return schedule
		}
		s := New(in, seed)
		check(ByDeadline(in))
		filled := check(s.Fill(t.Context(), nil))
		if len(in.Tasks) == 0 {
			continue
		}
		run := s.Begin(filled, 100_000)
		for run.Left() > 0 {
			run.Advance(10_000)
			p := s.plan
			for task := range int32(len(p.visits)) {
				if v := &p.visits[task]; v.slot != none && (v.earliest != p.earliest(task) || v.latest != p.latest(task)) {
					t.Fatalf("%s: task %d has %+v", source.Name, task, v)
				}
			}
			if schedule := check(p.schedule()); schedule.Prize() != p.prize {
				t.Fatalf("%s: the plan counts %d, and earns %d", source.Name, p.prize, schedule.Prize())
			}
		}
		if best := check(run.Best).Prize(); best < filled.Prize() {
			t.Fatalf("%s: annealing lost prize", source.Name)
		} else if best > filled.Prize() {
			improved++
		}
	}
	if improved < 500 {
		t.Errorf("only %d schedules improved", improved)
	}
}

func TestFillGoesByPrizeForEachUnitOfTime(t *testing.T) {
	shift := []problem.Window{{Release: 0, Deadline: 9}}
	source := &problem.Instance{Tasks: []problem.Task{
		{ID: "short", Duration: 4, Prize: 1, Windows: shift},
		{ID: "long", Duration: 9, Prize: 3, Windows: shift},
		{ID: "idle", Duration: 1, Windows: shift},
	}}
	if got := New(core.Compile(source), 0).Fill(t.Context(), nil).Prize(); got != 3 {
		t.Errorf("the first schedule earns %d, want 3", got)
	}
}

func TestFillMovesATaskToItsOtherWindowToMakeRoom(t *testing.T) {
	monday, tuesday := problem.Window{Release: 0, Deadline: 5}, problem.Window{Release: 24, Deadline: 29}
	source := &problem.Instance{Tasks: []problem.Task{
		{ID: "either", Duration: 4, Prize: 3, Windows: []problem.Window{monday, tuesday}},
		{ID: "monday", Duration: 5, Prize: 2, Windows: []problem.Window{monday}},
	}}
	if got := New(core.Compile(source), 0).Fill(t.Context(), nil).Prize(); got != 5 {
		t.Errorf("the first schedule earns %d, want 5", got)
	}
}
