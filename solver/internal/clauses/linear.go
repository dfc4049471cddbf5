package clauses

import (
	"cmp"
	"slices"
)

// A sum of terms must not exceed its limit.
type sum struct {
	terms []term
	limit int64
}

// A term has a positive weight.
type term struct {
	view   view
	weight int64
}

func (s *sum) add(p point, weight int64) {
	s.limit -= weight * p.offset
	if weight < 0 {
		p.view, weight = p.view.neg(), -weight
	}
	if weight > 0 && p.view/2 != zero {
		s.terms = append(s.terms, term{p.view, weight})
	}
}

// addIf adds a weight where a condition holds.
func (s *sum) addIf(c view, weight int64) { s.add(point{c, int64(c & 1)}, weight) }

// A linear keeps a sum while its guard holds. The guard implies the presence of all its variables.
type linear struct {
	sum
	guard  view
	widest int64 // the most that any term can rise
}

// addLinear returns nil if the sum cannot exceed its limit.
func (e *engine) addLinear(s sum, guard view) *linear {
	row := &linear{sum: s.merged(), guard: guard}
	views, slack := []view{guard}, row.limit
	for _, t := range row.terms {
		views, slack = append(views, t.view), slack-t.weight*e.upper(t.view)
		row.widest = max(row.widest, t.weight*(e.upper(t.view)-e.lower[t.view]))
	}
	if slack >= 0 {
		return nil
	}
	const short = 16
	if len(views) <= short {
		e.register(row, cheap, views...)
	} else {
		e.register(row, costly, views...)
	}
	return row
}

// merged returns the sum with one term for each variable, the heaviest first.
func (s sum) merged() sum {
	slices.SortFunc(s.terms, func(a, b term) int { return cmp.Compare(a.view, b.view) })
	result := sum{limit: s.limit}
	for k := 0; k < len(s.terms); {
		variable, weight := s.terms[k].view&^1, int64(0)
		for ; k < len(s.terms) && s.terms[k].view&^1 == variable; k++ {
			weight += s.terms[k].weight * int64(1-2*(s.terms[k].view&1))
		}
		result.add(point{view: variable}, weight)
	}
	slices.SortStableFunc(result.terms, func(a, b term) int { return cmp.Compare(b.weight, a.weight) })
	return result
}

func (l *linear) propagate(e *engine) bool {
	if e.isFalse(l.guard) {
		return true
	}
	slack := l.limit
	for _, t := range l.terms {
		slack -= t.weight * e.lower[t.view]
	}
	e.meter.Work += int64(2 * len(l.terms))
	if slack < 0 {
		from := len(e.stored)
		e.stored = l.reasons(e, e.stored, -slack-1, zero, int32(len(e.trail)))
		return e.exclude(l.guard, from)
	}
	for k := 0; k < len(l.terms) && slack < l.widest; k++ {
		t := l.terms[k]
		if t.weight*(e.upper(t.view)-e.lower[t.view]) > slack &&
			(e.isTrue(l.guard) || e.presence[t.view/2] == l.guard) {
			if !e.set(point{view: t.view}.atMost(e.lower[t.view]+slack/t.weight), e.lazily()) {
				return false
			}
		}
	}
	return true
}

func (l *linear) explain(e *engine, into []literal, wanted literal, at int32) []literal {
	own, excess := wanted.not(), -l.limit
	for _, t := range l.terms {
		if t.view == own.view {
			excess += t.weight * own.bound
		} else {
			excess += t.weight * e.lowerAt(t.view, at)
		}
	}
	if e.presence[own.view/2] != l.guard {
		into = append(into, l.guard.holds())
	}
	return l.reasons(e, into, excess-1, own.view, at)
}

// reasons appends the bounds of all terms but one before some event. It weakens them by up to a total that is spare,
// the lightest first.
func (l *linear) reasons(e *engine, into []literal, spare int64, but view, at int32) []literal {
	e.meter.Work += int64(8 * len(l.terms))
	for _, t := range slices.Backward(l.terms) {
		if t.view == but {
			continue
		}
		index := e.eventBefore(t.view, at)
		for index != none && e.trail[index].level > 0 {
			rise := t.weight * (e.trail[index].new - e.trail[index].old)
			if rise > spare {
				into = append(into, literal{t.view, e.trail[index].new})
				break
			}
			spare, index = spare-rise, e.trail[index].previous
		}
	}
	return into
}

// parent returns the last term to rise before an event, among those with the weight of the event's own.
func (l *linear) parent(e *engine, at int32) (parent view, found bool) {
	own := l.terms[slices.IndexFunc(l.terms, func(t term) bool { return t.view == e.trail[at].view.neg() })]
	latest := int32(none)
	for _, t := range l.terms {
		if index := e.eventBefore(t.view, at); t.weight == own.weight && t != own && index > latest {
			parent, latest = t.view, index
		}
	}
	return parent, latest != none
}
