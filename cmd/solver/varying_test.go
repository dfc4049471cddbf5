package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"prizecut/internal/testkit"
)

func TestPublicLengthsAndValuesAreProved(t *testing.T) {
	for _, row := range slices.Concat(rowsOf(t, "mixed/reference.csv", "lengths-"),
		rowsOf(t, "mixed/reference.csv", "values-")) {
		path := testkit.Shared(t, "mixed/"+row[0]+".json")
		again, _ := call(t, 0, "read", path)
		testkit.Must(t, conforms(t, "instance", again))
		plan := filepath.Join(t.TempDir(), "plan.csv")
		for _, args := range [][]string{{path, "-explain", "-out", plan},
			{save(t, "again.json", again), "-method", "sweep"}} {
			stdout, _ := call(t, 0, append(args, "-json")...)
			testkit.Must(t, conforms(t, "result", stdout))
			if r := parse(t, stdout); r.Status == "optimal" && r.Objective.String() == row[1] {
				call(t, 0, "verify", path, save(t, "plan.json", stdout))
				call(t, 0, "verify", path, plan)
			} else if r.Status != "infeasible" || row[1] != "none" {
				t.Errorf("%v: got %s %s, want %s", args, r.Status, r.Objective, row[1])
			}
		}
	}
}

func TestOrderAcceptanceIsToldFromItsContent(t *testing.T) {
	for name, want := range map[string]string{"25orders_Tao9R1_1": "208", "25orders_Tao9R5_1": "232.88"} {
		if r := solved(t, testkit.Shared(t, "oas/"+name+".txt")); r.Status != "optimal" ||
			!strings.HasPrefix(r.Objective.String(), want) {
			t.Errorf("%s: got %s %s", name, r.Status, r.Objective)
		}
	}
	_, stderr := call(t, 1, save(t, "short.txt", "0,1,2,0\n0,5,5,0\n0,9,9,9\n"))
	testkit.Holds(t, stderr, "short.txt:3: order acceptance needs six rows")
}

func TestBadLengthsAndValuesAreNamedWithTheirPlace(t *testing.T) {
	for file, want := range map[string]string{
		"tasks:\n- {id: a, duration: 5, min_duration: 6}":                                     `2: min_duration 6 is above the duration of 5 (task "a")`,
		"tasks:\n- {id: a, duration: 5, split: 2, visits: 2}":                                 "2: split cannot be given with visits",
		"tasks:\n- {id: a, duration: 500, split: 2}":                                          "2: a split of 2 is past the limit of 100 pieces",
		"machines: [m, n]\ntasks:\n- {duration: 5, windows: [{machine: m, with: [o]}]}":       `3: unknown machine "o"`,
		"machines: [m, n]\ntasks:\n- {duration: 5, windows: [{machine: m, with: [n, m]}]}":    `3: window 0 holds the machine "m" twice`,
		"tasks: [{duration: 5, uses: {data: 1}}]\nlimits:\n- {of: data, max: 5, stock: true}": "3: limit 1: a stock is a level on a machine",
		"tasks:\n- {duration: 5, prize: [[4, 1], [4, 2]]}":                                    "2: the times of a curve must rise",
		"tasks:\n- {duration: 5, due: 4, penalty: -1}":                                        "2: the penalty is negative",
		"tasks:\n- {duration: 5, penalty: 1}":                                                 "2: a penalty needs a due time",
		"tasks: [{duration: 5}]\nsetup_cost: -1":                                              "2: setup_cost is negative",
		"tasks: [{duration: 5}]\nsetup_rule: neighbours":                                      "2: setup_rule must be pairs, next or",
		"tasks: [{duration: 5}]\nsetups: {red: {white: -3}}":                                  `2: the setup from "red" to "white" is negative`,
		"tasks: [{duration: 5}]\nmachines:\n- {id: van, from: {x: 0, y: 0}}":                  "3: a place needs -speed",
	} {
		_, stderr := call(t, 1, save(t, "bad.yaml", file))
		testkit.Holds(t, stderr, "bad.yaml:"+want)
	}
}

func TestDoubtsAboutSetups(t *testing.T) {
	for file, want := range map[string]string{
		"tasks: [{id: a, duration: 5, family: rde}]\nsetups: {red: {white: 3}}": `"rde" has no setups, and "red" has`,
		"tasks: [{id: a, duration: 5}]\nsetups: {red: {white: 3}}":              "no task has one",
	} {
		_, stderr := call(t, 1, save(t, "doubt.yaml", file))
		testkit.Holds(t, stderr, want)
	}
}

func TestPiecesAndArraysInEachOutput(t *testing.T) {
	instance := save(t, "deep.yaml", `machines: [north, south]
tasks:
- id: probe
  duration: 8h
  split: 4h
  rate: 1
  windows:
  - {machine: north, with: [south], release: "2027-03-14 00:00", deadline: "2027-03-14 04:00"}
  - {machine: north, release: "2027-03-14 09:00", deadline: "2027-03-14 13:00"}
`)
	folder := t.TempDir()
	at := func(name string) string { return filepath.Join(folder, name) }
	stdout, _ := call(t, 0, instance, "-json", "-out", at("plan.ics"), "-out", at("plan.csv"))
	testkit.Holds(t, stdout, `"objective":480`, `"with":["south"],"part":1`, `"part":2`)
	calendar, err := os.ReadFile(at("plan.ics"))
	testkit.Must(t, err)
	if events := strings.Split(string(calendar), "UID:"); len(events) != 3 || events[1][:32] == events[2][:32] {
		t.Errorf("the pieces are not two events:\n%s", calendar)
	}
	testkit.Holds(t, string(calendar), "LOCATION:north + south")
	stdout, _ = call(t, 0, instance, "-start", at("plan.csv"), "-now", "2027-03-14 05:00", "-json")
	testkit.Holds(t, stdout, `"changes":{"added":[],"dropped":[],"moved":[]}`)
	_, stderr := call(t, 1, "verify", instance,
		save(t, "half.csv", "id,start,end,machine\nprobe,2027-03-14 09:00,2027-03-14 13:00,north\n"))
	testkit.Holds(t, stderr, "runs for 4h0m0s, less than the 8h0m0s that it needs")
}

func TestRatesAreForTheTimeThatTheirHeadingNames(t *testing.T) {
	table := save(t, "late.csv",
		"id,duration,profit,start,due,fine per hour\na,2h,100,2027-03-14 08:00,2027-03-14 09:30,10\n")
	if r := solved(t, table, "-column", "penalty=fine per hour"); r.Objective.String() != "95" {
		t.Errorf("got %s", r.Objective)
	}
}

func TestStopsOnACircleAreVisitedInOrder(t *testing.T) {
	for seed := range uint64(30) {
		table := "id,x,y,duration,deadline\n"
		for _, k := range rand.New(rand.NewPCG(seed, 1)).Perm(12) {
			table += fmt.Sprintf("%d,%.3f,%.3f,5,10000\n", k, 100*math.Cos(float64(k)*math.Pi/6),
				100*math.Sin(float64(k)*math.Pi/6))
		}
		r := solved(t, save(t, "circle.csv", table), "-speed", "1")
		for k := 1; k < 12; k++ {
			a, _ := strconv.Atoi(r.Schedule[k-1].ID)
			if b, _ := strconv.Atoi(r.Schedule[k].ID); (a+1)%12 != b && (b+1)%12 != a {
				t.Fatalf("seed %d: %d follows %d", seed, b, a)
			}
		}
	}
}
