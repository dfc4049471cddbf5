package clauses

import (
	"slices"

	"prizecut/internal/util/whole"
)

// analysis holds what conflict analysis knows of the events and views in the nogood so far.
type analysis struct {
	conflicts int64
	needed    []int64 // of each event that is marked: the bound that the nogood needs of it
	marked    []bool
	earlier   []int32 // the marked events before the conflict's level
	open      int     // how many marked events are on that level
	strongest []int32 // of each view: one more than its place in the new clause, or 0
	reasons   []literal
}

// explain appends literals that were true before some event, and that imply another for a reason.
func (e *engine) explain(into []literal, r reason, l literal, at int32) []literal {
	if step := e.steps[l.view/2]; step > 1 {
		l.bound = (whole.CeilDiv(l.bound, step)-1)*step + 1
	}
	switch r.kind {
	case byClause:
		c := &e.clauses[r.a]
		c.used = e.conflicts
		for _, other := range c.literals {
			if other.view != l.view {
				into = append(into, other.not())
			}
		}
	case byEdge:
		into = append(into, literal{view(r.a), l.bound - r.lag}, view(r.b).holds(), view(r.c).holds())
	case byCutOff:
		from, to := view(r.a), view(r.b)
		bound := e.lowerAt(from, at)
		bound -= (bound + r.lag - 1 + e.lowerAt(to.neg(), at)) / 2 // both sides share what is to spare
		into = append(into, literal{from, bound}, literal{to, bound + r.lag}.not())
	case byList:
		into = append(into, e.stored[r.a:r.b]...)
	case byExplainer:
		into = e.propagators[r.a].(explainer).explain(e, into, l, at)
	}
	return into
}

// learn turns the nogood into a clause with one literal on its last level, goes back, and sets that literal.
func (e *engine) learn() {
	e.conflicts++
	var last int32
	for _, l := range e.nogood {
		if at := e.origin(l); at != none {
			last = max(last, e.trail[at].level)
		}
	}
	if last == 0 {
		e.refuted = true
		return
	}
	for len(e.marked) < len(e.trail) {
		e.marked, e.needed = append(e.marked, false), append(e.needed, 0)
	}
	e.earlier, e.open = e.earlier[:0], 0
	e.mark(e.nogood, last)
	at := int32(len(e.trail) - 1)
	for ; !e.marked[at] || e.open > 1; at-- {
		if e.marked[at] {
			e.marked[at] = false
			e.open--
			e.reasons = e.explain(e.reasons[:0], e.trail[at].reason, literal{e.trail[at].view, e.needed[at]}, at)
			e.mark(e.reasons, last)
		}
	}
	e.marked[at] = false
	e.assert(e.gather(at))
	e.decay()
}

func (e *engine) mark(literals []literal, last int32) {
	e.meter.Work += int64(30 + 15*len(literals))
	for _, l := range literals {
		at := e.origin(l)
		switch {
		case at == none || e.trail[at].level == 0:
		case e.marked[at]:
			e.needed[at] = max(e.needed[at], l.bound)
		default:
			e.marked[at], e.needed[at] = true, l.bound
			e.bump(l)
			if e.trail[at].level == last {
				e.open++
			} else {
				e.earlier = append(e.earlier, at)
			}
		}
	}
}

// gather returns the events of the new clause: the one on the last level, and then the others from the latest on.
func (e *engine) gather(last int32) (events []int32) {
	if len(e.strongest) < len(e.lower) {
		e.strongest = make([]int32, len(e.lower))
	}
	slices.Sort(e.earlier)
	events = append(make([]int32, 0, len(e.earlier)+1), last)
	e.strongest[e.trail[last].view] = 1
	for _, at := range slices.Backward(e.earlier) {
		if v := e.trail[at].view; e.strongest[v] == 0 && !e.isImplied(at, e.needed[at], 0) {
			events = append(events, at)
			e.strongest[v] = int32(len(events))
		}
	}
	for _, at := range e.earlier {
		e.marked[at] = false
	}
	for _, at := range events {
		e.strongest[e.trail[at].view] = 0
	}
	return events
}

// isImplied reports whether a bound of an event follows from marked events before it.
func (e *engine) isImplied(at int32, bound int64, depth int) bool {
	const maxDepth = 3
	r := e.trail[at].reason
	if r.kind == decided || depth > maxDepth || r.kind == byExplainer && depth > 0 {
		return false
	}
	from := len(e.reasons)
	e.reasons = e.explain(e.reasons, r, literal{e.trail[at].view, bound}, at)
	implied := true
	for k := from; k < len(e.reasons) && implied; k++ {
		l := e.reasons[k]
		cause := e.origin(l)
		e.meter.Work += 15
		implied = cause == none || e.trail[cause].level == 0 || e.marked[cause] && e.needed[cause] >= l.bound ||
			e.isImplied(cause, l.bound, depth+1)
	}
	e.reasons = e.reasons[:from]
	return implied
}

// assert adds the clause of some events, and sets its first literal.
func (e *engine) assert(events []int32) {
	c := clause{literals: make([]literal, len(events)), used: e.conflicts}
	for k, at := range events {
		c.literals[k] = literal{e.trail[at].view, e.needed[at]}.not()
		if k == 0 || e.trail[at].level != e.trail[events[k-1]].level {
			c.glue++
		}
	}
	e.meter.Spend(200 + 20*len(events))
	if len(events) == 1 {
		e.backtrack(0)
		e.roundBegan = int32(len(e.trail))
		e.state(c.literals[0])
		return
	}
	e.backtrack(int(e.trail[events[1]].level))
	e.roundBegan = int32(len(e.trail))
	e.learnt++
	e.set(c.literals[0], reason{kind: byClause, a: e.addClause(c)})
}
