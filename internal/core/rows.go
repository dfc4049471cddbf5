package core

import (
	"slices"

	"prizecut/problem"
)

// A rowMaker turns limits, needs and visits into rows.
type rowMaker struct {
	*tier
	floors, ceilings []int // for each quota, its row or -1
}

func newRowMaker(c *tier) *rowMaker {
	m := &rowMaker{tier: c}
	for _, quota := range c.quotas.List {
		limit := &c.source.Limits[quota.Limit]
		m.floors, m.ceilings = append(m.floors, m.bound(limit, quota.Min, -1)), append(m.ceilings, m.bound(limit, quota.Max, 1))
	}
	return m
}

// bound makes the row of one side of a quota, unless that says nothing.
func (m *rowMaker) bound(limit *problem.Limit, amount *int64, sign int64) int {
	if amount == nil || limit.Penalty != nil && *limit.Penalty == 0 {
		return -1
	}
	row := Row{Max: sign * *amount}
	if limit.Penalty != nil {
		row.Rate = limit.Rate(m.parts)
	}
	m.Ties.Rows = append(m.Ties.Rows, row)
	return len(m.Ties.Rows) - 1
}

// count gives the next slot its terms in the quotas, which are those of one of its runs.
func (m *rowMaker) count(run problem.Placement) {
	var terms []Term
	for quota, amount := range m.quotas.Counting(run) {
		if row := m.ceilings[quota]; row >= 0 && amount != 0 {
			terms = append(terms, Term{row, amount})
		}
		if row := m.floors[quota]; row >= 0 && amount != 0 {
			terms = append(terms, Term{row, -amount})
		}
	}
	m.Ties.Terms = append(m.Ties.Terms, terms)
}

// tally makes the row in which some tasks count up, and others down.
func (m *rowMaker) tally(up, down []int, most int64) {
	for sign, tasks := range [][]int{up, down} {
		for _, task := range tasks {
			for slot := m.Tasks[task].First; slot < m.Tasks[task].End; slot++ {
				m.Ties.Terms[slot] = append(m.Ties.Terms[slot], Term{len(m.Ties.Rows), int64(1 - 2*sign)})
			}
		}
	}
	m.Ties.Rows = append(m.Ties.Rows, Row{Max: most, Need: len(up) == 1 && len(down) == 1 && most == 0})
}

// need lets one of some tasks run only if one of some others does.
func (m *rowMaker) need(tasks, others []int) {
	if slices.Equal(tasks, others) {
		return
	}
	if m.tally(tasks, others, 0); len(tasks) == 1 && len(others) == 1 {
		for len(m.Ties.Needs) < len(m.Tasks) {
			m.Ties.Needs = append(m.Ties.Needs, nil)
		}
		m.Ties.Needs[tasks[0]] = append(m.Ties.Needs[tasks[0]], others[0])
	}
}

// chain lets only the first tasks of a list run: none, or at least the sure ones.
func (m *rowMaker) chain(tasks []int, sure int) {
	for k := 1; k < len(tasks); k++ {
		if m.need(tasks[k:k+1], tasks[k-1:k]); k < sure {
			m.need(tasks[k-1:k], tasks[k:k+1])
		}
	}
}

// heads lists the tasks of which one runs if one of the user's does.
func (m *rowMaker) heads(index int) (tasks []int) {
	for _, chain := range m.chains[index] {
		tasks = append(tasks, chain[0])
	}
	return tasks
}

// finish adds the rows between the user's tasks, and drops those that cannot bind.
func (m *rowMaker) finish() {
	last := map[string][]int{} // of each set that is together
	for i := range m.source.Tasks {
		t, heads := &m.source.Tasks[i], m.heads(i)
		if heads == nil {
			continue
		}
		if len(heads) > 1 {
			if m.tally(heads, nil, 1); t.Required {
				m.tally(nil, heads, -1)
			}
		}
		for _, id := range t.Needs {
			m.need(heads, m.heads(m.index[id]))
		}
		if other := last[t.Together]; other != nil && t.Together != "" {
			m.need(heads, other)
			m.need(other, heads)
		}
		last[t.Together] = heads
	}
	m.Ties.Needs = append(m.Ties.Needs, make([][]int, len(m.Tasks)-len(m.Ties.Needs))...)
	m.prune(m.writeColumns())
	for i := range m.Tasks {
		var least int64
		for _, slot := range m.SlotsOf(i) {
			least = min(least, slot.Prize)
		}
		m.Ties.Base -= least
	}
	m.prizeOffset -= m.Ties.Base
}

// writeColumns sets each row's, and returns the most that each row can sum to.
func (m *rowMaker) writeColumns() []int64 {
	rows, most := m.Ties.Rows, make([]int64, len(m.Ties.Rows))
	first := slices.Repeat([]int{-1}, len(rows)) // where the columns of the task in hand begin
	for i, task := range m.Tasks {
		var touched []int
		for slot := task.First; slot < task.End; slot++ {
			for _, term := range m.Ties.Terms[slot] {
				if first[term.Index] < 0 {
					first[term.Index], touched = len(rows[term.Index].Columns), append(touched, term.Index)
				}
				rows[term.Index].Columns = append(rows[term.Index].Columns, Term{slot, term.Weight})
			}
		}
		for _, k := range touched {
			row, own := &rows[k], rows[k].Columns[first[k]:]
			least, heaviest := own[0].Weight, own[0].Weight
			for _, column := range own {
				least, heaviest = min(least, column.Weight), max(heaviest, column.Weight)
			}
			if most[k] += max(heaviest, 0); least == heaviest && len(own) == task.End-task.First {
				row.Columns, row.Constant = append(row.Columns[:first[k]], Term{len(m.Slots) + i, -least}), row.Constant+least
			}
			first[k] = -1
		}
	}
	return most
}

func (m *rowMaker) prune(most []int64) {
	t := m.Ties
	places, kept := slices.Repeat([]int{-1}, len(t.Rows)), t.Rows[:0]
	for k, row := range t.Rows {
		if worst := row.Rate * row.Over(most[k]); row.Rate > 0 && len(row.Columns) == 0 {
			m.prizeOffset -= worst
		} else if most[k] > row.Max {
			t.Base, places[k], kept = t.Base+worst, len(kept), append(kept, row)
		}
	}
	t.Rows = kept
	for slot, terms := range t.Terms {
		for k := range terms {
			terms[k].Index = places[terms[k].Index]
		}
		t.Terms[slot] = slices.DeleteFunc(terms, func(term Term) bool { return term.Index < 0 })
	}
}
