package solver_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"prizecut/internal/testkit"
	"prizecut/problem"
	"prizecut/problem/format"
	"prizecut/solver"
)

var alone = solver.Options{Threads: 1}

// demanding returns an instance that asks only for some tasks and rules, and has no prizes.
func demanding(in *problem.Instance, tasks []int, rules solver.Rules) *problem.Instance {
	twin := *in
	twin.Tasks, twin.Limits, twin.Links = slices.Clone(in.Tasks), nil, nil
	for i := range twin.Tasks {
		task := &twin.Tasks[i]
		task.Required, task.Prize, task.Modes = slices.Contains(tasks, i), 0, slices.Clone(task.Modes)
		for k := range task.Modes {
			task.Modes[k].Prize = nil
		}
	}
	for _, k := range rules.Links {
		twin.Links = append(twin.Links, in.Links[k])
	}
	for _, q := range rules.Quotas {
		l := in.Limits[q.Limit]
		if l.Group, l.PerGroup, l.PerMachine = q.Group, false, false; q.Machine >= 0 && len(in.Machines) > 0 {
			l.Machine = in.Machines[q.Machine]
		}
		l.PerMachine = l.Stock
		twin.Limits = append(twin.Limits, l)
	}
	return &twin
}

// wantMinimal checks that some tasks and rules cannot be met together with others, and that all but any one can.
func wantMinimal(t *testing.T, in *problem.Instance, always, tasks []int, rules solver.Rules) {
	t.Helper()
	met := func(tasks []int, quotas []problem.Quota, links []int) bool {
		_, feasible := testkit.Oracle(demanding(in, slices.Concat(always, tasks),
			solver.Rules{Quotas: quotas, Links: links}))
		return feasible
	}
	minimal := !met(tasks, rules.Quotas, rules.Links)
	for k := range tasks {
		minimal = minimal && met(but(tasks, k), rules.Quotas, rules.Links)
	}
	for k := range rules.Quotas {
		minimal = minimal && met(tasks, but(rules.Quotas, k), rules.Links)
	}
	for k := range rules.Links {
		minimal = minimal && met(tasks, rules.Quotas, but(rules.Links, k))
	}
	if !minimal {
		t.Errorf("%s: %v beside %v and %+v are no minimal conflict", in.Name, tasks, always, rules)
	}
}

// either draws an instance with ties, or from 300 on with varying rules.
func either(seed uint64) *problem.Instance {
	if seed < 300 {
		return testkit.Tied(seed)
	}
	return testkit.Flexible(seed)
}

func but[T any](items []T, k int) []T { return slices.Concat(items[:k], items[k+1:]) }

func TestTiesAreSolvedAndExplainedAsByBruteForce(t *testing.T) {
	named := 0
	for seed := range uint64(900) {
		in, options := testkit.Tied(1000+seed),
			[]solver.Options{alone, {Method: "benders", Network: "always"}, {Search: "loop"}}[seed%3]
		if seed >= 500 {
			in, options = testkit.Flexible(1000+seed), alone
		}
		want, feasible := testkit.Oracle(in)
		result := solve(t, in, options)
		if !feasible && result.Status == solver.Infeasible {
			wantMinimal(t, in, nil, result.Conflict, result.ConflictRules)
			continue
		} else if !feasible || result.Status != solver.Optimal || result.Objective != want {
			t.Fatalf("%s: got %s %d, want %d", in.Name, result.Status, result.Objective, want)
		}
		omissions, err := solver.Explain(t.Context(), in, result.Schedule, alone)
		testkit.Must(t, err)
		for _, o := range omissions {
			switch o.Cause {
			case solver.Fits:
				t.Errorf("%s: task %d is said to improve an optimum", in.Name, o.Task)
			case solver.Blocked:
				wantMinimal(t, in, []int{o.Task}, o.Blockers, o.Rules)
				named += len(o.Rules.Quotas) + len(o.Rules.Links)
			}
		}
	}
	if named < 10 {
		t.Errorf("only %d limits and links were named", named)
	}
}

func TestTiesSurviveWritingAndReading(t *testing.T) {
	for seed := range uint64(600) {
		in := either(seed)
		// a third has no decimal
		if in.RateUnit > 1 || slices.ContainsFunc(in.Limits, func(l problem.Limit) bool { return l.Unit > 1 }) {
			continue
		}
		var file bytes.Buffer
		testkit.Must(t, format.Write(&file, in))
		again, err := format.Read(&file, "again.json", format.Options{})
		if strings.Contains(fmt.Sprint(err), "latest start") { // before its release, which a reader takes for a slip
			continue
		}
		testkit.Must(t, err)
		if a, b := solve(t, in, alone), solve(t, again, alone); a.Status != b.Status || a.Objective != b.Objective {
			t.Errorf("%s: %s %d became %s %d", in.Name, a.Status, a.Objective, b.Status, b.Objective)
		}
	}
}

func TestATaskWithoutAPrizeRunsOnlyForAReason(t *testing.T) {
	task := func(id string, prize int64, needs ...string) problem.Task {
		return problem.Task{ID: id, Duration: 5, Prize: prize, Needs: needs, Windows: []problem.Window{{Deadline: 20}}}
	}
	in := &problem.Instance{Tasks: []problem.Task{task("flat", -1), task("a", 9, "flat"), task("dark", 0),
		task("b", 9, "dark")}}
	in.Tasks[3].Duration = 21
	for _, method := range []string{"auto", "benders"} {
		if result := solve(t, in, solver.Options{Method: method}); result.Objective != 8 || len(result.Schedule) != 2 {
			t.Errorf("%s: got %v", method, result.Schedule)
		}
	}
}
