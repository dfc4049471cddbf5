package clauses

// A variable only ever rises. Variables come in twos, v and v^1, which bound one quantity from both sides: a slot's
// start and its negated end, or a choice and its negation. A slot's times speak of it only if it runs.
type variable int32

// A fact says that a variable is at least some value.
type fact struct {
	variable
	least int64
}

// An entry is a rise of a variable.
type entry struct {
	fact
	old      int64
	previous int32 // the last entry of its variable, or -1
	level    int32
	from, to int32 // its reason, among the trail's
	sliding  int32 // so many of those, the first, fall by as much as is asked less of the entry
	pushed   bool  // it is a lag above the first
}

// A trail holds what is known after some decisions, and why.
type trail struct {
	values  []int64
	lengths []int64 // for each two variables: the slot's duration, or 0 for a choice
	roots   []int64 // values that took no decision
	newest  []int32 // for each variable, its last entry or -1
	slots   int     // their times are the first variables, and whether they run the next

	entries  []entry
	reasons  []fact
	levels   []int32 // where each begins among the entries
	conflict []fact  // which all hold, but cannot

	work, pushes int64
}

func start(slot int) variable { return variable(2 * slot) }

func end(slot int) variable { return start(slot) ^ 1 }

// quantity is the slot of a time.
func (v variable) quantity() int { return int(v >> 1) }

func (t *trail) runs(slot int) fact { return fact{variable(2 * (t.slots + slot)), 1} }

func (t *trail) isTime(v variable) bool { return int(v) < 2*t.slots }

// declare adds a quantity, and returns its first variable.
func (t *trail) declare(low, high, length int64) variable {
	t.values, t.roots = append(t.values, low, -high-length), append(t.roots, low, -high-length)
	t.lengths, t.newest = append(t.lengths, length), append(t.newest, -1, -1)
	return variable(len(t.values) - 2)
}

func (t *trail) choice() fact { return fact{t.declare(0, 1, 0), 1} }

func (t *trail) not(f fact) fact { return fact{f.variable ^ 1, 1 - f.least - t.lengths[f.quantity()]} }

func (t *trail) holds(f fact) bool { return t.values[f.variable] >= f.least }

// given reports whether a fact holds without any decision.
func (t *trail) given(f fact) bool { return t.roots[f.variable] >= f.least }

func (t *trail) fails(f fact) bool { return t.holds(t.not(f)) }

func (t *trail) open(f fact) bool { return !t.holds(f) && !t.fails(f) }

func (t *trail) now(v variable) fact { return fact{v, t.values[v]} }

// infer makes a fact hold, or else notes the conflict and reports false. A slot that is left without a start does not run.
func (t *trail) infer(f fact, sliding int, reason ...fact) bool {
	if t.holds(f) {
		return true
	}
	from := len(t.reasons)
	t.reasons = append(t.reasons, reason...)
	if t.work += 20 + int64(len(reason)); t.isTime(f.variable) && t.fails(f) {
		against := t.not(f)
		if sliding > 0 { // ask no more of the reason than it takes
			against = t.now(against.variable)
			for i := range sliding {
				t.reasons[from+i].least -= f.least - t.not(against).least
			}
		}
		t.reasons, sliding = append(t.reasons, against), 0
		f = t.not(t.runs(f.quantity()))
	}
	switch {
	case t.fails(f):
		t.conflict = append(append(t.conflict[:0], t.reasons[from:]...), t.not(f))
		t.reasons = t.reasons[:from]
		return false
	case t.holds(f):
		t.reasons = t.reasons[:from]
	default:
		t.entries = append(t.entries, entry{f, t.values[f.variable], t.newest[f.variable], int32(len(t.levels)), int32(from), int32(len(t.reasons)), int32(sliding), false})
		t.values[f.variable], t.newest[f.variable] = f.least, int32(len(t.entries)-1)
		if len(t.levels) == 0 {
			t.roots[f.variable] = f.least
		}
	}
	return true
}

// refute makes a fact false. One about a slot's times is so only if the slot runs.
func (t *trail) refute(f fact, reason ...fact) bool {
	return (!t.isTime(f.variable) || t.infer(t.runs(f.quantity()), 0, reason...)) && t.infer(t.not(f), 0, reason...)
}

// fail notes a conflict.
func (t *trail) fail(facts ...fact) bool {
	t.conflict = append(t.conflict[:0], facts...)
	return false
}

// decide opens a level with a choice that is open.
func (t *trail) decide(f fact) {
	t.levels = append(t.levels, int32(len(t.entries)))
	t.infer(f, 0)
}

// undo goes back to a lower level.
func (t *trail) undo(level int) {
	first := t.levels[level]
	for i := len(t.entries) - 1; i >= int(first); i-- {
		e := &t.entries[i]
		t.values[e.variable], t.newest[e.variable] = e.old, e.previous
	}
	t.reasons = t.reasons[:t.entries[first].from]
	t.entries, t.levels = t.entries[:first], t.levels[:level]
}

// origin returns the entry from which on a fact has held, or -1 if that took no decision.
func (t *trail) origin(f fact) int32 {
	if t.given(f) {
		return -1
	}
	i := t.newest[f.variable]
	for t.entries[i].old >= f.least {
		i = t.entries[i].previous
	}
	return i
}

// cause returns a fact of an entry's reason, as far as it takes for the entry's variable to reach some value.
func (t *trail) cause(e *entry, k int32, least int64) fact {
	f := t.reasons[k]
	if k-e.from < e.sliding {
		f.least -= e.least - least
	}
	return f
}
