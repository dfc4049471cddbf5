package clauses

import "prizecut/internal/model"

// pauses lengthens the setups of one machine by the runs without a family that lie within them.
type pauses struct {
	*line
	idle, placed []int
	arcs         []arc // nil where setups bind all pairs
	chain        model.Chain
}

func (l *line) addPauses(arcs []arc) {
	p := &pauses{line: l, arcs: arcs, placed: l.where(l.hasFamily),
		idle: l.where(func(k int) bool { return !l.hasFamily(k) })}
	var views []view
	for _, k := range l.members {
		v := &l.intervals[k]
		views = append(views, v.on, v.on.neg(), v.end.view, v.extra.view, v.start.view.neg())
		for _, other := range p.idle {
			views = append(views, l.before(k, other), l.before(other, k))
		}
	}
	for _, a := range arcs {
		views = append(views, a.taken)
	}
	l.register(p, dearest, views...)
}

func (p *pauses) propagate(e *engine) bool {
	e.meter.Work += int64(2*len(p.arcs) + 2*len(p.members))
	for _, a := range p.arcs {
		if e.isTrue(a.taken) && !p.check(a) {
			return false
		}
	}
	if p.arcs != nil {
		return true
	}
	var running []int
	for _, k := range p.placed {
		if e.isTrue(p.intervals[k].on) {
			running = append(running, k)
		}
	}
	for _, to := range running {
		for _, from := range running {
			if order := p.before(from, to); from != to && e.isTrue(order) && !p.check(arc{from, to, order}) {
				return false
			}
		}
		if !p.check(arc{none, to, always}) || !p.check(arc{to, none, always}) {
			return false
		}
	}
	return len(running) > 0 || p.checkUnplaced()
}

// checkUnplaced looks at the trip between the ends of a machine on which no run with a family is left.
func (p *pauses) checkUnplaced() bool {
	var absent []literal
	for _, k := range p.placed {
		if !p.isFalse(p.intervals[k].on) {
			return true
		}
		absent = append(absent, p.intervals[k].on.neg().holds())
	}
	return p.check(arc{none, none, always}, absent...)
}

// check lets the model time an arc that is taken, with the runs that are sure to lie on it as early and as short as
// they can be.
func (p *pauses) check(a arc, reasons ...literal) bool {
	from := len(p.stored)
	p.chain.Runs, p.chain.Prev = p.chain.Runs[:0], p.chain.Prev[:0]
	p.stored = append(append(p.stored, reasons...), a.taken.holds())
	if a.from != none {
		p.add(a.from)
	}
	for _, k := range p.idle {
		after, before := always, always
		if a.from != none {
			after = p.before(a.from, k)
		}
		if a.to != none {
			before = p.before(k, a.to)
		}
		if p.isTrue(p.intervals[k].on) && p.isTrue(after) && p.isTrue(before) {
			p.add(k)
			p.stored = append(p.stored, after.holds(), before.holds())
		}
	}
	p.meter.Work += int64(40 + 60*len(p.idle))
	last := int32(len(p.chain.Runs)) - 1
	if a.to == none && !p.m.GetsBack(&p.chain, last, p.lane) {
		return p.exclude(always, from)
	}
	if a.to != none {
		to := &p.intervals[a.to]
		if start := p.m.AfterSetups(&p.chain, last, p.lane, to.Slot, to.Release); start > p.least(to.start) {
			return p.infer(to.start.atLeast(start), from)
		}
	}
	p.stored = p.stored[:from]
	return true
}

func (p *pauses) add(k int) {
	v := &p.intervals[k]
	length := v.Duration + p.least(v.extra)
	p.chain.Prev = append(p.chain.Prev, int32(len(p.chain.Runs))-1)
	p.chain.Runs = append(p.chain.Runs, model.Run{Slot: v.index, Start: p.least(v.end) - length, Length: length})
	p.stored = append(p.stored, v.on.holds(), p.now(v.extra.view))
	if p.hasFamily(k) || !p.Pairs {
		p.stored = append(p.stored, p.now(v.end.view))
	}
}
