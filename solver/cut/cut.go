// Package cut strengthens cuts. A cut is a set of slots that cannot all run; it is irreducible
// when every proper subset can. The package knows a feasibility oracle and nothing else.
//
// It is a part of the solver, whose door is package solver.
package cut

import (
	"context"
	"slices"
)

// An Oracle answers one subproblem: can these slots all run?
type Oracle interface {
	Feasible(ctx context.Context, slots []int) (bool, error)
}

// A Strengthener finds irreducible cuts, at least one, within slots that cannot all run.
type Strengthener interface {
	Strengthen(ctx context.Context, oracle Oracle, slots []int) ([][]int, error)
}

// Deletion is the deletion filter (Algorithm 2). The function sorts slots into the order in
// which the filter tries to delete them. It costs one subproblem a slot.
type Deletion func(slots []int)

// Strengthen returns one cut.
func (order Deletion) Strengthen(ctx context.Context, oracle Oracle, slots []int) ([][]int, error) {
	slots = slices.Clone(slots)
	order(slots)
	cut, err := filter(ctx, oracle, slots)
	return [][]int{cut}, err
}

// filter deletes from cut, in order, each slot without which the rest still cannot run.
func filter(ctx context.Context, oracle Oracle, cut []int) ([]int, error) {
	rest := make([]int, 0, len(cut))
	for i := 0; i < len(cut); {
		rest = append(append(rest[:0], cut[:i]...), cut[i+1:]...)
		feasible, err := oracle.Feasible(ctx, rest)
		switch {
		case err != nil:
			return nil, err
		case feasible:
			i++
		default:
			cut = slices.Delete(cut, i, i+1)
		}
	}
	slices.Sort(cut)
	return cut, nil
}
