package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"prizecut/internal/testkit"
)

// binary is the built command, for the tests that need a process.
var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "solver")
	if err != nil {
		panic(err)
	}
	binary = filepath.Join(dir, "solver")
	if output, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
		panic(string(output))
	}
	status := m.Run()
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

// call runs the command in this process, and wants an exit status.
func call(t *testing.T, want int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if status := run(context.Background(), args, &out, &errs); status != want { //nolint:usetesting // which would read as Ctrl-C in a cleanup
		t.Fatalf("%v: status %d, want %d\n%s%s", args, status, want, &out, &errs)
	}
	return out.String(), errs.String()
}

func example(t *testing.T, name string) string {
	return filepath.Join(testkit.Root(t), "examples", name)
}

// conforms checks a JSON text against one of the published schemas.
func conforms(t *testing.T, name, text string) error {
	schema, err := jsonschema.NewCompiler().Compile(filepath.Join(testkit.Root(t), "docs", name+".schema.json"))
	testkit.Must(t, err)
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	if err != nil {
		return err
	}
	return schema.Validate(value)
}

type result struct {
	Status, Stopped  string
	Objective, Bound json.Number
	ProvedBy         string `json:"proved_by"`
	Conflict         []string
	Schedule         []struct{ ID string }
	Forced           struct{ Cost json.Number }
	Stats            struct {
		Inferences int
		Model      string
	}
}

func parse(t *testing.T, line string) (r result) {
	t.Helper()
	testkit.Must(t, conforms(t, "result", line))
	testkit.Must(t, json.Unmarshal([]byte(line), &r))
	return r
}

func solved(t *testing.T, args ...string) result {
	t.Helper()
	stdout, _ := call(t, 0, append(args, "-json")...)
	return parse(t, stdout)
}

func TestShippedConfigurationsUseTheNetwork(t *testing.T) {
	for _, name := range []string{"run.yaml", "paper.yaml"} {
		r := solved(t, "-config", filepath.Join(testkit.Root(t), "configs", name))
		if r.Status != "optimal" || r.ProvedBy != "benders" || r.Stats.Inferences == 0 || r.Stats.Model != "n20" {
			t.Errorf("%s: got %+v", name, r)
		}
	}
}

func TestNetworkStrengthensCutsOnPublicTours(t *testing.T) {
	for name, want := range map[string]string{"r101": "198", "c101": "320"} {
		if r := solved(t, "-method", "benders", testkit.Shared(t, "optw/"+name+".txt")); r.Status != "optimal" ||
			r.Objective.String() != want || r.Stats.Inferences == 0 {
			t.Errorf("%s: got %+v", name, r)
		}
	}
}

func TestFlagsBeatVariablesWhichBeatTheFile(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "odd [name]")
	call(t, 0, "generate", "-tasks", "5", "-out", filepath.Join(dir, "in"))
	config := filepath.Join(dir, "run.yaml")
	testkit.Must(t, os.WriteFile(config,
		[]byte("\ufeffinstances: in/*.json\r\nmethod: benders\r\ntime_limit: 30\r\nmodels: [{max_tasks: 5, model: n20}, {model: absent.onnx}]"), 0o600))
	got := []string{solved(t, "-config", config).Stats.Model}
	t.Setenv("PRIZECUT_MODEL", "n15")
	got = append(got, solved(t, "-config", config).Stats.Model,
		solved(t, "-config", config, "-model", "n10").Stats.Model)
	if fmt.Sprint(got) != "[n20 n15 n10]" {
		t.Errorf("got %v", got)
	}
}

func TestWrongUsage(t *testing.T) {
	frame := example(t, "frame.json")
	config := func(content string) string { return testkit.File(t, "run.yaml", content) }
	for words, args := range map[string][]string{
		"no instance":                nil,
		`mean "time-limit"`:          {"-timelimit", "3", frame},
		"auto, benders, sweep":       {frame, "-method", "cp"},
		"10s":                        {frame, "-time-limit", "-1"},
		"negative":                   {frame, "-gap", "-1"},
		`mean "strengthen"`:          {"-config", config("strenghten: gnn")},
		"tsks":                       {"-config", config("models: [{tsks: 3, model: n10}]")},
		"no file matches":            {"-config", config("instances: ['*.json']")},
		"absent.yaml":                {"-config", "absent.yaml"},
		".json, .csv, .html or .ics": {frame, "-out", "plan.pdf"},
		"overwrite the input":        {frame, "-out", frame},
		"shows one instance":         {frame, frame, "-out", "plan.html"},
		"an instance and a result":   {"verify", frame},
	} {
		_, stderr := call(t, 2, args...)
		testkit.Holds(t, stderr, words)
	}
}

func TestOneBadFileDoesNotHoldUpTheOthers(t *testing.T) {
	stdout, stderr := call(t, 1, "absent.json", example(t, "frame.json"), "-json")
	if testkit.Holds(t, stderr, "absent.json"); parse(t, stdout).Status != "optimal" ||
		strings.ContainsAny(stderr, "\r\x1b") {
		t.Errorf("got %q and %q", stdout, stderr)
	}
}

func TestResultsVerifyAndStartALaterRun(t *testing.T) {
	passes := []string{example(t, "passes.csv"), "-setups", example(t, "slews.csv")}
	for _, name := range []string{"plan.json", "plan.csv"} {
		plan := filepath.Join(t.TempDir(), name)
		first := solved(t, append(passes, "-out", plan, "-explain", "-explain-cost", "GALE-range")...)
		stdout, _ := call(t, 0, append([]string{"verify"}, append(passes, plan)...)...)
		testkit.Holds(t, stdout, "earns "+first.Objective.String())
		if again := solved(t, append(passes, "-start", plan, "-gap", "100")...); again.Objective != first.Objective ||
			first.Forced.Cost != "95" {
			t.Errorf("got %+v, then %+v", first, again)
		}
	}
}

func TestConflictIsNamedInWords(t *testing.T) {
	stdout, _ := call(t, 0, testkit.File(t, "a.csv",
		"id,duration,deadline,required\na,4,10,x\nb,4,10,x\nfree,1,99,x\nc,4,10,x"))
	testkit.Holds(t, stdout, `infeasible: the required tasks "a", "b" and "c" cannot all run`)
}

func TestIdsStayText(t *testing.T) {
	instance := testkit.File(t, "a.json",
		`{"name": "\u001b[2J", "tasks": [{"id": "=1+1", "duration": 1}, {"id": "'@x", "duration": 1}, {"id": "a\u001b[31m\u202e", "duration": 1}]}`)
	plan := filepath.Join(t.TempDir(), "plan.csv")
	stdout, _ := call(t, 0, instance, "-out", plan)
	sheet, err := os.ReadFile(plan)
	testkit.Must(t, err)
	testkit.Holds(t, string(sheet), ",'=1+1,", ",''@x,")
	if testkit.Holds(t, stdout, `a\x1b[31m\u202e`, "=1+1"); strings.ContainsAny(stdout, "\x1b\u202e") {
		t.Errorf("got %q", stdout)
	}
	stdout, _ = call(t, 0, "verify", instance, plan)
	testkit.Holds(t, stdout, "earns 3")
}

func TestHelpAndVersion(t *testing.T) {
	for args, words := range map[string]string{"-help": "Examples:", "-version": "prizecut 0.",
		"collect -help": "-rollouts", "setup": "libonnxruntime"} {
		stdout, _ := call(t, 0, strings.Fields(args)...)
		testkit.Holds(t, stdout, words)
	}
}
