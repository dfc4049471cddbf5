package timetable

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
)

// A plan gives tasks their starts and lengths. It keeps windows, machines, resources and links, and counts what it owes to the rest.
type plan struct {
	in      *core.Instance
	shapes  []core.Shape // for each slot
	uses    [][]use      // likewise
	lines   []line
	stocks  []stock
	at      []spot        // for each task
	running []int8        // for each task, how many runs it has itself and as pieces
	hard    [][]core.Term // for each slot, its terms in the rows that a move must keep
	sums    []int64       // for each row
	score
	broken int // the pairs of neighbours that a removal has left without their setup

	weights []float64 // for each hard row, the debt of a unit above it
	journal []change  // since the last commit
	work    int64
}

// A score is the value of a plan, and its debt: about how many tasks it lacks for the required ones and the hard rows.
type score struct {
	value int64
	debt  float64
}

// A spot is where a task runs.
type spot struct {
	slot         int // or out
	start, extra int64
}

const out = -1

// A change moved a task away from a spot.
type change struct {
	task int
	spot
}

func newPlan(in *core.Instance) *plan {
	p := &plan{in: in, lines: newLines(in), at: slices.Repeat([]spot{{slot: out}}, len(in.Tasks)), sums: make([]int64, len(in.Ties.Rows)), work: 200 * int64(len(in.Slots))}
	if f := in.Flex(); f != nil {
		p.shapes = f.Shapes
		for _, own := range f.Stocks {
			p.stocks = append(p.stocks, stock{Stock: own})
		}
	}
	for slot := range in.Slots {
		if in.Flex() == nil {
			p.shapes = append(p.shapes, core.Shape{LastStart: in.Latest(slot), Due: core.NoMax})
		}
		p.uses = append(p.uses, p.usesOf(slot))
		p.hard = append(p.hard, slices.DeleteFunc(slices.Clone(in.Ties.Terms[slot]), func(t core.Term) bool {
			row := &in.Ties.Rows[t.Index]
			return row.Rate > 0 || row.Need || row.Own || t.Weight <= 0 && t.Slope <= 0
		}))
	}
	p.running = make([]int8, len(in.Tasks))
	p.value, _ = in.Worth(nil)
	p.weighDebts()
	return p
}

func (p *plan) usesOf(slot int) (uses []use) {
	own, shape := &p.in.Slots[slot], &p.shapes[slot]
	for k, h := range p.in.Ties.Holds[slot] {
		u, paused := use{&p.lines[h.Resource], h.From, h.To - own.Duration, h.Amount, slot, own.Task, nil}, int64(0)
		if k < len(shape.Seats) {
			u.seat, paused = &shape.Seats[k], shape.Seats[k].Paused
		} else if k == 0 && p.in.HasMatrix() {
			u.line.setups, paused = max(u.line.setups, p.in.TaskOf(slot).Reach), p.in.Ties.Paused[slot]
		}
		if u.from, u.to = u.from-paused, u.to-paused; p.in.Instant(slot) && shape.Extra == 0 && u.line.capacity == 1 {
			u.to++ // so that the order of two runs follows from their starts
		}
		u.line.longest, uses = max(u.line.longest, own.Duration+shape.Extra+u.to-u.from), append(uses, u)
	}
	return uses
}

func (p *plan) weighDebts() {
	for _, row := range p.in.Ties.Rows {
		var heaviest int64 = 1
		for _, c := range row.Columns {
			heaviest = max(heaviest, c.Weight, -c.Weight)
		}
		weight := 1 / float64(heaviest)
		if row.Rate > 0 || row.Own { // the search keeps the latter by itself
			weight = 0
		}
		p.weights, p.debt = append(p.weights, weight), p.debt+weight*float64(row.Over(0))
	}
	p.debt += float64(len(p.in.TasksWhere(func(t *core.Task) bool { return t.Required })))
}

func (p *plan) runs(task int) bool { return p.at[task].slot != out }

func (p *plan) end(s spot) int64 { return s.start + p.in.Slots[s.slot].Duration + s.extra }

// move puts a task at a spot where it fits, or out.
func (p *plan) move(task int, to spot) {
	p.journal = append(p.journal, change{task, p.at[task]})
	p.set(task, to)
}

func (p *plan) set(task int, to spot) {
	if from := p.at[task]; from.slot != out {
		for k := range p.uses[from.slot] {
			u := &p.uses[from.slot][k]
			u.line.remove(run{from.start + u.from, p.end(from) + u.to, u})
		}
		for _, fill := range p.shapes[from.slot].Fills {
			p.stocks[fill.Index].remove(from.start)
		}
		p.count(from, -1)
	}
	if p.at[task] = to; to.slot != out {
		p.count(to, 1)
		for k := range p.uses[to.slot] {
			u := &p.uses[to.slot][k]
			u.line.add(run{to.start + u.from, p.end(to) + u.to, u})
		}
		for _, fill := range p.shapes[to.slot].Fills {
			p.stocks[fill.Index].add(to.start, fill.Weight, task)
		}
	}
}

// count adds a spot that is in no line to the score and the sums, or takes it off.
func (p *plan) count(s spot, sign int64) {
	change := p.effect(s, sign)
	cost, broken := p.detours(s)
	p.value, p.debt, p.broken = p.value+change.value-sign*cost, p.debt+change.debt, p.broken+int(sign)*broken
	for _, term := range p.in.Ties.Terms[s.slot] {
		p.sums[term.Index] += sign * term.At(s.extra)
	}
	p.running[p.whole(p.uses[s.slot][0].task)] += int8(sign)
	p.work += 120 * int64(len(p.uses[s.slot]))
}

// effect returns what count would add to the score, apart from setups.
func (p *plan) effect(s spot, sign int64) (change score) {
	if change.value = sign * p.in.Earn(s.slot, s.start, s.extra); p.in.TaskOf(s.slot).Required {
		change.debt = -float64(sign)
	}
	for _, term := range p.in.Ties.Terms[s.slot] {
		row, sum := &p.in.Ties.Rows[term.Index], p.sums[term.Index]
		more := row.Over(sum+sign*term.At(s.extra)) - row.Over(sum)
		change.value, change.debt = change.value-row.Rate*more, change.debt+p.weights[term.Index]*float64(more)
	}
	return change
}

// detours returns the cost of the setups that a spot adds on its machines, and how many more of them lack their time.
func (p *plan) detours(s spot) (cost int64, broken int) {
	for k := 0; k < len(p.shapes[s.slot].Seats) && p.in.Rules()&core.Neighbours != 0; k++ {
		u := &p.uses[s.slot][k]
		changeovers, more := u.line.detour(p.in, &run{s.start + u.from, p.end(s) + u.to, u})
		cost, broken, p.work = cost+p.in.Flex().SetupCost*changeovers, broken+more, p.work+40
	}
	return cost, broken
}

// undo takes back all but the first changes.
func (p *plan) undo(count int) {
	for _, c := range slices.Backward(p.journal[count:]) {
		p.set(c.task, c.spot)
	}
	p.journal = p.journal[:count]
}

func (p *plan) schedule(at []spot) core.Schedule {
	var slots []int
	var starts []int64
	var schedule core.Schedule
	for _, s := range at {
		if s.slot != out {
			slots, starts, schedule = append(slots, s.slot), append(starts, s.start), append(schedule, p.in.Place(s.slot, s.start, s.extra))
		}
	}
	if p.work += 400 * int64(len(slots)); p.in.Flex() == nil {
		return p.in.Timed(slots, starts)
	}
	slices.SortFunc(schedule, func(a, b core.Placement) int { return cmp.Compare(a.End(), b.End()) })
	return p.in.Sorted(schedule)
}
