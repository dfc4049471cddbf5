package clauses

import "slices"

// An inequality keeps a weighted sum at most some value, if all its conditions hold.
type inequality struct {
	when   []fact
	terms  []addend
	most   int64
	queued bool
}

// An addend has a weight above 0. A quantity counts negatively by the variable of its other side.
type addend struct {
	variable
	weight int64
}

func times(weight int64, v variable) addend {
	if weight < 0 {
		return addend{v ^ 1, -weight}
	}
	return addend{v, weight}
}

func plus(v variable) addend  { return addend{v, 1} }
func minus(v variable) addend { return addend{v ^ 1, 1} }

// A system holds inequalities over quantities that have no slots.
type system struct {
	*store
	all      []*inequality
	watchers [][]*inequality // for each variable
	queue    []*inequality
	reason   []fact
	size     int64 // in bytes
}

// require adds one, unless the bounds of the root imply it. There must be no decision yet.
func (s *system) require(when []fact, most int64, terms ...addend) {
	terms = slices.DeleteFunc(slices.Clone(terms), func(t addend) bool { return t.weight == 0 })
	if s.highest(terms) <= most || slices.ContainsFunc(when, s.fails) {
		return
	}
	s.keep(&inequality{when: slices.DeleteFunc(slices.Clone(when), s.holds), terms: terms, most: most})
}

func (s *system) keep(q *inequality) *inequality {
	s.watchers = append(s.watchers, make([][]*inequality, len(s.values)-len(s.watchers))...)
	for _, f := range q.when {
		s.watchers[f.variable] = append(s.watchers[f.variable], q)
	}
	for _, t := range q.terms {
		s.watchers[t.variable] = append(s.watchers[t.variable], q)
	}
	s.all, s.size, s.work = append(s.all, q), s.size+100+40*int64(len(q.when)+len(q.terms)), s.work+300
	s.enqueue(q)
	return q
}

// equate makes a weighted sum equal to a value.
func (s *system) equate(value int64, terms ...addend) {
	s.require(nil, value, terms...)
	for k := range terms {
		terms[k].variable ^= 1
	}
	s.require(nil, -value, terms...)
}

// forbid keeps some facts from all holding.
func (s *system) forbid(facts ...fact) { s.require(facts, -1) }

func (s *system) enqueue(q *inequality) {
	if !q.queued {
		q.queued, s.queue = true, append(s.queue, q)
	}
}

// notice queues the inequalities that a risen variable bears on.
func (s *system) notice(v variable) {
	for k := 0; int(v) < len(s.watchers) && k < len(s.watchers[v]); k++ {
		s.enqueue(s.watchers[v][k])
	}
}

// enforce draws the conclusions of one inequality. It reports false on a conflict.
func (s *system) enforce(q *inequality) bool {
	open := -1
	s.work += 10
	for k, f := range q.when {
		if s.holds(f) {
			continue
		} else if open >= 0 || s.fails(f) {
			return true
		}
		open = k
	}
	slack := q.most
	for _, t := range q.terms {
		slack -= t.weight * s.values[t.variable]
	}
	s.work += 3 * int64(len(q.terms))
	switch {
	case slack < 0 && open >= 0:
		return s.infer(s.not(q.when[open]), 0, s.explain(q, open, -1, -slack-1)...)
	case slack < 0:
		return s.fail(s.explain(q, -1, -1, -slack-1)...)
	}
	for k := 0; k < len(q.terms) && open < 0; k++ {
		t := q.terms[k]
		if low := s.values[t.variable]; t.weight*(-s.values[t.variable^1]-low) > slack &&
			!s.infer(fact{t.variable ^ 1, -low - slack/t.weight}, 0, s.explain(q, -1, k, t.weight-1-slack%t.weight)...) {
			return false
		}
	}
	return true
}

// explain lists the conditions and the terms' values, but for one of each. It asks less of those by some excess in all.
func (s *system) explain(q *inequality, condition, term int, excess int64) []fact {
	s.reason = s.reason[:0]
	for k, f := range q.when {
		if k != condition {
			s.reason = append(s.reason, f)
		}
	}
	first := len(s.reason)
	weight := int64(0) // of the last that is listed
	for k, t := range q.terms {
		if risen := (s.values[t.variable] - s.roots[t.variable]) * t.weight; k != term && risen <= excess {
			excess -= risen
		} else if k != term {
			s.reason, weight = append(s.reason, s.now(t.variable)), t.weight
		}
	}
	if len(s.reason) > first {
		s.reason[len(s.reason)-1].least -= excess / weight
	}
	s.work += 4 * int64(len(q.terms))
	return s.reason
}

// highest returns the most that some terms can still sum to.
func (s *system) highest(terms []addend) (sum int64) {
	for _, t := range terms {
		sum -= t.weight * s.values[t.variable^1]
	}
	return sum
}
