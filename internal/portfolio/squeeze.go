package portfolio

import (
	"context"

	"prizecut/internal/squeeze"
)

// A squeezeEngine seeks a schedule that is just richer than the best.
type squeezeEngine struct {
	part   *part
	search *squeeze.Search
}

func (e engines) squeeze() engine {
	return squeezeEngine{e.part, squeeze.New(e.part.paths, e.settings.Seed)}
}

func (squeezeEngine) proves() bool  { return false }
func (e squeezeEngine) Work() int64 { return e.search.Work() }

func (e squeezeEngine) canBegin() bool {
	best, found := e.part.board.Best()
	return found && len(best) > 0
}

// settled leaves the last prize to the labels, once they are wide enough to find it sooner.
func (e squeezeEngine) settled() bool { return e.part.labels.wide() }

func (e squeezeEngine) Step(ctx context.Context) error {
	for until := e.Work() + 4*millisecond; e.Work() < until && ctx.Err() == nil; {
		if best, _ := e.part.board.Best(); best.Prize() >= e.search.Target() {
			e.search.Beat(best)
		}
		if richer := e.search.Step(); richer != nil {
			e.part.board.Offer(richer)
		}
	}
	return ctx.Err()
}
