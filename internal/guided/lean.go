package guided

import (
	"math/bits"

	"prizecut/internal/core"
)

// A lean ranks the very many labels that have much the same bound. Prices are right for the relaxation's
// mix of paths. A label that has run a task which the mix runs later, or put off one which the mix has run,
// will fall short of its bound, by about the square of that share.
type lean struct {
	mix   []core.Use // with times counted from their tracks' beginnings
	unit  float64
	shift int
	rows  []row // for each 1<<shift of progress
}

// A row is what a label loses at some progress: if no entry is open, and by each that is.
type row struct {
	closed float64
	open   []float64
}

// A stiffness is what a label loses by a task wholly out of place, as a part of the mean prize. Tracks abreast
// show such losses soon in the bounds themselves, and there it only breaks ties.
const stiffnessAlone, stiffnessAbreast = 0.025, 0.002

func (s *Search) newLean(mix []core.Use) (l lean) {
	for _, use := range mix {
		if k := s.entryOf[use.Task]; k >= 0 {
			if s.mirrored {
				use.Start = s.in.Span - use.Start - s.entries[k].duration
			}
			_, last := life(s.in, use.Task, s.breaks)
			l.mix = append(l.mix, core.Use{Task: int(k), Start: min(since(s.breaks, max(use.Start, 0)), last), Share: use.Share})
		}
	}
	stiffness := stiffnessAlone
	if len(s.tracks) > 1 {
		stiffness = stiffnessAbreast
	}
	for _, e := range s.entries {
		l.unit += stiffness * float64(e.prize) / float64(len(s.entries))
	}
	l.shift = bits.Len64(uint64(s.span) / uint64(4*len(s.entries)))
	l.rows = make([]row, s.span>>l.shift+1)
	return l
}

// rank is a label's bound less its lean.
func (w *worker) rank(v view) float64 {
	var progress int64
	for t, h := range v.heads {
		progress += h.end - w.tracks[t].from
	}
	at := progress / int64(len(v.heads)) >> w.lean.shift
	r := &w.lean.rows[at]
	if r.open == nil {
		*r = w.newRow(at<<w.lean.shift + 1<<w.lean.shift/2)
	}
	loss := r.closed
	for k := range v.open().Members() {
		loss += r.open[k]
		w.work++
	}
	return v.bound - loss
}

// newRow weighs an entry by what the mix runs of it later if it is closed, and else by what the mix has run,
// but by no more than its price, since it can be left out.
func (w *worker) newRow(now int64) row {
	l := &w.lean
	unit := w.outlook.Steepness * l.unit
	r, later := row{open: make([]float64, len(w.entries))}, make([]float64, len(w.entries))
	for _, use := range l.mix {
		if use.Start < now {
			r.open[use.Task] += use.Share
		} else {
			later[use.Task] += use.Share
		}
	}
	for k, e := range w.entries {
		earlier, later := min(r.open[k], 1), min(later[k], 1)
		price := e.price + (w.outlook.Steepness-1)*float64(e.prize) // as if the prize were as steep as the gain
		r.open[k] = min(unit*earlier, max(price, 0))*earlier - unit*later*later
		r.closed += unit * later * later
	}
	w.work += 2*int64(len(l.mix)) + 5*int64(len(w.entries))
	return r
}
