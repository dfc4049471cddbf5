package local

import (
	"slices"

	"prizecut/internal/core"
)

// A task stands in two lines: that of its machine, and that of its resource if it has one.
const (
	onMachine = iota
	onResource
)

// none is no task, slot or line.
const none = -1

// A visit is a task's place in a plan, with the range in which it can start.
type visit struct {
	earliest, latest int64
	duration         int64
	slot             int32 // none while the task is out
	line, prev, next [2]int32
	saved            uint32 // the move in which the journal took its times
	queued           bool
}

func (v *visit) end() int64 { return v.earliest + v.duration }

// A plan is a feasible order of tasks on each machine and each resource. It can take back a move.
type plan struct {
	in     *core.Instance
	visits []visit   // for each task
	lines  [][]int32 // for each machine and then each resource, its tasks in order
	reach  int64     // how far a setup binds past a neighbour
	totals
	work int64

	move    uint32
	before  totals
	edits   []edit
	retimed []oldTimes
	queue   []int32
}

type totals struct {
	prize, required int64
	waste           float64 // setups between neighbours, and what tasks take beyond their shortest durations
}

// An edit is an insertion or a removal, with the visit as it was before.
type edit struct {
	task int32
	was  visit
}

type oldTimes struct {
	task             int32
	earliest, latest int64
}

func newPlan(in *core.Instance) *plan {
	p := &plan{in: in, visits: make([]visit, len(in.Tasks)), lines: make([][]int32, len(in.Machines)+in.Resources)}
	for i := 0; i < len(in.Tasks) && in.HasMatrix(); i++ {
		p.reach = max(p.reach, in.Tasks[i].Reach)
	}
	return p
}

func (p *plan) holds(task int) bool { return p.visits[task].slot != none }

// resourceLine returns the line of a task's resource, or none.
func (p *plan) resourceLine(task int32) int32 {
	if r := p.in.Tasks[task].Resource; r != core.NoResource {
		return int32(len(p.in.Machines) + r)
	}
	return none
}

// setup is that of the matrix, as the lines keep the resources.
func (p *plan) setup(from, to int32) int64 {
	if !p.in.HasMatrix() || from == none || to == none {
		return 0
	}
	return p.in.Setup(int(from), int(to))
}

// load replaces the plan by the orders of a schedule.
func (p *plan) load(schedule core.Schedule) {
	p.totals = totals{}
	for i := range p.visits {
		p.visits[i] = visit{slot: none}
	}
	for i := range p.lines {
		p.lines[i] = p.lines[i][:0]
	}
	for _, at := range schedule {
		own := core.Slot{Lane: p.in.Machines[at.Machine].Lane, Release: at.Start, Deadline: at.End(), Duration: at.Duration}
		k := slices.IndexFunc(p.in.SlotsOf(at.Task), func(slot core.Slot) bool { return slot.Holds(own) && slot.Prize >= at.Prize })
		task, v := int32(at.Task), &p.visits[at.Task]
		v.slot, v.line = int32(p.in.Tasks[task].First+k), [2]int32{int32(at.Machine), p.resourceLine(task)}
		for kind, line := range v.line {
			if v.prev[kind], v.next[kind] = none, none; line != none && len(p.lines[line]) > 0 {
				v.prev[kind] = p.lines[line][len(p.lines[line])-1]
			}
		}
		v.duration = p.in.Slots[v.slot].Duration
		v.earliest = p.earliest(task)
		p.link(task)
	}
	for _, at := range slices.Backward(schedule) {
		p.visits[at.Task].latest = p.latest(int32(at.Task))
	}
	p.work += 5*int64(len(p.visits)) + 60*int64(len(schedule))
	p.commit()
}

// schedule lists each task after those that it follows in its lines.
func (p *plan) schedule() core.Schedule {
	count := 0
	for _, line := range p.lines[:len(p.in.Machines)] {
		count += len(line)
	}
	schedule := make(core.Schedule, 0, count)
	listed := make([]bool, len(p.visits))
	var list func(task int32)
	list = func(task int32) {
		if task == none || listed[task] {
			return
		}
		v := &p.visits[task]
		listed[task] = true
		list(v.prev[onMachine])
		list(v.prev[onResource])
		schedule = append(schedule, p.in.Slots[v.slot].At(int(v.line[onMachine]), v.earliest))
	}
	for _, line := range p.lines[:len(p.in.Machines)] {
		for _, task := range line {
			list(task)
		}
	}
	p.work += 30 * int64(len(schedule))
	return schedule
}

// position returns where a task stands in its line of a kind.
func (p *plan) position(task int32, kind int) int {
	line := p.lines[p.visits[task].line[kind]]
	p.work += 2 + int64(len(line)/8)
	return slices.Index(line, task)
}

// link puts a task between the neighbours that its visit names.
func (p *plan) link(task int32) {
	v := &p.visits[task]
	for kind, line := range v.line {
		if line == none {
			continue
		}
		at := 0
		if v.next[kind] == none {
			at = len(p.lines[line])
		} else {
			at, p.visits[v.next[kind]].prev[kind] = p.position(v.next[kind], kind), task
		}
		if v.prev[kind] != none {
			p.visits[v.prev[kind]].next[kind] = task
		}
		p.lines[line] = slices.Insert(p.lines[line], at, task)
	}
	p.count(task, 1)
}

func (p *plan) unlink(task int32) {
	v := &p.visits[task]
	for kind, line := range v.line {
		if line == none {
			continue
		}
		at := p.position(task, kind)
		p.lines[line] = slices.Delete(p.lines[line], at, at+1)
		if v.prev[kind] != none {
			p.visits[v.prev[kind]].next[kind] = v.next[kind]
		}
		if v.next[kind] != none {
			p.visits[v.next[kind]].prev[kind] = v.prev[kind]
		}
	}
	p.count(task, -1)
	v.slot = none
}

func (p *plan) count(task int32, sign int64) {
	v := &p.visits[task]
	p.prize += sign * p.in.Slots[v.slot].Prize
	p.waste += float64(sign * (v.duration - p.in.Tasks[task].Duration + p.detour(v.prev[onMachine], task, v.next[onMachine])))
	if p.in.Tasks[task].Required {
		p.required += sign
	}
}

// detour returns the setups that a task adds between two others.
func (p *plan) detour(prev, task, next int32) int64 {
	return p.setup(prev, task) + p.setup(task, next) - p.setup(prev, next)
}

func (p *plan) insert(at *insertion) {
	task := int32(p.in.Slots[at.slot].Task)
	v := &p.visits[task]
	p.edits = append(p.edits, edit{task, *v})
	v.slot, v.duration, v.line, v.prev, v.next = at.slot, p.in.Slots[at.slot].Duration, [2]int32{at.machine, p.resourceLine(task)}, at.prev, at.next
	v.earliest, v.latest = p.earliest(task), p.latest(task)
	p.link(task)
	p.retime(task)
}

func (p *plan) remove(task int32) {
	p.save(task)
	p.edits = append(p.edits, edit{task, p.visits[task]})
	p.unlink(task)
	p.retime(task)
}

// commit ends a move.
func (p *plan) commit() {
	p.move, p.before, p.edits, p.retimed = p.move+1, p.totals, p.edits[:0], p.retimed[:0]
}

// undo takes back all since the last commit.
func (p *plan) undo() {
	for _, e := range slices.Backward(p.edits) {
		if e.was.slot == none {
			p.unlink(e.task)
		}
		if p.visits[e.task] = e.was; e.was.slot != none {
			p.link(e.task)
		}
	}
	for _, old := range slices.Backward(p.retimed) {
		p.visits[old.task].earliest, p.visits[old.task].latest = old.earliest, old.latest
	}
	p.work += 20*int64(len(p.edits)) + 2*int64(len(p.retimed))
	p.totals = p.before
	p.commit()
}
