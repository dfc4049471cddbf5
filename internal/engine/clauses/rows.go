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
	reason  []fact
}

// newRows declares the choices of the master's columns.
func newRows(s *store, in *core.Instance) *rows {
	r, total, gains := &rows{trail: s.trail}, int64(0), make([]int64, len(in.Slots))
	for range in.Slots {
		r.columns = append(r.columns, r.choice())
	}
	for _, task := range in.Tasks {
		r.columns, total, gains = append(r.columns, leftOut(s, task)), total+task.Prize, append(gains, -task.Prize)
	}
	r.list = []row{r.newRow(total, gains, 0)}
	return r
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
	slices.SortStableFunc(made.terms, func(a, b term) int { return cmp.Compare(b.loss, a.loss) })
	r.work += 60 * int64(len(gains))
	return made
}

// enforce refutes the facts that would leave too little to beat a prize.
func (r *rows) enforce(incumbent int64) bool {
	for i := range r.list {
		row := &r.list[i]
		slack := r.left(row) - (incumbent+1)<<row.shift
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
