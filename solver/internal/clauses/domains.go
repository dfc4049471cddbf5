package clauses

import (
	"prizecut/internal/shared"
	"prizecut/internal/util/whole"
)

// A view is a variable, at an even index, or its negation, at the odd one after it. So each bound is a lower bound.
//
// A view of a variable from 0 to 1 also serves as a condition, which holds when the view has its higher value.
type view int32

const (
	zero   view = 0 // the constant
	never  view = 0
	always view = 1
)

func (v view) neg() view { return v ^ 1 }

// holds returns the literal of a condition.
func (v view) holds() literal { return literal{v, 1 - int64(v&1)} }

// A literal says that a view is at least some bound. One on a variable that is absent counts as true, and so does its
// negation (Bit-Monnot, 2023). So the bounds of an optional run can be narrowed before it is known to run.
type literal struct {
	view  view
	bound int64
}

func (l literal) not() literal { return literal{l.view.neg(), 1 - l.bound} }

// A point is a view with an offset.
type point struct {
	view   view
	offset int64
}

func (p point) neg() point                  { return point{p.view.neg(), -p.offset} }
func (p point) plus(offset int64) point     { return point{p.view, p.offset + offset} }
func (p point) atLeast(bound int64) literal { return literal{p.view, bound - p.offset} }
func (p point) atMost(bound int64) literal  { return p.neg().atLeast(-bound) }

// An event is one rise of a bound.
type event struct {
	view     view
	previous int32 // the view's event before it, or none
	level    int32
	repeats  int32 // how often the view has risen before it since the last decision
	old, new int64
	reason   reason
}

// A reason is what is needed to explain an event later.
type reason struct {
	kind    reasonKind
	a, b, c int32
	lag     int64
}

type reasonKind int32

const (
	decided     reasonKind = iota
	byClause               // a is its index
	byEdge                 // a is the view that it comes from, and b and c are its conditions
	byCutOff               // an edge from the view a to the view b cannot hold
	byList                 // the literals from a to b of the stored ones
	byExplainer            // a is the index of a propagator
)

// An engine holds the bounds of all variables, the constraints on them, and the trail of what has followed from each
// decision.
type engine struct {
	meter *shared.Meter

	lower    []int64 // of each view
	latest   []int32 // the last event of each view, or none
	presence []view  // of each variable: the condition without which it is absent
	steps    []int64 // of each variable: it takes only multiples of that

	trail   []event
	levels  []level
	head    int       // the first event that has not been propagated
	stored  []literal // for reasons
	nogood  []literal // of the last conflict: true literals that cannot all hold
	refuted bool      // there is a conflict without any decision

	clauseBase
	edgeBase
	agenda
	analysis
	branching
}

// A level holds the lengths of the lists at its decision.
type level struct{ trail, stored, parked int }

func newEngine(meter *shared.Meter) *engine {
	e := &engine{meter: meter}
	e.newVariable(0, 0, always)
	return e
}

func (e *engine) newVariable(low, high int64, presence view) view {
	v := view(len(e.lower))
	e.lower, e.latest = append(e.lower, low, -high), append(e.latest, none, none)
	e.presence, e.steps = append(e.presence, presence), append(e.steps, 1)
	e.listeners = append(e.listeners, listeners{}, listeners{})
	e.choices = append(e.choices, choice{place: none, phase: low})
	if presence != always {
		e.listeners[presence].members = append(e.listeners[presence].members, v)
	}
	return v
}

// newCondition returns one that the search may decide.
func (e *engine) newCondition() view {
	v := e.newVariable(0, 1, always)
	e.choices[v/2].free, e.choices[v/2].scope = true, [2]view{always, always}
	return v
}

func (e *engine) upper(v view) int64     { return -e.lower[v.neg()] }
func (e *engine) least(p point) int64    { return e.lower[p.view] + p.offset }
func (e *engine) most(p point) int64     { return e.upper(p.view) + p.offset }
func (e *engine) isFixed(v view) bool    { return e.lower[v] == e.upper(v) }
func (e *engine) entails(l literal) bool { return e.lower[l.view] >= l.bound }
func (e *engine) isTrue(c view) bool     { return e.lower[c]+int64(c&1) > 0 }
func (e *engine) isFalse(c view) bool    { return e.isTrue(c.neg()) }
func (e *engine) now(v view) literal     { return literal{v, e.lower[v]} }

// eventBefore returns the last event of a view before some other, or none.
func (e *engine) eventBefore(v view, at int32) int32 {
	index := e.latest[v]
	for index >= at {
		index = e.trail[index].previous
	}
	return index
}

// lowerAt returns the bound of a view before some event.
func (e *engine) lowerAt(v view, at int32) int64 {
	bound := e.lower[v]
	for index := e.latest[v]; index >= at; index = e.trail[index].previous {
		bound = e.trail[index].old
	}
	return bound
}

// origin returns the event that made a literal true, or none if it needs no decision.
func (e *engine) origin(l literal) int32 {
	index := e.latest[l.view]
	for index != none && e.trail[index].old >= l.bound {
		index = e.trail[index].previous
	}
	return index
}

// set makes a literal true, or else its variable absent. It reports false at a conflict.
func (e *engine) set(l literal, r reason) bool {
	// A bound that has risen so often since the last decision is creeping. It is looked at for a cycle, and in the end
	// left to the search. That loses no conflict: its constraint is looked at again when the other bound moves.
	const suspect, hopeless = 8, 1 << 10
	v := l.view
	if e.lower[v] >= l.bound || e.isFalse(e.presence[v/2]) {
		return true
	}
	if l.bound > e.upper(v) {
		from := len(e.stored)
		e.stored = e.explain(e.stored, r, e.now(v.neg()).not(), int32(len(e.trail)))
		e.stored = append(e.stored, e.now(v.neg()))
		return e.exclude(e.presence[v/2], from)
	}
	if step := e.steps[v/2]; step > 1 {
		l.bound = whole.CeilDiv(l.bound, step) * step
	}
	next := event{view: v, previous: e.latest[v], level: int32(len(e.levels)), old: e.lower[v], new: l.bound, reason: r}
	if next.previous >= e.roundBegan {
		next.repeats = e.trail[next.previous].repeats + 1
	}
	if next.repeats > hopeless && r.kind > byClause {
		return true
	}
	e.lower[v], e.latest[v], e.trail = l.bound, int32(len(e.trail)), append(e.trail, next)
	e.meter.Work += 12
	return next.repeats < suspect || next.repeats&(next.repeats-1) != 0 || e.breakCycle(v)
}

// infer sets a literal that follows from those that were stored from some index on.
func (e *engine) infer(l literal, from int) bool {
	return e.set(l, reason{kind: byList, a: int32(from), b: int32(len(e.stored))})
}

// exclude makes a condition false, which cannot hold with the literals that were stored from some index on.
func (e *engine) exclude(c view, from int) bool {
	if e.isTrue(c) {
		e.nogood = append(append(e.nogood[:0], e.stored[from:]...), c.holds())
		return false
	}
	return e.infer(c.neg().holds(), from)
}

// state makes a literal true for good. There must be no decision.
func (e *engine) state(l literal) {
	e.refuted = e.refuted || !e.infer(l, len(e.stored))
}

func (e *engine) decide(l literal) {
	e.levels = append(e.levels, level{len(e.trail), len(e.stored), len(e.parked)})
	e.set(l, reason{kind: decided})
}

// backtrack keeps only so many decisions.
func (e *engine) backtrack(decisions int) {
	if decisions >= len(e.levels) {
		return
	}
	kept := e.levels[decisions]
	for k := len(e.trail) - 1; k >= kept.trail; k-- {
		undone := &e.trail[k]
		e.reopen(undone.view)
		e.lower[undone.view], e.latest[undone.view] = undone.old, undone.previous
	}
	for _, v := range e.parked[kept.parked:] {
		e.enqueue(v)
	}
	e.meter.Work += int64(8 * (len(e.trail) - kept.trail))
	e.trail, e.stored, e.parked = e.trail[:kept.trail], e.stored[:kept.stored], e.parked[:kept.parked]
	e.levels, e.head, e.cursor = e.levels[:decisions], min(e.head, kept.trail), 0
	e.clearAgenda()
}

// forgetTrail drops the events that need no decision. They must have been propagated.
func (e *engine) forgetTrail() {
	for k := range e.trail {
		e.latest[e.trail[k].view] = none
	}
	e.trail, e.stored, e.head = e.trail[:0], e.stored[:0], 0
}
