package clauses

import (
	"cmp"
	"slices"
)

// A clause has literals whose negations are never all true. Its first two are watched.
type clause struct {
	literals []literal
	glue     int32 // how many levels it had when it was learnt; 0 for a clause of the model
	used     int64 // the count of conflicts when it last took part in one
}

// A watch fires when its view reaches a bound, unless the blocker, another literal of its clause, is true.
type watch struct {
	fires, blockerBound int64
	blocker             view
	clause              int32
}

type clauseBase struct {
	clauses []clause
	learnt  int // how many of them
}

// require adds a clause of the model. A literal on a variable that may be absent needs another that
// is true in that case.
func (e *engine) require(literals ...literal) {
	if slices.ContainsFunc(literals, e.entails) {
		return
	}
	open := slices.DeleteFunc(slices.Clone(literals), func(l literal) bool { return e.entails(l.not()) })
	switch len(open) {
	case 0:
		e.refuted = true
	case 1:
		e.state(open[0])
	default:
		e.addClause(clause{literals: open})
	}
	e.meter.Spend(100)
}

// imply makes a literal follow from a condition.
func (e *engine) imply(c view, l literal) { e.require(c.neg().holds(), l) }

// chooseOne makes exactly one of some conditions hold if another does, and else none.
func (e *engine) chooseOne(c view, options []view) {
	some := []literal{c.neg().holds()}
	for _, option := range options {
		some = append(some, option.holds())
		e.imply(option, c.holds())
	}
	e.require(some...)
	e.atMostOne(options)
}

func (e *engine) atMostOne(options []view) {
	count := sum{limit: 1}
	for _, option := range options {
		count.addIf(option, 1)
	}
	e.addLinear(count, always)
}

func (e *engine) addClause(c clause) int32 {
	e.clauses = append(e.clauses, c)
	index := int32(len(e.clauses) - 1)
	e.watch(index, c.literals[0], c.literals[1])
	e.watch(index, c.literals[1], c.literals[0])
	return index
}

func (e *engine) watch(index int32, l, blocker literal) {
	own := &e.listeners[l.view.neg()].watches
	*own = append(*own, watch{l.not().bound, blocker.bound, blocker.view, index})
}

// visitWatches propagates the clauses with a watched literal that a rise of a view has made false.
func (e *engine) visitWatches(v view, old, bound int64) bool {
	watches, kept, consistent := e.listeners[v].watches, 0, true
	for _, w := range watches {
		stays := true
		if consistent && w.fires > old && w.fires <= bound && e.lower[w.blocker] < w.blockerBound {
			stays, consistent = e.visit(&w, v)
		}
		if stays {
			watches[kept] = w
			kept++
		}
	}
	e.listeners[v].watches = watches[:kept]
	return consistent
}

// visit moves a watch to another literal of its clause, or else sets the clause's last. No clause has a view twice.
func (e *engine) visit(w *watch, v view) (stays, consistent bool) {
	literals := e.clauses[w.clause].literals
	if literals[0].view == v.neg() {
		literals[0], literals[1] = literals[1], literals[0]
	}
	other := literals[0]
	w.blocker, w.blockerBound = other.view, other.bound
	e.meter.Work += 25
	if e.entails(other) {
		return true, true
	}
	for k := 2; k < len(literals); k++ {
		if !e.entails(literals[k].not()) {
			literals[1], literals[k] = literals[k], literals[1]
			e.watch(w.clause, literals[1], other)
			e.meter.Work += int64(k)
			return false, true
		}
	}
	if e.entails(other.not()) {
		e.nogood = e.nogood[:0]
		for _, l := range literals {
			e.nogood = append(e.nogood, l.not())
		}
		return true, false
	}
	return true, e.set(other, reason{kind: byClause, a: w.clause})
}

// reduce drops the clauses that are true for good, and the poorer half of the learnt ones. The trail must be empty.
func (e *engine) reduce() {
	const keptGlue = 3
	e.clauses = slices.DeleteFunc(e.clauses, func(c clause) bool { return slices.ContainsFunc(c.literals, e.entails) })
	slices.SortStableFunc(e.clauses, func(a, b clause) int {
		if min(a.glue, b.glue) <= keptGlue {
			return cmp.Compare(a.glue, b.glue)
		}
		return cmp.Compare(b.used, a.used)
	})
	first := slices.IndexFunc(e.clauses, func(c clause) bool { return c.glue > keptGlue })
	if first >= 0 {
		e.clauses = slices.Delete(e.clauses, (first+len(e.clauses))/2, len(e.clauses))
	}
	for v := range e.listeners {
		e.listeners[v].watches = e.listeners[v].watches[:0]
	}
	for index, c := range e.clauses {
		e.watch(int32(index), c.literals[0], c.literals[1])
		e.watch(int32(index), c.literals[1], c.literals[0])
	}
	e.learnt = 0
	e.meter.Spend(300*len(e.clauses) + 3*len(e.listeners))
}
