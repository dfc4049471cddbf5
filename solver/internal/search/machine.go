package search

import (
	"slices"

	"prizecut/internal/model"
)

// What all runs of a machine bear on together: its stocks, its trip back and its span.

// touch notes that a node has entered or changed.
func (p *plan) touch(node int32) {
	machine := p.Runs[node].Machine
	l := &p.m.Lanes[p.laneOf(machine)]
	if len(l.Stocks) > 0 {
		p.touched = append(p.touched, node)
	}
	if (l.Back != nil || len(l.Spans) > 0) && !slices.Contains(p.ended, machine) {
		p.ended = append(p.ended, machine)
	}
}

// forget notes that a node has left its line, which it still knows.
func (p *plan) forget(node int32) {
	for k := range p.stocks {
		over := &p.marks[2*(int(node)*p.stocks+k)+1]
		p.set(&p.excess, p.excess-*over)
		p.set(over, 0)
	}
	p.touch(node)
	if next := p.next[node]; next != none {
		p.touch(next)
	}
}

// review brings the faults and the costs of the machines up to date.
func (p *plan) review() {
	for _, node := range p.touched {
		if job := p.jobOf[node]; p.has(job) && (int(node) == job || int(node-p.further[job])+1 < p.seats(job)) {
			p.reviewStocks(node)
		}
	}
	for _, machine := range p.ended {
		p.reviewEnds(machine)
	}
	p.touched, p.ended = p.touched[:0], p.ended[:0]
}

// markBefore returns that of a stock after some node of a lane, or none.
func (p *plan) markBefore(lane int, prev int32, stock int) int64 {
	if prev == none {
		return p.m.Lanes[lane].Stocks[stock].Mark
	}
	return p.marks[2*(int(prev)*p.stocks+stock)]
}

// reviewStocks goes on from a node until the levels are what they were.
func (p *plan) reviewStocks(first int32) {
	lane := p.laneOf(p.Runs[first].Machine)
	stocks := p.m.Lanes[lane].Stocks
	for node, changed := first, true; node != none && changed; node = p.next[node] {
		r, s := &p.Runs[node], p.slot(node)
		changed = node == first
		for k := range stocks {
			mark, over := p.markBefore(lane, p.Prev[node], k), int64(0)
			for _, t := range s.On(lane).Changes {
				if t.Index == k {
					mark, over = stocks[k].Change(mark, r.Start+s.Warmup, t.At(r.Length-s.Duration))
				}
			}
			own := p.marks[2*(int(node)*p.stocks+k):]
			changed, over = changed || own[0] != mark, faultOf(over, stocks[k].Max)
			p.set(&own[0], mark)
			p.set(&p.excess, p.excess+over-own[1])
			p.set(&own[1], over)
		}
		p.work += 30 * len(stocks)
	}
}

func (p *plan) reviewEnds(machine int) {
	lane, line := p.laneOf(machine), p.lines[machine]
	var cost, fault int64
	if len(line) > 0 && !p.m.GetsBack(&p.Chain, line[len(line)-1], lane) {
		fault = faultUnit
	}
	if l := &p.m.Lanes[lane]; len(l.Spans) > 0 {
		p.scratch.Runs = p.scratch.Runs[:0]
		for _, node := range line {
			p.scratch.Runs = append(p.scratch.Runs, p.Runs[node])
		}
		var over int64
		cost, over = l.Overtime(p.postpone(lane, p.scratch.Runs))
		fault += faultOf(over, l.Spans[0].Max)
	}
	own := p.ends[2*machine:]
	p.set(&p.overtime, p.overtime+cost-own[0])
	p.set(&p.excess, p.excess+fault-own[1])
	p.set(&own[0], cost)
	p.set(&own[1], fault)
}

// postpone lets a machine with some runs leave later, where that saves waiting and so shortens a span that is too long.
// It changes the starts, and returns the time that the machine is then away.
func (p *plan) postpone(lane int, runs []model.Run) (away int64) {
	for len(p.scratch.Prev) < len(runs) {
		p.scratch.Prev = append(p.scratch.Prev, int32(len(p.scratch.Prev))-1)
	}
	chain, last := &model.Chain{Runs: runs, Prev: p.scratch.Prev}, int32(len(runs))-1
	leaves, returns := p.m.Away(chain, last, lane)
	delay := int64(0)
	for _, span := range p.m.Lanes[lane].Spans {
		delay = max(delay, returns-leaves-span.Max)
	}
	p.work += 15 * len(runs)
	if delay <= 0 {
		return returns - leaves
	}
	starts := make([]int64, 0, 32)
	for _, r := range runs {
		starts = append(starts, r.Start)
	}
	for tries := 0; tries < 3 && delay > 0; tries++ {
		tooLate := p.delayLine(lane, chain, delay)
		if tooLate == 0 && p.m.GetsBack(chain, last, lane) {
			leaves, returns = p.m.Away(chain, last, lane)
			break
		}
		delay -= max(tooLate, 1)
		for k, start := range starts {
			runs[k].Start = start
		}
	}
	return returns - leaves
}

// delayLine delays the first run of a chain that is no break, and pushes the others. It returns by how much that is too
// much for one of them. The last run stays, and so does one whose time matters to anything else.
func (p *plan) delayLine(lane int, chain *model.Chain, delay int64) (tooLate int64) {
	last := len(chain.Runs) - 1
	for last > 0 && p.m.JobOf(chain.Runs[last]).Break {
		last--
	}
	for k := range chain.Runs {
		r := &chain.Runs[k]
		s, from := &p.m.Slots[r.Slot], r.Start
		if !p.m.Jobs[s.Job].Break {
			from, delay = from+delay, 0
		}
		latest := min(s.Latest, s.Deadline-r.Length)
		if s.Fine > 0 {
			latest = min(latest, max(r.Start, s.Due-r.Length))
		}
		if k == last || s.Curve != nil || len(s.Holds)+len(s.With) > 0 || p.m.Lanes[lane].Drains() ||
			p.isLinkedBeyond(s.Job) {
			latest = r.Start
		}
		r.Start = p.m.Ready(chain, int32(k)-1, lane, s, from)
		tooLate = max(tooLate, r.Start-latest)
	}
	p.work += 40 * len(chain.Runs)
	return tooLate
}

// isLinkedBeyond reports whether delaying a job could break a link that the order of its machine does not keep.
func (p *plan) isLinkedBeyond(job int) bool {
	return slices.ContainsFunc(p.m.Jobs[job].Links, func(k int) bool {
		l := &p.m.Links[k]
		from, to := &p.m.Jobs[l.From], &p.m.Jobs[l.To]
		inOrder := from.Team != none && from.Team == to.Team && l.Min == 0 || to.Task == none && to.Required
		return l.Max < model.Never || l.From == job && !inOrder
	})
}
