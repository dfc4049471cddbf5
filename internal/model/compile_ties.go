package model

import (
	"slices"

	"prizecut/internal/util/limit"
	"prizecut/internal/util/whole"
	"prizecut/problem"
)

// limits says which rows and stocks stand for the instance's quotas.
type limits struct {
	*problem.Quotas
	rows   map[int][2]int // of a quota's maximum and its minimum, or None
	local  map[int]bool   // those are the first of their lane's
	stocks map[int]int    // within their lane
}

// addLimits makes rows, stocks and spans of the quotas, less what the past has used.
func (c *compiler) addLimits() {
	c.limits = limits{c.in.Quotas(c.past), map[int][2]int{}, map[int]bool{}, map[int]int{}}
	used, marks := c.limits.Totals(c.past), map[int]int64{}
	c.limits.Follow(c.past, func(p problem.Placement, quota int, level int64) {
		marks[quota] = level + c.in.Limits[c.limits.List[quota].Limit].Drained(p.Start)
	})
	for k, q := range c.limits.List {
		l, lane, copies := &c.in.Limits[q.Limit], c.machines[max(q.Machine, 0)].lane, 1
		if q.Machine != None && c.Machines[c.Lanes[lane].First].Source != q.Machine {
			continue // the first machine of its lane stands for it
		} else if q.Machine != None {
			copies = c.Lanes[lane].Count
		}
		var rate int64
		if l.Penalty != nil {
			rate = whole.Share(*l.Penalty, l.Unit, c.parts)
		}
		if l.Penalty == nil && q.Max != nil && used[k] > max(*q.Max, 0) && !l.Stock {
			q.Max = &used[k]
		}
		switch mark, changed := marks[k]; {
		case l.Penalty != nil && rate == 0:
		case l.Of == problem.Span:
			c.Lanes[lane].Spans = append(c.Lanes[lane].Spans, Span{*q.Max, rate})
		case l.Stock:
			if !changed {
				mark = l.Initial
			}
			c.limits.stocks[k] = len(c.Lanes[lane].Stocks)
			c.Lanes[lane].Stocks = append(c.Lanes[lane].Stocks, Stock{*q.Max, mark, l, c.origin})
		default:
			rows := [2]int{None, None}
			if q.Max != nil {
				rows[0] = c.addRows(Row{Max: *q.Max - used[k], Rate: rate}, copies)
			}
			if q.Min != nil {
				rows[1] = c.addRows(Row{Max: used[k] - *q.Min, Rate: rate}, copies)
			}
			c.limits.rows[k], c.limits.local[k] = rows, copies > 1
		}
	}
}

func (c *compiler) addRows(row Row, copies int) (first int) {
	first = len(c.Rows)
	c.Rows = append(c.Rows, slices.Repeat([]Row{row}, copies)...)
	c.Rows[first].Copies = copies
	return first
}

// count divides the slots from some index on where periods begin, and gives each its terms.
func (c *compiler) count(slots []Slot, first int, p problem.Placement, part int) []Slot {
	task := &c.in.Tasks[p.Task]
	for i := first; i < len(slots) && len(slots) <= c.maxSlots && len(c.in.Limits) > 0; i++ {
		s := slots[i]
		p.Start, p.Short = s.Release+s.Warmup+c.origin, task.DurationIn(p.Window)-s.Own(s.Duration)
		end := s.Latest + 1
		s.Terms, s.With = nil, slices.Clone(s.With)
		for seat := range s.Seats {
			seat.Changes = nil
		}
		for k, amount := range c.limits.Counting(p, part > 0 && task.Split > 0) {
			q := c.limits.List[k]
			l := &c.in.Limits[q.Limit]
			term := Term{Weight: amount, Slope: task.FlowIn(p.Window, l.Of), Local: c.limits.local[k]}
			if term.Weight == 0 && term.Slope == 0 {
				continue
			}
			if l.Every > 0 {
				end = min(end, q.Period.Deadline-s.Warmup-c.origin)
			}
			c.addTerm(&s, k, term)
		}
		if end <= s.Latest {
			rest := slots[i]
			rest.Narrow(end, rest.Latest)
			slots = append(slots, rest)
			s.Narrow(s.Release, end-1)
		}
		slots[i] = s
	}
	return slots
}

func (c *compiler) addTerm(s *Slot, quota int, term Term) {
	if stock, isStock := c.limits.stocks[quota]; isStock {
		seat := s.On(c.machines[max(c.limits.List[quota].Machine, 0)].lane)
		seat.Changes = append(seat.Changes, Term{Index: stock, Weight: term.Weight, Slope: term.Slope})
	}
	rows, isRow := c.limits.rows[quota]
	for _, term.Index = range rows {
		if isRow && term.Index != None {
			s.Terms = append(s.Terms, term)
		}
		term.Weight, term.Slope = -term.Weight, -term.Slope
	}
}

// addTies adds what holds among the runs of a task, and between tasks.
func (c *compiler) addTies() {
	index, sets := c.in.Index(), map[string]int{}
	for i, jobs := range c.tasks {
		task := &c.in.Tasks[i]
		c.chain(i)
		if jobs.first == jobs.end {
			continue
		}
		for _, id := range task.Needs {
			if !c.Jobs[jobs.first].Past {
				c.needTask(jobs.first, index[id])
			}
		}
		if other, known := sets[task.Together]; known && !c.in.IsUnfinished(i) {
			c.needTask(jobs.first, other)
			c.needTask(c.tasks[other].first, i)
		} else if task.Together != "" && !c.in.IsUnfinished(i) {
			sets[task.Together] = i
		}
	}
	for _, l := range c.in.Links {
		from, to := c.tasks[index[l.From]], c.tasks[index[l.To]]
		for j := from.first; j < from.end && to.first < to.end && c.in.Binds(index[l.From], index[l.To]); j++ {
			if next := c.Jobs[j].Next; c.ForCuts && next != None && l.Max != nil {
				c.addLink(Link{From: j, To: to.first, Unless: None}, l.Min, nil)
				c.addLink(Link{From: c.markLast(j), To: to.first, Unless: None}, -2*limit.Span, l.Max)
			} else {
				c.addLink(Link{From: j, To: to.first, Unless: next}, l.Min, l.Max)
			}
		}
	}
	if c.in.MakespanCost > 0 {
		var all []int
		for _, jobs := range c.tasks {
			for j := jobs.first; j < jobs.end; j++ {
				all = append(all, j)
			}
		}
		mark := c.addMark(all, c.in.MakespanOrigin(), c.perUnit(c.in.MakespanCost))
		c.Jobs[mark].Required = true
	}
}

// markLast adds a job at the end of a visit, which must run if that is its task's last.
func (c *compiler) markLast(visit int) int {
	mark := c.addMark([]int{visit}, c.last, 0)
	link := &c.Links[len(c.Links)-1]
	link.Max = link.Min
	c.addInnerRow(visit, c.Jobs[visit].Next, mark)
	return mark
}

// chain puts the visits or pieces of the task at an index in order.
func (c *compiler) chain(index int) {
	task, jobs := &c.in.Tasks[index], c.tasks[index]
	gaps := problem.Visits{}
	if task.Visits != nil {
		gaps = *task.Visits
	}
	for j := jobs.first + 1; j < jobs.end; j++ {
		c.Jobs[j-1].Next = j
		if !c.Jobs[j].Past {
			c.need(j, j-1)
			c.addLink(Link{From: j - 1, To: j, Unless: None}, gaps.MinGap, gaps.MaxGap)
		}
	}
	if least, _ := task.Runs(); least > 1 && !c.in.IsUnfinished(index) && jobs.first < jobs.end {
		c.needPart(jobs.first, jobs, least-1)
	}
	if task.Pieces() > 1 && jobs.first < jobs.end {
		c.sumPieces(index)
	}
}

// sumPieces holds the lengths of a task's pieces to its duration, and makes its last end pay its fine.
func (c *compiler) sumPieces(index int) {
	task, jobs := &c.in.Tasks[index], c.tasks[index]
	most, least := c.addRows(Row{Max: task.Duration, Inner: true}, 1), c.addRows(Row{Inner: true}, 1)
	alone := c.addRows(Row{Max: 1, Inner: true}, 1)
	var pieces []int
	for j := jobs.first; j < jobs.end; j++ {
		pieces = append(pieces, j)
		for i := c.Jobs[j].First; i < c.Jobs[j].End; i++ {
			s := &c.Slots[i]
			length, wanted := s.Own(s.Duration), int64(0)
			if j == jobs.first && !c.in.IsUnfinished(index) {
				wanted = task.LeastIn(None)
			}
			s.Terms = append(slices.Clip(s.Terms), Term{Index: most, Weight: length, Slope: 1},
				Term{Index: least, Weight: wanted - length, Slope: -1})
			if !c.Jobs[j].Past && (j == jobs.first && length < task.Split || j == jobs.first+1) {
				s.Terms = append(s.Terms, Term{Index: alone, Weight: 1})
			}
		}
	}
	var past int64
	for _, p := range c.in.PastRuns(index) {
		past += c.in.End(p) - p.Start
	}
	c.Rows[most].Max = max(task.Duration, past)
	if task.Penalty > 0 && task.Due < c.last {
		mark := c.addMark(pieces, task.Due, c.perUnit(task.Penalty))
		c.need(jobs.first, mark)
		c.need(mark, jobs.first)
	}
}

func (c *compiler) needTask(job, task int) { c.needPart(job, c.tasks[task], 0) }

// needPart makes a job need one of a task's, which may not be there.
func (c *compiler) needPart(job int, of taskJobs, part int) {
	if of.first+part < of.end {
		c.need(job, of.first+part)
		return
	}
	for i := c.Jobs[job].First; i < c.Jobs[job].End; i++ {
		c.Slots[i].Close()
	}
}

func (c *compiler) need(job, needed int) {
	if job == needed || slices.Contains(c.Jobs[job].Needs, needed) {
		return
	}
	c.Jobs[job].Needs = append(c.Jobs[job].Needs, needed)
	c.addInnerRow(job, needed)
}

// addInnerRow lets the first of some jobs run only with one of the others.
func (c *compiler) addInnerRow(jobs ...int) {
	row := c.addRows(Row{Inner: true}, 1)
	for k, j := range jobs {
		for i := c.Jobs[j].First; i < c.Jobs[j].End; i++ {
			c.Slots[i].Terms = append(slices.Clip(c.Slots[i].Terms), Term{Index: row, Weight: int64(1 - 2*min(k, 1))})
		}
	}
}

// addLink adds one whose bounds are between the runs' own end and start.
func (c *compiler) addLink(l Link, least int64, most *int64) {
	var margins int64
	if task := c.Jobs[l.From].Task; task != None {
		margins += c.in.Tasks[task].Cooldown
	}
	if task := c.Jobs[l.To].Task; task != None {
		margins += c.in.Tasks[task].Warmup
	}
	l.Min, l.Max = least-margins, Never
	if most != nil {
		l.Max = *most - margins
	}
	c.Links = append(c.Links, l)
}
