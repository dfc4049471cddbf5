package search

import (
	"slices"

	"prizecut/internal/model"
)

// A holder is a job's hold of a resource.
type holder struct {
	from, to, amount int64
	job              int
}

// holders lists those of one resource in each cell of time that they touch.
type holders struct {
	*model.Resource
	width int64
	cells [][]holder
	found []holder
}

// newHolders makes the cells about as wide as a hold, but not many more than there are holds.
func newHolders(m *model.Model) []holders {
	all, counts, lengths :=
		make([]holders, len(m.Resources)), make([]int64, len(m.Resources)), make([]float64, len(m.Resources))
	for i := range m.Slots {
		for _, h := range m.Slots[i].Holds {
			counts[h.Resource]++
			lengths[h.Resource] += float64(h.Before + m.Slots[i].Duration + h.After)
		}
	}
	for k := range all {
		count := max(counts[k], 1)
		width := max(int64(lengths[k]/float64(count)), m.Span/(2*count), 1)
		all[k] = holders{Resource: &m.Resources[k], width: width, cells: make([][]holder, m.Span/width+1)}
	}
	return all
}

func (r *holders) cell(time int64) int { return int(min(max(time, 0)/r.width, int64(len(r.cells)-1))) }

func (r *holders) update(h holder, add bool) {
	for c, last := r.cell(h.from), r.cell(h.to); c <= last; c++ {
		cell := r.cells[c]
		if add {
			r.cells[c] = append(cell, h)
			continue
		}
		cell[slices.IndexFunc(cell, func(other holder) bool { return other.job == h.job })] = cell[len(cell)-1]
		r.cells[c] = cell[:len(cell)-1]
	}
}

// overlapping returns the holders of other jobs that overlap one. The list is valid until the next call.
func (r *holders) overlapping(h holder) []holder {
	r.found = r.found[:0]
	for c, last := r.cell(h.from), r.cell(h.to); c <= last; c++ {
		begins := int64(c) * r.width
		for _, other := range r.cells[c] {
			if other.from < h.to && h.from < other.to && other.job != h.job &&
				(c == r.cell(h.from) || other.from >= begins) {
				r.found = append(r.found, other)
			}
		}
	}
	return r.found
}

// clash returns the first time at which a hold overloads the resource, and the other holders then. From the time until
// on, one of them has ended or the capacity has changed.
func (r *holders) clash(h holder) (at, until int64, others []holder, found bool) {
	near := r.overlapping(h)
	if r.Unary {
		if len(near) == 0 {
			return 0, 0, nil, false
		}
		first := slices.MinFunc(near, func(a, b holder) int { return int(a.from - b.from) })
		near[0] = first
		return max(first.from, h.from), first.to, near[:1], true
	}
	for at = h.from; at < h.to; {
		capacity, changes := r.LevelAt(at)
		held, next, until := h.amount, changes, changes
		for _, other := range near {
			if other.from > at {
				next = min(next, other.from)
			} else if other.to > at {
				held, until = held+other.amount, min(until, other.to)
			}
		}
		if held > capacity {
			return at, until, slices.DeleteFunc(near, func(other holder) bool {
				return other.from > at || other.to <= at
			}), true
		}
		at = next
	}
	return 0, 0, nil, false
}

// fit returns the first start from some time on at which a run of a slot overloads no resource, or one after last.
func (p *plan) fit(s *model.Slot, start, length, last int64) int64 {
	for k, fitting := 0, 0; fitting < len(s.Holds) && start <= last; {
		h := s.Holds[k]
		_, until, others, found :=
			p.holders[h.Resource].clash(holder{start - h.Before, start + length + h.After, h.Amount, s.Job})
		p.work += 40 + 10*len(others)
		if found {
			start, fitting = until+h.Before, 0
		} else {
			k, fitting = (k+1)%len(s.Holds), fitting+1
		}
	}
	return start
}

// freeLength returns the longest run of a slot, up to some length, that overloads no resource.
func (p *plan) freeLength(s *model.Slot, start, length int64) int64 {
	for _, h := range s.Holds {
		if at, _, _, found := p.holders[h.Resource].clash(holder{start - h.Before, start + length + h.After, h.Amount,
			s.Job}); found {
			length = at - h.After - start
		}
		p.work += 50
	}
	return length
}
