package experiment

import (
	"context"
	"fmt"
	"math/rand/v2"

	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/onnx"
	"prizecut/solver/benders"
)

// A tally counts a model's answers on some samples, for p and for τ.
type tally struct {
	Samples               int
	Hits, Claimed, Wanted [2]int
}

func (t *tally) add(other tally) {
	t.Samples += other.Samples
	for k := range 2 {
		t.Hits[k] += other.Hits[k]
		t.Claimed[k] += other.Claimed[k]
		t.Wanted[k] += other.Wanted[k]
	}
}

const tallyShard = 25 // instances

func (e Experiment) testModels(ctx context.Context, work Work) (string, error) {
	o := e.Options
	if _, err := highs.Load(ctx, native.Source{Path: o.HiGHSLibrary, Notify: o.Notify}); err != nil {
		return "", err
	}
	if _, err := onnx.Load(ctx, native.Source{Path: o.ONNXRuntimeLibrary, Notify: o.Notify}); err != nil {
		return "", err
	}
	var shards []shard
	var owners []int
	for s, set := range e.Sets {
		model, err := onnx.Open(set.Model)
		if err != nil {
			return "", fmt.Errorf("set %q: %w", set.Name, err)
		}
		identity, err := set.identity()
		if err != nil {
			return "", err
		}
		for first := 0; first < set.size(); first += tallyShard {
			end := min(first+tallyShard, set.size())
			one, err := e.jsonShard(set.Model, []any{identity, first, end}, func(ctx context.Context) (any, error) {
				return e.testModel(ctx, model, set.Source, first, end)
			})
			if err != nil {
				return "", err
			}
			shards, owners = append(shards, one), append(owners, s)
		}
	}
	if err := work.run(ctx, shards); err != nil || work.Parts > 0 {
		return "", err
	}
	tallies, err := readShards[tally](shards)
	if err != nil {
		return "", err
	}
	rows := table{{"set", "samples", "p_hits", "p_claimed", "p_wanted", "tau_hits", "tau_claimed", "tau_wanted"}}
	totals := make([]tally, len(e.Sets))
	for i, t := range tallies {
		totals[owners[i]].add(t)
		rows.add(e.Sets[owners[i]].Name, t.Samples, t.Hits[0], t.Claimed[0], t.Wanted[0], t.Hits[1], t.Claimed[1],
			t.Wanted[1])
	}
	summary := table{{"set", "model", "instances", "samples", "p recall", "p precision", "τ recall", "τ precision"}}
	for s, t := range totals {
		percent := func(part, whole int) string { return fmt.Sprintf("%.1f", 100*float64(part)/float64(max(whole, 1))) }
		summary.add(e.Sets[s].Name, e.Sets[s].Model, e.Sets[s].size(), t.Samples,
			percent(t.Hits[0], t.Wanted[0]), percent(t.Hits[0], t.Claimed[0]), percent(t.Hits[1], t.Wanted[1]),
			percent(t.Hits[1], t.Claimed[1]))
	}
	return writeTables(work.Out, rows, summary, "In percent, over the slots not yet selected, at a threshold of 0.5.\n")
}

func (e Experiment) testModel(ctx context.Context, model *onnx.Model, source Source, first, end int) (tally, error) {
	var t tally
	for i := first; i < end; i++ {
		instance, err := source.instance(i, e.Read)
		if err != nil {
			return t, err
		}
		in, err := compile(ctx, instance)
		if err != nil {
			return t, err
		}
		random := rand.New(rand.NewPCG(e.Options.Seed, uint64(i)))
		rounds, err := benders.Rounds(ctx, in, random, e.Options.TimeLimit)
		if err != nil {
			return t, err
		}
		predictor := onnx.Predictor{Model: model, Instance: in, Usage: new(onnx.Usage)}
		for _, round := range rounds {
			for _, sample := range rollout(round, random) {
				if err := t.score(&predictor, round.Slots, sample); err != nil {
					return t, err
				}
			}
		}
	}
	return t, nil
}

func (t *tally) score(predictor *onnx.Predictor, slots []int, sample []byte) error {
	selected := make([]bool, len(sample))
	for i, marks := range sample {
		selected[i] = marks&markSelected != 0
	}
	scores, err := predictor.Predict(slots, selected)
	t.Samples++
	for i, score := range scores {
		for k, claimed := range [2]bool{score.Member >= 0.5, score.Stop >= 0.5} {
			wanted := sample[i]&(markMember<<k) != 0
			if claimed && !selected[i] {
				t.Claimed[k]++
			}
			if wanted {
				t.Wanted[k]++
			}
			if claimed && wanted {
				t.Hits[k]++
			}
		}
	}
	return err
}
