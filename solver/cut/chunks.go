package cut

import (
	"context"
	"slices"
)

// Chunks is the deletion filter that first tries to delete many slots at once, in the order given.
// A cut of k slots among n costs about 2k log(n/k) subproblems, so it suits long lists.
type Chunks struct{}

// Strengthen returns one cut. With an error it returns what is left, which still cannot run.
func (Chunks) Strengthen(ctx context.Context, oracle Oracle, slots []int) ([][]int, error) {
	cut := slices.Clone(slots)
	for size := max(len(cut)/2, 1); size > 0; size /= 2 {
		for i := 0; i < len(cut); {
			rest := slices.Concat(cut[:i], cut[min(i+size, len(cut)):])
			feasible, err := oracle.Feasible(ctx, rest)
			switch {
			case err != nil:
				return [][]int{cut}, err
			case feasible:
				i += size
			default:
				cut = rest
			}
		}
	}
	slices.Sort(cut)
	return [][]int{cut}, nil
}
