// Package search finds good plans: by ruin and recreate under annealing, and by solving small parts of a plan exactly.
//
// A plan here is each machine's sequence. Times follow from those: a run starts as early as its machine, its links and
// its resources allow, so an insertion pushes the runs after it, on other machines too. A plan may lack required jobs
// or break a row for a while, and such faults come before its value.
package search

import (
	"slices"
	"sort"

	"prizecut/internal/model"
)

const none = model.None

// faultUnit is the weight of a missing job, and of a row that is over by its largest term.
const faultUnit = 1 << 10

// A plan has a node for each job, and further ones for the seats of arrays. Each change goes on a
// trail, and can be undone.
type plan struct {
	m *model.Model
	*index
	model.Chain // a node's slot is none while its job is out
	next        []int32
	lines       [][]int32 // the nodes of each machine, in order
	used        []int     // how many of those are no breaks
	holders     []holders // of each resource

	floor  []int64 // before which a job does not start, though it could
	latest []int64 // the last start of a job that keeps all later ones in their slots, as far as machines and links go
	// tight is the last start of a job that keeps a later job with a fine, its culprit, from being late.
	tight, culprit []int64

	sums   []int64 // of the rows
	marks  []int64 // of each node's stocks after it, and then their excess
	ends   []int64 // for each machine, what its span costs, and its faults
	weight []int64 // of each missing job's fault; it grows while the job is missing

	missing  jobSet // the required jobs that are out
	value    int64  // of runs, arcs and rows
	broken   int64  // the faults of those
	overtime int64  // the cost of the spans
	excess   int64  // the faults of stocks and of the machines' ends
	setups   int64  // their time
	runs     int64  // how many there are

	trail []change
	timing
	work int
}

// A standing orders plans: by their faults, and then by their values.
type standing struct{ faults, value int64 }

func (a standing) above(b standing) bool {
	return a.faults < b.faults || a.faults == b.faults && a.value > b.value
}

func (p *plan) standing() standing { return standing{p.broken + p.excess, p.value - p.overtime} }

func newPlan(m *model.Model, x *index) *plan {
	jobs, nodes := len(m.Jobs), len(x.jobOf)
	p := &plan{m: m, index: x, next: make([]int32, nodes), lines: make([][]int32, len(m.Machines)),
		used:  make([]int, len(m.Machines)),
		Chain: model.Chain{Runs: slices.Repeat([]model.Run{{Slot: none}}, nodes), Prev: make([]int32, nodes)},
		floor: make([]int64, jobs), latest: make([]int64, jobs), tight: make([]int64, jobs),
		culprit: make([]int64, jobs),
		sums:    make([]int64, len(m.Rows)), marks: make([]int64, 2*x.stocks*nodes),
		ends:   make([]int64, 2*len(m.Machines)),
		weight: slices.Repeat([]int64{faultUnit}, jobs), missing: newJobSet(jobs), value: m.Base,
		holders: newHolders(m), timing: newTiming(jobs)}
	for j := range m.Jobs {
		if m.Jobs[j].Required {
			p.missing.add(j)
			p.broken += faultUnit
		}
	}
	for row := range m.Rows {
		p.chargeRow(row, 1)
	}
	for machine := range m.Machines {
		p.reviewEnds(machine)
	}
	p.trail = nil
	return p
}

func (p *plan) has(job int) bool            { return p.Runs[job].Slot != none }
func (p *plan) slot(node int32) *model.Slot { return &p.m.Slots[p.Runs[node].Slot] }
func (p *plan) laneOf(machine int) int      { return p.m.Machines[machine].Lane }

// node returns that of a job's seat: its own for 0, and one of an array's further machines after that.
func (p *plan) node(job, seat int) int32 {
	if seat == 0 {
		return int32(job)
	}
	return p.further[job] + int32(seat) - 1
}

// seats returns how many machines a job that is in holds.
func (p *plan) seats(job int) int {
	if s := p.slot(int32(job)); s.Lane != none {
		return 1 + len(s.With)
	}
	return 0
}

// placeAfter returns how many runs of a machine start up to some time.
func (p *plan) placeAfter(machine int, time int64) int {
	line := p.lines[machine]
	return sort.Search(len(line), func(k int) bool { return p.Runs[line[k]].Start > time })
}

// placeOf returns that of a node in its line. The starts there may be out of order while runs are being pushed.
func (p *plan) placeOf(node int32) int {
	line := p.lines[p.Runs[node].Machine]
	if len(line) > 32 {
		for k := p.placeAfter(p.Runs[node].Machine, p.Runs[node].Start-1); k < len(line) &&
			p.Runs[line[k]].Start == p.Runs[node].Start; k++ {
			if line[k] == node {
				return k
			}
		}
	}
	return slices.Index(line, node)
}

// A change is one entry of the trail.
type change struct {
	kind        changeKind
	node, place int32
	after       int32     // the node that follows in the line
	run         model.Run // as it was
	at          *int64    // whose old value is in run.Start
}

type changeKind int32

const (
	written changeKind = iota
	moved
	entered
	left
	linked
	unlinked
)

func (p *plan) set(at *int64, value int64) {
	if *at != value {
		p.trail = append(p.trail, change{at: at, run: model.Run{Start: *at}})
		*at = value
	}
}

// undo takes back all changes since the trail had some length.
func (p *plan) undo(length int) {
	p.work += 8 * (len(p.trail) - length)
	for k := len(p.trail) - 1; k >= length; k-- {
		switch c := &p.trail[k]; c.kind {
		case written:
			*c.at = c.run.Start
		case moved:
			p.retime(int(c.node), c.run.Start, c.run.Length)
		case entered:
			p.count(int(c.node), -1)
			p.Runs[c.node].Slot = none
		case left:
			p.Runs[c.node] = c.run
			p.count(int(c.node), 1)
		case linked:
			p.unlink(c.node, int(c.place))
		case unlinked:
			p.Runs[c.node] = c.run
			p.link(c.node, int(c.place))
		}
	}
	p.trail = p.trail[:length]
}

// enter puts a job in, at some place in each of its machines' lines. It moves nothing else.
func (p *plan) enter(r model.Run, places []int) {
	s := &p.m.Slots[r.Slot]
	p.Runs[s.Job] = r
	p.count(s.Job, 1)
	p.trail = append(p.trail, change{kind: entered, node: int32(s.Job)})
	for seat, place := range places {
		node := p.node(s.Job, seat)
		if seat > 0 {
			r.Machine = p.m.MachineOf(r, &s.With[seat-1])
			p.Runs[node] = r
		}
		p.link(node, place)
		p.trail = append(p.trail, change{kind: linked, node: node, place: int32(place), after: p.next[node]})
		p.touch(node)
	}
}

// leave takes a job out. It moves nothing else.
func (p *plan) leave(job int) {
	for seat := range p.seats(job) {
		node := p.node(job, seat)
		place := p.placeOf(node)
		p.trail = append(p.trail, change{kind: unlinked, node: node, place: int32(place), after: p.next[node],
			run: p.Runs[node]})
		p.unlink(node, place)
		p.forget(node)
	}
	p.trail = append(p.trail, change{kind: left, node: int32(job), run: p.Runs[job]})
	p.count(job, -1)
	p.Runs[job].Slot = none
}

// move gives a job that is in other times. It moves nothing else.
func (p *plan) move(job int, start, length int64) {
	p.trail = append(p.trail, change{kind: moved, node: int32(job), run: p.Runs[job]})
	p.retime(job, start, length)
	for seat := 0; p.watchesTimes && seat < p.seats(job); seat++ {
		p.touch(p.node(job, seat))
	}
}

func (p *plan) retime(job int, start, length int64) {
	r := &p.Runs[job]
	s := &p.m.Slots[r.Slot]
	if length != r.Length || len(s.Holds) > 0 {
		p.count(job, -1)
		r.Start, r.Length = start, length
		p.count(job, 1)
	} else {
		if s.Varies() {
			p.value += s.Value(start, length) - s.Value(r.Start, length)
		}
		r.Start = start
	}
	for k := range s.With {
		other := &p.Runs[p.node(job, k+1)]
		other.Start, other.Length = start, length
	}
}

// count adds a job's run to the value, the rows and the resources, or for a sign of -1 takes it off.
func (p *plan) count(job int, sign int64) {
	r := &p.Runs[job]
	s := &p.m.Slots[r.Slot]
	p.value += sign * s.Value(r.Start, r.Length)
	p.runs += sign
	for _, t := range s.Terms {
		row := p.m.RowOf(t, r.Machine)
		p.chargeRow(row, -1)
		p.sums[row] += sign * t.At(r.Length-s.Duration)
		p.chargeRow(row, 1)
	}
	for _, h := range s.Holds {
		p.holders[h.Resource].update(holder{r.Start - h.Before, r.End() + h.After, h.Amount, job}, sign > 0)
	}
	if p.m.Jobs[job].Required {
		p.broken -= sign * p.weight[job]
		p.missing.set(job, sign < 0)
	}
	p.work += 10 + 10*len(s.Terms) + 25*len(s.Holds)
}

func (p *plan) chargeRow(row int, sign int64) {
	cost, fault := p.rowCost(row, p.sums[row])
	p.value, p.broken = p.value-sign*cost, p.broken+sign*fault
}

// rowCost returns what a sum costs in a row, and its fault.
func (p *plan) rowCost(row int, sum int64) (cost, fault int64) {
	switch r := &p.m.Rows[row]; {
	case sum <= r.Max:
		return 0, 0
	case r.Rate > 0:
		return r.Rate * (sum - r.Max), 0
	default:
		return 0, faultOf(sum-r.Max, p.rowScale[row])
	}
}

func faultOf(over, scale int64) int64 {
	if over <= 0 {
		return 0
	}
	return faultUnit/8 + int64(min(faultUnit*float64(over)/float64(max(scale, 1)), 1<<40))
}

func (p *plan) link(node int32, place int) {
	machine := p.Runs[node].Machine
	line := slices.Insert(p.lines[machine], place, node)
	p.lines[machine], p.Prev[node], p.next[node] = line, none, none
	if place > 0 {
		p.Prev[node], p.next[line[place-1]] = line[place-1], node
	}
	if place+1 < len(line) {
		p.next[node], p.Prev[line[place+1]] = line[place+1], node
	}
	p.chargeArcs(node, 1)
}

func (p *plan) unlink(node int32, place int) {
	p.chargeArcs(node, -1)
	machine := p.Runs[node].Machine
	p.lines[machine] = slices.Delete(p.lines[machine], place, place+1)
	if prev := p.Prev[node]; prev != none {
		p.next[prev] = p.next[node]
	}
	if next := p.next[node]; next != none {
		p.Prev[next] = p.Prev[node]
	}
}

// chargeArcs adds the arcs of a node that is linked, or takes them off.
func (p *plan) chargeArcs(node int32, sign int) {
	machine, s := p.Runs[node].Machine, p.slot(node)
	lane := p.laneOf(machine)
	l := &p.m.Lanes[lane]
	if !p.m.Jobs[s.Job].Break {
		p.used[machine] += sign
		if p.used[machine] == max(sign, 0) {
			p.value -= int64(sign) * l.Cost
		}
	}
	cost, time := p.detour(lane, p.Prev[node], s.On(lane).Family, p.next[node])
	p.value, p.setups = p.value-int64(sign)*cost, p.setups+int64(sign)*time
	p.work += 30 + len(p.lines[machine])/32
}

// detour returns what a family between two nodes adds to the costs and the times of the setups.
func (p *plan) detour(lane int, prev int32, family int, next int32) (cost, time int64) {
	l := &p.m.Lanes[lane]
	if family == none || l.Setups == nil && l.Costs == nil {
		return 0, 0
	}
	from, to := p.familyFrom(lane, prev, p.Prev), p.familyFrom(lane, next, p.next)
	return l.Arc(from, family) + l.Arc(family, to) - l.Arc(from, to),
		l.Trip(from, family) + l.Trip(family, to) - l.Trip(from, to)
}

// familyFrom returns the first along a line from some node on, or none.
func (p *plan) familyFrom(lane int, node int32, along []int32) int {
	for ; node != none; node = along[node] {
		if family := p.slot(node).On(lane).Family; family != none {
			return family
		}
	}
	return none
}
