package local

// How the range of each visit follows from its lines.

// ready returns when a visit, and those ahead of it on its machine, let a task start.
func (p *plan) ready(prev, task int32) int64 {
	var ready int64
	for ; prev != none; prev = p.visits[prev].prev[onMachine] {
		end := p.visits[prev].end()
		if ready = max(ready, end+p.setup(prev, task)); end-p.visits[prev].duration+p.reach <= ready {
			break
		}
		p.work += 3
	}
	return ready
}

// due returns when a visit, and those behind it on its machine, need a task to end.
func (p *plan) due(task, next int32) int64 {
	due := p.in.Span
	for ; next != none; next = p.visits[next].next[onMachine] {
		v := &p.visits[next]
		if due = min(due, v.latest-p.setup(task, next)); v.latest+v.duration-p.reach >= due {
			break
		}
		p.work += 3
	}
	return due
}

// released returns when the holder of a task's resource lets it start.
func (p *plan) released(holder, task int32) int64 {
	if holder == none {
		return 0
	}
	return p.visits[holder].end() + p.in.Tasks[holder].After + p.in.Tasks[task].Before
}

// claimed returns when the next holder of a task's resource needs it to end.
func (p *plan) claimed(task, holder int32) int64 {
	if holder == none {
		return p.in.Span
	}
	return p.visits[holder].latest - p.in.Tasks[holder].Before - p.in.Tasks[task].After
}

func (p *plan) earliest(task int32) int64 {
	v := &p.visits[task]
	return max(p.in.Slots[v.slot].Release, p.ready(v.prev[onMachine], task), p.released(v.prev[onResource], task))
}

func (p *plan) latest(task int32) int64 {
	v := &p.visits[task]
	return min(p.in.Slots[v.slot].Deadline, p.due(task, v.next[onMachine]), p.claimed(task, v.next[onResource])) - v.duration
}

// retime spreads the insertion or removal of a task, as far as it changes anything.
func (p *plan) retime(task int32) {
	v := &p.visits[task]
	p.queueAfter(v, v.end())
	for k := 0; k < len(p.queue); k++ {
		if other, start := p.dequeue(k), p.earliest(p.queue[k]); start != other.earliest {
			p.save(p.queue[k])
			end := max(start, other.earliest) + other.duration
			other.earliest = start
			p.queueAfter(other, end)
		}
	}
	p.work, p.queue = p.work+10+14*int64(len(p.queue)), p.queue[:0]
	p.queueBefore(v, v.latest)
	for k := 0; k < len(p.queue); k++ {
		if other, start := p.dequeue(k), p.latest(p.queue[k]); start != other.latest {
			p.save(p.queue[k])
			from := min(start, other.latest)
			other.latest = start
			p.queueBefore(other, from)
		}
	}
	p.work, p.queue = p.work+10+14*int64(len(p.queue)), p.queue[:0]
}

// queueAfter queues the visits whose start may hang on one that ends, or ended, at end.
func (p *plan) queueAfter(v *visit, end int64) {
	p.enqueue(v.next[onResource])
	for next := v.next[onMachine]; next != none; next = p.visits[next].next[onMachine] {
		if p.enqueue(next); p.reach == 0 || p.visits[next].end() > end+p.reach {
			break
		}
	}
}

func (p *plan) queueBefore(v *visit, start int64) {
	p.enqueue(v.prev[onResource])
	for prev := v.prev[onMachine]; prev != none; prev = p.visits[prev].prev[onMachine] {
		if p.enqueue(prev); p.reach == 0 || p.visits[prev].latest < start-p.reach {
			break
		}
	}
}

func (p *plan) enqueue(task int32) {
	if task != none && !p.visits[task].queued {
		p.visits[task].queued, p.queue = true, append(p.queue, task)
	}
}

func (p *plan) dequeue(k int) *visit {
	v := &p.visits[p.queue[k]]
	v.queued = false
	return v
}

func (p *plan) save(task int32) {
	if v := &p.visits[task]; v.saved != p.move {
		v.saved, p.retimed = p.move, append(p.retimed, oldTimes{task, v.earliest, v.latest})
	}
}

// trustNeighbours stops looking past neighbours, if no way through a third task beats a setup.
func (p *plan) trustNeighbours() {
	const maxTasks = 400 // the check is cubic: some tens of milliseconds
	n := len(p.in.Tasks)
	if p.reach == 0 || n > maxTasks {
		return
	}
	for i := range n {
		direct := p.in.SetupsFrom(i)
		for j, first := range direct {
			if first += p.in.Tasks[j].Duration; first >= p.in.Tasks[i].Reach {
				continue
			}
			p.work += int64(n)
			for k, second := range p.in.SetupsFrom(j) {
				if direct[k] > first+second {
					return
				}
			}
		}
	}
	p.reach = 0
}
