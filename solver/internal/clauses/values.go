package clauses

import "prizecut/internal/model"

// An option is a point that counts if its condition holds.
type option struct {
	on view
	point
}

// A minimum keeps a view at or above the least of the options that are left.
type minimum struct {
	view    view
	options []option
}

// oneOf returns a point that is at least the option which is chosen. One is, if the presence holds.
func (e *engine) oneOf(options []option, presence view) point {
	if len(options) == 1 {
		return options[0].point
	}
	low, high := model.Never, -model.Never
	for _, o := range options {
		low, high = min(low, e.least(o.point)), max(high, e.most(o.point))
	}
	if low >= high {
		return point{zero, min(low, max(high, 0))}
	}
	result := point{view: e.newVariable(low, high, presence)}
	e.raiseTo(result.view, options)
	return result
}

// raiseTo keeps a view at or above the option which is chosen.
func (e *engine) raiseTo(v view, options []option) {
	var views []view
	for _, o := range options {
		views = append(views, o.on.neg(), o.view)
		if e.presence[o.view/2] == o.on {
			e.precede(o.point, point{view: v}, always)
		} else {
			e.precede(o.point, point{view: v}, o.on)
		}
	}
	e.register(&minimum{v, options}, cheap, views...)
}

func (m *minimum) propagate(e *engine) bool {
	least := e.upper(m.view) + 1
	for _, o := range m.options {
		if !e.isFalse(o.on) {
			least = min(least, e.least(o.point))
		}
	}
	e.meter.Work += int64(2 * len(m.options))
	return e.set(literal{m.view, least}, e.lazily())
}

func (m *minimum) explain(e *engine, into []literal, l literal, at int32) []literal {
	for _, o := range m.options {
		if e.lowerAt(o.view, at)+o.offset >= l.bound {
			into = append(into, o.atLeast(l.bound))
		} else {
			into = append(into, o.on.neg().holds())
		}
	}
	return into
}

// A curve keeps a value at or below what a start earns. Both have one presence.
type curve struct {
	*model.Curve
	value, start view
}

func (c *curve) propagate(e *engine) bool {
	first, last, wanted := e.lower[c.start], e.upper(c.start), e.lower[c.value]
	e.meter.Work += 100
	_, most := c.Between(first, last)
	from := len(e.stored)
	if most < e.upper(c.value) {
		e.stored = append(e.stored, e.now(c.start), e.now(c.start.neg()))
		return e.infer(literal{c.value.neg(), -most}, from)
	}
	if c.At(first) < wanted {
		e.stored = append(e.stored, e.now(c.start), e.now(c.value))
		return e.infer(literal{c.start, c.FirstWorth(first, last, wanted)}, from)
	}
	if c.At(last) < wanted {
		e.stored = append(e.stored, e.now(c.start.neg()), e.now(c.value))
		return e.infer(literal{c.start.neg(), -c.LastWorth(first, last, wanted)}, from)
	}
	return true
}
