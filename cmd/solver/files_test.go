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
		for _, way := range []string{"-method auto", "-method sweep", "-method benders", "-method benders -search loop",
			"-method benders -subproblem mip"} {
			if r := solved(t, append(strings.Fields(way), path, "-explain")...); r.Status != row[1] ||
				r.Objective.String() != row[2] {
				t.Errorf("%s with %s: got %s %s, want %s %s", row[0], way, r.Status, r.Objective, row[1], row[2])
			}
		}
	}
}

func TestPublicTables(t *testing.T) {
	for _, folder := range []string{"tables/", "saved/", "desks/", "meant/"} {
		t.Run(folder, func(t *testing.T) { holdsExpected(t, folder) })
	}
}

var flagWords = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)

// holdsExpected runs each row of a folder's expected.csv: file, flags, prize, words of the output and of a message,
// and whether a refusal is right too.
func holdsExpected(t *testing.T, folder string) {
	rows := testkit.SharedRows(t, folder+"expected.csv")
	shared := testkit.Shared(t, folder)
	for _, row := range rows {
		t.Run(row[0], func(t *testing.T) {
			args, plan := flagWords.FindAllString(row[1]+" "+row[0], -1), filepath.Join(t.TempDir(), "plan.csv")
			for k, arg := range args {
				args[k] = strings.Trim(arg, `'"`)
				if _, err := os.Stat(filepath.Join(shared, arg)); err == nil {
					args[k] = filepath.Join(shared, arg)
				}
			}
			var stdout, stderr strings.Builder
			if run(t.Context(), append(args, "-json", "-out", plan), &stdout, &stderr) != 0 {
				if row[5] != "yes" {
					t.Fatal(&stderr)
				}
				testkit.Holds(t, stderr.String(), row[4])
				return
			}
			if r := parse(t, stdout.String()); r.Status != "optimal" || r.Objective.String() != row[2] {
				t.Fatalf("got %s %s, want %s", r.Status, r.Objective, row[2])
			}
			testkit.Holds(t, stdout.String(), row[3])
			if row[5] != "yes" {
				testkit.Holds(t, stderr.String(), row[4])
			}
			if !slices.Contains(args, "-start") {
				survivesWriting(t, args, plan, row[2])
			}
		})
	}
}

func survivesWriting(t *testing.T, args []string, plan, prize string) {
	stdout, _ := call(t, 0, slices.Concat([]string{"verify"}, args, []string{plan})...)
	testkit.Holds(t, stdout, "earns "+prize)
	stdout, _ = call(t, 0, append([]string{"read"}, args...)...)
	testkit.Must(t, conforms(t, "instance", stdout))
	if r := solved(t, testkit.File(t, "again.json", stdout)); r.Objective.String() != prize {
		t.Errorf("read and read again, it earns %s", r.Objective)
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
		if again := solved(t, append(fleet, "-start", plan, "-gap", "100")...); again.Objective != first.Objective ||
			first.Status != "optimal" {
			t.Errorf("got %+v, then %+v", first, again)
		}
	}
}

func TestOverloadGivesTheClosestSchedule(t *testing.T) {
	instance, page := testkit.File(t, "a.csv", "id,duration,deadline,required\na,4,10,x\nb,4,10,x\nc,7,10,x"),
		filepath.Join(t.TempDir(), "a.html")
	stdout, _ := call(t, 0, instance, "-json", "-out", page)
	parse(t, stdout)
	testkit.Holds(t, stdout, `"conflict_minimal":true`, `"schedule":[],"closest":{"schedule":[{"id":`,
		`"missing":["c"]`)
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
		`{}`, `{"duration": -1}`, `{"duration": true}`, `{"duration": 1, "price": 1}`, `{"duration": 1, "id": ""}`,
		`{"duration": 1e16}`,
		`{"duration": 1, "windows": [[1]]}`, `{"duration": 1, "windows": [[null, 1]]}`,
		`{"duration": 1, "windows": [1, 2]}`,
		`{"duration": 1, "required": 1}`, `{"duration": 1, "resource": {"before": 1}}`,
		`{"duration": 1, "prize": null}`,
		`{"windows": [{"machine": "a", "deadline": 4, "prize": 2}], "warmup": 1, "cooldown": 0.5, "label": "x"}`,
		`{"release": 1, "deadline": 3}`,
		`{"duration": "5m", "windows": [["8:00", "9:00"]]}`, `{"duration": 1, "windows": [{"machin": "a"}]}`,
		`{"duration": 1, "warmup": -1}`,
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
	plan, path := filepath.Join(t.TempDir(), "plan.json"), filepath.Join(t.TempDir(), "passes.csv")
	events := func(table string, flags ...string) (events []string) {
		calendar := filepath.Join(t.TempDir(), "plan.ics")
		testkit.Must(t, os.WriteFile(path, []byte(table), 0o600))
		call(t, 0, append(flags, path, "-out", calendar, "-out", plan)...)
		written, err := os.ReadFile(calendar)
		testkit.Must(t, err)
		return strings.Split(string(written), "BEGIN:VEVENT\r\n")[1:]
	}
	uid := func(event string) string { return regexp.MustCompile(`UID:\S+`).FindString(event) }
	const sunday, monday = "2027-03-14 10:00,2027-03-14 10:10", "2027-03-15 10:00,2027-03-15 10:10"
	first := events("rise,set\n" + sunday)
	if uid(first[0]) == uid(events("rise,set\n" + monday)[0]) ||
		uid(first[0]) != uid(events("rise,set\n" + monday + "\n" + sunday)[0]) {
		t.Error("without ids, a UID does not follow the pass")
	}
	first = events("id,rise,set\n1,"+sunday+"\ngone,"+monday, "-calendar", "passes")
	testkit.Holds(t, first[0], "UID:a956bbc8db92a32d2e515198782e7a0d@prizecut", "SEQUENCE:0")
	path = filepath.Join(t.TempDir(), "renamed.csv")
	richer := "id,rise,set,prize\n1," + sunday + ",1\nb," + sunday + ",2"
	second := events(richer, "-start", plan)
	testkit.Holds(t, second[0], "SUMMARY:b", "SEQUENCE:1")
	testkit.Holds(t, second[1], uid(first[0]), "STATUS:CANCELLED", "SEQUENCE:1", "DTSTART:20270314T100000")
	testkit.Holds(t, second[2], uid(first[1]), "STATUS:CANCELLED")
	testkit.Holds(t, events(richer, "-start", plan)[0], uid(second[0]), "SEQUENCE:2")
	here := uid(events(richer)[0])
	path = filepath.Join(t.TempDir(), "renamed.csv")
	if uid(events(richer)[0]) == here {
		t.Error("the calendars of two folders share a UID")
	}
}

func TestOutReplacesOnlyOurOwnOutputs(t *testing.T) {
	const content = "id,duration,release,deadline,required\na,1h,2027-03-14 10:00,2027-03-14 11:00,yes\n"
	table := testkit.File(t, "d1.csv", content)
	for _, name := range []string{"d2.csv", "run.json", "own.ics", "own.html"} {
		_, stderr := call(t, 2, "-out", testkit.File(t, name, content), table)
		testkit.Holds(t, stderr, "no result of this solver")
	}
	call(t, 2, "generate", "-out", testkit.File(t, "own.json", `{"tasks": []}`))
	overloaded := testkit.File(t, "more.csv", content+"b,1h,2027-03-14 10:00,2027-03-14 11:00,yes\n")
	for _, name := range []string{"plan.csv", "plan.json", "plan.ics", "plan.html"} {
		plan := filepath.Join(t.TempDir(), name)
		call(t, 0, table, "-out", plan)
		call(t, 0, table, "-out", plan)
		before, _ := os.ReadFile(plan)
		_, stderr := call(t, 1, overloaded, "-out", plan)
		testkit.Holds(t, stderr, "holds a plan")
		if after, _ := os.ReadFile(plan); string(after) != string(before) {
			t.Errorf("%s has changed", name)
		}
	}
}

func TestDottedKeysOfAConfigurationAreUsedOrRefused(t *testing.T) {
	table := testkit.File(t, "a.csv", "Dish,duration,due,n\nnorth,5,10,2\nsouth,5,10,2")
	for _, config := range []string{"column.machine: Dish\ncolumn.visits: n",
		"column: {visits: n}\ncolumn.machine: Dish"} {
		if r := solved(t, table, "-config", testkit.File(t, "run.yaml", config)); r.Objective != "4" {
			t.Errorf("%q: got %+v", config, r)
		}
	}
	call(t, 2, table, "-config", testkit.File(t, "run.yaml", "time-limit.seconds: 3"))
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
	stdout, stderr := call(t, 0, example(t, "frame.json"), "-json", "-log-level", "debug", "-without", "labels",
		"-without", "benders", "-without", "branch-and-price")
	testkit.Holds(t, stdout, `"objective":711`, `"proved_by":"benders","engine":"clause-learning"`)
	testkit.Holds(t, stderr, "engine=clause-learning", "schedules=", "bounds=", "took=")
	_, stderr = call(t, 2, example(t, "frame.json"), "-without", "luck")
	testkit.Holds(t, stderr, `"luck"`, "local-search")
}
