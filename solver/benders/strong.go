package benders

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"prizecut/internal/model"
	"prizecut/internal/native/highs"
	"prizecut/internal/util/deadline"
	"prizecut/solver/cut"
)

// A Round is a solution of the master that could not run, with all irreducible cuts within it
// and those of them that are strong.
type Round struct {
	Slots        []int
	Cuts, Strong [][]int
}

// Rounds runs the loop with MARCO and finds the strong cuts (section 3.2): a set that holds
// the master down to its last optimum, and does not without any one of them.
//
// The loop and the search for strong cuts each get half of a time limit that is not zero. A
// stopped loop yields the cuts that are strong for the bound it reached; a stopped search
// keeps the cuts that it had not yet tried.
func Rounds(ctx context.Context, in *model.Model, random *rand.Rand, limit time.Duration) ([]Round, error) {
	if len(in.Slots) == 0 {
		return nil, nil
	}
	m := newExactMaster(in)
	defer m.close()
	m.hasten()
	var rounds []Round
	oracle := &subproblems{Parts: Parts{Scheduler: NewScheduler(in), Stats: new(Stats)}}
	for _, phase := range []func(context.Context) error{
		func(ctx context.Context) error {
			for {
				slots, feasible, err := m.solve(ctx)
				if err != nil || !feasible {
					return err
				}
				if feasible, err = oracle.Feasible(ctx, slots); err != nil || feasible {
					return err
				}
				cuts, err := cut.Marco{}.Strengthen(ctx, oracle, slots)
				if err != nil {
					return err
				}
				m.add(cuts)
				rounds = append(rounds, Round{Slots: slots, Cuts: cuts})
			}
		},
		func(ctx context.Context) error { return m.keepStrong(ctx, random) },
	} {
		if err := deadline.Within(ctx, limit/2, phase); err != nil {
			return nil, err
		}
	}
	// MARCO found every cut within a round, so no other round has one to add.
	for i, round := range rounds {
		for _, c := range round.Cuts {
			if slices.ContainsFunc(m.cuts, func(strong []int) bool { return &strong[0] == &c[0] }) {
				rounds[i].Strong = append(rounds[i].Strong, c)
			}
		}
	}
	return rounds, nil
}

// keepStrong is the deletion filter over the cuts, in random order. Two things spare it most
// masters: a cut that no search ever needed goes untested, and a point that only one cut
// excludes must hold that cut's slots, which leaves little to search.
func (m *exactMaster) keepStrong(ctx context.Context, random *rand.Rand) error {
	m.park = false
	m.cuts = slices.DeleteFunc(m.cuts, func(c []int) bool { return !m.needed[&c[0]] })
	order := slices.Clone(m.cuts)
	random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	for _, c := range order {
		m.cuts = slices.DeleteFunc(m.cuts, func(other []int) bool { return &other[0] == &c[0] })
		row := cutRow(c)
		m.lp.Drop(func(other highs.Row) bool {
			return other.Upper == row.Upper && slices.Equal(other.Columns, row.Columns)
		})
		m.restart(c)
		beaten, err := m.reach(ctx, m.in.Above(m.ceiling))
		if beaten || err != nil {
			m.add([][]int{c})
		}
		if err != nil {
			return err
		}
	}
	return nil
}
