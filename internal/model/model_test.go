package model_test

import (
	"testing"

	"prizecut/internal/model"
	"prizecut/internal/testkit"
	"prizecut/problem"
)

func task(id string, duration, release, deadline int64) problem.Task {
	return problem.Task{ID: id, Duration: duration, Prize: 5,
		Windows: []problem.Window{{Release: release, Deadline: deadline}}}
}

func TestPresolveDropsRulesThatCannotBindAndSplitsWhatIsLeft(t *testing.T) {
	in := &problem.Instance{Tasks: []problem.Task{task("a", 5, 0, 10), task("b", 5, 20, 30)},
		Machines: []string{"m", "n"}}
	in.Links = []problem.Link{{From: "a", To: "b"}}
	in.Limits = []problem.Limit{{Of: problem.Count, Max: &problem.Amount{Value: 2}}}
	in.Tasks[0].Due, in.Tasks[0].Penalty = 10, 1
	m := testkit.Model(t, in)
	if len(m.Links)+len(m.Rows) > 0 || m.Slots[0].Fine > 0 || len(m.Lanes) != 1 || len(m.Split(true)) != 2 {
		t.Errorf("got %d links, %d rows, %d lanes and %d parts", len(m.Links), len(m.Rows), len(m.Lanes),
			len(m.Split(true)))
	}
	in.Limits[0].Max.Value = 1
	if m = testkit.Model(t, in); len(m.Rows) != 1 || len(m.Split(true)) != 1 {
		t.Errorf("a limit that binds left %d rows and %d parts", len(m.Rows), len(m.Split(true)))
	}
}

func TestPresolveNarrowsAlongLinks(t *testing.T) {
	in := &problem.Instance{Tasks: []problem.Task{task("a", 5, 0, 21), task("b", 4, 0, 21), task("c", 1, 30, 31)},
		Links: []problem.Link{{From: "a", To: "b", Min: 3}}}
	in.Tasks[0].Required, in.Tasks[1].Required = true, true
	if m := testkit.Model(t, in); m.Slots[0].Latest != 9 || m.Slots[1].Release != 8 {
		t.Errorf("a starts by %d, and b from %d on", m.Slots[0].Latest, m.Slots[1].Release)
	}
}

func TestBoundsWithoutSearchHoldUnderEveryRule(t *testing.T) {
	var lowered, overloaded int
	for seed := range uint64(1500) {
		in := testkit.Any(seed)
		for i := 0; i < len(in.Tasks) && seed%3 == 0; i++ {
			in.Tasks[i].Required = true
		}
		if in.Validate() != nil {
			continue
		}
		m := testkit.Model(t, in)
		best, feasible := testkit.Oracle(in)
		least, most := m.ValueRange()
		if feasible && (m.Overloaded() || m.Prize(m.LoadBound()) < best || m.Prize(least) > best) {
			t.Errorf("%s: the optimum %d is not from %d to %d", in.Name, best, m.Prize(least), m.Prize(m.LoadBound()))
		}
		if m.LoadBound() < most {
			lowered++
		}
		if m.Overloaded() {
			overloaded++
		}
	}
	if lowered < 100 || overloaded < 20 {
		t.Errorf("the load lowered only %d bounds, and refuted %d instances", lowered, overloaded)
	}
}

func TestCheckRefusesAnOverlap(t *testing.T) {
	m := testkit.Model(t, &problem.Instance{Tasks: []problem.Task{task("a", 5, 0, 11), task("b", 4, 0, 11)}})
	for start, valid := range map[int64]bool{4: false, 5: true, 8: false} {
		if _, err := m.Check(model.Plan{{Slot: 0, Length: 5}, {Slot: 1, Start: start, Length: 4}}); (err ==
			nil) != valid {
			t.Errorf("b at %d: got %v", start, err)
		}
	}
}
