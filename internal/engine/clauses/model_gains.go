package clauses

// What the runs of a model earn.

// addGains returns the negated sum of what the tasks earn. The runs of a split task together earn no more than one could.
func (m *model) addGains() (negated []addend) {
	wholes := map[int][]addend{}
	for i := range m.in.Tasks {
		wholes[m.flex.Whole[i]] = append(wholes[m.flex.Whole[i]], minus(m.addGain(i)))
	}
	for i := range m.in.Tasks {
		split, own := m.flex.Splits[i], wholes[i]
		if len(own) < 2 {
			negated = append(negated, own...)
			continue
		}
		sum := m.integer(-m.highest(own), split.Prize)
		m.require(nil, 0, append(own, plus(sum))...)
		negated = append(negated, minus(sum))
	}
	return negated
}

// addGain returns a quantity that is at most what a task earns.
func (m *model) addGain(index int) variable {
	task, r := &m.in.Tasks[index], m.runs[index]
	var least int64
	for slot := task.First; slot < task.End; slot++ {
		least = min(least, m.in.LeastEarned(slot))
	}
	gain := m.integer(least, max(task.Prize, 0))
	m.require(when(m.not(r.present)), 0, plus(gain))
	for slot := task.First; slot < task.End; slot++ {
		shape, chosen := &m.flex.Shapes[slot], m.chosen[slot]
		terms, most := []addend{plus(gain), times(-shape.Rate, r.length)}, shape.Prize-shape.Rate*m.in.Slots[slot].Duration
		if shape.Curve != nil {
			terms = append(terms, times(-m.in.Parts(), m.addCurve(slot)))
		}
		m.require(when(chosen), m.in.Slots[slot].Prize, plus(gain))
		if m.require(when(chosen), most, terms...); shape.Penalty > 0 {
			late := m.integer(0, m.in.Slots[slot].Deadline-shape.Due)
			m.require(when(chosen), shape.Due, plus(r.end), minus(late))
			m.require(when(chosen), most, append(terms, times(shape.Penalty, late))...)
		}
	}
	return gain
}

// addCurve returns a quantity that is at most the curve of a slot at its start. Between two points, that is
// (b.Start - a.Start) * (prize - a.Prize) <= (b.Prize - a.Prize) * (start - a.Start).
func (m *model) addCurve(slot int) variable {
	shape, start, chosen := &m.flex.Shapes[slot], m.runs[m.in.Slots[slot].Task].start, m.chosen[slot]
	curve := shape.Curve
	prize := m.integer(curve.Between(m.in.Slots[slot].Release, shape.LastStart))
	reached := m.sure
	for k := 0; k <= len(curve); k++ {
		next := m.not(m.sure)
		if k < len(curve) {
			next = m.option()
			m.require(when(next), -curve[k].Start, minus(start))
			m.require(when(m.not(next)), curve[k].Start-1, plus(start))
		}
		a, b := curve[max(k-1, 0)], curve[min(k, len(curve)-1)]
		width, rise := max(b.Start-a.Start, 1), b.Prize-a.Prize
		m.require(when(chosen, reached, m.not(next)), width*a.Prize-rise*a.Start, times(width, prize), times(-rise, start))
		reached = next
	}
	return prize
}
