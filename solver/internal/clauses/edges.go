package clauses

import "slices"

// An edge keeps one view at least a lag above another, while its guard holds and both are present.
//
// Where the bounds leave it no room its guard becomes false. So a guard must imply that both views are present, or
// else mean nothing unless they are, like the order of two runs.
type edge struct {
	from, to view
	guard    view
	source   view  // the presence of from, unless that of to implies it
	function int32 // if not none, the index of one that gives the bound of to in place of the lag
	lag      int64
}

type edgeBase struct {
	functions []func(int64) int64 // none of them ever falls
	implied   map[[2]view]bool    // the first of two conditions implies the second
	pending   []edge              // those that have not been followed yet
}

func (e *engine) implies(a, b view) bool { return a == b || e.isTrue(b) || e.implied[[2]view{a, b}] }

// precede keeps one point at or before another.
func (e *engine) precede(first, second point, guard view) {
	if e.most(first) <= e.least(second) || e.isFalse(guard) {
		return
	}
	lag := first.offset - second.offset
	e.addEdge(edge{from: first.view, to: second.view, guard: guard, function: none, lag: lag})
	e.addEdge(edge{from: second.view.neg(), to: first.view.neg(), guard: guard, function: none, lag: lag})
}

// bound keeps a point at or above a function of another, which never falls.
func (e *engine) bound(to point, function func(int64) int64, from point, guard view) {
	e.functions = append(e.functions, func(x int64) int64 { return function(x+from.offset) - to.offset })
	e.addEdge(edge{from: from.view, to: to.view, guard: guard, function: int32(len(e.functions) - 1)})
}

func (e *engine) addEdge(d edge) {
	d.source = e.presence[d.from/2]
	if e.implies(e.presence[d.to/2], d.source) {
		d.source = always
	}
	if !e.isFixed(d.from) || d.source != always {
		e.listeners[d.from].edges = append(e.listeners[d.from].edges, d)
	}
	if !e.isTrue(d.guard) {
		e.listeners[d.guard].edges = append(e.listeners[d.guard].edges, d)
	}
	if d.function != none || e.isTrue(d.guard) || e.lower[d.from]+d.lag > e.upper(d.to) {
		e.pending = append(e.pending, d)
	}
	e.meter.Spend(90)
}

// follow propagates some edges.
func (e *engine) follow(edges []edge) bool {
	e.meter.Work += int64(3 * len(edges))
	for k := range edges {
		d := &edges[k]
		bound := e.lower[d.from] + d.lag
		if d.function != none {
			if !e.followFunction(d) {
				return false
			}
			continue
		}
		switch {
		case bound <= e.lower[d.to]:
		case e.isTrue(d.guard):
			why := reason{byEdge, int32(d.from), int32(d.guard), int32(d.source), d.lag}
			if e.isTrue(d.source) && !e.set(literal{d.to, bound}, why) {
				return false
			}
		case bound > e.upper(d.to) && !e.isFalse(d.guard):
			e.set(d.guard.neg().holds(), reason{kind: byCutOff, a: int32(d.from), b: int32(d.to), lag: d.lag})
		}
	}
	return true
}

func (e *engine) followFunction(d *edge) bool {
	if e.isFalse(d.guard) {
		return true
	}
	e.meter.Work += 150
	bound, from := e.functions[d.function](e.lower[d.from]), len(e.stored)
	switch {
	case bound <= e.lower[d.to]:
	case e.isTrue(d.guard) && e.isTrue(d.source):
		e.stored = append(e.stored, e.now(d.from), d.guard.holds(), d.source.holds())
		return e.infer(literal{d.to, bound}, from)
	case !e.isTrue(d.guard) && bound > e.upper(d.to):
		e.stored = append(e.stored, e.now(d.from), literal{d.to, bound}.not())
		return e.exclude(d.guard, from)
	}
	return true
}

// breakCycle looks whether a view has raised itself. Then it has x >= x + gain with gain > 0, under the other literals
// of the reasons on the way, and cannot be present with those. It reports false at a conflict.
func (e *engine) breakCycle(v view) bool {
	var path []int32
	for at := e.latest[v]; len(path) == 0 || e.trail[at].view != v; {
		parent, found := e.parent(at)
		if !found || e.steps[parent/2] != e.steps[v/2] {
			return true
		}
		path, at = append(path, at), e.eventBefore(parent, at)
		e.meter.Work += 20
		if at < e.roundBegan {
			return true
		}
	}
	var conditions []literal
	for _, at := range path {
		parent, _ := e.parent(at)
		own := e.explain(nil, e.trail[at].reason, literal{e.trail[at].view, e.trail[at].new}, at)
		conditions = append(conditions, slices.DeleteFunc(own, func(l literal) bool { return l.view == parent })...)
	}
	from := len(e.stored)
	e.stored = append(e.stored, conditions...)
	return e.exclude(e.presence[v/2], from)
}

// parent returns a view that an event's own must follow unit for unit, given the rest of its reason.
func (e *engine) parent(at int32) (parent view, found bool) {
	switch r := e.trail[at].reason; r.kind {
	case byEdge:
		return view(r.a), true
	case byExplainer:
		if row, isLinear := e.propagators[r.a].(*linear); isLinear {
			return row.parent(e, at)
		}
	}
	return zero, false
}
