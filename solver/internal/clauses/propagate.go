package clauses

// A propagator narrows bounds. It reports false at a conflict.
type propagator interface{ propagate(e *engine) bool }

// An explainer is a propagator that gives its reasons only when they are asked for.
type explainer interface {
	// explain appends literals that were true before some event, and that imply another.
	explain(e *engine, into []literal, l literal, at int32) []literal
}

// listeners are all that a rise of one view concerns.
type listeners struct {
	watches     []watch
	edges       []edge
	propagators []int32
	members     []view // the variables whose presence it is
}

// Propagators run in the order of their costs, and only when clauses and edges have nothing more to say.
const (
	cheap = iota
	costly
	dearest
)

// An agenda holds the propagators, and those of them that have to run.
type agenda struct {
	listeners   []listeners // of each view
	propagators []propagator
	costs       []int8
	due         []bool
	queues      [dearest + 1]struct {
		items []int32
		head  int
	}
	running    int32
	roundBegan int32 // the length of the trail when this propagation began
}

// register adds a propagator that runs whenever one of some views rises.
func (e *engine) register(p propagator, cost int8, views ...view) {
	index := int32(len(e.propagators))
	e.propagators, e.costs, e.due = append(e.propagators, p), append(e.costs, cost), append(e.due, false)
	for _, v := range views {
		own := &e.listeners[v].propagators
		if !e.isFixed(v) && (len(*own) == 0 || (*own)[len(*own)-1] != index) {
			*own = append(*own, index)
		}
	}
	e.wake(index)
	e.meter.Spend(100 + 30*len(views))
}

func (e *engine) wake(index int32) {
	if !e.due[index] {
		queue := &e.queues[e.costs[index]]
		e.due[index], queue.items = true, append(queue.items, index)
	}
}

func (e *engine) clearAgenda() {
	for e.takeDue() {
		continue
	}
}

// takeDue makes the cheapest propagator that is due the running one, and reports whether there is any.
func (e *engine) takeDue() bool {
	for k := range e.queues {
		queue := &e.queues[k]
		if queue.head < len(queue.items) {
			e.running = queue.items[queue.head]
			e.due[e.running] = false
			queue.head++
			return true
		}
		queue.items, queue.head = queue.items[:0], 0
	}
	return false
}

// lazily is the reason of what the running propagator will explain.
func (e *engine) lazily() reason { return reason{kind: byExplainer, a: e.running} }

// propagate draws all conclusions, and reports false at a conflict.
func (e *engine) propagate() bool {
	e.roundBegan = int32(e.head)
	for {
		for e.head < len(e.trail) {
			e.head++
			if !e.notify(e.head - 1) {
				return false
			}
		}
		if !e.takeDue() {
			return true
		}
		e.meter.Spend(15)
		if !e.propagators[e.running].propagate(e) {
			return false
		}
	}
}

// notify tells the listeners of an event.
func (e *engine) notify(index int) bool {
	v, old, bound := e.trail[index].view, e.trail[index].old, e.trail[index].new
	own := &e.listeners[v]
	e.meter.Spend(10 + 3*len(own.watches) + 2*len(own.propagators))
	if len(own.watches) > 0 && !e.visitWatches(v, old, bound) {
		return false
	}
	if e.lower[v] > bound { // a later event will do the rest
		return true
	}
	for _, p := range own.propagators {
		e.wake(p)
	}
	for _, member := range own.members {
		if !e.follow(e.listeners[member].edges) || !e.follow(e.listeners[member.neg()].edges) {
			return false
		}
	}
	return e.follow(own.edges)
}
