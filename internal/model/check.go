package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Check returns the value of a plan, or the first rule that it breaks. It sorts the plan into running order.
func (m *Model) Check(plan Plan) (value int64, err error) {
	if err := m.sort(plan); err != nil {
		return 0, err
	}
	runs := make([]*Run, len(m.Jobs))
	sums := make([]int64, len(m.Rows))
	value = m.Base
	for k, r := range plan {
		s := &m.Slots[r.Slot]
		first, end := m.MachinesFor(s)
		if runs[s.Job] != nil || r.Start < s.Release || r.Start > s.Latest || r.End() > s.Deadline ||
			r.Length < s.Duration || r.Length > s.Duration+s.Extra || r.Machine < first || r.Machine >= end {
			return 0, fmt.Errorf("job %d runs twice, or outside its slot", s.Job)
		}
		runs[s.Job], value = &plan[k], value+s.Value(r.Start, r.Length)
		for _, t := range s.Terms {
			sums[m.RowOf(t, r.Machine)] += t.At(r.Length - s.Duration)
		}
	}
	for k := range m.Rows {
		row := &m.Rows[k]
		if row.Rate == 0 && row.Over(sums[k]) > 0 {
			return 0, fmt.Errorf("row %d is broken", k)
		}
		value -= row.Rate * row.Over(sums[k])
	}
	if err := cmp.Or(m.checkJobs(runs), m.checkResources(plan)); err != nil {
		return 0, err
	}
	cost, err := m.checkMachines(plan)
	return value - cost, err
}

func (m *Model) checkJobs(runs []*Run) error {
	teams := map[int]int{}
	for j, r := range runs {
		job := &m.Jobs[j]
		if r == nil && job.Required {
			return fmt.Errorf("job %d is required", j)
		}
		if r == nil || job.Team == None {
			continue
		}
		if machine, taken := teams[job.Team]; taken && machine != r.Machine {
			return fmt.Errorf("job %d is apart from its team", j)
		}
		teams[job.Team] = r.Machine
	}
	for k, l := range m.Links {
		from, to := runs[l.From], runs[l.To]
		if from == nil || to == nil {
			continue
		}
		if gap := to.Start - from.End(); gap < l.Min || gap > l.Max && (l.Unless == None || runs[l.Unless] == nil) {
			return fmt.Errorf("link %d is broken", k)
		}
	}
	return nil
}

func (m *Model) checkResources(plan Plan) error {
	type change struct{ time, amount int64 }
	changes, freed := make([][]change, len(m.Resources)), slices.Repeat([]int64{-Never}, len(m.Resources))
	for _, r := range plan {
		for _, h := range m.Slots[r.Slot].Holds {
			from, to := r.Start-h.Before, r.End()+h.After
			switch {
			case !m.Resources[h.Resource].Unary:
				changes[h.Resource] = append(changes[h.Resource], change{from, h.Amount}, change{to, -h.Amount})
			case from < freed[h.Resource]:
				return fmt.Errorf("resource %d is held twice", h.Resource)
			}
			freed[h.Resource] = to
		}
	}
	for index, own := range changes {
		slices.SortFunc(own, func(a, b change) int { return cmp.Compare(a.time, b.time) })
		var held int64
		for k, c := range own {
			held += c.amount
			for time := c.time; held > 0 && time < own[k+1].time; {
				capacity, until := m.Resources[index].LevelAt(time)
				if held > capacity {
					return fmt.Errorf("resource %d is overloaded", index)
				}
				time = until
			}
		}
	}
	return nil
}

// checkMachines returns what their arcs and spans cost.
func (m *Model) checkMachines(plan Plan) (cost int64, err error) {
	type state struct {
		last   int32
		family int
		used   bool
		marks  []int64
	}
	states := make([]state, len(m.Machines))
	for k, machine := range m.Machines {
		states[k] = state{last: None, family: None}
		for _, stock := range m.Lanes[machine.Lane].Stocks {
			states[k].marks = append(states[k].marks, stock.Mark)
		}
	}
	c := &Chain{make([]Run, 0, len(plan)), make([]int32, 0, len(plan))}
	for _, r := range plan {
		s := &m.Slots[r.Slot]
		for seat := range s.Seats {
			l, at := &m.Lanes[seat.Lane], &states[m.MachineOf(r, seat)]
			if m.Ready(c, at.last, seat.Lane, s, r.Start) > r.Start {
				return 0, fmt.Errorf("job %d starts before its machine is ready", s.Job)
			}
			c.Runs, c.Prev, at.last = append(c.Runs, r), append(c.Prev, at.last), int32(len(c.Runs))
			at.used = at.used || !m.Jobs[s.Job].Break
			if seat.Family != None {
				cost, at.family = cost+l.Arc(at.family, seat.Family), seat.Family
			}
			for _, t := range seat.Changes {
				mark, over := l.Stocks[t.Index].Change(at.marks[t.Index], r.Start+s.Warmup, t.At(r.Length-s.Duration))
				if over > 0 {
					return 0, fmt.Errorf("job %d overfills a stock", s.Job)
				}
				at.marks[t.Index] = mark
			}
		}
	}
	for k, at := range states {
		lane := m.Machines[k].Lane
		l := &m.Lanes[lane]
		leaves, returns := m.Away(c, at.last, lane)
		overtime, over := l.Overtime(returns - leaves)
		if over > 0 || !m.GetsBack(c, at.last, lane) {
			return 0, fmt.Errorf("machine %d is back too late", k)
		}
		cost += overtime + l.Arc(at.family, None)
		if at.used {
			cost += l.Cost
		}
	}
	return cost, nil
}

// MachineOf returns that of one of a run's seats.
func (m *Model) MachineOf(r Run, seat *Seat) int {
	if seat.Lane == m.Slots[r.Slot].Lane {
		return r.Machine
	}
	return m.Lanes[seat.Lane].First
}

// sort orders a plan by its runs' own starts and lengths, and keeps the order of each machine.
func (m *Model) sort(plan Plan) error {
	compare := func(a, b Run) int {
		s, t := &m.Slots[a.Slot], &m.Slots[b.Slot]
		return cmp.Or(cmp.Compare(a.Start+s.Warmup, b.Start+t.Warmup), cmp.Compare(s.Own(a.Length), t.Own(b.Length)))
	}
	slices.SortStableFunc(plan, compare)
	// Runs without length can share their start, and then go in an order that their holds allow.
	for k := 0; k < len(plan) && len(m.Resources) > 0; k++ {
		end := k + 1
		for end < len(plan) && m.Slots[plan[k].Slot].Own(plan[k].Length) == 0 && compare(plan[k], plan[end]) == 0 {
			end++
		}
		at := k
		for at < end && end > k+1 && m.mustWait(plan[k:end], at-k) {
			at++
		}
		if at == end {
			return errors.New("runs without length have no order")
		}
		first := plan[at]
		copy(plan[k+1:], plan[k:at])
		plan[k] = first
	}
	return nil
}

// mustWait reports whether one of some runs at one instant cannot be the first of them.
func (m *Model) mustWait(runs []Run, index int) bool {
	r := runs[index]
	for k, other := range runs {
		if k < index && other.Machine == r.Machine && r.Machine != None {
			return true
		}
		for _, h := range m.Slots[r.Slot].Holds {
			for _, g := range m.Slots[other.Slot].Holds {
				if k != index && g.Resource == h.Resource && m.Resources[h.Resource].Unary &&
					other.Start-g.Before < r.End()+h.After {
					return true
				}
			}
		}
	}
	return false
}
