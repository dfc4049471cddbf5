package main

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"prizecut/internal/testkit"
)

// rowsOf returns those of a public table whose first cell begins with a prefix.
func rowsOf(t *testing.T, name, prefix string) (rows [][]string) {
	content, err := os.ReadFile(testkit.Shared(t, name))
	testkit.Must(t, err)
	all, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	testkit.Must(t, err)
	for _, row := range all {
		if strings.HasPrefix(row[0], prefix) {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		t.Fatalf("%s has no row of %s", name, prefix)
	}
	return rows
}

func save(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	testkit.Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestPublicTiesAreProvedByEachMethod(t *testing.T) {
	for _, row := range rowsOf(t, "mixed/reference.csv", "ties-") {
		path := testkit.Shared(t, "mixed/"+row[0]+".json")
		again, _ := call(t, 0, "read", path)
		testkit.Must(t, conforms(t, "instance", again))
		for _, args := range [][]string{{path}, {path, "-method", "benders"}, {path, "-search", "loop"},
			{path, "-method", "sweep"}, {save(t, "again.json", again)}} {
			stdout, _ := call(t, 0, append(args, "-json", "-explain")...)
			testkit.Must(t, conforms(t, "result", stdout))
			if r := parse(t, stdout); r.Status == "optimal" && r.Objective.String() == row[1] {
				call(t, 0, "verify", path, save(t, "plan.json", stdout))
			} else if r.Status != "infeasible" || row[1] != "none" {
				t.Errorf("%v: got %s %s, want %s", args, r.Status, r.Objective, row[1])
			}
		}
	}
}

func TestPublicDesks(t *testing.T) {
	for _, row := range testkit.SharedRows(t, "desks/expected.csv") {
		args := append(strings.Fields(row[1]), row[0])
		if flag, quoted, found := strings.Cut(row[1], " '"); found {
			args = []string{flag, strings.TrimSuffix(quoted, "'"), row[0]}
		}
		for k, arg := range args {
			if filepath.Ext(arg) != "" {
				args[k] = testkit.Shared(t, "desks/"+arg)
			}
		}
		if r := solved(t, args...); r.Status != "optimal" || r.Objective.String() != row[2] {
			t.Errorf("%s: got %s %s, want %s", row[0], r.Status, r.Objective, row[2])
		}
	}
}

func TestReasonsNameLimitsAndLinks(t *testing.T) {
	table := save(t, "night.csv",
		"id,group,duration,prize,start,end\nM31,A,2h,9,2027-03-14 20:00,2027-03-15 04:00\nM42,A,2h,8,2027-03-14 20:00,2027-03-15 04:00\n")
	for rules, want := range map[string]string{
		"limits: [{of: time, group: A, max: 3h}]":                       `"M42" is blocked by "M31" and limit 1 (group "A" has used 2h0m0s of its 3h0m0s of time)`,
		"links: [{from: M31, to: M42, min: 5h}]":                        `"M42" is blocked by "M31" and the link from "M31" to "M42" (at least 5h0m0s)`,
		"limits: [{of: count, min: 3}]":                                 `infeasible: no schedule keeps limit 1 (the plan has a count of at least 3)`,
		"limits: [{of: time, max: 3h, penalty: 0.05}]":                  "optimal, prize 14,",
		"limits: [{of: count, every: 1d, max: 1}]":                      "limit 1: the plan in the period from 2027-03-15T00:00:00 has a count of 1",
		"machines: [{id: t, open: [[2027-03-15 01:00, null]]}]":         `"M42" is blocked by "M31"`,
		"limits: [{of: time, max: 2h}, {of: time, min: 75%}]":           "limit 1 (the plan has a time of at most 2h0m0s) and limit 2",
		"links: [{from: M31, to: M42, min: -4h, max: -4h}]":             "optimal, prize 17,",
		"limits: [{of: time, max: 3h, penalty: 1}, {of: time, min: 0}]": "at a cost of 52",
	} {
		stdout, _ := call(t, 0, table, "-rules", save(t, "rules.yaml", rules), "-explain", "-out",
			filepath.Join(t.TempDir(), "plan.html"))
		testkit.Holds(t, stdout, want)
	}
}

func TestBadTiesAreNamedWithTheirPlace(t *testing.T) {
	table := save(t, "jobs.csv",
		"id,group,duration,resource,amount,release,deadline\ncut,A,5,crew,2,0,50\nweld,B,5,,,0,50\n")
	for rules, want := range map[string]string{
		"links:\n- {from: cut, to: wild}":                 `rules.yaml:2: link 1: unknown task "wild"`,
		"links:\n- {from: cut, to: weld, min: 5, max: 4}": "rules.yaml:2: link 1: min 5 is above max 4",
		"limits:\n- {of: date, max: 1}":                   `rules.yaml:2: limit 1: unknown quantity "date"`,
		"limits:\n- {of: count, group: C, max: 1}":        `rules.yaml:2: limit 1: unknown group "C"`,
		"limits:\n- {of: count, machine: m, max: 1}":      `rules.yaml:2: limit 1: unknown machine "m"`,
		"limits:\n- {of: count, min: 2, max: 1}":          "rules.yaml:2: limit 1: min is above max",
		"limits:\n- {of: count, maximum: 1}":              `rules.yaml:2: unknown key "maximum"`,
		"limits:\n- {of: count, per: night, max: 1}":      "rules.yaml:2: per must be machine, group or both",
		"machines:\n- {id: m, closed: [[9, 3]]}":          "rules.yaml:2: the stretch ends at 3",
		"capacities: {crew: 1}":                           `jobs.csv:2: the amount 2 of "crew" is above its capacity of 1`,
	} {
		if !strings.HasPrefix(rules, "capacities") {
			rules += "\ncapacities: {crew: 2}"
		}
		_, stderr := call(t, 1, table, "-column", "amount=amount", "-rules", save(t, "rules.yaml", rules))
		testkit.Holds(t, stderr, want)
	}
}

func TestPlanningAgain(t *testing.T) {
	head := "id,duration,prize,release,deadline\na,10,1,0,30\nb,10,2,0,30\nc,10,3,0,30\n"
	plan := save(t, "plan.csv", "id,start\nc,0\na,10\nb,20\n")
	table := save(t, "jobs.csv", head+"urgent,10,9,0,20\n")
	for flags, want := range map[string]string{
		"":                             `"objective":14`,
		"-now 15":                      `"changes":{"added":[],"dropped":[],"moved":[]}`,
		"-now 5":                       `"changes":{"added":["urgent"],"dropped":["a"],"moved":[]}`,
		"-keep a":                      `"objective":13`,
		"-stay 0.25":                   `"terms":{"prizes":14,"rates":0,"penalties":0,"costs":0,"setup_costs":0,"machines":0,"makespan":0,"stay":0.5}`,
		"-stay 9 -keep b":              `"objective":33`,
		"-now 5 -explain":              `"left_out":[{"id":"a","cause":"blocked"`,
		"-now 15 -explain-cost urgent": `"forced":{"id":"urgent","status":"infeasible"`,
	} {
		stdout, _ := call(t, 0, append(strings.Fields(flags), table, "-start", plan, "-json")...)
		testkit.Holds(t, stdout, want)
		testkit.Must(t, conforms(t, "result", stdout))
		call(t, 0, "verify", table, save(t, "again.json", stdout))
	}
	stdout, _ := call(t, 0, save(t, "late.csv", strings.Replace(head, "c,10,3,0", "c,10,3,5", 1)), "-start", plan,
		"-now", "5")
	testkit.Holds(t, stdout, "c   0      10", "0 moved") // the past is a fact
	call(t, 2, table, "-stay", "1")
}

func TestVisitsInATable(t *testing.T) {
	table := save(t, "stars.csv",
		"id,duration,start,end,visits,min_gap\nvega,1h,2027-03-14 20:00,2027-03-15 02:00,3,2h\n")
	folder := t.TempDir()
	stdout, _ := call(t, 0, table, "-column", "visits=visits", "-json", "-out", filepath.Join(folder, "plan.ics"))
	testkit.Holds(t, stdout, `"objective":2`, `"part":2`)
	calendar, err := os.ReadFile(filepath.Join(folder, "plan.ics"))
	testkit.Must(t, err)
	if events := strings.Split(string(calendar), "UID:"); len(events) != 3 || events[1][:32] == events[2][:32] {
		t.Errorf("the visits are not two events:\n%s", calendar)
	}
}
