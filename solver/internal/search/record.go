package search

import (
	"slices"

	"prizecut/internal/model"
)

// A record is the best plan without faults so far. It is kept up to date by copying only the nodes that have changed.
type record struct {
	model.Chain
	value   int64
	unseen  bool   // it has not been offered
	changed jobSet // of nodes
}

func newRecord(p *plan) record {
	return record{Chain: model.Chain{Runs: slices.Clone(p.Runs), Prev: slices.Clone(p.Prev)}, value: -model.Never,
		changed: newJobSet(len(p.Runs))}
}

// follow turns to a new plan.
func (r *record) follow(p *plan) {
	for node := range p.Runs {
		r.changed.add(node)
	}
}

// outdate notes the nodes that a plan's trail has changed.
func (r *record) outdate(p *plan) {
	for k := range p.trail {
		c := &p.trail[k]
		if c.kind == written {
			continue
		}
		job := p.jobOf[c.node]
		r.changed.add(job)
		for node := int(p.further[job]); node < len(p.jobOf) && p.jobOf[node] == job; node++ {
			r.changed.add(node)
		}
		if c.after != none && (c.kind == linked || c.kind == unlinked) {
			r.changed.add(int(c.after))
		}
	}
}

// note takes a plan if it is the best.
func (r *record) note(p *plan) {
	now := p.standing()
	if now.faults > 0 || now.value <= r.value {
		return
	}
	r.value, r.unseen = now.value, true
	for _, node := range r.changed.members {
		r.Runs[node], r.Prev[node] = p.Runs[node], p.Prev[node]
	}
	r.changed.clear()
}

// export returns the runs of a chain of the plan's nodes, machine by machine.
func (p *plan) export(c *model.Chain) (plan model.Plan) {
	next, firsts := slices.Repeat([]int32{none}, len(c.Runs)), slices.Repeat([]int32{none}, len(p.m.Machines))
	for node, job := range p.jobOf {
		switch own := c.Runs[job]; {
		case own.Slot == none, node != job && node-int(p.further[job]) >= len(p.m.Slots[own.Slot].With):
		case own.Machine == none:
			plan = append(plan, own)
		case c.Prev[node] == none:
			firsts[c.Runs[node].Machine] = int32(node)
		default:
			next[c.Prev[node]] = int32(node)
		}
	}
	for machine, first := range firsts {
		var line model.Plan
		for node := first; node != none; node = next[node] {
			line = append(line, c.Runs[node])
		}
		lane := p.laneOf(machine)
		if len(p.m.Lanes[lane].Spans) > 0 {
			p.postpone(lane, line)
		}
		plan = append(plan, slices.DeleteFunc(line, func(r model.Run) bool {
			return p.m.Slots[r.Slot].Lane != lane
		})...)
	}
	return plan
}
