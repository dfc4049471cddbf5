package main

import (
	"path/filepath"
	"testing"

	"prizecut/internal/testkit"
)

func TestPublicCostsAreProvedAndVerifiedFromEachOutput(t *testing.T) {
	for _, row := range rowsOf(t, "costs/reference.csv", "costs-") {
		path, plan := testkit.Shared(t, "costs/"+row[0]+".json"), filepath.Join(t.TempDir(), "plan.csv")
		again, _ := call(t, 0, "read", path)
		testkit.Must(t, conforms(t, "instance", again))
		stdout, _ := call(t, 0, save(t, "again.json", again), "-explain", "-json", "-out", plan, "-out", plan+".html")
		testkit.Must(t, conforms(t, "result", stdout))
		if r := parse(t, stdout); r.Status == "optimal" && r.Objective.String() == row[1] {
			call(t, 0, "verify", path, save(t, "plan.json", stdout))
			call(t, 0, "verify", path, plan)
		} else if r.Status != "infeasible" || row[1] != "none" {
			t.Errorf("%s: got %s %s, want %s", row[0], r.Status, r.Objective, row[1])
		}
	}
}

func TestPointingAndFlowsInATable(t *testing.T) {
	const head = "id,duration,prize,release,deadline,pointing start,pointing end,pointing time,pointing,flows.charge\n"
	const rules = "slew: {time: [[0, 0], [100, 50]]}\nmachines: [s]\nlimits: [{of: charge, machine: s, stock: true, max: 30}]"
	for rows, want := range map[string]string{
		"a,10,5,0,10,\"0, 0\",\"0, 0\",,,1\nb,10,4,15,30,\"20, 0\",\"20, 0\",,,1\n": "9",
		// the turn is too far
		"a,10,5,0,10,\"0, 0\",\"0, 0\",,,1\nb,10,4,15,30,\"20, 1\",\"20, 1\",,,1\n": "5",
		// a further point
		"a,10,5,0,10,\"0, 0\",\"0, 0\",,,1\nb,10,4,15,30,\"20, 1\",\"20, 1\",,,1\nb,,,,,,,20,\"17, 1\",\n": "9",
		// the battery is too small
		"a,10,5,0,10,\"0, 0\",\"0, 0\",,,1\nb,10,4,15,30,\"20, 0\",\"20, 0\",,,2.1\n": "5",
	} {
		if r := solved(t, save(t, "images.csv", head+rows), "-rules",
			save(t, "rules.yaml", rules)); r.Objective.String() != want {
			t.Errorf("%s: got %s, want %s", rows, r.Objective, want)
		}
	}
}

func TestBadCostsAreNamedWithTheirPlace(t *testing.T) {
	const tasks = "tasks: [{id: a, duration: 5, family: red, uses: {oil: 1}, resource: crew}]\n"
	for file, want := range map[string][]string{
		tasks + "makespan_cost: -1":                                                     {":2:", "makespan_cost"},
		tasks + "machines: [{id: m, cost: -1}]":                                         {`machine "m"`, "cost"},
		tasks + "machines: [{id: m, closed: [{release: 0, deadline: 5, duration: 6}]}]": {`machine "m"`, "break"},
		tasks + "setup_costs: {red: {red: -3}}":                                         {":2:", "negative"},
		tasks + "capacities: {crew: [[5, 1], [2, 1]]}": {`capacity of "crew"`,
			"rising"},
		tasks + "limits: [{of: span, max: 5}]":                                               {":2:", "per: machine"},
		tasks + "limits: [{of: oil, max: 5, drains: [[0, 5, 1]]}]":                           {":2:", "stock: true"},
		tasks + "slew: {axes: mean, time: [[0, 1]]}":                                         {":2:", "sum"},
		tasks + "slew: {time: [[5, 1], [2, 3]]}":                                             {"slew:", "must rise"},
		"tasks:\n- {id: a, duration: 6, split: 2, flows: {oil: 1}}":                          {":2:", "split"},
		"slew: {time: [[0, 0], [9, 9]]}\ntasks: [{duration: 1, pointing: [[0, 0], [1, 9]]}]": {":2:", "faster"},
	} {
		_, stderr := call(t, 1, save(t, "bad.yaml", file))
		testkit.Holds(t, stderr, want...)
	}
}
