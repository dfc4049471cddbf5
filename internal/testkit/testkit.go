// Package testkit holds what the tests share: small awkward instances, brute force, and the way
// to the public test files.
package testkit

import (
	"encoding/csv"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"prizecut/problem"
)

// Small draws an instance of at most so many tasks. Among the draws are zero durations,
// overlapping and useless windows, required tasks, prizes that are negative or huge, negative and
// huge times, resources, and matrices that break the triangle inequality.
func Small(seed uint64, tasks int) *problem.Instance {
	r := rand.New(rand.NewPCG(seed, 7))
	n := 1 + max(r.IntN(tasks), r.IntN(tasks))
	horizon := int64(4 + r.IntN(5*n))
	scale, origin, bonus := []int64{1, 1, 1, 6, 1009, 1e9}[r.IntN(6)], []int64{0, 0, -50, 1.8e12}[r.IntN(4)], []int64{0, 0, 0, 4e9, 1e13}[r.IntN(5)]
	noisy := r.IntN(2) == 0
	length := func(below int64) int64 {
		if t := r.Int64N(below); t == 0 || !noisy {
			return t * scale
		} else {
			return t*scale - r.Int64N(scale)
		}
	}
	in := &problem.Instance{Name: "small-" + strconv.FormatUint(seed, 10)}
	resources, required := r.IntN(2)*r.IntN(4), r.IntN(2)*r.IntN(5)
	for i := range n {
		task := problem.Task{ID: strconv.Itoa(i + 1), Duration: length(7), Prize: r.Int64N(12) - 1 + bonus*r.Int64N(3), Required: r.IntN(10) < required}
		for range []int{0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3}[r.IntN(12)] {
			w := problem.Window{Release: origin + length(horizon), Deadline: problem.NoDeadline}
			if r.IntN(25) > 0 {
				w.Deadline = max(w.Release, w.Release+task.Duration+length(10)-scale)
			}
			task.Windows = append(task.Windows, w)
		}
		if resources > 0 && r.IntN(4) > 0 {
			task.Resource = &problem.Resource{Name: strconv.Itoa(r.IntN(resources)), Before: length(6), After: length(6)}
		}
		in.Tasks = append(in.Tasks, task)
	}
	for range n * r.IntN(2) {
		row := make([]int64, n)
		for j := range row {
			row[j] = length([]int64{1, 3, 3, 15}[r.IntN(4)])
		}
		in.Setups = append(in.Setups, row)
	}
	return in
}

// Best tries every sequence, and returns the highest prize of those that hold all required tasks.
func Best(in *problem.Instance) (best int64, feasible bool) {
	var extend func(schedule problem.Schedule)
	extend = func(schedule problem.Schedule) {
		complete := true
		for j, task := range in.Tasks {
			if slices.ContainsFunc(schedule, func(p problem.Placement) bool { return p.Task == j }) {
				continue
			}
			complete = complete && !task.Required
			earliest := problem.NoDeadline
			for _, w := range task.Windows {
				start := w.Release
				for _, p := range schedule {
					start = max(start, p.Start+in.Tasks[p.Task].Duration+in.Setup(p.Task, j))
				}
				if start+task.Duration <= w.Deadline {
					earliest = min(earliest, start)
				}
			}
			if earliest != problem.NoDeadline {
				extend(append(schedule, problem.Placement{Task: j, Start: earliest}))
			}
		}
		if prize := in.Prize(schedule); complete && (!feasible || prize > best) {
			best, feasible = prize, true
		}
	}
	extend(make(problem.Schedule, 0, len(in.Tasks)))
	return best, feasible
}

// CanAllRun reports by brute force whether some tasks can all run.
func CanAllRun(in *problem.Instance, tasks []int) bool {
	only := *in
	only.Tasks = slices.Clone(in.Tasks)
	for i := range only.Tasks {
		if only.Tasks[i].Required = slices.Contains(tasks, i); !only.Tasks[i].Required {
			only.Tasks[i].Windows = nil
		}
	}
	_, feasible := Best(&only)
	return feasible
}

// Root returns the folder of go.mod.
func Root(t testing.TB) string {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("found no go.mod", err)
	return ""
}

// Missing skips a test that lacks something, or fails it under CI=true.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(what + " is missing")
	}
	t.Skip(what + " is missing")
}

// Shared returns the path of a public test file, in ../shared.
func Shared(t testing.TB, name string) string {
	t.Helper()
	dir := filepath.Join(Root(t), "..", "shared")
	if _, err := os.Stat(dir); err != nil {
		Missing(t, "../shared")
	}
	return filepath.Join(dir, name)
}

// SharedRows returns the rows of a CSV file in ../shared, without the header.
func SharedRows(t testing.TB, name string) [][]string {
	t.Helper()
	data, err := os.ReadFile(Shared(t, name))
	Must(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	Must(t, err)
	return rows[1:]
}

// Must ends a test at an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// File writes a file into a fresh folder, and returns its path.
func File(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Holds fails a test unless a text holds each of the words.
func Holds(t testing.TB, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%q is not in:\n%s", word, text)
		}
	}
}
