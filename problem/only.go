package problem

import "slices"

// Only returns the instance of the tasks at some indices, in rising order, with the links among them. They must include
// all that they need, and all that have a past. A limit's shares become those of fewer tasks.
func (in *Instance) Only(tasks []int) *Instance {
	twin, ids := *in, map[string]bool{}
	twin.Tasks = make([]Task, len(tasks))
	for k, task := range tasks {
		twin.Tasks[k], ids[in.Tasks[task].ID] = in.Tasks[task], true
	}
	twin.Setups, twin.SetupCosts, twin.Links = submatrix(in.Setups, tasks), submatrix(in.SetupCosts, tasks), nil
	for _, l := range in.Links {
		if ids[l.From] && ids[l.To] {
			twin.Links = append(twin.Links, l)
		}
	}
	if in.Replan != nil {
		twin.Replan = in.Replan.only(tasks)
	}
	return &twin
}

func submatrix(matrix [][]int64, indices []int) (sub [][]int64) {
	for k := 0; matrix != nil && k < len(indices); k++ {
		row := make([]int64, len(indices))
		for n, column := range indices {
			row[n] = matrix[indices[k]][column]
		}
		sub = append(sub, row)
	}
	return sub
}

func (r *Replan) only(tasks []int) *Replan {
	renumbered := func(indices []int) (own []int) {
		for _, task := range indices {
			if index, found := slices.BinarySearch(tasks, task); found {
				own = append(own, index)
			}
		}
		return own
	}
	twin := &Replan{Breaks: r.Breaks, Now: r.Now, Keep: renumbered(r.Keep), Redo: renumbered(r.Redo),
		Unfinished: renumbered(r.Unfinished), Stay: r.Stay, runs: map[int]Schedule{}, next: map[int]Placement{}}
	for _, p := range r.Earlier {
		if index, found := slices.BinarySearch(tasks, p.Task); found {
			p.Task = index
			twin.Earlier, twin.runs[index] = append(twin.Earlier, p), append(twin.runs[index], p)
		}
	}
	for machine, p := range r.next {
		if index, found := slices.BinarySearch(tasks, p.Task); found {
			p.Task = index
			twin.next[machine] = p
		}
	}
	return twin
}
