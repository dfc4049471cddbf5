// Package experiment collects training samples, and runs and plots the paper's experiments.
// Both split into shards: files that are written whole, in any order and by any process, and
// that a later run does not make again.
//
// It is a part of the solver command, which is the supported way to use it.
package experiment

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"prizecut/internal/util/atomicfile"
)

// Work says where shards go and which of them this process makes.
type Work struct {
	Out         string
	Part, Parts int // make every Parts-th shard, from the Part-th; zero means all
	Threads     int
	Progress    func(done, total int) // may be nil; called from one goroutine at a time
}

// A shard is a file and the way to make it.
type shard struct {
	path string
	fill func(ctx context.Context, w io.Writer) error
}

func (s shard) exists() bool {
	_, err := os.Stat(s.path)
	return err == nil
}

// run makes this process's missing shards.
func (w Work) run(ctx context.Context, shards []shard) error {
	var missing []shard
	total := 0
	for i, s := range shards {
		if w.Parts == 0 || i%w.Parts == w.Part-1 {
			if total++; !s.exists() {
				missing = append(missing, s)
			}
		}
	}
	done := make(chan int, 1) // holds the count, and so guards Progress
	advance := func(by int) {
		count := <-done + by
		if w.Progress != nil {
			w.Progress(count, total)
		}
		done <- count
	}
	done <- total - len(missing)
	advance(0)
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(w.Threads, 1))
	for _, s := range missing {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			var cause error
			err := atomicfile.Write(s.path, func(out io.Writer) error {
				cause = s.fill(ctx, out)
				return cause
			})
			if err == nil {
				advance(1)
			}
			if cause != nil {
				return cause
			}
			return err
		})
	}
	return group.Wait()
}

// claim records the settings of a folder's shards, and refuses to mix in shards of others.
func claim(dir, settings string) error {
	path := filepath.Join(dir, "settings.txt")
	earlier, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return atomicfile.Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, settings)
			return err
		})
	}
	if err == nil && string(earlier) != settings {
		return fmt.Errorf("%s was begun with other settings (%s, now %s): choose another -out, or remove it", dir,
			earlier, settings)
	}
	return err
}
