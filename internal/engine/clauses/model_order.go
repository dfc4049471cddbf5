package clauses

import (
	"cmp"
	"slices"

	"prizecut/internal/core"
	"prizecut/problem"
)

// How the runs of a model share machines, resources and stocks.

// users returns the holds of each lane and resource, by when they can begin.
func (m *model) users() [][]hold {
	users := make([][]hold, len(m.in.Ties.Capacities))
	for slot, holds := range m.in.Ties.Holds {
		for _, h := range holds {
			h.To -= m.in.Slots[slot].Duration // from here on it counts from the run's end
			users[h.Resource] = append(users[h.Resource], hold{h, slot})
		}
	}
	for _, own := range users {
		slices.SortStableFunc(own, func(a, b hold) int {
			return cmp.Compare(m.in.Slots[a.slot].Release+a.From, m.in.Slots[b.slot].Release+b.From)
		})
	}
	return users
}

func (m *model) runOf(slot int) run { return m.runs[m.in.Slots[slot].Task] }

// exclusive reports whether two slots never both run.
func (m *model) exclusive(a, b int) bool {
	i, j := m.in.Slots[a].Task, m.in.Slots[b].Task
	return i == j || m.flex.Whole[i] == j || m.flex.Whole[j] == i
}

// before returns the fact that a slot goes before another, if both run and they share anything. Of runs that may take no time,
// ranks keep those facts from forming a cycle.
func (m *model) before(a, b int) fact {
	first, second := &m.in.Slots[a], &m.in.Slots[b]
	// A run that ends before another starts is the earlier.
	switch cool, warm := m.in.TaskOf(a).Cooldown, m.in.TaskOf(b).Warmup; {
	case m.flex.Shapes[b].LastStart+warm < first.Release+first.Duration-cool:
		return m.not(m.sure)
	case m.flex.Shapes[a].LastStart+m.in.TaskOf(a).Warmup < second.Release+second.Duration-m.in.TaskOf(b).Cooldown:
		return m.sure
	case first.Task > second.Task:
		return m.not(m.before(b, a))
	}
	key := [2]int{first.Task, second.Task}
	if _, made := m.ahead[key]; !made {
		m.ahead[key] = m.option()
	}
	return m.ahead[key]
}

// part keeps two holds apart, in whichever order they run.
func (m *model) part(a, b hold, ahead, behind int64) {
	order := m.before(a.slot, b.slot)
	for range 2 {
		first, second, both := m.runOf(a.slot), m.runOf(b.slot), when(m.chosen[a.slot], m.chosen[b.slot], order)
		if m.in.Slots[a.slot].Deadline+a.To+ahead > m.in.Slots[b.slot].Release+b.From {
			m.require(both, b.From-a.To-ahead, plus(first.end), minus(second.start))
		}
		if first.rank != 0 && second.rank != 0 {
			m.require(both, -1, plus(first.rank), minus(second.rank))
		}
		a, b, ahead, order = b, a, behind, m.not(order)
	}
}

// setup returns the time between two slots on a lane, with the pauses of its setup.
func (m *model) setup(lane, a, b int) int64 {
	return m.in.SetupOn(lane, a, b) + max(m.flex.SeatOn(lane, b).Paused-m.flex.SeatOn(lane, a).Paused, 0)
}

// addResource states a lane or a resource, and adds the costs of its setups to some losses.
func (m *model) addResource(resource int, users []hold, losses *[]addend, yield func() bool) bool {
	if m.in.Ties.Capacities[resource] > 1 {
		return m.addCapacity(users, m.in.Ties.Capacities[resource], yield)
	}
	setups := resource < len(m.in.Lanes) && m.in.Rules()&core.Families != 0
	pairs := setups && m.flex.Rule == problem.Pairs
	for k, a := range users {
		reach := m.in.Slots[a.slot].Deadline + a.To
		if pairs {
			reach += m.in.Ties.Reach(a.slot)
		}
		for _, b := range users[k+1:] {
			if m.in.Slots[b.slot].Release+b.From > reach {
				break
			} else if m.work += 20; m.exclusive(a.slot, b.slot) {
				continue
			} else if pairs {
				m.part(a, b, m.setup(resource, a.slot, b.slot), m.setup(resource, b.slot, a.slot))
			} else {
				m.part(a, b, 0, 0)
			}
		}
		if !yield() {
			return false
		}
	}
	return !setups || m.in.Rules()&core.Neighbours == 0 || m.addPath(resource, users, losses, yield)
}

// addPath gives each slot that runs on a lane one predecessor and one successor, of which one each may be the lane's end.
func (m *model) addPath(lane int, users []hold, losses *[]addend, yield func() bool) bool {
	into, firsts, costs := make([][]addend, len(users)), []addend{}, map[int][]addend{}
	arc := func(slot int, changeover int64) fact {
		f := m.option()
		costs[m.in.Slots[slot].Task] = append(costs[m.in.Slots[slot].Task], times(changeover, f.variable))
		return f
	}
	for k, a := range users {
		seat, own := m.flex.SeatOn(lane, a.slot), m.runOf(a.slot)
		first, last := arc(a.slot, seat.From), arc(a.slot, seat.To)
		m.require(when(first), -seat.First, minus(own.start))
		m.require(when(last), seat.Last, plus(own.end))
		firsts, into[k] = append(firsts, plus(first.variable)), append(into[k], plus(first.variable), minus(m.chosen[a.slot].variable))
		onward := []addend{plus(last.variable), minus(m.chosen[a.slot].variable)}
		for j, b := range users {
			setup, changeover := m.setup(lane, a.slot, b.slot), m.flex.Changeover(lane, a.slot, b.slot)
			opens := m.flex.SeatOn(lane, b.slot).Opens + changeover
			if m.work += 20; m.exclusive(a.slot, b.slot) || max(m.in.Slots[a.slot].Release+m.in.Slots[a.slot].Duration+setup, opens) > m.flex.Shapes[b.slot].LastStart {
				continue
			}
			next := arc(b.slot, changeover)
			m.require(when(next), -setup, plus(own.end), minus(m.runOf(b.slot).start))
			m.require(when(next), -opens, minus(m.runOf(b.slot).start))
			m.forbid(next, m.not(m.before(a.slot, b.slot)))
			onward, into[j] = append(onward, plus(next.variable)), append(into[j], plus(next.variable))
		}
		if m.equate(0, onward...); !yield() {
			return false
		}
	}
	for _, sum := range into {
		m.equate(0, sum...)
	}
	m.require(nil, 1, firsts...)
	for task := 0; task < len(m.in.Tasks) && m.flex.SetupCost > 0; task++ {
		var longest int64
		for _, c := range costs[task] {
			longest = max(longest, c.weight)
		}
		sum := m.integer(0, 2*longest)
		m.require(nil, 0, append(costs[task], minus(sum))...)
		*losses = append(*losses, times(m.flex.SetupCost, sum))
	}
	return true
}

// addCapacity keeps the amounts that are held where each hold begins within the capacity.
func (m *model) addCapacity(users []hold, capacity int64, yield func() bool) bool {
	for _, a := range users {
		own, slot := m.runOf(a.slot), &m.in.Slots[a.slot]
		var held []addend
		for _, b := range users {
			other := m.runOf(b.slot)
			if m.work += 10; m.in.Slots[b.slot].Release+b.From > m.flex.Shapes[a.slot].LastStart+a.From {
				break
			} else if a != b && m.exclusive(a.slot, b.slot) || m.in.Slots[b.slot].Deadline+b.To <= slot.Release+a.From {
				continue
			}
			later, over, meets := m.not(m.sure), m.option(), m.option()
			if a != b {
				later = m.option()
				m.require(when(later), b.From-a.From-1, plus(own.start), minus(other.start))
			}
			m.require(when(over), a.From-b.To, plus(other.end), minus(own.start))
			m.forbid(m.chosen[a.slot], m.chosen[b.slot], m.not(later), m.not(over), m.not(meets))
			held = append(held, times(b.Amount, meets.variable))
		}
		if m.require(when(m.chosen[a.slot]), capacity, held...); !yield() {
			return false
		}
	}
	return true
}

// addStock keeps the level after each slot that raises it: what has been added since the beginning, and since each slot
// that lowers it, is within the maximum.
func (m *model) addStock(index int, yield func() bool) bool {
	stock := m.flex.Stocks[index]
	var fills []core.Term // by slot
	for slot, shape := range m.flex.Shapes {
		if k := slices.IndexFunc(shape.Fills, func(f core.Term) bool { return f.Index == index }); k >= 0 {
			fills = append(fills, core.Term{Index: slot, Weight: shape.Fills[k].Weight})
		}
	}
	earlier := make([]map[int]variable, len(fills)) // for each, those that may run before it, and the choice that they do
	for k, own := range fills {
		earlier[k] = map[int]variable{}
		for j, other := range fills {
			if m.exclusive(own.Index, other.Index) {
				continue
			} else if order := m.before(other.Index, own.Index); !m.fails(order) {
				earlier[k][j] = m.both(m.chosen[other.Index], order).variable
			}
		}
		if m.work += 50 * int64(len(fills)); !yield() {
			return false
		}
	}
	// since returns what is added after one slot, or after none, and before another.
	since := func(drain, k int) (sum []addend) {
		for j, other := range fills {
			own, counts := earlier[k][j]
			past, counted := variable(0), false
			if drain >= 0 {
				past, counted = earlier[drain][j]
			}
			if counts && (!counted || past != own) && j != drain {
				sum = append(sum, times(other.Weight, own))
			}
			if counted && (!counts || past != own) && j != k {
				sum = append(sum, times(-other.Weight, past))
			}
		}
		m.work += 40 * int64(len(fills))
		return sum
	}
	for k, own := range fills {
		if own.Weight > 0 {
			m.require(when(m.chosen[own.Index]), stock.Max-stock.Initial-own.Weight, since(-1, k)...)
		}
		for d, drain := range fills {
			if ran, may := earlier[k][d]; may && own.Weight > 0 && drain.Weight < 0 {
				m.require(when(m.chosen[own.Index], fact{ran, 1}), stock.Max-own.Weight, since(d, k)...)
			}
		}
		if !yield() {
			return false
		}
	}
	return true
}

// both returns a choice that holds if a first does and some fact.
func (m *model) both(first, second fact) fact {
	if m.holds(second) {
		return first
	}
	both := m.option()
	m.forbid(first, second, m.not(both))
	m.forbid(both, m.not(first))
	m.forbid(both, m.not(second))
	return both
}
