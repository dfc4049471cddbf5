package clauses

import (
	"slices"

	"prizecut/internal/core"
)

// A model states an instance with varying rules as inequalities under conditions. Each condition is a choice.
type model struct {
	*system
	in   *core.Instance
	flex *core.Flex

	runs    []run  // for each task
	chosen  []fact // for each slot
	choices []fact
	ahead   map[[2]int]fact // that one task goes before another, should they meet
	sure    fact            // which always holds

	objective *inequality // over the negated value
}

// A run holds the quantities of a task. Its length is 0 if it is absent.
type run struct {
	present            fact
	start, end, length variable
	rank               variable // among those that may take no time; or 0
}

func newModel(in *core.Instance) *model {
	m := &model{system: &system{store: &store{trail: &trail{}}}, in: in, flex: in.Flex(), ahead: map[[2]int]fact{}, chosen: make([]fact, len(in.Slots))}
	m.sure = fact{m.declare(1, 1, 0), 1}
	return m
}

// option returns a new choice to decide on.
func (m *model) option() fact {
	m.choices = append(m.choices, m.choice())
	return m.choices[len(m.choices)-1]
}

func (m *model) integer(low, high int64) variable { return m.declare(low, max(low, high), 0) }

func when(facts ...fact) []fact { return facts }

// build states the instance, and yields now and then.
func (m *model) build(yield func() bool) {
	for i := range m.in.Tasks {
		if m.addRun(i); !yield() {
			return
		}
	}
	for i := range m.in.Tasks {
		m.addLinks(i)
	}
	losses := m.addRows()
	for resource, users := range m.users() {
		if !m.addResource(resource, users, &losses, yield) {
			return
		}
	}
	for k := range m.flex.Stocks {
		if !m.addStock(k, yield) {
			return
		}
	}
	m.objective = m.keep(&inequality{terms: append(losses, m.addGains()...), most: core.NoMax})
}

func (m *model) addRun(index int) {
	task, r := &m.in.Tasks[index], run{present: m.option()}
	first, last, end, longest := int64(core.NoMax), int64(0), int64(0), int64(0)
	instant := false
	for slot := task.First; slot < task.End; slot++ {
		own, shape := &m.in.Slots[slot], &m.flex.Shapes[slot]
		first, last, end, longest = min(first, own.Release), max(last, shape.LastStart), max(end, own.Deadline), max(longest, own.Duration+shape.Extra)
		instant = instant || m.in.Instant(slot)
	}
	first = min(first, last)
	if r.start, r.end, r.length = m.integer(first, last), m.integer(first, end), m.integer(0, longest); instant {
		r.rank = m.integer(0, int64(len(m.in.Tasks)))
	}
	m.require(when(r.present), 0, plus(r.start), plus(r.length), minus(r.end))
	m.require(when(r.present), 0, minus(r.start), minus(r.length), plus(r.end))
	m.require(when(m.not(r.present)), 0, plus(r.length))
	m.require(when(r.present), -task.Duration, minus(r.length))
	if task.Required {
		m.forbid(m.not(r.present))
	}
	sum := []addend{minus(r.present.variable)}
	for slot := task.First; slot < task.End; slot++ {
		own, shape, chosen := &m.in.Slots[slot], &m.flex.Shapes[slot], r.present
		if task.End > task.First+1 {
			chosen = m.option()
		}
		m.chosen[slot], sum = chosen, append(sum, plus(chosen.variable))
		m.require(when(chosen), -own.Release, minus(r.start))
		m.require(when(chosen), shape.LastStart, plus(r.start))
		m.require(when(chosen), own.Deadline, plus(r.end))
		m.require(when(chosen), -own.Duration, minus(r.length))
		m.require(when(chosen), own.Duration+shape.Extra, plus(r.length))
	}
	if task.End != task.First+1 {
		m.equate(0, sum...)
	}
	m.runs = append(m.runs, r)
}

func (m *model) addLinks(task int) {
	for _, l := range m.in.Ties.Links[task] {
		if l.From != task {
			continue
		}
		from, to := m.runs[l.From], m.runs[l.To]
		m.require(when(from.present, to.present), -l.Min, plus(from.end), minus(to.start))
		m.require(when(from.present, to.present), l.Max, minus(from.end), plus(to.start))
	}
}

// extraOf returns a quantity that is by how much a slot's run is longer than its least, and 0 if it is not chosen.
func (m *model) extraOf(slot int, known map[int]variable) variable {
	if _, made := known[slot]; !made {
		extra, length, least := m.integer(0, m.flex.Shapes[slot].Extra), m.runs[m.in.Slots[slot].Task].length, m.in.Slots[slot].Duration
		m.require(when(m.not(m.chosen[slot])), 0, plus(extra))
		m.require(when(m.chosen[slot]), least, plus(length), minus(extra))
		m.require(when(m.chosen[slot]), -least, minus(length), plus(extra))
		known[slot] = extra
	}
	return known[slot]
}

// addRows returns the penalties of the soft ones.
func (m *model) addRows() (losses []addend) {
	sums, extras := make([][]addend, len(m.in.Ties.Rows)), map[int]variable{}
	for i, task := range m.in.Tasks {
		even := m.evenTerms(i)
		for _, term := range even { // over the task's own quantities, which say more before its slot is known
			sums[term.Index] = append(sums[term.Index], times(term.Weight, m.runs[i].present.variable), times(term.Slope, m.runs[i].length))
		}
		for slot := task.First; slot < task.End; slot++ {
			for _, term := range m.in.Ties.Terms[slot] {
				if slices.ContainsFunc(even, func(t core.Term) bool { return t.Index == term.Index }) {
					continue
				}
				if sums[term.Index] = append(sums[term.Index], times(term.Weight, m.chosen[slot].variable)); term.Slope != 0 {
					sums[term.Index] = append(sums[term.Index], times(term.Slope, m.extraOf(slot, extras)))
				}
			}
		}
	}
	for k, row := range m.in.Ties.Rows {
		if row.Rate > 0 {
			over := m.integer(0, m.highest(sums[k])-row.Max)
			sums[k], losses = append(sums[k], minus(over)), append(losses, times(row.Rate, over))
		}
		m.require(nil, row.Max, sums[k]...)
	}
	return losses
}

// evenTerms returns the terms in which all slots of a task weigh the same at the same length. Their weights are at a length of 0.
func (m *model) evenTerms(index int) (even []core.Term) {
	task := &m.in.Tasks[index]
	for slot := task.First; slot < task.End; slot++ {
		own := slices.Clone(m.in.Ties.Terms[slot])
		for k := range own {
			own[k].Weight -= own[k].Slope * m.in.Slots[slot].Duration
		}
		if slot == task.First {
			even = own
		}
		even = slices.DeleteFunc(even, func(t core.Term) bool { return !slices.Contains(own, t) })
	}
	return even
}
