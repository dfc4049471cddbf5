package clauses

// branching holds what the choice of the next decision goes by.
type branching struct {
	choices  []choice // of each variable
	heap     []view   // the variables that have been in a conflict, the most active first
	parked   []view   // those taken from the heap while they were absent
	bumpedBy float64

	script []step // the decisions that complete a plan, once no active variable is open
	cursor int    // the first of those that may be open
}

// A choice is how one variable is decided.
type choice struct {
	free     bool    // it may be decided for its activity
	scope    [2]view // it means nothing unless both hold
	place    int32   // in the heap, or none
	activity float64
	phase    int64 // the value that it takes if it can
	split    int64 // its last lower bound in a conflict, or one more than its upper bound there
}

// A step of the script fixes one variable.
type step struct {
	view view
	kind stepKind
}

type stepKind int32

const (
	toPhase stepKind = iota
	toTrue
	toLeast
	byHalves // toward its phase, so that a wrong guess costs a few conflicts whatever the unit of time
)

// bump notes that a literal takes part in a conflict.
func (e *engine) bump(l literal) {
	c := &e.choices[l.view/2]
	if !c.free {
		return
	}
	if l.view&1 == 1 {
		l = l.not()
	}
	c.activity, c.split = c.activity+1+e.bumpedBy, l.bound
	if c.place == none {
		e.enqueue(l.view)
	} else {
		e.siftUp(int(c.place))
	}
}

// decay lets later conflicts count for more.
func (e *engine) decay() {
	const growth, largest = 1.05, 1e100
	e.bumpedBy = (e.bumpedBy+1)*growth - 1
	if e.bumpedBy > largest {
		e.bumpedBy /= largest
		for k := range e.choices {
			e.choices[k].activity /= largest
		}
	}
}

// reopen notes that a view is about to lose a bound.
func (e *engine) reopen(v view) {
	if c := &e.choices[v/2]; c.free {
		c.phase = min(max(c.phase, e.lower[v&^1]), e.upper(v&^1))
		e.enqueue(v &^ 1)
	}
}

func (e *engine) enqueue(v view) {
	if c := &e.choices[v/2]; c.place == none && c.activity > 0 {
		e.heap = append(e.heap, v)
		e.siftUp(len(e.heap) - 1)
	}
}

func (e *engine) put(v view, place int) { e.heap[place], e.choices[v/2].place = v, int32(place) }

func (e *engine) siftUp(place int) {
	v := e.heap[place]
	for ; place > 0 && e.choices[e.heap[(place-1)/2]/2].activity < e.choices[v/2].activity; place = (place - 1) / 2 {
		e.put(e.heap[(place-1)/2], place)
	}
	e.put(v, place)
}

func (e *engine) dropTop() {
	top, v := e.heap[0], e.heap[len(e.heap)-1]
	e.heap = e.heap[:len(e.heap)-1]
	place := 0
	for child := 1; child < len(e.heap); place, child = child, 2*child+1 {
		if child+1 < len(e.heap) && e.choices[e.heap[child+1]/2].activity > e.choices[e.heap[child]/2].activity {
			child++
		}
		if e.choices[e.heap[child]/2].activity <= e.choices[v/2].activity {
			break
		}
		e.put(e.heap[child], place)
	}
	if len(e.heap) > 0 {
		e.put(v, place)
	}
	e.choices[top/2].place = none
	e.meter.Work += 50
}

// next returns a decision, unless all that makes up a plan is fixed.
func (e *engine) next() (decision literal, found bool) {
	for len(e.heap) > 0 {
		v := e.heap[0]
		switch c := &e.choices[v/2]; {
		case e.isFixed(v):
		case e.isFalse(c.scope[0]) || e.isFalse(c.scope[1]):
			e.parked = append(e.parked, v)
		case !e.isTrue(c.scope[0]):
			return e.towardPhase(c.scope[0]&^1, 1), true
		case !e.isTrue(c.scope[1]):
			return e.towardPhase(c.scope[1]&^1, 1), true
		case e.lower[v] < c.split && c.split <= e.upper(v):
			return e.towardPhase(v, c.split), true
		}
		e.dropTop()
	}
	return e.nextInScript()
}

// towardPhase returns the side of a split on which a variable's phase lies.
func (e *engine) towardPhase(v view, split int64) literal {
	if e.choices[v/2].phase >= split {
		return literal{v, split}
	}
	return literal{v, split}.not()
}

func (e *engine) nextInScript() (decision literal, found bool) {
	for ; e.cursor < len(e.script); e.cursor++ {
		v, kind := e.script[e.cursor].view, e.script[e.cursor].kind
		c := &e.choices[v/2]
		e.meter.Work += 4
		switch {
		case e.isFixed(v) || e.isFalse(e.presence[v/2]) || c.free && (e.isFalse(c.scope[0]) || e.isFalse(c.scope[1])):
		case kind == toPhase:
			return e.towardPhase(v, 1), true
		case kind == toTrue:
			return v.holds(), true
		case kind == toLeast:
			return literal{v, e.lower[v] + 1}.not(), true
		default:
			return e.towardPhase(v, e.lower[v]+(e.upper(v)-e.lower[v]+1)/2), true
		}
	}
	return literal{}, false
}
