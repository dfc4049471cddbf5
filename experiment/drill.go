package experiment

import (
	"context"
	"math/rand/v2"
	"slices"

	"prizecut/internal/model"
	"prizecut/schedule"
	"prizecut/solver/benders"
	"prizecut/solver/cut"
)

// A drill is a round made without the master, whose own rounds on small instances seldom need a
// large cut. It has no strong cuts: its labels lead to whichever cut is nearest.

const (
	pairEvery  = 3 // one instance in so many may select a pair that conflicts
	strayEvery = 5 // one step of a rollout in so many selects any slot
)

// drill draws random selections, each clear of the cuts of those before it, and returns the one
// with the most slots in cuts. It returns none if all could run.
func drill(ctx context.Context, in *model.Model, random *rand.Rand, draws int) ([]benders.Round, error) {
	oracle := scheduler{benders.NewScheduler(in)}
	known := make([][][]int, len(in.Slots)) // the cuts of each slot
	pair, most := random.IntN(pairEvery) == 0, 0
	var hardest []benders.Round
	for range draws {
		slots := selection(in, random, known, pair)
		feasible, err := oracle.Feasible(ctx, slots)
		if err != nil {
			return hardest, err
		}
		if feasible {
			continue
		}
		cuts, err := cut.Marco{}.Strengthen(ctx, oracle, slots)
		if err != nil {
			return hardest, err
		}
		for _, c := range cuts {
			for _, slot := range c {
				known[slot] = append(known[slot], c)
			}
		}
		if inCuts := len(slots) - len(without(slots, slices.Concat(cuts...))); inCuts > most {
			hardest, most = []benders.Round{{Slots: slots, Cuts: cuts}}, inCuts
		}
	}
	return hardest, nil
}

// selection takes slots in random order, one of a task at most. It skips those that complete a
// known cut, and those that conflict with one taken, but for the first of them if pair is set.
func selection(in *model.Model, random *rand.Rand, known [][][]int, pair bool) []int {
	var slots []int
	for _, slot := range random.Perm(len(in.Slots)) {
		sameTask := func(other int) bool { return in.Slots[slot].Job == in.Slots[other].Job }
		completes := func(c []int) bool { return len(without(c, slots)) == 1 }
		conflicts := slices.ContainsFunc(slots, func(other int) bool {
			return in.Conflict(&in.Slots[slot], &in.Slots[other])
		})
		if conflicts && !pair || slices.ContainsFunc(slots, sameTask) || slices.ContainsFunc(known[slot], completes) {
			continue
		}
		slots, pair = append(slots, slot), pair && !conflicts
	}
	slices.Sort(slots)
	return slots
}

// strayingRollout selects slots until they hold a cut, and returns one sample for each step. Now
// and then it selects any slot, so that the network also learns to go on after a mistake.
func strayingRollout(round benders.Round, random *rand.Rand) [][]byte {
	var samples [][]byte
	var selected []int
	missing := func(c []int) int { return len(without(c, selected)) }
	for {
		least := missing(slices.MinFunc(round.Cuts, func(a, b []int) int { return missing(a) - missing(b) }))
		if least == 0 {
			return samples
		}
		round.Strong = slices.DeleteFunc(slices.Clone(round.Cuts), func(c []int) bool { return missing(c) > least })
		samples = append(samples, label(round, selected))
		from := round.Strong[random.IntN(len(round.Strong))]
		if random.IntN(strayEvery) == 0 {
			from = round.Slots
		}
		open := without(from, selected)
		selected = append(selected, open[random.IntN(len(open))])
	}
}

// scheduler is the oracle of a drill.
type scheduler struct{ *schedule.BranchAndBound }

func (s scheduler) Feasible(ctx context.Context, slots []int) (bool, error) {
	_, feasible, err := s.Schedule(ctx, slots)
	return feasible, err
}
