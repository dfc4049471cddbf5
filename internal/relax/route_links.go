package relax

import (
	"cmp"
	"math"
	"slices"
)

// Which tasks of a route can follow, and which watch, each other.

// A link is a task that can follow another.
type link struct {
	gap        int64 // from start to start
	task, used int32 // used counts its tails that were tried
}

const (
	maxWatched  = 7
	likelyLinks = 12
)

// link lists the tasks that can follow each, by the least time from its end to their start.
func (r *route) link() {
	in := r.in
	r.links, r.likely = make([][]link, len(in.Tasks)), make([]int, len(in.Tasks))
	waits := make([]int64, len(in.Tasks))
	for i, task := range in.Tasks {
		for j := range in.Tasks {
			gap := task.Duration + in.Setup(i, j)
			waits[j] = math.MaxInt64
			for slot := task.First; slot < task.End && j != i; slot++ {
				if start, ok := in.EarliestStart(j, in.Slots[slot].Release+gap); ok {
					waits[j] = min(waits[j], max(gap, start-in.Latest(slot)))
				}
			}
			if waits[j] != math.MaxInt64 {
				r.links[i] = append(r.links[i], link{gap: gap, task: int32(j)})
			}
		}
		slices.SortStableFunc(r.links[i], func(a, b link) int { return cmp.Compare(waits[a.task], waits[b.task]) })
		r.likely[i] = min(len(r.links[i]), likelyLinks)
		r.steps += 40 * int64(len(in.Tasks))
	}
}

// promote makes estimates follow a link.
func (r *route) promote(from, to int32) {
	links := r.links[from]
	if k := slices.IndexFunc(links, func(l link) bool { return l.task == to }); k >= r.likely[from] {
		links[k], links[r.likely[from]] = links[r.likely[from]], links[k]
		r.likely[from]++
	}
}

// learn forbids the cycles of the latest routes, where all their tasks can watch one more.
func (r *route) learn() {
	n := len(r.gains)
	cycles := r.cycles[max(len(r.cycles)-30, 0):]
	slices.SortStableFunc(cycles, func(a, b []int32) int { return len(a) - len(b) })
	for _, cycle := range cycles {
		j := int(cycle[0])
		blind := slices.DeleteFunc(cycle[1:], func(i int32) bool { return r.bit[int(i)*n+j] != 0 })
		if slices.ContainsFunc(blind, func(i int32) bool { return len(r.watched[i]) == maxWatched }) {
			continue
		}
		for _, i := range blind {
			r.bit[int(i)*n+j], r.watched[i] = 1<<len(r.watched[i]), append(r.watched[i], int32(j))
		}
	}
	r.cycles = r.cycles[:0]
}
