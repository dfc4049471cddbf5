package iis

import (
	"context"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"prizecut/internal/core"
	"prizecut/internal/native"
	"prizecut/internal/native/highs"
	"prizecut/internal/portfolio/shared"
	"prizecut/internal/testkit"
	"prizecut/problem/generate"
	"prizecut/schedule"
	"prizecut/solver/benders"
	"prizecut/solver/cut"
)

// A seer predicts each core rightly, by running Hooker's filter off the clock.
type seer struct {
	in    *core.Instance
	spent time.Duration
	*schedule.BranchAndBound
}

func (s *seer) Feasible(ctx context.Context, slots []int) (bool, error) {
	_, feasible, err := s.Schedule(ctx, slots)
	return feasible, err
}

func (s *seer) Predict(slots []int, selected []bool) ([]cut.Score, error) {
	began := time.Now()
	defer func() { s.spent += time.Since(began) }()
	cuts, err := cut.Deletion(s.in.SortBySlack).Strengthen(context.Background(), s, slots)
	if err != nil {
		return nil, err
	}
	return knowing(cuts[0]).Predict(slots, selected)
}

// timeTree returns the time to a proof, or to a limit, less what the seer took.
func timeTree(b *testing.B, s *seer, strengthener cut.Strengthener) float64 {
	const limit = 2 * time.Second
	began, shared := time.Now(), shared.New(s.in, nil)
	shared.Offer(benders.FirstSchedule(b.Context(), s.in))
	tree := benders.NewTree(benders.Parts{Instance: s.in, Board: shared, Scheduler: schedule.NewBranchAndBound(s.in), Strengthener: strengthener, Stats: new(benders.Stats)})
	defer tree.Close()
	for !shared.Closed() && time.Since(began)-s.spent < limit {
		testkit.Must(b, tree.Step(b.Context()))
	}
	return (time.Since(began) - s.spent).Seconds()
}

// BenchmarkFloor reports the tree's time with a model that is free and never wrong, over that with Hooker's filter.
func BenchmarkFloor(b *testing.B) {
	const instances = 20
	_, err := highs.Load(b.Context(), native.Source{})
	testkit.Must(b, err)
	for _, kind := range strings.Fields(`accept-20 changeover-20 sky-30 rooms-30 ovens-20 ovens-25 ovens-50 crew-25 crew-50
		queue-25 queue-100 imaging-25 imaging-100 budget-30`) {
		b.Run(kind, func(b *testing.B) {
			family, size, _ := strings.Cut(kind, "-")
			tasks, err := strconv.Atoi(size)
			testkit.Must(b, err)
			for b.Loop() {
				var logRatio float64
				for seed := range uint64(instances) {
					source, err := generate.Instance(family, tasks, 4_000_000+seed)
					testkit.Must(b, err)
					in := core.Compile(source)
					s := &seer{in: in, BranchAndBound: schedule.NewBranchAndBound(in)}
					plain := timeTree(b, s, cut.Deletion(in.SortBySlack))
					logRatio += math.Log(timeTree(b, s, Filter{s, 0.7}) / plain)
				}
				b.ReportMetric(math.Exp(logRatio/instances), "floor/hooker")
			}
		})
	}
}
