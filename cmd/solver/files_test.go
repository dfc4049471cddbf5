package main

import (
	"os"
	"path/filepath"
	"regexp"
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
	for _, folder := range []string{"tables/", "saved/"} {
		t.Run(folder, func(t *testing.T) { holdsExpected(t, folder) })
	}
}

func holdsExpected(t *testing.T, folder string) {
	for _, row := range testkit.SharedRows(t, folder+"expected.csv") {
		args, plan := append(strings.Fields(row[1]), testkit.Shared(t, folder+row[0])), filepath.Join(t.TempDir(), "plan.csv")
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

func TestConfigurationKeepsIdsAndTakesLists(t *testing.T) {
	table := testkit.File(t, "a.csv", "id,duration,deadline,prize,010\n8,5,5,3,x\n010,5,5,1,y")
	config := testkit.File(t, "run.yaml", "explain-cost: 010\nout: [a.json, b.csv]\ncolumn: {label: 010}\nthreads: 1e0")
	if r := solved(t, table, "-config", config); r.Forced.Cost != "2" {
		t.Errorf("got %+v", r)
	}
	for name, want := range map[string]string{"a.json": `"label":"x"`, "b.csv": "instance,id"} {
		written, err := os.ReadFile(filepath.Join(filepath.Dir(config), name))
		testkit.Must(t, err)
		testkit.Holds(t, string(written), want)
	}
	_, stderr := call(t, 2, table, "-depot", "1")
	if strings.Contains(stderr, "did you mean") {
		t.Error(stderr)
	}
	_, stderr = call(t, 2, table, "-timeout", "1")
	testkit.Holds(t, stderr, `did you mean "time-limit"`)
}

func TestCalendarsOfTwoDaysAndOfANewPlan(t *testing.T) {
	plan := filepath.Join(t.TempDir(), "plan.json")
	events := func(table string, flags ...string) (events []string) {
		calendar := filepath.Join(t.TempDir(), "plan.ics")
		call(t, 0, append(flags, testkit.File(t, "passes.csv", table), "-out", calendar, "-out", plan)...)
		written, err := os.ReadFile(calendar)
		testkit.Must(t, err)
		return strings.Split(string(written), "BEGIN:VEVENT\r\n")[1:]
	}
	uid := func(event string) string { return regexp.MustCompile(`UID:\S+`).FindString(event) }
	const sunday, monday = "2027-03-14 10:00,2027-03-14 10:10", "2027-03-15 10:00,2027-03-15 10:10"
	first := events("rise,set\n" + sunday)
	if uid(first[0]) == uid(events("rise,set\n" + monday)[0]) || uid(first[0]) != uid(events("rise,set\n" + monday + "\n" + sunday)[0]) {
		t.Error("without ids, a UID does not follow the pass")
	}
	first = events("id,rise,set\n1," + sunday + "\ngone," + monday)
	testkit.Holds(t, first[0], "UID:a956bbc8db92a32d2e515198782e7a0d@prizecut", "SEQUENCE:0")
	richer := "id,rise,set,prize\n1," + sunday + ",1\nb," + sunday + ",2"
	second := events(richer, "-start", plan)
	testkit.Holds(t, second[0], "SUMMARY:b", "SEQUENCE:1")
	testkit.Holds(t, second[1], uid(first[0]), "STATUS:CANCELLED", "SEQUENCE:1", "DTSTART:20270314T100000")
	testkit.Holds(t, second[2], uid(first[1]), "STATUS:CANCELLED")
	testkit.Holds(t, events(richer, "-start", plan)[0], uid(second[0]), "SEQUENCE:2")
}

func TestExplanationNamesTheCostOfPoorerWindows(t *testing.T) {
	table := testkit.File(t, "a.csv", "id,duration,release,deadline,prize\na,5,0,5,9\na,5,10,15,4\nb,5,0,5,2")
	stdout, _ := call(t, 0, table, "-explain")
	testkit.Holds(t, stdout, `"b" fits only by moving "a" to poorer windows, at a cost of 3`)
	stdout, _ = call(t, 0, table, "-explain", "-json")
	parse(t, stdout)
	testkit.Holds(t, stdout, `{"id":"b","cause":"costly","moves":["a"],"cost":3,"proved":true}`)
}

func TestABadOutputFailsBeforeTheSolve(t *testing.T) {
	stdout, stderr := call(t, 1, example(t, "frame.json"), "-out", filepath.Join(testkit.File(t, "a", ""), "plan.json"))
	if testkit.Holds(t, stderr, "cannot write", "plan.json"); stdout != "" {
		t.Error(stdout)
	}
}

func TestEnginesAreNamedAndCanBeSwitchedOff(t *testing.T) {
	stdout, stderr := call(t, 0, example(t, "frame.json"), "-json", "-log-level", "debug", "-without", "labels-by-time", "-without", "benders", "-without", "branch-and-price")
	testkit.Holds(t, stdout, `"objective":711`, `"proved_by":"benders","engine":"clause-learning"`)
	testkit.Holds(t, stderr, "engine=clause-learning", "schedules=", "bounds=", "took=")
	_, stderr = call(t, 2, example(t, "frame.json"), "-without", "luck")
	testkit.Holds(t, stderr, `"luck"`, "local-search")
}
