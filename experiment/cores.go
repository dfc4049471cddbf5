package experiment

import (
	"context"
	"math/rand/v2"
	"slices"

	"prizecut/internal/model"
	"prizecut/internal/shared"
	"prizecut/solver/benders"
	"prizecut/solver/cut"
)

// A core is the cut that Hooker's filter leaves of one of the tree's failures. A model that knows it
// spares all of the filter's questions but one, and above all the dear ones that have a schedule.

// A recorder is that filter, and keeps what it is asked.
type recorder struct {
	cut.Deletion
	rounds []benders.Round
}

func (r *recorder) Strengthen(ctx context.Context, oracle cut.Oracle, slots []int) ([][]int, error) {
	cuts, err := r.Deletion.Strengthen(ctx, oracle, slots)
	if err == nil {
		r.rounds = append(r.rounds, benders.Round{Slots: slices.Clone(slots), Cuts: cuts, Strong: cuts})
	}
	return cuts, err
}

// cores returns about so many of the tree's first failures. Each comes again with some slots outside its
// core left out, which leaves the core as it is.
func cores(ctx context.Context, in *model.Model, random *rand.Rand, count int) (rounds []benders.Round, err error) {
	b, r := shared.Alone(ctx, shared.New(in), "", 0), &recorder{Deletion: in.SortBySlack}
	if b.Closed() || len(in.Slots) == 0 {
		return nil, nil
	}
	parts := benders.Parts{Model: in, Worker: b, Scheduler: benders.NewScheduler(in), Strengthener: r,
		Stats: new(benders.Stats)}
	tree := benders.NewTree(parts, nil)
	defer tree.Close()
	tree.Begin()
	for err == nil && len(r.rounds) < count && !b.Closed() {
		err = tree.Step(ctx)
	}
	for _, round := range r.rounds[:min(len(r.rounds), 2*count)] {
		kept, part := random.Float64()/2, round
		part.Slots = slices.DeleteFunc(slices.Clone(round.Slots), func(slot int) bool {
			return !slices.Contains(round.Cuts[0], slot) && random.Float64() > kept
		})
		if rounds = append(rounds, round); len(part.Slots) < len(round.Slots) && len(part.Slots) > 1 &&
			random.IntN(2) == 0 {
			rounds = append(rounds, part)
		}
	}
	return rounds, err
}

// coreSample is the one sample of such a round, in which nothing is selected.
func coreSample(round benders.Round, _ *rand.Rand) [][]byte { return [][]byte{label(round, nil)} }
