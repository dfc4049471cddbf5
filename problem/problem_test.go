package problem_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"prizecut/internal/testkit"
	"prizecut/problem"
)

// Verify takes a short cut without a matrix, so it is held against the rule as it is stated.
func TestVerifyAgreesWithEveryPair(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(20000) {
		in, random := testkit.Small(seed, 6), rand.New(rand.NewPCG(seed, 1))
		var schedule problem.Schedule
		valid := true
		for _, j := range random.Perm(len(in.Tasks)) {
			task := in.Tasks[j]
			if len(task.Windows) == 0 || random.IntN(3) == 0 {
				valid = valid && !task.Required
				continue
			}
			w := random.IntN(len(task.Windows))
			p := problem.Placement{Task: j, Window: w, Start: task.Windows[w].Release + random.Int64N(12) - 1}
			valid = valid && p.Start >= task.Windows[w].Release && p.Start+task.Duration <= task.Windows[w].Deadline
			for _, q := range schedule {
				valid = valid && p.Start >= q.Start+in.Tasks[q.Task].Duration+in.Setup(q.Task, j)
			}
			schedule = append(schedule, p)
		}
		if verdicts[valid]++; (problem.Verify(in, schedule) == nil) != valid {
			t.Fatalf("%s, %v: valid is %v", in.Name, schedule, valid)
		}
	}
	if verdicts[true] < 1000 {
		t.Errorf("the verdicts are lopsided: %v", verdicts)
	}
}

func TestUnitsWriteExactValues(t *testing.T) {
	vienna := time.FixedZone("", 3600)
	for want, got := range map[string]string{
		"-0.05":                     problem.Units{PrizeDecimals: 2}.Prize(-5),
		"120":                       problem.Units{TimeDecimals: 3}.Time(120_000),
		"25:01:01.5":                problem.Units{Kind: problem.Clock, TimeDecimals: 1}.Time(900_615),
		"1h30m0s":                   problem.Units{Kind: problem.Clock}.Length(5400),
		"1969-12-31T23:59:59.9":     problem.Units{Kind: problem.Date, TimeDecimals: 1}.Time(-1),
		"1970-01-01T01:01:00+01:00": problem.Units{Kind: problem.Date, Zone: vienna}.Time(60),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func ExampleVerify() {
	lens := &problem.Resource{Name: "lens", After: 3}
	windows := []problem.Window{{Release: 0, Deadline: 10}}
	in := &problem.Instance{Tasks: []problem.Task{
		{ID: "a", Duration: 2, Windows: windows, Resource: lens},
		{ID: "b", Duration: 1, Windows: windows},
		{ID: "c", Duration: 2, Windows: windows, Resource: lens},
		{ID: "d", Duration: 2, Windows: windows, Required: true},
	}}
	fmt.Println(problem.Verify(in,
		problem.Schedule{{Task: 0, Start: 0}, {Task: 1, Start: 2}, {Task: 2, Start: 3}, {Task: 1, Start: 9}}))
	// Output:
	// task "b" runs twice
	// required task "d" does not run
	// task "c" starts 1 after task "a" ends, but their setup is 3 (both hold "lens")
}
