package experiment

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/util/deadline"
	"prizecut/onnx"
	"prizecut/problem"
	"prizecut/problem/generate"
	"prizecut/solver/benders"
)

// A Source is a list of instances: files, or else Count generated ones from FirstSeed on.
type Source struct {
	Files     []string `mapstructure:"instances"`
	Family    string
	Tasks     int
	Count     int
	FirstSeed uint64 `mapstructure:"first-seed"`
}

// A Reader reads an instance file.
type Reader func(path string) (*problem.Instance, error)

func (s Source) size() int {
	if len(s.Files) > 0 {
		return len(s.Files)
	}
	return s.Count
}

func (s Source) instance(i int, read Reader) (*problem.Instance, error) {
	if len(s.Files) > 0 {
		return read(s.Files[i])
	}
	return generate.Instance(s.Family, s.Tasks, s.FirstSeed+uint64(i))
}

// identity tells sources apart, but for the count, which may grow.
func (s Source) identity() (string, error) {
	if len(s.Files) == 0 {
		return fmt.Sprintf("family=%s tasks=%d first-seed=%d", s.Family, s.Tasks, s.FirstSeed), nil
	}
	digest, err := digestFiles(s.Files...)
	return "files=" + digest, err
}

func digestFiles(paths ...string) (string, error) {
	hash := sha256.New()
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		hash.Write(data)
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil)), nil
}

// A Collection says which training samples to collect (section 3.2).
type Collection struct {
	Source
	Read      Reader
	ShardSize int  // instances
	Rollouts  int  // for each round
	Mirror    bool // also store each round with time reversed
	Draws     int  // if not zero, each instance gives one drill from so many draws, in place of its rounds
	Cores     int  // if not zero, each instance gives about so many failures of the tree, in place of its rounds
	Seed      uint64
	TimeLimit time.Duration // for each instance; zero is none

	features int // their version
}

// shardHeader is the first line of a shard. docs/training.md describes the format.
type shardHeader struct {
	Format         string `json:"format"`
	Version        int    `json:"version"`
	FeatureVersion int    `json:"feature_version"`
	NodeFeatures   int    `json:"node_features"`
	ArcFeatures    int    `json:"arc_features"`
	Instances      int    `json:"instances"`
}

// Collect writes shards of samples. HiGHS must be loaded first.
func Collect(ctx context.Context, c Collection, work Work) error {
	if c.size() < 1 || c.ShardSize < 1 || c.Rollouts < 1 {
		return errors.New("the count of instances, the shard size and the rollouts must each be at least 1")
	}
	if c.Draws < 0 || c.Cores < 0 || c.Draws > 0 && c.Cores > 0 {
		return errors.New("give draws or cores, or neither; they must not be negative")
	}
	if _, err := c.instance(0, c.Read); err != nil {
		return err
	}
	identity, err := c.identity()
	if err != nil {
		return err
	}
	// The paper's samples have the paper's features, and so does a folder that an earlier release began.
	begun, _ := os.ReadFile(filepath.Join(work.Out, "settings.txt")) // claim reports a failure
	if c.features = onnx.LatestFeatures; c.Cores == 0 || bytes.Contains(begun, []byte(" features=1 ")) {
		c.features = onnx.FeatureVersion
	}
	settings := fmt.Sprintf("%s shard-size=%d rollouts=%d mirror=%t seed=%d time-limit=%s features=%d",
		identity, c.ShardSize, c.Rollouts, c.Mirror, c.Seed, c.TimeLimit, c.features)
	if c.Draws > 0 {
		settings += fmt.Sprintf(" draws=%d", c.Draws)
	}
	if c.Cores > 0 {
		settings += fmt.Sprintf(" cores=%d", c.Cores)
	}
	if rest := c.size() % c.ShardSize; rest != 0 { // a short last shard must not pass for a whole one later
		settings += fmt.Sprintf(" count=%d", c.size())
	}
	if err := claim(work.Out, settings); err != nil {
		return err
	}
	var shards []shard
	for first := 0; first < c.size(); first += c.ShardSize {
		shards = append(shards, shard{
			path: filepath.Join(work.Out, fmt.Sprintf("%07d.samples.gz", first)),
			fill: func(ctx context.Context, w io.Writer) error {
				return c.writeShard(ctx, w, first, min(first+c.ShardSize, c.size()))
			},
		})
	}
	return work.run(ctx, shards)
}

func (c Collection) writeShard(ctx context.Context, w io.Writer, first, end int) error {
	packed, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // fails only on a wrong level
	node, arc := onnx.Shape(c.features)
	header := shardHeader{"prizecut-samples", 1, c.features, node, arc, end - first}
	if err := json.NewEncoder(packed).Encode(header); err != nil {
		return err
	}
	for i := first; i < end; i++ {
		source, err := c.instance(i, c.Read)
		if err != nil {
			return err
		}
		in, err := compile(ctx, source)
		if err == nil {
			err = c.writeInstance(ctx, packed, in, i)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", source.Name, err)
		}
	}
	return packed.Close()
}

func compile(ctx context.Context, source *problem.Instance) (*model.Model, error) {
	return model.Compile(ctx, source, model.Options{ForCuts: true})
}

// rounds returns those of an instance that give samples.
func (c Collection) rounds(ctx context.Context, in *model.Model, random *rand.Rand) ([]benders.Round, error) {
	if err := benders.Refusal(in); err != nil {
		return nil, err
	} else if benders.Tied(in) && c.Cores == 0 {
		return nil, errors.New("the paper's samples know no rules that tie tasks: collect cores")
	}
	if c.Draws == 0 && c.Cores == 0 {
		rounds, err := benders.Rounds(ctx, in, random, c.TimeLimit)
		return slices.DeleteFunc(rounds, func(round benders.Round) bool { return len(round.Strong) == 0 }), err
	}
	var rounds []benders.Round
	err := deadline.Within(ctx, c.TimeLimit, func(ctx context.Context) (err error) {
		if c.Cores > 0 {
			rounds, err = cores(ctx, in, random, c.Cores)
		} else {
			rounds, err = drill(ctx, in, random, c.Draws)
		}
		return err
	})
	return rounds, err
}

func (c Collection) writeInstance(ctx context.Context, w io.Writer, in *model.Model, index int) error {
	random := rand.New(rand.NewPCG(c.Seed, uint64(index)))
	rounds, err := c.rounds(ctx, in, random)
	if err != nil {
		return err
	}
	mirror, roll := in.Mirror(), rollout
	if c.Draws > 0 {
		roll = strayingRollout
	} else if c.Cores > 0 {
		roll = coreSample
	}
	for _, round := range rounds {
		graphs := []onnx.Graph{onnx.NewGraph(in, round.Slots, c.features)}
		if c.Mirror && !benders.Tied(in) { // the mirror has no ties
			graphs = append(graphs, onnx.NewGraph(mirror, round.Slots, c.features))
		}
		for _, graph := range graphs {
			var samples [][]byte
			for range c.Rollouts {
				samples = append(samples, roll(round, random)...)
			}
			head := []uint32{uint32(index), uint32(graph.Size), uint32(len(samples))}
			for _, field := range []any{head, graph.Nodes, graph.Arcs, slices.Concat(samples...)} {
				if err := binary.Write(w, binary.LittleEndian, field); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
