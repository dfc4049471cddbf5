package main

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"prizecut/internal/testkit"
)

// stored returns the path of a file that release bc8359d read or wrote.
func stored(t *testing.T, name string) string {
	return filepath.Join(testkit.Root(t), "testdata", "bc8359d", name)
}

func TestStoredInstancesAndResultsOpenWhole(t *testing.T) {
	for name, args := range map[string][]string{
		"matrix": {stored(t, "matrix.json")}, "avionics": {stored(t, "avionics.json")}, "night": {stored(t, "night.yaml")},
		"passes": {stored(t, "passes.csv"), "-setups", stored(t, "slews.csv")},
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

func TestStoredModelGuidesCuts(t *testing.T) {
	if r := solved(t, example(t, "frame.json"), "-search", "loop", "-model", stored(t, "model.onnx")); r.Objective != "711" || r.Stats.Inferences == 0 {
		t.Errorf("got %+v", r)
	}
}
