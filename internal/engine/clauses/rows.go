package clauses

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
)

// A row bounds the prize: each of its facts that holds takes its loss off the bound. It counts in exact fractions of a prize.
type row struct {
	bound int64
	terms []term // by falling loss
	shift int    // a prize is 1<<shift
}

type term struct {
	fact
	loss int64
}

// rows holds the sum of the prizes, and then what the master's prices have shown.
type rows struct {
	*trail
	columns []fact // the master's: that each slot runs, and then that each task is left out
	list    []row
	hard    []row // of the ties: each bound must stay at 0 or above
	exact   row   // the value of the last choice of slots that the list took for more than it is worth
	reason  []fact
}

// newRows declares the choices of the master's columns.
func newRows(s *store, in *core.Instance) *rows {
	r := &rows{trail: s.trail}
	for range in.Slots {
		r.columns = append(r.columns, r.choice())
	}
	total, gains := in.Base(), make([]int64, len(in.Slots))
	for _, task := range in.Tasks {
		r.columns, total, gains = append(r.columns, leftOut(s, task)), total+task.Prize, append(gains, -task.Prize)
	}
	for i, slot := range in.Slots {
		gains[i] = slot.Prize - in.Tasks[slot.Task].Prize
	}
	r.list = []row{r.newRow(total, gains, 0)}
	if r.exact = (row{bound: core.NoMax}); in.Ties != nil {
		r.addTies(s, in)
	}
	return r
}

// addTies takes the hard rows. One that says that a task needs another becomes a nogood.
func (r *rows) addTies(s *store, in *core.Instance) {
	for _, tie := range in.Ties.Rows {
		if tie.Rate > 0 {
			continue
		}
		made := row{bound: tie.Max - tie.Constant}
		for _, c := range tie.Columns {
			if f := r.columns[c.Index]; c.Weight > 0 {
				made.terms = append(made.terms, term{f, c.Weight})
			} else {
				made.bound, made.terms = made.bound-c.Weight, append(made.terms, term{r.not(f), -c.Weight})
			}
		}
		if tie.Need && len(made.terms) == 2 {
			s.add(0, made.terms[0].fact, made.terms[1].fact)
		} else {
			r.hard = append(r.hard, made.sorted())
		}
	}
}

// charge makes a row that has the exact value of some slots, and bounds that of all others: it takes the penalties of
// the soft rows that they break as if those had no floor.
func (r *rows) charge(in *core.Instance, slots []int) {
	total, gains := in.Base(), make([]int64, len(r.columns))
	for i, slot := range in.Slots {
		gains[i] = slot.Prize
	}
	for k, sum := range in.Ties.Sums(slots) {
		if tie := &in.Ties.Rows[k]; tie.Over(sum) > 0 {
			total += tie.Rate * (tie.Max - tie.Constant)
			for _, c := range tie.Columns {
				gains[c.Index] -= tie.Rate * c.Weight
			}
		}
	}
	r.exact = r.newRow(total, gains, 0)
}

// leftOut returns the fact that a task does not run. Just one of that and its slots holds.
func leftOut(s *store, task core.Task) fact {
	if task.End-task.First == 1 {
		return s.not(s.runs(task.First))
	}
	out := s.choice()
	none := []fact{s.not(out)}
	for slot := task.First; slot < task.End; slot++ {
		for _, other := range none {
			s.add(0, s.runs(slot), s.not(other))
		}
		none = append(none, s.not(s.runs(slot)))
	}
	if len(none) == 1 {
		s.infer(out, 0)
	} else {
		s.add(0, none...)
	}
	return out
}

// newRow takes a bound that is a constant, and a gain for each column that is 1.
func (r *rows) newRow(constant int64, gains []int64, shift int) row {
	byChoice := make([]int64, len(r.columns))
	for c, f := range r.columns {
		if k := f.quantity() - r.slots; f.least == 1 {
			byChoice[k] += gains[c]
		} else {
			byChoice[k], constant = byChoice[k]-gains[c], constant+gains[c]
		}
	}
	made := row{bound: constant, shift: shift}
	for k, gain := range byChoice {
		if chosen := r.runs(k); gain > 0 {
			made.bound, made.terms = made.bound+gain, append(made.terms, term{r.not(chosen), gain})
		} else if gain < 0 {
			made.terms = append(made.terms, term{chosen, -gain})
		}
	}
	r.work += 60 * int64(len(gains))
	return made.sorted()
}

func (r *row) sorted() row {
	slices.SortStableFunc(r.terms, func(a, b term) int { return cmp.Compare(b.loss, a.loss) })
	return *r
}

// enforce refutes the facts that would break a hard row, or leave too little to beat a prize.
func (r *rows) enforce(incumbent int64) bool {
	for i := range r.hard {
		if !r.keepAbove(&r.hard[i], 0) {
			return false
		}
	}
	for i := range r.list {
		if !r.keepAbove(&r.list[i], (incumbent+1)<<r.list[i].shift) {
			return false
		}
	}
	return r.keepAbove(&r.exact, incumbent+1)
}

func (r *rows) keepAbove(row *row, least int64) bool {
	slack := r.left(row) - least
	if slack < 0 {
		return r.fail(r.losses(row, -slack)...)
	}
	for _, t := range row.terms {
		if t.loss <= slack {
			break
		} else if r.open(t.fact) {
			r.refute(t.fact, r.losses(row, t.loss-slack)...)
		}
	}
	return true
}

// bound returns the lowest of the rows', under the choices so far.
func (r *rows) bound() int64 {
	lowest := r.left(&r.list[0])
	for i := range r.list {
		lowest = min(lowest, r.left(&r.list[i])>>r.list[i].shift)
	}
	return lowest
}

// left returns a row's bound, less its losses so far.
func (r *rows) left(row *row) int64 {
	bound := row.bound
	for i := range row.terms {
		if t := &row.terms[i]; r.holds(t.fact) {
			bound -= t.loss
		}
	}
	r.work += 2 * int64(len(row.terms))
	return bound
}

// losses lists the facts of a row that hold, but for small ones that add up to less than some excess.
func (r *rows) losses(row *row, excess int64) []fact {
	r.reason = r.reason[:0]
	for _, t := range slices.Backward(row.terms) {
		switch {
		case !r.holds(t.fact) || r.given(t.fact):
		case t.loss < excess:
			excess -= t.loss
		default:
			r.reason = append(r.reason, t.fact)
		}
	}
	r.work += 4 * int64(len(row.terms))
	return r.reason
}
