package experiment

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/testkit"
	"prizecut/solver"
	"prizecut/solver/benders"
)

var round = benders.Round{
	Slots:  []int{10, 11, 12, 13, 14, 15},
	Cuts:   [][]int{{10, 11, 12}, {12, 13}, {10, 14}},
	Strong: [][]int{{10, 11, 12}, {12, 13}},
}

func TestLabelsOnAWorkedExample(t *testing.T) {
	const s, p, tau = markSelected, markMember, markStop
	for _, c := range []struct {
		selected []int
		want     []byte
	}{
		{nil, []byte{p, p, p, p, 0, 0}},
		{[]int{10}, []byte{s, p, p, 0, tau, 0}}, // 14 completes a cut, though not a strong one
		{[]int{12}, []byte{p, p, s, p | tau, 0, 0}},
		{[]int{10, 12}, []byte{s, p | tau, s, tau, tau, 0}},
		{[]int{11, 13}, []byte{p, s, p | tau, s, 0, 0}}, // δ is 1 for both strong cuts
	} {
		if got := label(round, c.selected); !slices.Equal(got, c.want) {
			t.Errorf("with %v selected: got %v, want %v", c.selected, got, c.want)
		}
	}
}

func TestRolloutStepsThroughAStrongCut(t *testing.T) {
	lengths := map[int]bool{}
	for seed := range uint64(50) {
		samples := rollout(round, rand.New(rand.NewPCG(seed, 0)))
		lengths[len(samples)] = true
		for step := 1; step < len(samples); step++ {
			for i, marks := range samples[step] {
				if before := samples[step-1][i]; marks&markSelected != 0 && before != markSelected &&
					before != markMember {
					t.Fatalf("step %d selects slot %d, which was marked %d", step, i, before)
				}
			}
		}
	}
	if len(lengths) != 2 || !lengths[2] || !lengths[3] ||
		rollout(benders.Round{Slots: round.Slots, Cuts: round.Cuts}, nil) != nil {
		t.Errorf("rollouts have the lengths %v", lengths)
	}
}

func contents(t *testing.T, dir string) (all []string) {
	entries, err := os.ReadDir(dir)
	testkit.Must(t, err)
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		testkit.Must(t, err)
		all = append(all, entry.Name(), string(data))
	}
	return all
}

func TestCollectionResumesAndRefusesOtherSettings(t *testing.T) {
	_, err := highs.Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	c := Collection{Source: Source{Family: "avionics", Tasks: 12, Count: 40}, ShardSize: 10, Rollouts: 1, Mirror: true}
	whole, parts := t.TempDir(), t.TempDir()
	testkit.Must(t, Collect(t.Context(), c, Work{Out: whole, Threads: 2}))
	testkit.Must(t, Collect(t.Context(), c, Work{Out: parts, Part: 2, Parts: 3}))
	var counts []int
	testkit.Must(t, Collect(t.Context(), c, Work{Out: parts, Progress: func(done, _ int) {
		counts = append(counts, done)
	}}))
	if !slices.Equal(counts, []int{1, 2, 3, 4}) || !slices.Equal(contents(t, whole), contents(t, parts)) {
		t.Errorf("resuming counted %v, or made other shards", counts)
	}
	c.Seed++
	if err := Collect(t.Context(), c, Work{Out: parts}); err == nil ||
		!strings.Contains(err.Error(), "other settings") {
		t.Errorf("got %v", err)
	}
}

func TestUnsolvedRunsEnterTheMeansAsDocumented(t *testing.T) {
	made := func(subproblems, rounds int, seconds time.Duration, stopped string) run {
		return run{Result: solver.Result{Stopped: stopped,
			Stats: solver.Stats{Subproblems: subproblems, Iterations: rounds, Elapsed: seconds * time.Second}}}
	}
	cells := compare([]run{made(10, 2, 1, ""), made(30, 8, 5, "")},
		[]run{made(40, 2, 1, ""), made(60, 3, 20, "time limit")})
	for i, want := range map[int]string{0: "2 of 2", 1: "0.250 [0.25, 0.25]", 2: "1.000 ", 3: "0.200 [0.19, 0.25]",
		5: "0.500 [0.25, 1.00]"} {
		testkit.Holds(t, cells[i].(string), want)
	}
}
