package core

import (
	"slices"

	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// A rowMaker turns limits, needs and visits into rows.
type rowMaker struct {
	*tier
	floors, ceilings []int       // for each quota, its row or -1
	stocks           map[int]int // for each quota that is one
}

func newRowMaker(c *tier) *rowMaker {
	m := &rowMaker{tier: c, stocks: map[int]int{}}
	falls := map[string]bool{}
	for _, l := range c.source.Limits {
		if _, known := falls[l.Of]; l.Stock && !known {
			falls[l.Of] = slices.ContainsFunc(c.source.Tasks, func(t problem.Task) bool { return lowers(&t, l.Of) })
		}
	}
	for k, quota := range c.quotas.List {
		limit := &c.source.Limits[quota.Limit]
		if f := c.Ties.Flex; limit.Stock && falls[limit.Of] {
			lane := slices.IndexFunc(c.Lanes, func(l Lane) bool { return c.Machines[l.First].Source == max(quota.Machine, 0) })
			m.stocks[k], f.Stocks, quota.Max = len(f.Stocks), append(f.Stocks, Stock{lane, limit.Initial, *quota.Max}), nil
		} else if limit.Stock { // a level that never falls is a sum
			quota.Max = new(*quota.Max - limit.Initial)
		}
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
		row.Rate = whole.Share(*limit.Penalty, limit.Unit, m.parts)
	}
	m.Ties.Rows = append(m.Ties.Rows, row)
	return len(m.Ties.Rows) - 1
}

// count gives the last slot its terms in the quotas, which are those of its shortest run.
func (m *rowMaker) count(run problem.Placement, further, stretches bool) {
	var terms []Term
	for quota, amount := range m.quotas.Counting(run, further) {
		var slope int64
		if stretches && m.source.Limits[m.quotas.List[quota].Limit].Of == problem.Time {
			slope = 1
		} else if amount == 0 {
			continue
		}
		if row := m.ceilings[quota]; row >= 0 {
			terms = append(terms, Term{row, amount, slope})
		}
		if row := m.floors[quota]; row >= 0 {
			terms = append(terms, Term{row, -amount, -slope})
		}
		if stock, is := m.stocks[quota]; is {
			shape := &m.Ties.Flex.Shapes[len(m.Ties.Terms)]
			shape.Fills = append(shape.Fills, Term{Index: stock, Weight: amount})
		}
	}
	m.Ties.Terms = append(m.Ties.Terms, terms)
}

// keepSum makes the row that keeps the time of some pieces at most a length if the first of them runs, or under a sign of -1 at least.
func (m *rowMaker) keepSum(pieces []int, sign, length int64) {
	for k, index := range pieces {
		task := &m.Tasks[index]
		for slot := task.First; slot < task.End; slot++ {
			own := m.Slots[slot].Duration - task.Warmup - task.Cooldown
			if k == 0 {
				own -= length
			}
			m.Ties.Terms[slot] = append(m.Ties.Terms[slot], Term{len(m.Ties.Rows), sign * own, sign})
		}
	}
	m.Ties.Rows = append(m.Ties.Rows, Row{})
}

// pin makes a row for each pinned window of a task, whose slots are the last from some on.
func (m *rowMaker) pin(index, first int) {
	t := &m.source.Tasks[index]
	for k := range t.Modes {
		if mark := t.TermsIn(k).Replanned; mark == nil || !mark.Pinned || !t.Required {
			continue
		}
		for slot := first; slot < len(m.Slots); slot++ {
			if m.Ties.Windows[slot] == k {
				m.Ties.Terms[slot] = append(m.Ties.Terms[slot], Term{Index: len(m.Ties.Rows), Weight: -1})
			}
		}
		m.Ties.Rows = append(m.Ties.Rows, Row{Max: -1})
	}
}

// tally makes the row in which some tasks count up, and others down.
func (m *rowMaker) tally(up, down []int, most int64) {
	for sign, tasks := range [][]int{up, down} {
		for _, task := range tasks {
			for slot := m.Tasks[task].First; slot < m.Tasks[task].End; slot++ {
				m.Ties.Terms[slot] = append(m.Ties.Terms[slot], Term{Index: len(m.Ties.Rows), Weight: int64(1 - 2*sign)})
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
	single := func(heads []int) bool {
		return len(heads) == 1 || len(heads) == 2 && m.source.Tasks[m.Tasks[heads[0]].Source].Split > 0
	}
	if m.tally(tasks, others, 0); single(tasks) && single(others) {
		m.Ties.Rows[len(m.Ties.Rows)-1].Need = true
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
	if f := m.Ties.Flex; f != nil { // the changeovers between the runs of a machine fit into the horizon
		var from, to int64
		for _, shape := range f.Shapes {
			for _, seat := range shape.Seats {
				from, to = max(from, seat.From), max(to, seat.To)
			}
		}
		m.Ties.Base += f.SetupCost * (m.ways.last - m.ways.first + from + to) * int64(len(m.Lanes))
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
				rows[term.Index].Columns = append(rows[term.Index].Columns, Term{slot, term.Weight, term.Slope})
			}
		}
		for _, k := range touched {
			row, own := &rows[k], rows[k].Columns[first[k]:]
			least, heaviest := own[0].Weight, own[0].Weight
			for _, column := range own {
				if least, heaviest = min(least, column.Weight), max(heaviest, column.Weight); column.Slope != 0 {
					longest := column.At(m.Ties.Flex.Shapes[column.Index].Extra)
					least, heaviest = min(least, longest), max(heaviest, longest)
				}
			}
			if most[k] += max(heaviest, 0); least == heaviest && len(own) == task.End-task.First {
				row.Columns, row.Constant = append(row.Columns[:first[k]], Term{Index: len(m.Slots) + i, Weight: -least}), row.Constant+least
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
