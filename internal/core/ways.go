package core

import (
	"encoding/binary"
	"slices"
	"sort"

	"prizecut/problem"
)

// A way is a slot in the user's times, with where it came from.
type way struct {
	Slot
	window int
	paused int64
}

// ways finds where the user's tasks can run.
type ways struct {
	first, last int64            // the horizon
	lanesOf     map[string][]int // for a machine's id: all lanes for the empty one, and none where a like machine stands in
	closed      [][]problem.Window
	paused      [][]int64 // for each lane and each of its closed stretches, the closed time up to its end
}

// newWays gives an instance its lanes and machines.
func newWays(in *Instance, source *problem.Instance) *ways {
	w := &ways{lanesOf: in.groupMachines(source)}
	w.first, w.last = source.Horizon()
	w.closed, w.paused = make([][]problem.Window, len(in.Lanes)), make([][]int64, len(in.Lanes))
	for k := 0; k < len(in.Lanes) && len(source.Closed) > 0; k++ {
		w.closed[k] = source.ClosedOn(in.Machines[in.Lanes[k].First].Source)
		var total int64
		for _, c := range w.closed[k] {
			if source.Setups != nil && c.Release >= w.first {
				total += c.Deadline - c.Release
			}
			w.paused[k] = append(w.paused[k], total)
		}
	}
	return w
}

// eachLane visits those on which a window is open.
func (w *ways) eachLane(t *problem.Task, window int, visit func(lane int)) {
	ids := []string{t.Mode(window).Machine}
	if terms := t.Mode(window).Terms; terms != nil && len(terms.Machines) > 0 {
		ids = terms.Machines
	}
	for _, id := range ids {
		for _, lane := range w.lanesOf[id] {
			visit(lane)
		}
	}
}

// firstClosed returns the first of a lane's closed stretches that ends after a time.
func (w *ways) firstClosed(lane int, time int64) int {
	return sort.Search(len(w.closed[lane]), func(k int) bool { return w.closed[lane][k].Deadline > time })
}

// each visits a task's ways: each window, on each lane, in each stretch of open time that holds the task.
func (w *ways) each(t *problem.Task, visit func(way)) {
	for k, window := range t.Windows {
		w.eachLane(t, k, func(lane int) {
			rest := way{Slot{Lane: lane, Release: window.Release - t.Warmup, Deadline: min(window.Deadline, w.last) + t.Cooldown,
				Duration: t.Warmup + t.DurationIn(k) + t.Cooldown, Prize: t.PrizeIn(k)}, k, 0}
			for at := w.firstClosed(lane, rest.Release); rest.Release <= rest.Latest(); at++ {
				if at > 0 {
					rest.paused = w.paused[lane][at-1]
				}
				part := rest
				if rest.Release = NoMax; at < len(w.closed[lane]) {
					part.Deadline, rest.Release = min(part.Deadline, w.closed[lane][at].Release), w.closed[lane][at].Deadline
				}
				if part.Release <= part.Latest() {
					visit(part)
				}
			}
		})
	}
}

// count returns no fewer than a task has, if each period of some length also begins one.
func (w *ways) count(t *problem.Task, period int64) (count int64) {
	for k, window := range t.Windows {
		w.eachLane(t, k, func(lane int) {
			if count++; len(w.closed[lane]) > 0 {
				count += int64(w.firstClosed(lane, window.Deadline) - w.firstClosed(lane, window.Release))
			}
			if period > 0 {
				count += max(min(window.Deadline, w.last)-window.Release, 0) / period
			}
		})
	}
	return count
}

// Footprint estimates the bytes that compiling an instance and setting up the engines take, before any search.
func Footprint(source *problem.Instance) int64 {
	const perSlot, perTerm, matrices = 500, 64, 4
	w, followed, quotas := newWays(new(Instance), source), followedClosely(source), source.Quotas(nil)
	var bytes, runs float64
	for i := range source.Tasks {
		t := &source.Tasks[i]
		var period int64
		terms, own := len(t.Needs)+len(t.Resources), 1
		for k := range quotas.LimitsOn(t) {
			if terms++; source.Limits[k].Every > 0 && (period == 0 || source.Limits[k].Every < period) {
				period = source.Limits[k].Every
			}
		}
		if t.Visits != nil {
			lengths := chainLengths(t, followed[t.ID])
			own = len(lengths) * (lengths[0] + lengths[len(lengths)-1]) / 2
		}
		bytes, runs = bytes+float64(own)*float64(w.count(t, period))*float64(perSlot+perTerm*terms), runs+float64(own)
	}
	if source.Setups != nil {
		bytes += matrices * 8 * runs * runs
	}
	return int64(min(bytes, NoMax))
}

// groupMachines makes one lane of machines that nothing tells apart, and returns the lanes for each id.
func (in *Instance) groupMachines(source *problem.Instance) map[string][]int {
	if len(source.Machines) == 0 {
		in.Lanes, in.Machines = []Lane{{Count: 1}}, []Machine{{}}
		return map[string][]int{"": {0}}
	}
	marks := machineMarks(source, in.Ties != nil)
	alike := map[string][]int{}
	for m, id := range source.Machines {
		alike[string(marks[id])] = append(alike[string(marks[id])], m)
	}
	lanesOf := map[string][]int{}
	for m, id := range source.Machines {
		if group, lane := alike[string(marks[id])], len(in.Lanes); group[0] == m {
			in.Lanes = append(in.Lanes, Lane{First: len(in.Machines), Count: len(group)})
			lanesOf[id], lanesOf[""] = []int{lane}, append(lanesOf[""], lane)
			for _, member := range group {
				in.Machines = append(in.Machines, Machine{Source: member, Lane: lane})
			}
		}
	}
	return lanesOf
}

// machineMarks returns for each id all that is particular to its machine. Under ties a lane is only a capacity, so
// machines stay apart where that would not say all: under a matrix, or with tasks that take no time.
func machineMarks(source *problem.Instance, tied bool) map[string][]byte {
	marks := map[string][]byte{}
	mark := func(id string, values ...int64) {
		for _, value := range values {
			marks[id] = binary.AppendVarint(marks[id], value)
		}
	}
	apart := source.Setups != nil || slices.ContainsFunc(source.Limits, func(l problem.Limit) bool { return l.PerMachine })
	for i := range source.Tasks {
		t := &source.Tasks[i]
		for k, w := range t.Windows {
			own := -1
			if terms := t.Mode(k).Terms; terms != nil && (terms.Resources != nil || terms.Uses != nil) {
				own = k
			}
			for _, id := range t.MachinesIn(k) {
				mark(id, int64(i), w.Release, w.Deadline, t.DurationIn(k), t.PrizeIn(k), int64(own))
			}
			apart = apart || t.DurationIn(k) == 0
		}
	}
	for m, id := range source.Machines {
		for _, w := range source.ClosedOn(m) {
			mark(id, -1, w.Release, w.Deadline)
		}
		if tied && apart {
			mark(id, -2, int64(m))
		}
	}
	for k, l := range source.Limits {
		mark(l.Machine, -3, int64(k))
	}
	return marks
}
