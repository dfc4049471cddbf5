package cut

import (
	"context"
	"slices"
)

// Marco enumerates every irreducible cut (Liffiton and Malik, 2013). It costs one subproblem
// a cut, and up to one a slot for each maximal feasible set, of which there can be
// exponentially many.
//
// Its map of unexplored sets is the list of their minimal elements. So a seed that cannot run
// is irreducible as it stands, and a seed that can is grown and then blocked.
type Marco struct{}

// Strengthen returns all cuts.
func (Marco) Strengthen(ctx context.Context, oracle Oracle, slots []int) ([][]int, error) {
	var cuts []subset
	seeds := []subset{make(subset, (len(slots)+63)/64)}
	var members []int
	feasible := func(s subset) (bool, error) {
		members = s.pick(slots, members[:0])
		return oracle.Feasible(ctx, members)
	}
	for len(seeds) > 0 {
		seed := slices.Clone(seeds[len(seeds)-1])
		ok, err := feasible(seed)
		if err != nil {
			return nil, err
		}
		if !ok {
			cuts, seeds = append(cuts, seed), seeds[:len(seeds)-1]
			continue
		}
		var outside []int
		for i := range slots {
			if seed.has(i) {
				continue
			}
			seed.flip(i)
			if ok = !slices.ContainsFunc(cuts, seed.holds); ok {
				if ok, err = feasible(seed); err != nil {
					return nil, err
				}
			}
			if !ok {
				seed.flip(i)
				outside = append(outside, i)
			}
		}
		if seeds, err = block(ctx, seeds, cuts, seed, outside); err != nil {
			return nil, err
		}
	}
	result := make([][]int, len(cuts))
	for i, cut := range cuts {
		result[i] = cut.pick(slots, nil)
		slices.Sort(result[i])
	}
	return result, nil
}

// block replaces each seed inside a maximal feasible set by its minimal ways out of it.
func block(ctx context.Context, seeds, cuts []subset, maximal subset, outside []int) ([]subset, error) {
	var kept, inside []subset
	for _, seed := range seeds {
		if maximal.holds(seed) {
			inside = append(inside, seed)
		} else {
			kept = append(kept, seed)
		}
	}
	others := slices.Concat(kept, cuts)
	for _, seed := range inside {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, i := range outside {
			if seed.flip(i); !slices.ContainsFunc(others, seed.holds) {
				kept = append(kept, slices.Clone(seed))
			}
			seed.flip(i)
		}
	}
	return kept, nil
}

// A subset has one bit for each position in a list of slots.
type subset []uint64

func (s subset) has(i int) bool { return s[i/64]&(1<<(i%64)) != 0 }
func (s subset) flip(i int)     { s[i/64] ^= 1 << (i % 64) }

func (s subset) holds(other subset) bool {
	for i, word := range other {
		if word&^s[i] != 0 {
			return false
		}
	}
	return true
}

func (s subset) pick(slots, into []int) []int {
	for i, slot := range slots {
		if s.has(i) {
			into = append(into, slot)
		}
	}
	return into
}
