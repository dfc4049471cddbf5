package timetable

import (
	"slices"

	"prizecut/internal/core"
)

// A plan gives tasks their starts. It keeps windows, machines, resources and links, and counts what it owes to the rest.
type plan struct {
	in    *core.Instance
	holds [][]core.Hold // for each slot, as the lines see them
	lines []line
	at    []spot  // for each task
	sums  []int64 // for each row
	score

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
	slot  int // or out
	start int64
}

const out = -1

// A change moved a task away from a spot.
type change struct {
	task int
	spot
}

func newPlan(in *core.Instance) *plan {
	ties := in.Ties
	p := &plan{in: in, at: slices.Repeat([]spot{{slot: out}}, len(in.Tasks)), sums: make([]int64, len(ties.Rows)), work: 200 * int64(len(in.Slots))}
	for _, capacity := range ties.Capacities {
		p.lines = append(p.lines, line{capacity: capacity, levels: []level{{-core.NoMax, 0}}})
	}
	for slot := range ties.Holds {
		holds := slices.Clone(ties.Holds[slot])
		holds[0].From, holds[0].To = holds[0].From-ties.Paused[slot], holds[0].To-ties.Paused[slot]
		for k := range holds {
			l := &p.lines[holds[k].Resource]
			if in.Instant(slot) && l.capacity == 1 { // so that the order of two runs follows from their starts
				holds[k].To++
			}
			l.longest = max(l.longest, holds[k].To-holds[k].From)
		}
		if l := &p.lines[holds[0].Resource]; in.HasMatrix() {
			l.setups = max(l.setups, in.TaskOf(slot).Reach)
		}
		p.holds = append(p.holds, holds)
	}
	p.value, _ = in.Worth(nil)
	p.weighDebts()
	return p
}

func (p *plan) weighDebts() {
	for _, row := range p.in.Ties.Rows {
		var heaviest int64 = 1
		for _, c := range row.Columns {
			heaviest = max(heaviest, c.Weight, -c.Weight)
		}
		weight := 1 / float64(heaviest)
		if row.Rate > 0 {
			weight = 0
		}
		p.weights, p.debt = append(p.weights, weight), p.debt+weight*float64(row.Over(0))
	}
	p.debt += float64(len(p.in.TasksWhere(func(t *core.Task) bool { return t.Required })))
}

func (p *plan) runs(task int) bool { return p.at[task].slot != out }

// move puts a task at a spot where it fits, or out.
func (p *plan) move(task int, to spot) {
	p.journal = append(p.journal, change{task, p.at[task]})
	p.set(task, to)
}

func (p *plan) set(task int, to spot) {
	from := p.at[task]
	if from.slot != out {
		for _, h := range p.holds[from.slot] {
			p.lines[h.Resource].remove(run{from.start + h.From, from.start + h.To, task}, h.Amount)
		}
		p.count(from.slot, -1)
	}
	if p.at[task] = to; to.slot != out {
		for _, h := range p.holds[to.slot] {
			p.lines[h.Resource].add(run{to.start + h.From, to.start + h.To, task}, h.Amount)
		}
		p.count(to.slot, 1)
	}
}

// count adds a slot to the score and the sums, or takes it off.
func (p *plan) count(slot int, sign int64) {
	change := p.effect(slot, sign)
	p.value, p.debt = p.value+change.value, p.debt+change.debt
	for _, term := range p.in.Ties.Terms[slot] {
		p.sums[term.Index] += sign * term.Weight
	}
	p.work += 60 * int64(len(p.holds[slot]))
}

// effect returns what count would add to the score.
func (p *plan) effect(slot int, sign int64) (change score) {
	if change.value = sign * p.in.Slots[slot].Prize; p.in.TaskOf(slot).Required {
		change.debt = -float64(sign)
	}
	for _, term := range p.in.Ties.Terms[slot] {
		row, sum := &p.in.Ties.Rows[term.Index], p.sums[term.Index]
		more := row.Over(sum+sign*term.Weight) - row.Over(sum)
		change.value, change.debt = change.value-row.Rate*more, change.debt+p.weights[term.Index]*float64(more)
	}
	return change
}

// admits reports whether the hard rows have room for a slot, but for what it needs.
func (p *plan) admits(slot int) bool {
	p.work += 8
	for _, term := range p.in.Ties.Terms[slot] {
		if row := &p.in.Ties.Rows[term.Index]; term.Weight > 0 && row.Rate == 0 && !row.Need && p.sums[term.Index]+term.Weight > row.Max {
			return false
		}
	}
	return true
}

// undo takes back all but the first changes.
func (p *plan) undo(count int) {
	for _, c := range slices.Backward(p.journal[count:]) {
		p.set(c.task, c.spot)
	}
	p.journal = p.journal[:count]
}

// leeway returns the first and the last start in a slot that the links allow.
func (p *plan) leeway(slot int) (first, last int64) {
	own := &p.in.Slots[slot]
	first, last = own.Release, own.Latest()
	for _, link := range p.in.Ties.Links[own.Task] {
		if other := p.at[link.Other(own.Task)]; other.slot != out {
			ahead, behind := link.Lags(own, &p.in.Slots[other.slot])
			first, last = max(first, other.start+behind), min(last, other.start-ahead)
		}
	}
	return first, last
}

// fit returns the earliest free start of a slot from first to last, or else the latest. Its task must be out.
func (p *plan) fit(slot int, first, last int64, late bool) (start int64, found bool) {
	task, holds := p.in.Slots[slot].Task, p.holds[slot]
	if start = first; late {
		start = last
	}
	for k, agreed := 0, 0; agreed < len(holds) && first <= start && start <= last; k = (k + 1) % len(holds) {
		l, before := &p.lines[holds[k].Resource], start
		if late {
			start = l.backward(p.in, task, &holds[k], start, first)
		} else {
			start = l.forward(p.in, task, &holds[k], start, last)
		}
		if p.work, agreed = p.work+40, agreed+1; start != before {
			agreed = 1
			if l.setups > 0 { // a long setup may reach over the runs that it has passed
				agreed = 0
			}
		}
	}
	return start, first <= start && start <= last
}

// slide moves a task as early as it can go in its slot, or as late.
func (p *plan) slide(task int, late bool) {
	from := p.at[task]
	first, last := p.leeway(from.slot)
	if late && last == from.start || !late && first == from.start {
		return
	}
	p.move(task, spot{slot: out})
	start, _ := p.fit(from.slot, first, last, late)
	p.set(task, spot{from.slot, start})
}

func (p *plan) schedule(at []spot) core.Schedule {
	var slots []int
	var starts []int64
	for _, s := range at {
		if s.slot != out {
			slots, starts = append(slots, s.slot), append(starts, s.start)
		}
	}
	p.work += 400 * int64(len(slots))
	return p.in.Timed(slots, starts)
}
