package main

import (
	"context"
	"path/filepath"
	"runtime"

	"prizecut/experiment"
	"prizecut/internal/config"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/problem"
	"prizecut/problem/format"
	"prizecut/problem/generate"
	"prizecut/solver"
)

func (a *app) workFlags(set *config.Set, what string) *experiment.Work {
	w := &experiment.Work{Progress: a.screen.counter(what)}
	set.PathVar(&w.Out, "out", "the `folder` to write; a run that finds shards there goes on from them")
	set.PartVar(&w.Part, &w.Parts, "part", "make only the Kth of N parts, written `K/N`")
	set.IntVar(&w.Threads, "threads", runtime.GOMAXPROCS(0), "shards to make at once")
	return w
}

func (a *app) reader(set *config.Set) experiment.Reader {
	options := a.readFlags(set)
	return func(path string) (*problem.Instance, error) { return format.ReadFile(path, *options) }
}

const collectHelp = `solver collect [FILE...] makes training samples, from files or else from generated instances.

Examples:
  solver collect -family avionics -tasks 15 -count 1000 -out runs/mine
  solver collect -out runs/mine instances/*.json
`

func (a *app) collect(set *config.Set) func(context.Context) error {
	c := experiment.Collection{Read: a.reader(set), Source: experiment.Source{Family: "avionics"}}
	work := a.workFlags(set, "collecting")
	set.ChoiceVar(&c.Family, "family", "the kind of instance", generate.Families()...)
	set.IntVar(&c.Tasks, "tasks", 15, "tasks in each instance")
	set.IntVar(&c.Count, "count", 100, "instances")
	set.Uint64Var(&c.FirstSeed, "first-seed", 1, "the seed of the first instance")
	set.Uint64Var(&c.Seed, "seed", 1, "the seed of the filter's order and of the rollouts")
	set.IntVar(&c.ShardSize, "shard-size", 50, "instances in each shard")
	set.IntVar(&c.Rollouts, "rollouts", 1, "rollouts from each round")
	set.BoolVar(&c.Mirror, "mirror", false, "also store each round with time reversed")
	set.IntVar(&c.Draws, "draws", 0,
		"skip the master, and keep the hardest of this many random selections of each instance")
	set.IntVar(&c.Cores, "cores", 0,
		"run the tree, and label about this many failures of each instance with their cuts")
	set.TimeVar(&c.TimeLimit, "time-limit", "the `time` for each instance, after which it yields the samples so far")
	var libraries solver.Options
	libraryFlags(set, &libraries)
	return func(ctx context.Context) error {
		if c.Files = set.Files; work.Out == "" {
			return usagef("collect needs a folder as -out")
		}
		if _, err := highs.Load(ctx, native.Source{Path: libraries.HiGHSLibrary, Notify: a.warn}); err != nil {
			return err
		}
		return experiment.Collect(ctx, c, *work)
	}
}

const experimentHelp = `solver experiment -config FILE runs an experiment, and writes its rows, a summary and plots.

Example:
  solver experiment -config configs/experiments/quick.yaml
`

func (a *app) experiment(set *config.Set) func(context.Context) error {
	e := experiment.Experiment{Read: a.reader(set), Options: solver.Options{Notify: a.warn}}
	work := a.workFlags(set, "running")
	set.PathVar(&e.Cache, "runs", "the `folder` of finished runs, which experiments may share (default inside -out)")
	set.TimeVar(&e.Options.TimeLimit, "time-limit", "the `time` for each run")
	set.Uint64Var(&e.Options.Seed, "seed", 1, "the seed of all random choices")
	count := set.Int("count", 0, "use at most this many instances of each set")
	libraryFlags(set, &e.Options)
	set.Section("sets", &e.Sets)
	set.Section("variants", &e.Variants)
	set.Section("plots", &e.Plots)
	return func(ctx context.Context) (err error) {
		if work.Out == "" || len(e.Sets) == 0 || len(set.Files) > 0 {
			return usagef("experiment needs a -config with out and sets, and takes no files")
		}
		if e.Cache == "" {
			e.Cache = filepath.Join(work.Out, "cache")
		}
		for i := range e.Sets {
			s := &e.Sets[i]
			if s.Files, err = set.Expand(s.Files); err != nil {
				return usageError{err}
			}
			if *count > 0 {
				s.Count, s.Files = min(s.Count, *count), s.Files[:min(len(s.Files), *count)]
			}
			s.Model = resolveModel(set, s.Model)
		}
		for i := range e.Variants {
			e.Variants[i].Model = resolveModel(set, e.Variants[i].Model)
		}
		summary, err := e.Run(ctx, *work)
		if a.screen.show(""); err != nil {
			return err
		}
		return a.printf("%s", summary)
	}
}
