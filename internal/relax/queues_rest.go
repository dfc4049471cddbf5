package relax

import "prizecut/internal/core"

// A best is the richest of some queues, and the richest that begins with another task.
type best struct {
	value, second float64
	task          int32 // the first of the richest, or -1
	turn, other   int32 // the first of each, or -1
}

var noQueue = best{task: -1, turn: -1, other: -1}

func (b *best) offer(value float64, task, turn int32) {
	switch {
	case value > b.value && task == b.task:
		b.value, b.turn = value, turn
	case value > b.value:
		*b = best{value, b.value, task, turn, b.turn}
	case value > b.second && task != b.task:
		b.second, b.other = value, turn
	}
}

// merge takes in the values of other queues.
func (b *best) merge(other *best) {
	b.offer(other.value, other.task, -1)
	b.second = max(b.second, other.second)
}

// without returns the richest queue that does not begin with a task, and its first turn.
func (b *best) without(task int32) (float64, int32) {
	if b.task == task {
		return b.second, b.other
	}
	return b.value, b.turn
}

// open bounds the queues that do not begin with a closed task.
func (b *best) open(at *Position) float64 {
	if b.task >= 0 && at.Closed(int(b.task)) {
		return b.second
	}
	return b.value
}

func (q *queues) indexByStart() {
	resources := len(q.turns)
	for i := range q.byStart {
		q.byStart[i] = noQueue
	}
	for r, turns := range q.turns {
		for _, t := range turns {
			q.byStart[int(t.start)*resources+r].offer(q.worth(q.row(r), &t), t.task, -1)
		}
	}
	for i := len(q.byStart) - resources - 1; i >= 0; i-- {
		q.byStart[i].merge(&q.byStart[i+resources])
	}
	q.steps += int64(5*len(q.arcs) + 4*len(q.byStart))
}

// Rest leaves in a position's parts what each resource can still gain, and then the sum. One task
// further on, that task's resource alone turns most positions away.
func (q *queues) Rest(last int, at *Position) float64 {
	c, resources := int(q.cell(at.Next)), len(q.turns)
	bound, byStart := q.busy[q.cells]-q.busy[c]+q.alone[c], q.byStart[c*resources:][:resources]
	if !at.Further || len(at.Parts) == 0 {
		var sum float64
		parts := at.Parts
		for r, free := range at.Free {
			parts = append(parts, min(q.row(r)[q.cell(free)].open(at), byStart[r].open(at)))
			sum += parts[r]
		}
		if parts = append(parts, sum); !at.Further {
			at.Parts = parts
		}
		return bound + sum
	}
	own := q.in.Tasks[last].Resource
	if bound += at.Parts[resources]; own != core.NoResource {
		b := &q.row(own)[q.cell(at.Free[own])]
		part, _ := b.without(int32(last))
		bound -= max(at.Parts[own]-min(part, b.open(at)), 0)
	}
	for r := 0; r < resources && bound >= at.Need; r++ {
		if loss := at.Parts[r] - byStart[r].value; loss > 0 && r != own {
			bound -= loss
		}
	}
	return bound
}
