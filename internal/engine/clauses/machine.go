package clauses

import (
	"cmp"
	"math"
	"slices"

	"prizecut/internal/core"
)

// A machine finds edges: a slot that does not fit into a span of time beside those that run there goes after them all.
// With the variables of the ends it does the same backward in time.
type machine struct {
	*trail
	ranked [2][]variable // the starts and the ends, by value
	seen   [2]int        // how many entries each direction has looked at

	jobs   []job   // that may run, by release
	sure   []job   // that do
	place  []int   // of each slot among sure, or -1
	ends   []int64 // for each of sure: its release, and the durations of the set in hand from it on
	reason []fact
}

// A job is a slot in one direction of time.
type job struct {
	variable
	release, deadline, duration int64
	runs                        bool
	rank                        int // how many of sure come before it
}

// A span is a time that is too short for some jobs.
type span struct{ from, to int64 }

// newMachines returns one for each lane of a single machine.
func newMachines(t *trail, in *core.Instance) []*machine {
	all, place := make([]*machine, len(in.Lanes)), make([]int, t.slots)
	for i, slot := range in.Slots {
		if in.Lanes[slot.Lane].Count > 1 {
			continue
		}
		m := cmp.Or(all[slot.Lane], &machine{trail: t, place: place})
		m.ranked[0], m.ranked[1], all[slot.Lane] = append(m.ranked[0], start(i)), append(m.ranked[1], end(i)), m
	}
	return slices.DeleteFunc(all, func(m *machine) bool { return m == nil })
}

// rank sorts by insertion, as little changes between two calls.
func (m *machine) rank(side int) []variable {
	ranked := m.ranked[side]
	for i := 1; i < len(ranked); i++ {
		v, k := ranked[i], i
		for ; k > 0 && m.values[ranked[k-1]] > m.values[v]; k-- {
			ranked[k] = ranked[k-1]
		}
		ranked[k] = v
	}
	return ranked
}

// list sorts the jobs of a direction, and returns the longest duration.
func (m *machine) list(side int) (longest int64) {
	m.jobs, m.sure, m.ends = m.jobs[:0], m.sure[:0], m.ends[:0]
	for _, v := range m.rank(side) {
		slot := v.quantity()
		if m.place[slot] = -1; m.fails(m.runs(slot)) {
			continue
		}
		j := job{v, m.values[v], -m.values[v^1], m.lengths[slot], m.holds(m.runs(slot)), len(m.sure)}
		if m.jobs, longest = append(m.jobs, j), max(longest, j.duration); j.runs {
			m.place[slot], m.sure, m.ends = len(m.sure), append(m.sure, j), append(m.ends, j.release)
		}
	}
	m.work += 20 * int64(len(m.ranked[0]))
	return longest
}

// findEdges takes the jobs that run into a set, by deadline, and looks at each set that leaves little room.
func (m *machine) findEdges(side int) bool {
	if m.seen[side] == len(m.entries) {
		return true
	}
	m.seen[side] = len(m.entries)
	longest, byDeadline, used := m.list(side), m.rank(1-side), 0
	for k := len(byDeadline) - 1; k >= 0; k-- {
		at := m.place[byDeadline[k].quantity()]
		if at < 0 {
			continue
		}
		j, latest := &m.sure[at], int64(math.MinInt64)
		for i := range m.ends[:at+1] {
			m.ends[i] += j.duration
			latest = max(latest, m.ends[i])
		}
		used = max(used, at+1)
		if m.work += 5 + int64(at); latest+longest > j.deadline && !m.edgesAt(j.deadline, m.ends[:used]) {
			return false
		}
	}
	return true
}

// edgesAt holds each job against the set in hand, which is due by some time.
func (m *machine) edgesAt(due int64, ends []int64) bool {
	last := 0 // from which on the set ends last
	for i, end := range ends {
		if end >= ends[last] {
			last = i
		}
	}
	if excess := ends[last] - due - 1; excess >= 0 {
		m.reason = m.reason[:0]
		return m.fail(m.within(last, due, widen(m.sure[last].release, due, excess))...)
	}
	m.work += 4 * int64(len(m.jobs))
	from, next := -1, 0 // as last, of those before the job in hand
	for k := 0; k < len(m.jobs) && m.jobs[k].release < ends[last]; k++ {
		j := &m.jobs[k]
		for ; next < min(j.rank, len(ends)); next++ {
			if from < 0 || ends[next] >= ends[from] {
				from = next
			}
		}
		if j.runs && j.deadline <= due {
			continue
		}
		first, release, end := j.rank, j.release, j.release
		if j.rank < len(ends) {
			end += ends[j.rank] - m.sure[j.rank].release
		}
		if from >= 0 && ends[from] > end {
			first, release, end = from, m.sure[from].release, ends[from]
		}
		if excess := end + j.duration - due - 1; excess >= 0 && !m.edge(j, first, last, due, widen(release, due, excess)) {
			return false
		}
	}
	return true
}

func widen(from, to, by int64) span { return span{from - by/2, to + by - by/2} }

// edge puts a job after the set in hand from first on, with which it overloads a span.
func (m *machine) edge(j *job, first, last int, due int64, s span) bool {
	runs := m.runs(j.quantity())
	if m.values[j.variable] >= m.ends[last] || m.fails(runs) {
		return true
	}
	if m.reason = m.reason[:0]; j.deadline <= due {
		m.reason = append(m.reason, fact{j.variable, s.from}, fact{j.variable ^ 1, -s.to})
		return m.infer(m.not(runs), 0, m.within(first, due, s)...)
	}
	for _, other := range m.sure[last:] {
		if other.deadline <= due {
			m.reason = append(m.reason, fact{other.variable, m.sure[last].release})
		}
	}
	sliding := len(m.reason)
	m.reason = append(m.reason, fact{j.variable, s.from})
	return m.infer(fact{j.variable, m.ends[last]}, sliding, m.within(first, due, s)...)
}

// within adds to the reason that the set in hand, from one job on, runs within a span.
func (m *machine) within(first int, due int64, s span) []fact {
	for _, j := range m.sure[first:] {
		if j.deadline > due {
			continue
		}
		for _, f := range [3]fact{m.runs(j.quantity()), {j.variable, s.from}, {j.variable ^ 1, -s.to}} {
			if !m.given(f) {
				m.reason = append(m.reason, f)
			}
		}
	}
	m.work += 5 * int64(len(m.sure))
	return m.reason
}
