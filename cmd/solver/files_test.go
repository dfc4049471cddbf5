package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"prizecut/internal/testkit"
	"prizecut/problem/generate"
)

func TestPublicCases(t *testing.T) {
	for _, row := range testkit.SharedRows(t, "cases/expected.csv") {
		path := testkit.Shared(t, "cases/"+row[0])
		if row[1] == "error" {
			_, stderr := call(t, 1, path)
			testkit.Holds(t, stderr, row[3])
			continue
		}
		content, err := os.ReadFile(path)
		testkit.Must(t, err)
		testkit.Must(t, conforms(t, "instance", string(content)))
		for _, way := range []string{"-method auto", "-method sweep", "-method benders", "-method benders -search loop", "-method benders -subproblem mip"} {
			if r := solved(t, append(strings.Fields(way), path, "-explain")...); r.Status != row[1] || r.Objective.String() != row[2] {
				t.Errorf("%s with %s: got %s %s, want %s %s", row[0], way, r.Status, r.Objective, row[1], row[2])
			}
		}
	}
}

func TestPublicTables(t *testing.T) {
	for _, row := range testkit.SharedRows(t, "tables/expected.csv") {
		args, plan := append(strings.Fields(row[1]), testkit.Shared(t, "tables/"+row[0])), filepath.Join(t.TempDir(), "plan.csv")
		stdout, stderr := call(t, 0, append(args, "-json", "-out", plan)...)
		if r := parse(t, stdout); r.Status != "optimal" || r.Objective.String() != row[2] {
			t.Errorf("%s: got %s %s, want %s", row[0], r.Status, r.Objective, row[2])
		}
		testkit.Holds(t, stdout, row[3])
		testkit.Holds(t, stderr, row[4])
		stdout, _ = call(t, 0, slices.Concat([]string{"verify"}, args, []string{plan})...)
		testkit.Holds(t, stdout, "earns "+row[2])
		stdout, _ = call(t, 0, append([]string{"read"}, args...)...)
		testkit.Must(t, conforms(t, "instance", stdout))
		if r := solved(t, testkit.File(t, "again.json", stdout)); r.Objective.String() != row[2] {
			t.Errorf("%s, read and read again: got %s", row[0], r.Objective)
		}
	}
}

func TestColumnsFromTheConfiguration(t *testing.T) {
	table := testkit.File(t, "a.csv", "Dish,Need,due\nnorth,5,5\nsouth,5,5")
	for _, columns := range []string{"{machine: Dish, duration: Need, id: }", "[machine=Dish, duration=Need]"} {
		if r := solved(t, table, "-config", testkit.File(t, "run.yaml", "column: "+columns)); r.Objective != "2" {
			t.Errorf("%s: got %+v", columns, r)
		}
	}
}

func TestFleetIsExplainedVerifiedAndResumed(t *testing.T) {
	fleet := []string{example(t, "stations.csv"), "-column", "machine=station"}
	for _, name := range []string{"plan.json", "plan.csv"} {
		plan := filepath.Join(t.TempDir(), name)
		first := solved(t, append(fleet, "-out", plan, "-explain")...)
		stdout, _ := call(t, 0, slices.Concat([]string{"verify"}, fleet, []string{plan})...)
		testkit.Holds(t, stdout, "earns "+first.Objective.String())
		if again := solved(t, append(fleet, "-start", plan, "-gap", "100")...); again.Objective != first.Objective || first.Status != "optimal" {
			t.Errorf("got %+v, then %+v", first, again)
		}
	}
}

func TestOverloadGivesTheClosestSchedule(t *testing.T) {
	instance, page := testkit.File(t, "a.csv", "id,duration,deadline,required\na,4,10,x\nb,4,10,x\nc,7,10,x"), filepath.Join(t.TempDir(), "a.html")
	stdout, _ := call(t, 0, instance, "-json", "-out", page)
	parse(t, stdout)
	testkit.Holds(t, stdout, `"conflict_minimal":true`, `"schedule":[],"closest":{"schedule":[{"id":`, `"missing":["c"]`)
	stdout, _ = call(t, 0, instance)
	written, err := os.ReadFile(page)
	testkit.Must(t, err)
	for _, text := range []string{stdout, string(written)} {
		testkit.Holds(t, text, "runs 2 of the 3 required tasks")
	}
}

func TestCalendarNeedsDates(t *testing.T) {
	plan := filepath.Join(t.TempDir(), "plan.ics")
	_, stderr := call(t, 1, example(t, "frame.json"), "-out", plan)
	testkit.Holds(t, stderr, "frame.json: a calendar needs dates")
	call(t, 0, example(t, "stations.csv"), "-column", "machine=station", "-out", plan)
	written, err := os.ReadFile(plan)
	testkit.Must(t, err)
	testkit.Holds(t, string(written), "BEGIN:VEVENT\r\n", "LOCATION:")
}

func TestSchemaAndReaderAgree(t *testing.T) {
	for _, task := range []string{
		`{"duration": 1}`, `{"duration": 1.5, "id": 3, "meta": [], "resource": null, "windows": []}`,
		`{"duration": 0, "required": true, "prize": -1, "resource": {"name": 1}, "windows": [[-1, null]]}`,
		`{}`, `{"duration": -1}`, `{"duration": true}`, `{"duration": 1, "price": 1}`, `{"duration": 1, "id": ""}`, `{"duration": 1e16}`,
		`{"duration": 1, "windows": [[1]]}`, `{"duration": 1, "windows": [[null, 1]]}`, `{"duration": 1, "windows": [1, 2]}`,
		`{"duration": 1, "required": 1}`, `{"duration": 1, "resource": {"before": 1}}`, `{"duration": 1, "prize": null}`,
		`{"windows": [{"machine": "a", "deadline": 4, "prize": 2}], "warmup": 1, "cooldown": 0.5, "label": "x"}`, `{"release": 1, "deadline": 3}`,
		`{"duration": "5m", "windows": [["8:00", "9:00"]]}`, `{"duration": 1, "windows": [{"machin": "a"}]}`, `{"duration": 1, "warmup": -1}`,
		`{"duration": 1, "release": 1, "windows": []}`, `{"duration": 1, "windows": [{"machine": ""}]}`,
	} {
		content, status := `{"tasks": [`+task+`]}`, 0
		if conforms(t, "instance", content) != nil {
			status = 1
		}
		call(t, status, testkit.File(t, "a.json", content))
	}
	for _, family := range generate.Families() {
		stdout, _ := call(t, 0, "generate", "-family", family)
		testkit.Must(t, conforms(t, "instance", stdout))
	}
}
