package clauses

// Links, under ties. A slot that runs delays the slots of the tasks that it is linked to.

func (o *orders) followLinks(slot int) bool {
	runs, own := o.runs(slot), &o.in.Slots[slot]
	if o.in.Ties == nil || !o.holds(runs) {
		return true
	}
	for _, link := range o.in.Ties.Links[own.Task] {
		task := &o.in.Tasks[link.Other(own.Task)]
		for other := task.First; other < task.End; other++ {
			if o.work += 6; o.fails(o.runs(other)) {
				continue
			}
			ahead, behind := link.Lags(own, &o.in.Slots[other])
			if !o.push(start(slot), start(other), ahead, runs) || !o.push(end(slot), end(other), own.Duration+behind-o.lengths[other], runs) {
				return false
			}
		}
	}
	return true
}

// push keeps one time a lag above another, whose slot runs, for a cause.
func (t *trail) push(from, to variable, lag int64, cause fact) bool {
	pushed, runs := fact{to, t.values[from] + lag}, t.runs(from.quantity())
	if t.holds(pushed) {
		return true
	}
	if t.pushes++; t.pushes%tuning.lookEvery == 0 && t.cycle(from, to, lag) {
		return t.fail(append(t.conflict, runs, cause)...)
	}
	count := len(t.entries)
	ok := t.infer(pushed, 1, t.now(from), runs, cause)
	if len(t.entries) > count && t.entries[count].variable == to {
		t.entries[count].pushed = true
	}
	return ok
}

// cycle reports whether a push closes a cycle that gains time, which would go round until a slot has no start left.
// It leaves the causes of the cycle's other pushes in conflict.
func (t *trail) cycle(from, to variable, lag int64) bool {
	t.conflict = t.conflict[:0]
	for steps := 0; steps < t.slots && from != to; steps++ {
		if t.newest[from] < 0 || !t.entries[t.newest[from]].pushed {
			return false
		}
		e := &t.entries[t.newest[from]]
		source := t.reasons[e.from]
		from, lag, t.conflict = source.variable, max(lag+e.least-source.least, -1<<61), append(t.conflict, t.reasons[e.from+1:e.to]...)
		if t.work += 10; lag > 1<<61 || lag == -1<<61 {
			return false
		}
	}
	return from == to && lag > 0
}
