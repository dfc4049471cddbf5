package clauses

import (
	"cmp"
	"math"
	"slices"
)

// An analysis turns a conflict into a nogood: facts that cannot all hold, of which just one is of the last level.
type analysis struct {
	*trail
	asked  []int64 // for each entry, what the conflict needs of it, or nothing
	marked []int32 // those entries
	chosen []int32 // for each variable, its last entry in the nogood, or -1
	states []state // for each entry
	tried  []int32 // the entries that have a state
	facts  []fact
}

const nothing = math.MinInt64

// A state says whether the nogood implies an entry.
type state int8

const (
	unknown state = iota
	implied
	needed
)

// analyse returns the nogood, by falling level, which is empty if the conflict took no decision. It calls
// involve with each variable that it meets. The facts are valid until the next call.
func (a *analysis) analyse(involve func(variable)) []fact {
	for len(a.asked) < len(a.entries) {
		a.asked, a.states = append(a.asked, nothing), append(a.states, unknown)
	}
	for len(a.chosen) < len(a.values) {
		a.chosen = append(a.chosen, -1)
	}
	last := int32(-1)
	for _, f := range a.conflict {
		last = max(last, a.origin(f))
	}
	if a.facts = a.facts[:0]; last < 0 {
		return nil
	}
	first, pending := a.levels[a.entries[last].level-1], 0
	ask := func(f fact) {
		a.work += 8
		if i := a.origin(f); i >= 0 {
			if a.asked[i] == nothing {
				a.marked = append(a.marked, i)
				if involve(f.variable); i >= first {
					pending++
				}
			}
			a.asked[i] = max(a.asked[i], f.least)
		}
	}
	for _, f := range a.conflict {
		ask(f)
	}
	for ; a.asked[last] == nothing || pending > 1; last-- {
		if e, least := &a.entries[last], a.asked[last]; least != nothing {
			a.asked[last], pending = nothing, pending-1
			for k := e.from; k < e.to; k++ {
				ask(a.cause(e, k, least))
			}
		}
	}
	a.collect(last)
	return a.facts
}

// collect lists what is asked of the entries, less what the rest implies, and clears the marks.
func (a *analysis) collect(last int32) {
	a.marked = slices.DeleteFunc(a.marked, func(i int32) bool { return a.asked[i] == nothing })
	slices.SortFunc(a.marked, func(i, j int32) int { return cmp.Compare(j, i) })
	for _, i := range a.marked {
		v := a.entries[i].variable
		a.chosen[v] = max(a.chosen[v], i)
	}
	for _, i := range a.marked {
		if v := a.entries[i].variable; a.chosen[v] == i && (i == last || !a.follows(i, a.asked[i], 0)) {
			a.facts = append(a.facts, fact{v, a.asked[i]})
		}
	}
	for _, i := range a.marked {
		a.chosen[a.entries[i].variable], a.asked[i] = -1, nothing
	}
	for _, i := range a.tried {
		a.states[i] = unknown
	}
	a.marked, a.tried = a.marked[:0], a.tried[:0]
}

// follows reports whether earlier entries of the nogood imply that an entry reaches some value.
func (a *analysis) follows(index int32, least int64, depth int) bool {
	e := &a.entries[index]
	if index == a.levels[e.level-1] || depth > tuning.maxDepth {
		return false
	}
	for k := e.from; k < e.to; k++ {
		f := a.cause(e, k, least)
		a.work += 8
		i := a.origin(f)
		if i < 0 {
			continue
		} else if c := a.chosen[f.variable]; c >= 0 && c < index && a.asked[c] >= f.least {
			continue
		}
		if a.states[i] == unknown {
			if a.states[i], a.tried = needed, append(a.tried, i); a.follows(i, a.entries[i].least, depth+1) {
				a.states[i] = implied
			}
		}
		if a.states[i] == needed {
			return false
		}
	}
	return true
}
