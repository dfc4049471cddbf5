package experiment

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"prizecut/models"
	"prizecut/onnx"
	"prizecut/problem"
	"prizecut/solver"
)

// An Experiment runs each variant on each set of instances. Without variants it is Table 2: it
// tests each set's model on samples of that set.
type Experiment struct {
	Sets     []Set
	Variants []Variant
	Plots    []string // of subproblems, time, rounds and bounds
	Options  solver.Options
	Cache    string
	Read     Reader
}

// A Set is a named list of instances.
type Set struct {
	Name   string
	Source `mapstructure:",squash"`
	Model  string // for Table 2
}

// A Variant is a named way to run the solver, on one thread.
type Variant struct {
	Name, Search, Strengthen, Subproblem, Network, Model string

	Method  string `json:",omitempty"` // by default benders
	Without string `json:",omitempty"` // the name of an engine or a technique

	Baseline string `json:"-"` // the name of the variant that its ratios are to; by default the first
}

// A run is the outcome of one variant on one instance, and the content of one shard.
type run struct {
	Instance string
	Result   solver.Result
}

func (r run) solved() bool { return r.Result.Stopped == "" }

// Run makes the missing shards. Unless it makes only a part, it then writes rows.csv, summary.csv,
// summary.md and the plots, and returns the summary.
func (e Experiment) Run(ctx context.Context, work Work) (string, error) {
	for _, set := range e.Sets {
		if set.size() < 1 || set.Name == "" {
			return "", errors.New("each set needs a name, and either instances or a family, tasks and a count")
		}
	}
	for _, plot := range e.Plots {
		if _, ok := measures[plot]; !ok && plot != "bounds" {
			return "", fmt.Errorf("unknown plot %q: use subproblems, time, rounds or bounds", plot)
		}
	}
	for _, variant := range e.Variants {
		if e.baseline(variant) < 0 {
			return "", fmt.Errorf("variant %q: its baseline %q is no variant", variant.Name, variant.Baseline)
		}
	}
	if len(e.Variants) == 0 {
		return e.testModels(ctx, work)
	}

	// Variants take turns on each instance, so that a drift of the machine's speed hits all alike.
	var shards []shard
	for _, set := range e.Sets {
		for i := range set.size() {
			in, err := set.instance(i, e.Read)
			if err != nil {
				return "", err
			}
			for _, variant := range e.Variants {
				s, err := e.runShard(in, variant)
				if err != nil {
					return "", fmt.Errorf("variant %q: %w", variant.Name, err)
				}
				shards = append(shards, s)
			}
		}
	}
	if err := work.run(ctx, shards); err != nil || work.Parts > 0 {
		return "", err
	}
	all, err := readShards[run](shards)
	if err != nil {
		return "", err
	}
	runs := make([][][]run, len(e.Sets)) // by set, variant and instance
	for s, set := range e.Sets {
		runs[s] = make([][]run, len(e.Variants))
		for k, r := range all[:set.size()*len(e.Variants)] {
			runs[s][k%len(e.Variants)] = append(runs[s][k%len(e.Variants)], r)
		}
		all = all[set.size()*len(e.Variants):]
	}
	if err := e.plot(work.Out, runs); err != nil {
		return "", err
	}
	return writeTables(work.Out, e.rows(runs), e.summary(runs), summaryNote)
}

func (e Experiment) baseline(of Variant) int {
	return slices.IndexFunc(e.Variants, func(v Variant) bool { return of.Baseline == "" || v.Name == of.Baseline })
}

func (e Experiment) runShard(in *problem.Instance, v Variant) (shard, error) {
	o := e.Options
	o.Method, o.Threads, o.Without = cmp.Or(v.Method, "benders"), 1, strings.Fields(v.Without)
	o.Search, o.Strengthen, o.Subproblem, o.Network, o.Model = v.Search, v.Strengthen, v.Subproblem, v.Network, v.Model
	if cmp.Or(v.Strengthen, "gnn") == "gnn" && v.Model == "" {
		v.Model = onnx.Default(v.Search, len(in.Tasks))
	}
	if err := o.Validate(); err != nil {
		return shard{}, err
	}
	v.Name = ""
	return e.jsonShard(v.Model, []any{in, v}, func(ctx context.Context) (any, error) {
		result, err := solver.Solve(ctx, in, o)
		if err := cmp.Or(err, ctx.Err()); err != nil { // an interrupted run is no result
			return nil, fmt.Errorf("%s: %w", in.Name, err)
		}
		result.Schedule = nil
		return run{in.Name, *result}, nil
	})
}

// jsonShard names a shard after all that its content depends on, so a cache is never stale for a
// change of settings or of a model.
func (e Experiment) jsonShard(model string, key []any, compute func(context.Context) (any, error)) (shard, error) {
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode(append(key, e.Options.TimeLimit, e.Options.Seed)); err != nil {
		return shard{}, err
	}
	if model != "" {
		weights, err := models.Files.ReadFile(model + ".onnx")
		if !onnx.BuiltIn(model) {
			weights, err = os.ReadFile(model)
		}
		if err != nil {
			return shard{}, err
		}
		hash.Write(weights)
	}
	return shard{filepath.Join(e.Cache, fmt.Sprintf("%.12x.json", hash.Sum(nil))),
		func(ctx context.Context, w io.Writer) error {
			content, err := compute(ctx)
			if err != nil {
				return err
			}
			return json.NewEncoder(w).Encode(content)
		}}, nil
}

func readShards[T any](shards []shard) ([]T, error) {
	contents := slices.Grow([]T(nil), len(shards))[:len(shards)]
	for i, s := range shards {
		data, err := os.ReadFile(s.path)
		if err == nil {
			err = json.Unmarshal(data, &contents[i])
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w; remove it and run again", s.path, err)
		}
	}
	return contents, nil
}
