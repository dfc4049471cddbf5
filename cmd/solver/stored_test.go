package main

import (
	"fmt"
	"os"
	"path/filepath"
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
			if now := solved(t, append(args, "-start", plan, "-gap", "100")...); fmt.Sprint(now.Schedule) != fmt.Sprint(then.Schedule) {
				t.Errorf("%s starts from %v, not from %v", plan, now.Schedule, then.Schedule)
			}
		}
	}
}

func TestStoredConfigurationRuns(t *testing.T) {
	file := stored(t, "d865951/contacts.csv")
	if got, want := solved(t, "-config", stored(t, "d865951/run.yaml"), file), solved(t, "-column", "machine=station", file); got.Objective != want.Objective {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestStoredModelGuidesCuts(t *testing.T) {
	if r := solved(t, example(t, "frame.json"), "-search", "loop", "-model", stored(t, "bc8359d/model.onnx")); r.Objective != "711" || r.Stats.Inferences == 0 {
		t.Errorf("got %+v", r)
	}
}
