package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"prizecut/internal/testkit"
)

// stored returns the path of a file that a release read or wrote.
func stored(t *testing.T, name string) string {
	return filepath.Join(testkit.Root(t), "testdata", name)
}

func TestStoredInstancesAndResultsOpenWhole(t *testing.T) {
	for name, args := range map[string][]string{
		"bc8359d/matrix": {stored(t, "bc8359d/matrix.json")}, "bc8359d/avionics": {stored(t, "bc8359d/avionics.json")},
		"bc8359d/night":  {stored(t, "bc8359d/night.yaml")},
		"bc8359d/passes": {stored(t, "bc8359d/passes.csv"), "-setups", stored(t, "bc8359d/slews.csv")},
		"d865951/lines":  {stored(t, "d865951/lines.json")}, "d865951/dated": {stored(t, "d865951/dated.json")},
		"d865951/contacts": {"-column", "machine=station", stored(t, "d865951/contacts.csv")},
		"9ea3abf/week":     {stored(t, "9ea3abf/week.json")}, "9ea3abf/calls": {stored(t, "9ea3abf/calls.json")},
		"9ea3abf/orders": {stored(t, "9ea3abf/orders.json")}, "9ea3abf/queue": {stored(t, "9ea3abf/queue.json")},
		"9ea3abf/recorder": {stored(t, "9ea3abf/recorder.json")},
		"9ea3abf/campaign": {stored(t, "9ea3abf/campaign.json")},
	} {
		content, err := os.ReadFile(stored(t, name+".result.json"))
		testkit.Must(t, err)
		then := parse(t, string(content))
		if now := solved(t, args...); now.Status != then.Status || now.Objective != then.Objective {
			t.Errorf("%s: got %+v, and the release %+v", name, now, then)
		}
		plans, err := filepath.Glob(stored(t, name+".result.*"))
		testkit.Must(t, err)
		for _, plan := range plans {
			stdout, _ := call(t, 0, append(append([]string{"verify"}, args...), plan)...)
			testkit.Holds(t, stdout, "earns "+then.Objective.String())
			if now := solved(t, append(args, "-start", plan, "-gap",
				"100")...); fmt.Sprint(now.Schedule) != fmt.Sprint(then.Schedule) {
				t.Errorf("%s starts from %v, not from %v", plan, now.Schedule, then.Schedule)
			}
		}
	}
}

func TestStoredConfigurationRuns(t *testing.T) {
	file := stored(t, "d865951/contacts.csv")
	if got, want := solved(t, "-config", stored(t, "d865951/run.yaml"), file),
		solved(t, "-column", "machine=station", file); got.Objective != want.Objective {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestStoredModelGuidesCuts(t *testing.T) {
	if r := solved(t, example(t, "frame.json"), "-search", "loop", "-model",
		stored(t, "bc8359d/model.onnx")); r.Objective != "711" || r.Stats.Inferences == 0 {
		t.Errorf("got %+v", r)
	}
}

func TestStoredModelOfFeatures2GuidesCuts(t *testing.T) {
	r := solved(t, example(t, "frame.json"), "-method", "benders", "-network", "always", "-model",
		stored(t, "9ea3abf/model.onnx"))
	if r.Objective != "711" || r.Stats.Inferences == 0 {
		t.Errorf("got %+v", r)
	}
}

func TestStoredPlanKeepsTheUIDsOfItsCalendar(t *testing.T) {
	uids := func(path string) []string {
		content, err := os.ReadFile(path)
		testkit.Must(t, err)
		return regexp.MustCompile(`UID:\S+`).FindAllString(string(content), -1)
	}
	calendar := filepath.Join(t.TempDir(), "plan.ics")
	call(t, 0, stored(t, "9ea3abf/week.json"), "-start", stored(t, "9ea3abf/week.result.json"), "-out", calendar)
	if got, want := uids(calendar), uids(stored(t, "9ea3abf/week.ics")); len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
